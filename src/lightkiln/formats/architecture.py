"""The shape of a network: what a weight file's header says, and the sizes that follow."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal

Mode = Literal["surface", "sh"]

CHANNELS: dict[Mode, int] = {"surface": 3, "sh": 12}
PADDED_CHANNELS: dict[Mode, int] = {"surface": 4, "sh": 16}
HEADER_BYTES = 56
HASH_PRIMES = (1, 2654435761, 805459861)


@dataclass(frozen=True)
class HashLevel:
    scale: float
    resolution: int
    entries: int
    dense: bool


@dataclass(frozen=True)
class HashEncoding:
    name: ClassVar[str] = "hash"
    levels: int
    table_size: int
    features: int
    res_min: float
    res_max: float

    @property
    def width(self) -> int:
        return self.levels * self.features

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.levels, self.table_size, self.features)

    def level(self, index: int) -> HashLevel:
        exponent = index / (self.levels - 1) if self.levels > 1 else 0.0
        scale = self.res_min * (self.res_max / self.res_min) ** exponent - 1
        resolution = math.ceil(scale - 0.001) + 1
        cells = resolution**3
        entries = min(self.table_size, round_up(cells, 8))
        return HashLevel(scale, resolution, entries, dense=cells <= self.table_size)


@dataclass(frozen=True)
class TriplaneEncoding:
    name: ClassVar[str] = "triplane"
    resolution: int
    features: int

    @property
    def width(self) -> int:
        return 3 * self.features

    @property
    def shape(self) -> tuple[int, ...]:
        """Plane (XY, XZ, YZ), its second axis, its first axis, feature."""
        return (3, self.resolution, self.resolution, self.features)


@dataclass(frozen=True)
class FrequencyEncoding:
    name: ClassVar[str] = "frequency"
    octaves: int
    include_identity: bool

    @property
    def width(self) -> int:
        return 6 * self.octaves + 3 * self.include_identity

    @property
    def shape(self) -> tuple[int, ...]:
        return (0,)


Encoding = HashEncoding | TriplaneEncoding | FrequencyEncoding


@dataclass(frozen=True)
class Architecture:
    mode: Mode
    encoding: Encoding
    hidden_width: int
    hidden_layers: int

    @property
    def layer_shapes(self) -> list[tuple[int, int]]:
        """(outputs, inputs) of each layer, without padding."""
        inputs = self.encoding.width + (3 if self.mode == "surface" else 0)
        widths = [inputs, *[self.hidden_width] * self.hidden_layers, CHANNELS[self.mode]]
        return list(zip(widths[1:], widths[:-1], strict=True))

    @property
    def padded_layer_shapes(self) -> list[tuple[int, int]]:
        """(outputs, inputs) of each layer as the file stores it."""
        *hidden, last = [(rows, round_up(columns, 4)) for rows, columns in self.layer_shapes]
        return [*hidden, (PADDED_CHANNELS[self.mode], last[1])]

    @property
    def parameters(self) -> int:
        return self._count(self.layer_shapes)

    @property
    def file_bytes(self) -> int:
        return HEADER_BYTES + 2 * self._count(self.padded_layer_shapes)

    def _count(self, shapes: list[tuple[int, int]]) -> int:
        mlp = sum(rows * (columns + 1) for rows, columns in shapes)
        return math.prod(self.encoding.shape) + mlp


def round_up(value: int, multiple: int) -> int:
    return -(-value // multiple) * multiple
