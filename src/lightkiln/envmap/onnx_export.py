"""An environment map's network as ONNX: unit `normal` [N, 3] to `irradiance` [N, 3]."""

from pathlib import Path

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from lightkiln import __version__
from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.weights import Weights

# Opset 13 and the file version of its day, which every Sentis release reads.
_OPSET, _IR_VERSION = 13, 7


def write_onnx(path: Path, weights: Weights) -> None:
    nodes, constants, values = [], [], "normal"
    for index, layer in enumerate(weights.layers):
        names = [f"matrix_{index}", f"biases_{index}"]
        for name, array in zip(names, layer, strict=True):
            constants.append(numpy_helper.from_array(array.astype(np.float32), name))
        nodes.append(helper.make_node("Gemm", [values, *names], [f"sum_{index}"], transB=1))
        last = index == len(weights.layers) - 1
        values = "irradiance" if last else f"hidden_{index}"
        nodes.append(helper.make_node("Exp" if last else "Relu", [f"sum_{index}"], [values]))
    normal, irradiance = (
        helper.make_tensor_value_info(name, TensorProto.FLOAT, ["N", 3])
        for name in ("normal", "irradiance")
    )
    graph = helper.make_graph(nodes, "environment", [normal], [irradiance], constants)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", _OPSET)])
    model.ir_version = _IR_VERSION
    model.producer_name, model.producer_version = "lightkiln", __version__
    write_bytes(path, model.SerializeToString())
