"""Running the Unity package's shader files on a real graphics API: wgpu, on software Vulkan.

Slang compiles them to SPIR-V. Resources and uniforms are given by their HLSL names, as in Unity.
"""

import functools
import importlib.util
import re
import tempfile
from pathlib import Path

import numpy as np
from support.hlsl import compile_to_spirv, has_slang
from support.spirv import Module

GAME_FORMAT = "rg11b10ufloat"
DEPTH_FORMAT = "depth32float-stencil8"
_FEATURES = [
    "rg11b10ufloat-renderable",
    "depth32float-stencil8",
    "texture-adapter-specific-format-features",
]
# Slang's own f16tof32 and vertex number need capabilities that WebGPU lacks. Vulkan's do not.
_PRELUDE = """
float LowHalf(uint x) { return unpackHalf2x16ToFloat(x).x; }
float2 LowHalf(uint2 x) { return float2(LowHalf(x.x), LowHalf(x.y)); }
float4 LowHalf(uint4 x) { return float4(LowHalf(x.xy), LowHalf(x.zw)); }
#define f16tof32 LowHalf
#define SV_VertexID SV_VulkanVertexID
"""
_STORED_AS = {
    "r32float": np.float32,
    "rgba32float": np.float32,
    "rgba16float": np.float16,
    "rgba8unorm": np.uint8,
    "rgba8unorm-srgb": np.uint8,
    "rgba8snorm": np.int8,
    GAME_FORMAT: np.uint32,
}


@functools.cache
def software_adapter():
    """A Vulkan device on the CPU, or None. Real GPUs round differently from each other."""
    if not has_slang() or not importlib.util.find_spec("wgpu"):
        return None
    wgpu = importlib.import_module("wgpu")
    found = (
        each for each in wgpu.gpu.enumerate_adapters_sync() if each.info["adapter_type"] == "CPU"
    )
    return next((each for each in found if each.info["backend_type"] == "Vulkan"), None)


def runs_wide_networks():
    """Mesa 22 takes more than a few minutes to compile the fast kernel at width 64."""
    release = re.match(r"Mesa (\d+)", software_adapter().info["description"])
    return release and int(release[1]) >= 26


@functools.cache
def device():
    return software_adapter().request_device_sync(required_features=_FEATURES)


class Buffer:
    """A structured, raw or constant buffer holding `array`, which must have a 32-bit type."""

    def __init__(self, array):
        self._like = np.ascontiguousarray(array)
        data = self._like.tobytes()
        data += bytes(-len(data) % 16 if data else 64)
        self.buffer = device().create_buffer_with_data(
            data=data, usage="STORAGE|UNIFORM|VERTEX|INDIRECT|COPY_SRC"
        )
        self.binding = {"buffer": self.buffer}

    def read(self):
        words = np.frombuffer(device().queue.read_buffer(self.buffer), self._like.dtype)
        return words[: self._like.size].reshape(self._like.shape)


class Texture:
    """Values as a shader sees them. Of the kinds, "3d" and "cube" have a leading axis."""

    def __init__(self, values, format="rgba16float", kind="2d"):
        values = np.asarray(values)
        shape = values.shape[: 2 if kind == "2d" else 3]
        self._create(shape, format, kind)
        stored = np.ascontiguousarray(_encode(values, format))
        device().queue.write_texture({"texture": self.texture}, stored, self._layout, self._size)

    @classmethod
    def blank(cls, shape, format="rgba16float", samples=1):
        texture = cls.__new__(cls)
        texture._create(shape, format, "2d" if len(shape) == 2 else "3d", samples)
        return texture

    def _create(self, shape, format, kind, samples=1):
        self.shape, self.format, self.samples = tuple(shape), format, samples
        self._size = (*shape[::-1], 1)[:3]
        usage = ["TEXTURE_BINDING", "COPY_SRC", "COPY_DST"] * (samples == 1)
        usage += ["STORAGE_BINDING"] * (format == "rgba16float" and samples == 1)
        usage += ["RENDER_ATTACHMENT"] * (kind == "2d" and format != "rgba8snorm")
        self.texture = device().create_texture(
            size=self._size,
            format=format,
            dimension="3d" if kind == "3d" else "2d",
            sample_count=samples,
            usage="|".join(usage),
        )
        self.binding = self.texture.create_view(dimension=kind)

    @property
    def _layout(self):
        texel = np.dtype(_STORED_AS[self.format]).itemsize * (4 if "rgba" in self.format else 1)
        return {"bytes_per_row": texel * self._size[0], "rows_per_image": self._size[1]}

    def read(self):
        data = device().queue.read_texture({"texture": self.texture}, self._layout, self._size)
        stored = np.frombuffer(data, _STORED_AS[self.format]).reshape(*self.shape, -1)
        if self.format != GAME_FORMAT:
            return stored.astype(np.float32)
        # Each channel is a half float without its sign and its lowest bits.
        halves = (stored >> np.array([0, 11, 22], np.uint32) & (2047, 2047, 1023)) << (4, 4, 5)
        return halves.astype(np.uint16).view(np.float16).astype(np.float32)


