"""An environment map's network as Metal source: the shipped function, then its weights."""

import re
from pathlib import Path

import numpy as np

from lightkiln.formats.atomic import write_text
from lightkiln.formats.weights import Weights

FUNCTION = Path(__file__).with_name("environment_network.metal")


def write_metal(path: Path, weights: Weights) -> None:
    """The weights are named after the file, so that one shader can include several skies."""
    name = "lightkiln_" + re.sub(r"\W", "_", path.stem, flags=re.ASCII)
    rows = "".join(
        "    float4({!r}f, {!r}f, {!r}f, {!r}f),\n".format(*row) for row in _rows(weights).tolist()
    )
    write_text(
        path,
        f"{FUNCTION.read_text('utf-8')}\n"
        f"// Call LightkilnEnvironmentIrradiance(&{name}, normal).\n"
        f"constant LightkilnEnvironment {name} = {{{{\n{rows}}}}};\n",
    )


def _rows(weights: Weights) -> np.ndarray:
    """Each layer's biases, then a column for each input, in fours."""
    columns = (np.vstack([biases, matrix.T]) for matrix, biases in weights.layers)
    padded = (np.pad(part, ((0, 0), (0, -part.shape[1] % 4))) for part in columns)
    return np.vstack([part.reshape(-1, 4) for part in padded]).astype(np.float32)
