"""Binding what the C# harness has dumped, by the names and strides that the C# gave."""

import re

import numpy as np
from support.hlsl import SHADERS, Buffer

_DECLARED = re.compile(r"StructuredBuffer<[a-z]+(\d?)> (_\w+)")
STRIDES = {
    name: width or "1"
    for path in SHADERS.glob("*.*")
    for width, name in _DECLARED.findall(path.read_text("utf-8"))
}


def read_inputs(folder, buffer=Buffer):
    inputs = {}
    for path in folder.glob("_*"):
        words, kind = np.fromfile(path, np.uint32), path.suffix[1:]
        if kind == "integer":
            inputs[path.stem] = int(words[0])
        elif kind == "vector":
            inputs[path.stem] = words.view(np.float32).tolist()
        else:
            assert kind == STRIDES[path.stem], f"{path.stem} has another stride in HLSL"
            inputs[path.stem] = buffer(words)
    return inputs
