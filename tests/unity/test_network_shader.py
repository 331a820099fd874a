"""Weight file -> the package's C# -> the shipped kernels, against the NumPy reader."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import hlsl, vulkan
from support.made_up import BOX, random_samples, random_weights
from support.vulkan import Texture
from unity.frames import EVERYWHERE, NEAR, RESOURCES, Lens, Network, groups, publish
from unity.shader_inputs import read_inputs

from lightkiln.formats.architecture import (
    Architecture,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.formats.bake_binary import write_bake_binary
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.maths import sh
from lightkiln.maths.vectors import random_directions, unit
from lightkiln.network.query import activations, query, query_irradiance
from lightkiln.network.sizing import PRESETS, choose_architecture
from lightkiln.settings.train import TrainSettings

PICTURE = 13, 21
HASH = HashEncoding(6, 1 << 11, 2, 4, 96)
ENCODINGS = {
    "hash": HASH,
    "hash-odd": HashEncoding(3, 1001, 3, 5, 20),
    "hash-one-level": HashEncoding(1, 512, 4, 7, 7),
    "triplane": TriplaneEncoding(24, 5),
    "frequency": FrequencyEncoding(6, False),
    "frequency-identity": FrequencyEncoding(4, True),
}
SHAPES = [(16, 2), (32, 3), (64, 4), (128, 2), (22, 4)]
NETWORKS = {
    f"{name}-{mode}-{width}x{depth}": Architecture(mode, encoding, width, depth)
    for name, encoding in ENCODINGS.items()
    for mode in ("surface", "sh")
    for width, depth in SHAPES
} | {
    "envmap": Architecture("surface", FrequencyEncoding(0, False), 32, 2),
    "hash-medium": Architecture("sh", HashEncoding(16, 1 << 19, 2, 16, 2048), 64, 2),
    "tp-medium": Architecture("surface", TriplaneEncoding(128, 16), 64, 2),
    "ten-octaves": Architecture("surface", FrequencyEncoding(10, True), 64, 2),
}
# The fast kernel's two outputs and three tables, with dense, hashed and missing levels.
FAST = {
    "fast-hash-sh": Architecture("sh", HashEncoding(7, 1 << 11, 2, 3, 96), 22, 2),
    "fast-planes": Architecture("surface", TriplaneEncoding(9, 8), 32, 2),
    "fast-default": Architecture("surface", HashEncoding(7, 1 << 12, 4, 7.5, 200), 64, 3),
    "fast-narrower": Architecture("surface", HashEncoding(5, 1 << 12, 4, 4, 90), 46, 3),
}


class Screen:
    """Random depths and normals as a camera would store them, and the points that they mean."""

    def __init__(self, distances=None, **kind):
        rng = np.random.default_rng(0)
        size = 0.7 if kind.get("orthographic") else 0.35
        self.lens = Lens.looking((1.2, 0.9, 0.5), (0.2, 0.1, 1), size, PICTURE, **kind)
        distances = rng.uniform(1.3, 4.9, PICTURE) if distances is None else distances
        self.positions = self.lens.points(distances)
        self.normals = random_directions(rng, distances.size).reshape(self.positions.shape)
        self.stored_normals = self.normals
        self.solid = np.ones(PICTURE, bool)
        self.solid[3, 5] = False

    @property
    def points(self):
        return self.positions[self.solid], self.normals[self.solid]

    def publish(self, sources, step=1, **more):
        depth = Texture(self.lens.depth(self.positions, self.solid), "r32float")
        normals = Texture(np.dstack([self.stored_normals, self.solid]), "rgba32float")
        return publish(self.lens, depth, normals, sources, step, **more)

    def light(self, network, step=1, **more):
        return self.publish([(network, EVERYWHERE)], step, **more)["_LightkilnLight"].read()


@pytest.fixture(scope="module")
def packed(harness, tmp_path_factory):
    """Each network's file and its general shader's width, after the C# has packed it."""
    folder, networks = tmp_path_factory.mktemp("weights"), NETWORKS | FAST
    for seed, (name, architecture) in enumerate(networks.items()):
        write_weights(folder / name, random_weights(architecture, seed))
    described = harness("Weights", *(folder / name for name in networks)).stdout.splitlines()
    return {n: (folder / n, line.split()[0]) for n, line in zip(networks, described, strict=True)}


