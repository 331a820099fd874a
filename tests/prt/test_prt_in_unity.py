"""The package's C# reads the files and packs the light; its HLSL then runs on the CPU."""

import base64
import json
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support.hlsl import SHADERS, Buffer, compile_to_spirv, has_compiler, kernel
from support.made_up import random_weights
from support.mono import PACKAGE, compile_csharp, has_mono, run_mono

from lightkiln.envmap.fit import ARCHITECTURE, network_irradiance
from lightkiln.envmap.quadrature import map_directions
from lightkiln.formats.weights import write_weights
from lightkiln.maths import sh
from lightkiln.maths.measures import relative_l1
from lightkiln.maths.vectors import random_directions
from lightkiln.prt.gains import gains_at
from lightkiln.prt.lighting import Lighting, uniform_sky
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import irradiance_at
from lightkiln.prt.transfer_file import read_transfer, write_transfer
from lightkiln.scene.model import Light

HERE = Path(__file__).parent
SHADE, GATHER, PUBLISH, SAMPLE = range(4)


@pytest.fixture(scope="module")
def csharp(require, tmp_path_factory):
    require(has_mono(), "mono-mcs")
    sources = [HERE / "Driver.cs", *PACKAGE.glob("Runtime/**/Core/*.cs")]
    program = compile_csharp(tmp_path_factory.mktemp("driver") / "Driver.exe", sources)

    def run(*arguments):
        done = run_mono(program, *arguments, check=False)
        return done.stderr if done.returncode else json.loads(done.stdout)

    return run


@pytest.fixture(scope="module")
def shader(require):
    require(has_compiler(), "g++")
    return kernel(HERE / "Harness.compute", "Run")


@pytest.fixture
def file(transfer, tmp_path):
    write_transfer(tmp_path / "court.bytes", transfer)
    return tmp_path / "court.bytes"


def numbers(text, kind=np.float32):
    return np.frombuffer(base64.b64decode(text), kind).copy()


def sampled(shader, positions, normals, **inputs):
    points = np.zeros((len(normals), 2, 4), np.float32)
    points[:, 0, :3], points[:, 1, :3] = positions, normals
    shader(len(normals), _Step=SAMPLE, _Points=(buffer := Buffer(points)), **inputs)
    return buffer.read()[:, 0, :3]


def as_unity_has_it(lighting):
    """Commands for the driver. The ambient probe is fitted to the sky's irradiance over π."""
    normals = random_directions(np.random.default_rng(0), 50)
    x, y, z = normals.T
    terms = np.stack([x**0, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y], axis=1)
    ambient = np.linalg.lstsq(terms, sh.irradiance(lighting.sky, normals) / np.pi, rcond=None)[0]
    rows = [("sky", term, *colour) for term, colour in enumerate(ambient)]
    for light in lighting.lights:
        cone = np.degrees(2 * np.arccos([light.cos_inner, light.cos_outer]))
        colour = np.divide(light.intensity, np.pi)
        rows.append((light.kind, *colour, *light.position, *light.direction, *cone, light.range))
    return [",".join(map(str, row)) for row in rows]


def test_the_relight_shaders_match_python_frame_by_frame(csharp, shader, transfer, file):
    rng, frames, budget = np.random.default_rng(1), 9, 300
    lights = (*transfer.lights, Light("point", (0, 3, 0), (3, 1, -1), range=7))
    lighting = Lighting(lights, uniform_sky((0.5, 0.6, 0.9)) + rng.uniform(-0.3, 0.3, (3, 9)))
    given = csharp("transfer", file, f"frames,{frames},{budget}", *as_unity_has_it(lighting))
    inputs = {
        name: Buffer(numbers(value)) if isinstance(value, str) else value
        for name, value in given.items()
        if name.startswith("_")
    }
    width, height, _ = transfer.grid.shape
    texels = Buffer(np.zeros((7 * len(transfer.probes), 4), np.float32))
    volume = {"texels": texels.binding, "width": width, "height": 7 * height}
    for bricks, probes in numbers(given["runs"], np.int32).reshape(-1, 2, 2).tolist():
        for step, (first, count) in (SHADE, bricks), (GATHER, probes), (PUBLISH, probes):
            if count:
                shader(count, _Step=step, _First=first, _Count=count, _Light=volume, **inputs)

    relighter = Relighter(transfer)
    for _ in range(frames):
        relighter.update(lighting, budget)
    positions = rng.uniform((-5, -1, -5), (5, 4, 5), (2000, 3))
    normals = random_directions(rng, 2000)
    expected = irradiance_at(transfer, relighter.coefficients, positions, normals)
    reach = {"texels": Buffer(numbers(given["reach"])).binding, "width": width, "height": height}
    gains = {"texels": Buffer(numbers(given["gains"])).binding, "width": 128, "height": 128}
    sampling = {
        "_LightkilnPrtGains": gains,
        "_LightkilnPrtReach": reach,
        "_LightkilnPrtOrigin": numbers(given["origin"]).tolist(),
        "_LightkilnPrtShape": [*given["_Shape"][:3], given["slots"]],
    }
    got = sampled(shader, positions, normals, _LightkilnPrtLight=volume, **sampling)
    assert expected.mean() > 1
    assert np.ptp(gains_at(transfer.gains, transfer.grid, positions, normals)) > 0.3
    assert relative_l1(np.pi * got, expected) < 1e-4

    assert texels.read().min() < 0
    halves = Buffer(texels.read().astype(np.float16).astype(np.float32))
    volume["texels"] = halves.binding
    got = sampled(shader, positions, normals, _LightkilnPrtLight=volume, **sampling)
    assert relative_l1(np.pi * got, expected) < 1e-3


