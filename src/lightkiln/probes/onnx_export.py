"""A placer as an ONNX graph of plain operators: `pts` [B, N, 30] to `scores` [B, N, 1]."""

from pathlib import Path
from typing import Any

import numpy as np
from onnx import TensorProto, checker, helper, numpy_helper

from lightkiln import __version__
from lightkiln.formats.atomic import write_bytes
from lightkiln.probes import model

OPSET = 13
# The file version of that opset's day, which every Sentis release reads.
_IR_VERSION = 7


def write_onnx(path: Path, placer: model.Placer) -> None:
    nodes: list[Any] = []
    constants: list[Any] = []

    def named(operand: str | np.ndarray) -> str:
        if isinstance(operand, str):
            return operand
        constants.append(numpy_helper.from_array(operand, f"constant_{len(constants)}"))
        return constants[-1].name

    def apply(operator: str, *operands: str | np.ndarray, **attributes: Any) -> str:
        name = f"{operator.lower()}_{len(nodes)}"
        inputs = [named(operand) for operand in operands]
        nodes.append(helper.make_node(operator, inputs, [name], name, **attributes))
        return name

    def linear(values: str, matrix: np.ndarray, biases: str | np.ndarray) -> str:
        return apply("Add", apply("MatMul", values, matrix.T), biases)

    values = apply("Relu", "pts")
    least = np.array([model.LEAST_EXPOSURE], np.float32)
    exposure = apply("ReduceMean", linear(values, model.EXPOSURE_WEIGHTS[None], least), axes=[1])
    gains = apply("Exp", apply("Mul", apply("Log", exposure), -model.EXPOSURE_POWERS))
    values = apply("Log", apply("Add", apply("Mul", values, gains), model.FLOORS))
    for layer in placer.shared:
        values = apply("Relu", linear(values, *layer))
    pools = [apply(pool, values, axes=[1]) for pool in ("ReduceMax", "ReduceMean")]
    own, pooled, biases = placer.join
    values = linear(values, own, linear(apply("Concat", *pools, axis=2), pooled, biases))
    for layer in placer.head:
        values = linear(apply("Relu", values), *layer)
    nodes.append(helper.make_node("Sigmoid", [values], ["scores"], "scores"))

    pts = helper.make_tensor_value_info("pts", TensorProto.FLOAT, ["B", "N", model.FEATURES])
    scores = helper.make_tensor_value_info("scores", TensorProto.FLOAT, ["B", "N", 1])
    exported = helper.make_model(
        helper.make_graph(nodes, "placer", [pts], [scores], constants),
        opset_imports=[helper.make_opsetid("", OPSET)],
        ir_version=_IR_VERSION,
        producer_name="lightkiln",
        producer_version=__version__,
    )
    checker.check_model(exported, full_check=True)
    write_bytes(path, exported.SerializeToString())
