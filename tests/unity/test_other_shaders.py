"""The stages that no CPU device can run: they compile, and their arithmetic is right."""

import re
from pathlib import Path

import numpy as np
import pytest
from support.hlsl import SHADERS, Buffer, compile_to_spirv, has_compiler, kernel
from support.mono import PACKAGE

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


@pytest.mark.parametrize("keywords", [[], ["-DLIGHTMAP_ON", "-D_METALLICSPECGLOSSMAP"]])
def test_the_correction_shader_compiles(keywords, tmp_path):
    files = (Path(__file__).parent / "declarations" / "Urp.hlsl", SHADERS / "Correction.hlsl")
    source = tmp_path / "pass.hlsl"
    source.write_text("".join(f'#include "{path.as_posix()}"\n' for path in files), "utf-8")
    stages = {"Vertex": "vertex", "Fragment": "fragment"}
    assert b"Fragment" in compile_to_spirv(source, tmp_path / "a.spv", stages, *keywords)


def test_the_composite_passes_compile(tmp_path):
    shader = (SHADERS / "Resources/Lightkiln/Composite.shader").read_text("utf-8")
    stages = {name: stage for stage, name in re.findall(r"#pragma (vertex|fragment) (\w+)", shader)}
    compiled = compile_to_spirv(SHADERS / "Composite.hlsl", tmp_path / "a.spv", stages)
    assert len(stages) == 4 and all(name.encode() in compiled for name in stages)


def test_a_corrected_pixel_has_neural_light_and_no_ambient_light(require, tmp_path):
    require(has_compiler(), "g++")
    source = tmp_path / "pixel.compute"
    source.write_text(
        f'#include "{(SHADERS / "Light.hlsl").as_posix()}"\n'
        "RWStructuredBuffer<float4> _V;\n[numthreads(1, 1, 1)]\n"
        "void Correct() { _V[3].xyz += AmbientCorrection(_V[0].xyz, _V[1].xyz, _V[2].xyz); }",
        "utf-8",
    )
    albedo, irradiance, ambient, direct = np.random.default_rng(0).random((4, 4), np.float32)
    values = Buffer(np.array([albedo, irradiance, ambient, direct + albedo * ambient]))
    kernel(source, "Correct")(1, _V=values)
    expected = direct + albedo * irradiance / np.pi
    np.testing.assert_allclose(values.read()[3, :3], expected[:3], rtol=1e-5)


def test_every_uniform_of_the_screen_kernels_is_set_by_name_in_csharp():
    files = [*SHADERS.glob("Resources/Lightkiln/*.compute"), SHADERS / "Screen.hlsl"]
    hlsl = "".join(path.read_text("utf-8") for path in files)
    csharp = (PACKAGE / "Runtime/NetworkEvaluator.cs").read_text("utf-8")
    declared = set(re.findall(r"^\S+ (_\w+);", hlsl, re.M))
    assert declared == set(re.findall(r'Param\([^"]*"(_\w+)"', csharp))
    views = re.search(
        r"enum NeuralGIView { (.*) }", (PACKAGE / "Runtime/NeuralGISettings.cs").read_text("utf-8")
    )
    numbered = {name.upper(): str(number) for number, name in enumerate(views[1].split(", "))}
    for name, number in re.findall(r"#define VIEW_(\w+) (\d)", hlsl):
        assert numbered[name.replace("_", "")] == number