def _encode(values, format):
    if format == GAME_FORMAT:
        halves = values.astype(np.float16).view(np.uint16).astype(np.uint32)
        rounded = (halves + np.array([8, 8, 16])) >> (4, 4, 5)
        return (rounded << (0, 11, 22)).sum(axis=-1).astype(np.uint32)
    if format == "rgba8unorm-srgb":
        colour = values[..., :3]
        curved = np.where(colour < 0.0031308, 12.92 * colour, 1.055 * colour ** (1 / 2.4) - 0.055)
        values = np.concatenate([curved, values[..., 3:]], axis=-1)
    stored = np.dtype(_STORED_AS[format])
    return (values if stored.kind == "f" else np.round(values * np.iinfo(stored).max)).astype(
        stored
    )


@functools.cache
def _compile(path, entries, keywords, includes):
    options = [f"-D{keyword}" for keyword in keywords] + [f"-I{folder}" for folder in includes]
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder) / "shader.hlsl", Path(folder) / "shader.spv"
        source.write_text(f'{_PRELUDE}#include "{Path(path).as_posix()}"\n', "utf-8")
        # Unoptimised, a loop's body is a switch that wgpu translates into 65,535 empty turns.
        options += ["-O1", "-profile", "spirv_1_3", "-matrix-layout-column-major"]
        module = Module(compile_to_spirv(source, output, dict(entries), *options))
    return module, device().create_shader_module(code=module.code)


def _uniform_block(offsets, given):
    block = bytearray(max(offsets.values()) + 1024)
    for name, offset in offsets.items():
        # As in Unity, a uniform that nobody sets is zero.
        value = given.get(name, 0)
        value = np.asarray(value, np.uint32 if isinstance(value, int) else np.float32)
        data = (value.T if value.shape == (4, 4) else value).tobytes()
        block[offset : offset + len(data)] = data
    return Buffer(np.frombuffer(block, np.uint32))


def _bind(pipeline, module, given):
    given = dict(given)
    if module.offsets:
        given["globalParams"] = _uniform_block(module.offsets, given)
    entries = [
        {
            "binding": slot,
            "resource": _sampler() if name.startswith("sampler") else given[name].binding,
        }
        for name, slot in module.bindings.items()
    ]
    return device().create_bind_group(layout=pipeline.get_bind_group_layout(0), entries=entries)


@functools.cache
def _sampler():
    return device().create_sampler(address_mode_u="repeat", address_mode_v="repeat")


@functools.cache
def kernel(path, name, *keywords):
    """Compile a kernel of a .compute file; call it with (groups or their Buffer, **inputs)."""
    module, shader = _compile(path, ((name, "compute"),), keywords, ())
    pipeline = device().create_compute_pipeline(
        layout="auto", compute={"module": shader, "entry_point": name}
    )

    def dispatch(groups, **given):
        encoder = device().create_command_encoder()
        commands = encoder.begin_compute_pass()
        commands.set_pipeline(pipeline)
        commands.set_bind_group(0, _bind(pipeline, module, given))
        if isinstance(groups, Buffer):
            commands.dispatch_workgroups_indirect(groups.buffer, 0)
        else:
            commands.dispatch_workgroups(*np.atleast_1d(groups).tolist())
        commands.end()
        device().queue.submit([encoder.finish()])

    return dispatch


class Target:
    """A camera's colour, depth and stencil. Depth is reversed, and starts at the far plane."""

    def __init__(self, colour, samples=1):
        self.colour = colour
        self.drawn = colour if samples == 1 else Texture.blank(colour.shape, colour.format, samples)
        self.depth = Texture.blank(colour.shape, DEPTH_FORMAT, samples)

    def draw(self, shader_pass, vertices=(), **given):
        """`vertices` has an array [N, 4] for each input; with none, one triangle is drawn."""
        pipeline, module = _pipeline(
            shader_pass, self.colour.format, self.drawn.samples, len(vertices)
        )
        kept = {"load_op": "load", "store_op": "store"}
        resolved = self.colour.binding if self.drawn is not self.colour else None
        encoder = device().create_command_encoder()
        commands = encoder.begin_render_pass(
            color_attachments=[{"view": self.drawn.binding, "resolve_target": resolved, **kept}],
            depth_stencil_attachment={
                "view": self.depth.binding,
                **{f"{part}_{key}": kept[key] for part in ("depth", "stencil") for key in kept},
            },
        )
        commands.set_pipeline(pipeline)
        commands.set_stencil_reference(shader_pass.stencil_reference)
        if module.bindings:
            commands.set_bind_group(0, _bind(pipeline, module, given))
        for slot, values in enumerate(vertices):
            commands.set_vertex_buffer(slot, Buffer(np.asarray(values, np.float32)).buffer)
        commands.draw(len(vertices[0]) if vertices else 3)
        commands.end()
        device().queue.submit([encoder.finish()])


@functools.cache
def _pipeline(shader_pass, format, samples, inputs):
    entries = ((shader_pass.vertex, "vertex"), (shader_pass.fragment, "fragment"))
    module, shader = _compile(shader_pass.path, entries, shader_pass.keywords, shader_pass.includes)
    buffers = [
        {
            "array_stride": 16,
            "attributes": [{"format": "float32x4", "offset": 0, "shader_location": i}],
        }
        for i in range(inputs)
    ]
    pipeline = device().create_render_pipeline(
        layout="auto",
        vertex={"module": shader, "entry_point": shader_pass.vertex, "buffers": buffers},
        fragment={
            "module": shader,
            "entry_point": shader_pass.fragment,
            "targets": [{"format": format, **shader_pass.blending()}],
        },
        depth_stencil={"format": DEPTH_FORMAT, **shader_pass.depth_and_stencil()},
        multisample={"count": samples},
    )
    return pipeline, module