def test_the_reduction_compiles_with_barriers_and_without_atomics(tmp_path):
    source = SHADERS / "Prt/Resources/Lightkiln/PrtRelight.compute"
    entries = dict.fromkeys(["ShadeBricks", "GatherProbes", "PublishProbes"], "compute")
    words = np.frombuffer(compile_to_spirv(source, tmp_path / "relight.spv", entries), "<u4")
    operations, at = set(), 5
    while at < len(words):
        operations.add(int(words[at]) & 0xFFFF)
        at += int(words[at]) >> 16
    control_barrier, atomics = 224, range(227, 243)
    assert control_barrier in operations
    assert operations.isdisjoint(atomics)


def test_the_gizmo_shows_the_nearest_probes_bricks(csharp, transfer, file):
    nearest = np.linalg.norm(transfer.grid.positions() - (-1, 1, -1), axis=1).argmin()
    probe = transfer.probes[nearest]
    factors = transfer.factors[probe["first_factor"] :][: probe["brick_factors"]]
    surfels = transfer.surfels[transfer.bricks["first_surfel"][factors["brick"]]]
    expected = np.column_stack([surfels["position"] + transfer.grid.origin, factors["rays"] / 512])
    shown = numbers(csharp("transfer", file, "inspect,-1,1,-1")["gizmo"]).reshape(-1, 4)
    assert len(shown) > 10 and shown == pytest.approx(expected, abs=1e-5)


def test_csharp_reads_a_released_file_as_python_does(csharp):
    released, given = (
        read_transfer(HERE / "released.bytes"),
        csharp("transfer", HERE / "released.bytes"),
    )
    for name in ("probes", "factors", "bricks", "surfels", "masks", "lamp_bits", "probe_glow"):
        key = "_" + name.title().replace("_", "")
        assert base64.b64decode(given[key]) == getattr(released, name).tobytes(), name
    assert given["slots"] == 0 and numbers(given["gains"]).tolist() == [0] * 4


def test_csharp_refuses_damaged_transfers(csharp, transfer, file):
    data = file.read_bytes()
    cases = {
        "not a transfer file": b"glTF" + data[4:],
        "too short": data[:40],
        "version 9": data[:4] + b"\x09" + data[5:],
        "its header needs": data[:44] + b"\xff" * 12 + data[56:],
        "checksum": data[:-1] + bytes([data[-1] ^ 1]),
        "does not unpack": data[:8] + zlib.crc32(data[12:-99]).to_bytes(4, "little") + data[12:-99],
    }
    for cause, content in cases.items():
        file.write_bytes(content)
        assert cause in csharp("transfer", file)
    factors = transfer.factors.copy()
    factors["brick"] = len(transfer.bricks)
    write_transfer(file, replace(transfer, factors=factors))
    assert "do not fit together" in csharp("transfer", file)


def test_an_environment_network_lines_up_with_unitys_panoramic_sky(csharp, shader, tmp_path):
    weights, path = random_weights(ARCHITECTURE), tmp_path / "sky.bytes"
    write_weights(path, weights)
    layers = numbers(csharp("environment", path)["layers"]).reshape(-1, 4).tolist()
    normals = random_directions(np.random.default_rng(0), 100)
    # Skybox/Panoramic turns its mesh about Y, and reads the map at the unturned direction.
    x, y, z = normals.T
    u, v = 0.5 - (np.arctan2(z, x) - 0.7) / (2 * np.pi), np.arccos(y) / np.pi
    inputs = {
        "_LightkilnEnvironmentLayers": layers,
        "_LightkilnEnvironmentTurn": [np.cos(0.7), np.sin(0.7), 2.0, 1.0],
    }
    expected = 2 * network_irradiance(weights, map_directions(u, v)) / np.pi
    assert sampled(shader, 0, normals, **inputs) == pytest.approx(expected, rel=1e-4)
    assert (sampled(shader, 0, normals) == -1).all()

    write_weights(path, random_weights(replace(ARCHITECTURE, hidden_width=32)))
    assert "not an environment map's network" in csharp("environment", path)
