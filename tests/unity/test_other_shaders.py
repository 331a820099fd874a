"""What cannot run without Unity: it compiles, and the shaders and the C# agree on names."""

import re

import numpy as np
import pytest
from support.hlsl import SHADERS, compile_to_spirv
from support.mono import PACKAGE
from support.shaderlab import read_defaults

TRACE_RAY_OPCODE = 4445


def test_the_dxr_shaders_compile(tmp_path):
    stages = {"Bake": "raygeneration", "Miss": "miss"}
    words = np.frombuffer(
        compile_to_spirv(SHADERS / "BakeRayTracing.raytrace", tmp_path / "a.spv", stages), "<u4"
    )
    assert (12 << 16 | TRACE_RAY_OPCODE) in words
    hit = {"ClosestHit": "closesthit"}
    assert b"ClosestHit" in compile_to_spirv(
        SHADERS / "BakeClosestHit.hlsl", tmp_path / "b.spv", hit
    )


def test_every_uniform_of_the_frame_is_set_by_name_in_csharp():
    names = [
        "Published",
        "Lightkiln",
        "Screen",
        "Region",
        "Evaluate",
        "FastNetwork",
        "Composite",
        "Redraw",
    ]
    files = [
        *SHADERS.glob("Resources/Lightkiln/*.compute"),
        *(SHADERS / f"{n}.hlsl" for n in names),
    ]
    hlsl = "".join(path.read_text("utf-8") for path in files)
    csharp = "".join(path.read_text("utf-8") for path in PACKAGE.glob("Runtime/*.cs"))
    csharp += "".join(path.read_text("utf-8") for path in PACKAGE.glob("Runtime/Frame/*.cs"))
    lines = re.findall(r"^\S+ (_\w+(?:, _\w+)*)(?:\[\d+\])?(?:;|$)", hlsl, re.M)
    declared = {name for line in lines for name in line.split(", ")}
    ours = set(re.findall(r'"(_\w+)"', csharp)) - {"_GlossyEnvironmentCubeMap_HDR"}
    assert declared - {"_ProjectionParams"} == ours

    views = re.search(r"enum NeuralGIView { (.*) }", csharp)[1].split(", ")
    numbered = {name.upper(): str(number) for number, name in enumerate(views)}
    for name, number in re.findall(r"#define VIEW_(\w+) (\d)", hlsl):
        assert numbered[name.replace("_", "")] == number


def test_csharp_numbers_the_passes_as_the_shaders_order_them():
    csharp = (PACKAGE / "Runtime/Frame/NeuralGIPass.cs").read_text("utf-8")
    numbers = dict(re.findall(r"(\w+)Pass = (\d)", csharp))
    for shader in SHADERS.glob("Resources/Lightkiln/*.shader"):
        names = re.findall(r'Name "(\w+)"', shader.read_text("utf-8"))
        assert [int(numbers[name]) for name in names] == list(range(len(names)))


@pytest.mark.parametrize("shader", ["Lit.shader", "Prt/PrtLit.shader"])
def test_the_lit_shaders_are_in_deferreds_prepass_and_are_not_lit_twice(shader):
    text = (SHADERS / shader).read_text("utf-8")
    assert {"UniversalForwardOnly", "DepthNormalsOnly"} <= set(
        re.findall(r'"LightMode" = "(\w+)"', text)
    )
    assert read_defaults(SHADERS / shader)["_LightkilnLit"] == [1]
