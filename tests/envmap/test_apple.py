"""What Apple's platforms are given, run as far as it can be without one."""

import importlib.util
import re
import runpy
import shutil
import struct
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from support.made_up import random_weights

from lightkiln.envmap.coreml_export import check_coreml_output, write_coreml
from lightkiln.envmap.fit import ARCHITECTURE, network_irradiance
from lightkiln.envmap.metal_export import FUNCTION, write_metal
from lightkiln.errors import LightkilnError
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.maths.vectors import random_directions
from lightkiln.network.backends import torch_device

HERE = Path(__file__).parent
NORMALS = random_directions(np.random.default_rng(5), 200)
OPERATIONS = {
    "linear": lambda x, weight, bias: x @ weight.T + bias,
    "relu": lambda x: np.maximum(x, 0),
    "exp": lambda x: np.exp(x),
}


@pytest.fixture
def weights(tmp_path):
    write_weights(tmp_path / "sky.bin", random_weights(ARCHITECTURE))
    return read_weights(tmp_path / "sky.bin")


def run_package(package, normals):
    """The package's own operations and weights, in NumPy."""
    from coremltools.proto import Model_pb2

    folder = package / "Data/com.apple.CoreML"
    model = Model_pb2.Model.FromString((folder / "model.mlmodel").read_bytes())
    main = model.mlProgram.functions["main"]
    block, values = main.block_specializations[main.opset], {main.inputs[0].name: normals}
    for operation in block.operations:
        if operation.type == "const":
            result = constant(operation.attributes["val"], folder)
        else:
            inputs = {
                key: values[given.arguments[0].name] for key, given in operation.inputs.items()
            }
            result = OPERATIONS[operation.type](**inputs)
        values[operation.outputs[0].name] = result
    assert [each.name for each in model.description.input] == ["normal"]
    assert [each.name for each in model.description.output] == block.outputs == ["irradiance"]
    return values["irradiance"]


def constant(value, folder):
    shape = [side.constant.size for side in value.type.tensorType.dimensions]
    if value.HasField("immediateValue"):
        return np.reshape(value.immediateValue.tensor.floats.values, shape)
    blob = (folder / value.blobFileValue.fileName.removeprefix("@model_path/")).read_bytes()
    sentinel, kind, size, start = struct.unpack_from("<IIQQ", blob, value.blobFileValue.offset)
    assert (sentinel, kind) == (0xDEADBEEF, 2), "a block of float32"
    return np.frombuffer(blob[start : start + size], "<f4").reshape(shape)


def test_the_core_ml_package_computes_the_weight_file(require, weights, tmp_path, capsys):
    package = tmp_path / "ciel d'été.mlpackage"
    try:
        check_coreml_output(package)
    except LightkilnError:
        require(False, "coremltools")
    (package / "Data").mkdir(parents=True)
    with pytest.raises(LightkilnError, match="would be lost"):
        write_coreml(package, weights)
    (package / "Manifest.json").write_text("an earlier package")
    (package / "Data/stale").touch()
    write_coreml(package, weights)

    expected = network_irradiance(weights, NORMALS)
    assert np.ptp(expected) > 0.01 * expected.mean()
    assert run_package(package, NORMALS) == pytest.approx(expected, rel=1e-5)
    assert "model.mlmodel" in (package / "Manifest.json").read_text()
    assert not (package / "Data/stale").exists() and not list(tmp_path.glob(".*"))
    assert capsys.readouterr() == ("", "")


def test_without_coremltools_the_message_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "coremltools", None)
    with pytest.raises(LightkilnError, match=r"sky.mlpackage.*lightkiln\[coreml\]"):
        check_coreml_output(tmp_path / "sky.mlpackage")


def test_the_metal_function_is_what_slang_makes_of_the_hlsl(require):
    require(importlib.util.find_spec("slangpy"), "slangpy")
    assert runpy.run_path(str(HERE / "write_metal.py"))["generated"]() == FUNCTION.read_text()


def test_the_metal_source_computes_the_weight_file_as_cpp(require, weights, tmp_path):
    compiler = require(shutil.which("g++"), "g++")
    write_metal(tmp_path / "1 dusk.metal", weights)
    source = re.sub(r"#include <metal_(math|texture)>", "", (tmp_path / "1 dusk.metal").read_text())
    source += """#include <cstdio>
        int main() {
            for (float x, y, z; scanf("%f %f %f", &x, &y, &z) == 3;) {
                float3 light = LightkilnEnvironmentIrradiance(&lightkiln_1_dusk, float3(x, y, z));
                printf("%.9g %.9g %.9g ", light[0], light[1], light[2]);
            }
        }"""
    program = tmp_path / "program"
    command = [compiler, "-std=c++14", "-I", HERE, "-x", "c++", "-", "-o", program]
    subprocess.run(command, input=source, text=True, check=True)
    given = " ".join(map(str, NORMALS.ravel()))
    got = subprocess.check_output([program], input=given, text=True).split()
    assert np.array(got, float) == pytest.approx(network_irradiance(weights, NORMALS).ravel(), 1e-5)


@pytest.mark.parametrize(
    ("cuda", "mps", "device"), [(True, False, "cuda"), (False, True, "mps"), (False, False, "cpu")]
)
def test_pytorch_trains_on_whichever_gpu_there_is(cuda, mps, device):
    def gpu(present):
        return SimpleNamespace(is_available=lambda: present)

    torch = SimpleNamespace(cuda=gpu(cuda), backends=SimpleNamespace(mps=gpu(mps)))
    assert torch_device(torch) == device
