"""A trained placer: its file, and scoring with NumPy alone.

Batch norm is folded into the layers. The file is `LKPLACER`, a u32 version, then each layer's
row-major [outputs][inputs] matrix and biases as little-endian halves.
"""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.opening import read_whole

FEATURES = 30
SHARED_WIDTHS = (FEATURES, 64, 128, 256)
HEAD_WIDTHS = (3 * SHARED_WIDTHS[-1], 256, 128, 64, 1)
SHIPPED = Path(__file__).with_name("placer.bytes")

# The network sees log(feature / exposure^power + floor), so that a scene's brightness is moot.
EXPOSURE_WEIGHTS = np.array([1, 1, 1, 0] * 6 + [0] * 6, np.float32) / 18
EXPOSURE_POWERS = np.array([1, 1, 1, 0] * 6 + [2, 0, 0, 2, 2, 2], np.float32)
FLOORS = np.array([0.05, 0.05, 0.05, 1] * 6 + [1e-3, 0.1, 0.5, 1e-3, 1e-3, 1e-3], np.float32)
LEAST_EXPOSURE = 1e-12

_SIGNATURE, _VERSION = b"LKPLACER", 1
_SHAPES = [
    (outputs, inputs)
    for widths in (SHARED_WIDTHS, HEAD_WIDTHS)
    for inputs, outputs in pairwise(widths)
]

Layer = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Placer:
    layers: tuple[Layer, ...]

    @property
    def shared(self) -> tuple[Layer, ...]:
        return self.layers[: len(SHARED_WIDTHS) - 1]

    @property
    def join(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The head's first layer: its matrix for a point, for the pooled values, and biases.

        The pooled part is the same for every point, and is multiplied once.
        """
        matrix, biases = self.layers[len(self.shared)]
        return matrix[:, : SHARED_WIDTHS[-1]], matrix[:, SHARED_WIDTHS[-1] :], biases

    @property
    def head(self) -> tuple[Layer, ...]:
        """The layers after `join`."""
        return self.layers[len(self.shared) + 1 :]

    def score(self, features: np.ndarray) -> np.ndarray:
        """How likely each of one scene's points [N, 30] is to hold a probe."""
        values = np.maximum(features, 0, dtype=np.float32)
        exposure = (values @ EXPOSURE_WEIGHTS).mean() + np.float32(LEAST_EXPOSURE)
        values = np.log(values / exposure**EXPOSURE_POWERS + FLOORS)
        for matrix, biases in self.shared:
            values = np.maximum(values @ matrix.T + biases, 0)
        own, pooled, biases = self.join
        summary = np.concatenate([values.max(axis=0), values.mean(axis=0)])
        values = values @ own.T + (pooled @ summary + biases)
        for matrix, biases in self.head:
            values = np.maximum(values, 0) @ matrix.T + biases
        return np.exp(-np.logaddexp(0, -values[:, 0].astype(np.float64)))


def write_placer(path: Path, placer: Placer) -> None:
    write_layers(path, _SIGNATURE, placer.layers)


def read_placer(path: Path | None = None) -> Placer:
    return Placer(read_layers(path or SHIPPED, _SIGNATURE, _SHAPES))


def write_layers(path: Path, signature: bytes, layers: tuple[Layer, ...]) -> None:
    with np.errstate(over="ignore"):
        halves = np.concatenate([part.ravel() for layer in layers for part in layer])
        halves = halves.astype("<f2")
    if not np.isfinite(halves).all():
        raise LightkilnError(
            f"{path}: not written, because training diverged: the network's numbers grew without "
            "limit"
        )
    write_bytes(path, signature, _VERSION.to_bytes(4, "little"), halves.tobytes())


def read_layers(path: Path, signature: bytes, shapes: list[tuple[int, int]]) -> tuple[Layer, ...]:
    data, start = read_whole(path), len(signature) + 4
    if not data.startswith(signature):
        raise LightkilnError(
            f"{path}: is not a placer (a network that places probes); `lightkiln place-train` "
            "writes one"
        )
    if (version := int.from_bytes(data[len(signature) : start], "little")) > _VERSION:
        raise LightkilnError(f"{path}: is a version {version} placer; upgrade lightkiln to read it")
    sizes = [size for outputs, inputs in shapes for size in (outputs * inputs, outputs)]
    if len(data) != (expected := start + 2 * sum(sizes)):
        raise LightkilnError(f"{path}: is damaged: it has {len(data):,} bytes, not {expected:,}")
    values = np.frombuffer(data, "<f2", offset=start).astype(np.float32)
    if not np.isfinite(values).all():
        raise LightkilnError(f"{path}: is damaged: some weights are not finite")
    parts = np.split(values, np.cumsum(sizes)[:-1])
    matrices = (part.reshape(shape) for part, shape in zip(parts[::2], shapes, strict=True))
    return tuple(zip(matrices, parts[1::2], strict=True))