@pytest.fixture(scope="module")
def general(graphics, packed):
    return lambda name: (Network(*packed[name], general=True), read_weights(packed[name][0]))


def assert_close(image, screen, expected):
    """Within what half floats keep of the normal and the result; relative above 1."""
    error = np.abs(image[screen.solid][:, :3] - expected) / np.maximum(np.abs(expected), 1)
    print(f"largest error {error.max():.1e}")
    assert error.max() < 3e-3
    assert np.ptp(expected) > 0.05
    assert not image[~screen.solid].any()


def on_the_cpu(folder, function, call, keywords, positions, normals, **inputs):
    """A network's own function, in full precision. g++ is quicker than the driver."""
    source = folder / "points.compute"
    source.write_text(
        f'#include "{(hlsl.SHADERS / function).as_posix()}"\n'
        "RWStructuredBuffer<float4> _Points;\n[numthreads(1, 1, 1)]\n"
        "void Run(uint id : SV_DispatchThreadID)\n"
        "{ float3 p = _Points[2 * id].xyz, n = _Points[2 * id + 1].xyz;\n"
        f"_Points[2 * id].xyz = {call}; }}",
        "utf-8",
    )
    points = hlsl.Buffer(
        np.pad(np.float32([positions, normals]), [(0, 0), (0, 0), (0, 1)]).swapaxes(0, 1)
    )
    hlsl.kernel(source, "Run", *keywords)(len(positions), _Points=points, **inputs)
    return points.read()[:, 0, :3]


@pytest.mark.parametrize("name", NETWORKS)
def test_the_general_network_of_every_shape(require, packed, name):
    require(hlsl.has_compiler(), "g++ and slangpy")
    (path, width), points = packed[name], Screen().points
    assert 0.5 < BOX.contains(points[0]).mean() < 1
    call, inputs = (
        "max(UnclampedIrradiance(Infer(p, n), n), 0)",
        read_inputs(Path(f"{path}.inputs")),
    )
    got = on_the_cpu(
        path.parent, "Network.hlsl", call, [f"LIGHTKILN_WIDTH_{width}"], *points, **inputs
    )
    np.testing.assert_allclose(got, query_irradiance(read_weights(path), *points), 1e-3, 1e-3)


@pytest.mark.parametrize("name", FAST)
def test_the_fast_network(require, packed, name):
    require(hlsl.has_compiler(), "g++ and slangpy")
    path, points = packed[name][0], Screen().points
    fast = Path(f"{path}.fast")
    words = np.fromfile(fast / "_Network", np.uint32).reshape(-1, 4)
    reals = words.view(np.float32)
    constants = {
        "_Origin": reals[0].tolist(),
        "_PerSize": reals[1].tolist(),
        "_Scales": reals[2:18].tolist(),
    }
    constants |= {"_Strides": words[18:34].tolist(), "_Weights": reals[34:].tolist()}
    inputs = {
        "_Network": constants,
        "_Features": hlsl.Buffer(np.fromfile(fast / "_Features", np.uint32)),
    }
    keywords = (fast / "keywords").read_text().split()
    got = on_the_cpu(
        path.parent, "FastNetwork.hlsl", "FastIrradiance(p, n)", keywords, *points, **inputs
    )
    np.testing.assert_allclose(got, query_irradiance(read_weights(path), *points), 1e-3, 1e-3)


