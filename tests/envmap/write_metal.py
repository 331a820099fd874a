"""Generate the Metal function from the HLSL, with Slang: `python tests/envmap/write_metal.py`."""

import ctypes
import re
import tempfile
from pathlib import Path

import slangpy

REPOSITORY = Path(__file__).resolve().parents[2]
HLSL = REPOSITORY / "unity/Shaders/Prt/EnvironmentNetwork.hlsl"
METAL = REPOSITORY / "src/lightkiln/envmap/environment_network.metal"

_HEAD = """\
// Irradiance from an environment map's network. Slang generates this from EnvironmentNetwork.hlsl.
#ifndef LIGHTKILN_ENVIRONMENT_NETWORK_METAL
#define LIGHTKILN_ENVIRONMENT_NETWORK_METAL
"""


def hlsl_function():
    """The network's function, taking its weights as an argument, since Metal has no uniforms."""
    body = re.search(r"Irradiance\(float3 normal\)\n(\{.*?\n\})", HLSL.read_text("utf-8"), re.S)[1]
    return (
        "__extern_cpp struct LightkilnEnvironment { __extern_cpp float4 rows[101]; };\n"
        "export __extern_cpp float3 LightkilnEnvironmentIrradiance("
        "ConstantBuffer<LightkilnEnvironment> network, float3 normal)\n"
        + body.replace("_LightkilnEnvironmentLayers", "network.rows").replace("[unroll] ", "")
    )


def generated():
    (library,) = Path(slangpy.__file__).parent.glob("*slang-compiler*")
    slang = ctypes.CDLL(str(library))
    slang.spCreateSession.restype = slang.spCreateCompileRequest.restype = ctypes.c_void_p
    slang.spGetCompileRequestCode.restype = ctypes.c_void_p
    slang.spGetDiagnosticOutput.restype = ctypes.c_char_p
    request = ctypes.c_void_p(
        slang.spCreateCompileRequest(ctypes.c_void_p(slang.spCreateSession(None)))
    )
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "network.slang")).write_text(hlsl_function())
        options = (source, "-target", "metal", "-whole-program", "-line-directive-mode", "none")
        words = (ctypes.c_char_p * len(options))(*(str(word).encode() for word in options))
        failed = slang.spProcessCommandLineArguments(request, words, len(words))
        assert not (failed or slang.spCompile(request)), slang.spGetDiagnosticOutput(request)
    size = ctypes.c_size_t()
    code = slang.spGetCompileRequestCode(request, ctypes.byref(size))
    text = ctypes.string_at(code, size.value).decode()
    # Several source files of one library may include it.
    text = text.replace("\nfloat3 Lightkiln", "\ninline float3 Lightkiln")
    return f"{_HEAD}{text.strip()}\n\n#endif\n"


if __name__ == "__main__":
    METAL.write_text(generated(), "utf-8", newline="\n")
