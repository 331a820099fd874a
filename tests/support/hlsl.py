"""Running the Unity package's own shader files on the CPU, through Slang."""

import ctypes
import functools
import importlib.util
import shutil
from pathlib import Path

import numpy as np
from support.missing import missing

SHADERS = Path(__file__).resolve().parents[2] / "unity" / "Shaders"

_UNITY_PRAGMA_WARNING = "15601"
# Slang's CPU device cannot fill textures, so buffers with the same indexing stand in for them.
_TEXTURES = """
struct BufferTexture<T> {
    RWStructuredBuffer<T> texels;
    uint width;
    __subscript(uint2 at) -> T {
        get { return texels[at.y * width + at.x]; }
        [nonmutating] set { texels[at.y * width + at.x] = newValue; }
    }
};
#define Texture2D BufferTexture
#define RWTexture2D BufferTexture
"""


def has_slang():
    return importlib.util.find_spec("slangpy") is not None


def has_compiler():
    return shutil.which("g++") and has_slang()


def _slangpy():
    """It is an optional extra, so tests that need it skip without it, except in CI."""
    if not has_slang():
        missing("slangpy")
    return importlib.import_module("slangpy")


@functools.cache
def _device():
    return _slangpy().Device(type=_slangpy().DeviceType.cpu)


class Buffer:
    """A (RW)StructuredBuffer holding `array`, which must have a 32-bit type."""

    def __init__(self, array):
        self._like = np.ascontiguousarray(array)
        data = self._like.reshape(-1).view(np.uint8) if self._like.size else np.zeros(64, np.uint8)
        usages = _slangpy().BufferUsage
        usage = usages.shader_resource | usages.unordered_access
        self.binding = self._buffer = _device().create_buffer(data=data, usage=usage)

    def read(self):
        return self._buffer.to_numpy().view(self._like.dtype).reshape(self._like.shape)


class Texture(Buffer):
    """A (RW)Texture2D holding `array` [height, width] or [height, width, channels]."""

    def __init__(self, array):
        super().__init__(np.asarray(array, np.float32))
        self.binding = {"texels": self._buffer, "width": array.shape[1]}


@functools.cache
def kernel(path, name, *keywords):
    """Compile a kernel of a .compute file; call the result with (threads, **uniforms)."""
    device = _device()
    options = {
        "defines": dict.fromkeys(keywords, "1"),
        "disable_warnings": [_UNITY_PRAGMA_WARNING],
    }
    session = device.create_slang_session(compiler_options=options)
    source = f'{_TEXTURES}#include "{Path(path).as_posix()}"\n'
    module = session.load_module_from_source("unity_shader", source)
    compiled = device.create_compute_kernel(
        session.link_program([module], [module.entry_point(name)])
    )

    def dispatch(threads, **uniforms):
        bound = {key: getattr(value, "binding", value) for key, value in uniforms.items()}
        compiled.dispatch([*np.atleast_1d(threads).tolist(), 1, 1][:3], vars=bound)

    return dispatch


@functools.cache
def _slang():
    (library,) = Path(_slangpy().__file__).parent.glob("*slang-compiler*")
    slang = ctypes.CDLL(str(library))
    slang.spCreateSession.restype = slang.spCreateCompileRequest.restype = ctypes.c_void_p
    slang.spGetCompileRequestCode.restype = ctypes.c_void_p
    slang.spGetDiagnosticOutput.restype = ctypes.c_char_p
    return slang, ctypes.c_void_p(slang.spCreateSession(None))


def compile_to_spirv(path, output, entries, *options):
    """Compile stages that cannot run here; `entries` maps each function to its stage."""
    slang, session = _slang()
    words = ["-lang", "hlsl", path, "-target", "spirv", "-Wno-" + _UNITY_PRAGMA_WARNING, *options]
    for name, stage in entries.items():
        words += ["-entry", name, "-stage", stage]
    words = [str(word).encode() for word in (*words, "-fvk-use-entrypoint-name", "-o", output)]
    request = ctypes.c_void_p(slang.spCreateCompileRequest(session))
    arguments = (ctypes.c_char_p * len(words))(*words)
    failed = slang.spProcessCommandLineArguments(request, arguments, len(words))
    failed = failed or slang.spCompile(request)
    diagnostics = slang.spGetDiagnosticOutput(request).decode()
    assert not failed, diagnostics
    size = ctypes.c_size_t()
    code = slang.spGetCompileRequestCode(request, ctypes.byref(size))
    output.write_bytes(ctypes.string_at(code, size.value))
    slang.spDestroyCompileRequest(request)
    return output.read_bytes()