def test_what_the_trainer_builds_by_size_or_preset_is_fast(harness, tmp_path):
    asked = [TrainSettings(max_mb=size) for size in (0.1, 0.3, 1, 4)]
    asked += [TrainSettings(max_mb=1, shader="cheap"), TrainSettings()]
    asked += [TrainSettings(preset=preset) for preset in PRESETS if preset != "tp-large"]
    shapes = {choose_architecture(s, mode, 800_000) for s in asked for mode in ("surface", "sh")}
    files = [tmp_path / str(index) for index in range(len(shapes))]
    for file, shape in zip(files, shapes, strict=True):
        # A table's size plays no part in the choice, if it is a power of two.
        if isinstance(shape.encoding, HashEncoding):
            entries = shape.encoding.shape[1]
            assert entries & (entries - 1) == 0
            shape = replace(
                shape,
                encoding=HashEncoding(shape.encoding.shape[0], 64, shape.encoding.shape[2], 4, 8),
            )
        write_weights(file, random_weights(shape))
    harness("Weights", *files)
    declared = (RESOURCES / "FastNeuralGI.compute").read_text("utf-8").split()
    for file, shape in zip(files, shapes, strict=True):
        assert Path(f"{file}.fast").is_dir(), shape
        keyword = Path(f"{file}.fast/keywords").read_text().split()[0]
        encoding, inputs, width, layers = re.split("[_X]", keyword)[1:]
        sizes = (
            f"INPUT_GROUPS {int(inputs) // 4}",
            f"GROUPS {int(width) // 4}",
            f"HIDDEN_LAYERS {layers}",
        )
        defined = "\n#define ".join([f"defined({keyword})", f"LIGHTKILN_{encoding}", *sizes])
        assert keyword in declared and defined in (hlsl.SHADERS / "FastShapes.hlsl").read_text(
            "utf-8"
        )


def test_a_renderers_light_probe_is_the_networks_light_in_unitys_terms(harness, packed, tmp_path):
    names = [name for name in NETWORKS if name.endswith("22x4")]
    points = random_samples("sh", 5)
    write_bake_binary(tmp_path / "points.bin", points)
    printed = harness("LightProbes", tmp_path / "points.bin", *(packed[name][0] for name in names))
    probes = np.array(printed.stdout.split(), float).reshape(len(names), 5, 9, 3)
    golden = (1 + 5**0.5) / 2
    corners = [
        np.roll((0, a, b), turn) for a in (-1, 1) for b in (-golden, golden) for turn in range(3)
    ]
    x, y, z = (normals := unit(np.array(corners))).T
    basis = np.stack([x**0, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y], axis=1)
    for name, found in zip(names, probes, strict=True):
        weights = read_weights(packed[name][0])
        for position, terms in zip(points.positions, found, strict=True):
            light = query(weights, np.tile(position, (12, 1)), normals)
            if weights.architecture.mode == "sh":
                light = sh.l1_irradiance(light, normals) - sh.l1_irradiance(-light, normals)
            np.testing.assert_allclose(terms, np.linalg.lstsq(basis, light / np.pi)[0], atol=2e-4)


@pytest.mark.parametrize("opengl", [False, True])
@pytest.mark.parametrize("orthographic", [False, True])
def test_irradiance_from_depth_and_normals(general, opengl, orthographic):
    screen = Screen(opengl=opengl, orthographic=orthographic)
    network, weights = general("triplane-surface-16x2")
    assert_close(screen.light(network), screen, query_irradiance(weights, *screen.points))


def test_octahedral_normals_of_the_deferred_renderer(general):
    screen = Screen()
    n = screen.normals / np.abs(screen.normals).sum(axis=-1, keepdims=True)
    folded = np.where(n[..., 2:] < 0, (1 - np.abs(n[..., 1::-1])) * np.sign(n[..., :2]), n[..., :2])
    x, y = np.moveaxis(np.round((folded + 1) / 2 * 4095).astype(int), -1, 0)
    screen.stored_normals = np.dstack([x & 255, y & 255, x >> 8 | y >> 8 << 4]) / 255
    network, weights = general("hash-sh-16x2")
    image = screen.light(network, keywords=["_GBUFFER_NORMALS_OCT"])
    assert_close(image, screen, query_irradiance(weights, *screen.points))


