"""Weights in the layout that `shaders/network.frag` reads."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from lightkiln.formats.architecture import FrequencyEncoding, HashEncoding, TriplaneEncoding
from lightkiln.formats.weights import Weights
from lightkiln.viewer.blobs import Blobs


@dataclass(frozen=True, eq=False)
class Network:
    name: str
    weights: Weights
    includes_direct: bool = False
    """Whether it was baked with the direct light of suns and lamps."""


def pack_network(network: Network, centre: np.ndarray, blobs: Blobs) -> dict[str, Any]:
    weights = network.weights
    layers, blocks, start = [], [], 0
    for matrix, biases in weights.layers:
        outputs, inputs = (math.ceil(count / 4) for count in matrix.shape)
        padded = np.zeros((4 * outputs, 4 * inputs), np.float32)
        padded[: matrix.shape[0], : matrix.shape[1]] = matrix
        # For each four inputs, and then each four outputs, the four columns that join them.
        columns = padded.reshape(outputs, 4, inputs, 4).transpose(2, 0, 3, 1)
        blocks += [np.pad(biases, (0, 4 * outputs - len(biases))), columns.ravel()]
        layers.append({"inputs": inputs, "outputs": outputs, "start": start})
        start += outputs + 4 * inputs * outputs
    return {
        "name": network.name,
        "mode": weights.mode,
        "includesDirect": network.includes_direct,
        "bytes": weights.architecture.file_bytes,
        "box": {
            "low": (weights.box.minimum - centre).tolist(),
            "high": (weights.box.maximum - centre).tolist(),
        },
        "encoding": _pack_encoding(weights, blobs),
        "layers": layers,
        "parameters": blobs.add_rows(np.concatenate(blocks), "<f4"),
    }


def _pack_encoding(weights: Weights, blobs: Blobs) -> dict[str, Any]:
    match encoding := weights.architecture.encoding:
        case HashEncoding():
            levels = [encoding.level(index) for index in range(encoding.levels)]
            used = [
                rows[: level.entries] for rows, level in zip(weights.table, levels, strict=True)
            ]
            table = np.concatenate(used)
            shape: dict[str, Any] = {"levels": [asdict(level) for level in levels]}
        case TriplaneEncoding():
            table, shape = weights.table, {"resolution": encoding.resolution}
        case FrequencyEncoding(octaves, identity):
            return {"kind": encoding.name, "octaves": octaves, "identity": identity}
    stored = blobs.add_rows(table.ravel(), "<f2")
    return {"kind": encoding.name, "features": encoding.features, "table": stored, **shape}