@pytest.mark.parametrize("name", ["hash-sh-16x2", "hash-surface-16x2"])
def test_debug_views(general, name):
    screen = Screen(orthographic=True)
    network, weights = general(name)
    network.keywords.append("LIGHTKILN_DEBUG")
    positions, normals = screen.points
    *_, hidden, raw = activations(weights, positions, normals)
    values, is_sh = query(weights, positions, normals), weights.architecture.mode == "sh"
    if is_sh:
        values = sh.l1_irradiance(values, normals) - sh.l1_irradiance(-values, normals)
        assert values.min() < 0
    width = hidden.shape[1]
    ahead = (positions - screen.lens.eye) @ screen.lens.axes[2] - NEAR
    views = {
        2: np.repeat(ahead[:, None], 3, axis=1) / BOX.diagonal,
        3: raw[:, ::4] if is_sh else raw,
        4: hidden @ np.eye(3)[np.arange(width) % 3] * 3 / width,
        5: values,
        6: BOX.normalise(positions),
    }
    for view, expected in views.items():
        assert_close(screen.light(network, _View=view), screen, expected)


def test_half_resolution_evaluates_every_other_pixel(general):
    full, half = (Screen().light(general("hash-sh-16x2")[0], step) for step in (1, 2))
    np.testing.assert_array_equal(half, full[::2, ::2])


def upsampled(given):
    result = Texture.blank(PICTURE)
    vulkan.kernel(RESOURCES / "Upsample.compute", "Upsample")(
        groups(PICTURE), **given, _Result=result
    )
    return result.read()


def test_upsampling_is_bilinear_on_a_surface_and_stops_at_its_edge(general):
    rows, columns = np.indices(PICTURE)
    screen = Screen(np.where(columns < 9, 2.0, 20.0))
    screen.stored_normals = np.broadcast_to(-screen.lens.axes[2], screen.normals.shape)
    light = np.dstack([rows, np.where(columns < 9, 1, 2), rows * 2, rows * 0 + 1])
    given = screen.publish([(general("hash-sh-16x2")[0], EVERYWHERE)], 2)
    image = upsampled(given | {"_LightkilnLight": Texture(light[::2, ::2])})
    np.testing.assert_allclose(image[screen.solid], light[screen.solid], rtol=3e-3, atol=3e-3)


def test_volumes_fade_outside_their_boxes_and_blend_where_they_overlap(general, harness):
    screen = Screen(np.full(PICTURE, 3.0))
    screen.stored_normals = screen.normals = np.broadcast_to(
        -screen.lens.axes[2], screen.normals.shape
    )
    positions = screen.points[0]
    # Day and night share one box, which a third overlaps. Each is box, fade and share.
    regions = {
        "hash-surface-16x2": ((-5, -5, 0), (1.2, 5, 9), 0.5, 0.7),
        "hash-sh-16x2": ((-5, -5, 0), (1.2, 5, 9), 0.5, 0.3),
        "triplane-surface-16x2": ((0.9, -5, 0), (2.4, 1.2, 9), 0.25, 1.0),
    }
    sources, light, total = [], 0, 0
    for name, (low, high, fade, share) in regions.items():
        network, weights = general(name)
        sources.append((network, {"_LitMin": low, "_LitMax": high, "_Mix": [share, 1, 1 / fade]}))
        inside = np.clip(
            1 - np.linalg.norm(positions - np.clip(positions, low, high), axis=1) / fade, 0, 1
        )
        shares = share * inside**2 * (3 - 2 * inside)
        on_cpu = harness("Shares", *low, *high, fade, share, *positions.ravel()).stdout.split()
        np.testing.assert_allclose(np.array(on_cpu, float)[::3], shares, atol=1e-5)
        light += shares[:, None] * query_irradiance(weights, *screen.points)
        total += shares[:, None]
    assert (total == 0).any() and (total > 1.5).any() and ((total > 0.1) & (total < 0.9)).any()
    expected = np.hstack([light, total]) / np.maximum(total, 1)
    np.testing.assert_allclose(
        upsampled(screen.publish(sources))[screen.solid], expected, 5e-3, 5e-3
    )
