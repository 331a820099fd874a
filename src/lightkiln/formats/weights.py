"""The fp16 weight file that Unity loads. Needs NumPy alone."""

import math
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import (
    CHANNELS,
    HEADER_BYTES,
    Architecture,
    Encoding,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.opening import read_head
from lightkiln.maths.box import Box

_HEADER = struct.Struct("<4I2f2I6f")
_HALF = np.dtype("<f2")
# As the last padding bias, it marks a volume network. To any other reader it is still zero.
_NEGATIVE_ZERO = 0x8000
MAX_LEVELS = 64
MAX_OCTAVES = 32
MAX_RESOLUTION = 1 << 24
MAX_HIDDEN_WIDTH = 1024
MAX_HIDDEN_LAYERS = 32

SURFACES_ONLY = (
    "this network knows only the scene's own surfaces, and lights moving objects wrongly; "
    "bake with --mode volume (bake.mode) for those"
)

Layer = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Weights:
    """A trained network. Arrays are float32 out of a trainer and float16 out of a file."""

    architecture: Architecture
    box: Box
    table: np.ndarray
    """Encoding data, shaped `architecture.encoding.shape`."""
    layers: tuple[Layer, ...]
    """An [outputs, inputs] matrix and its biases for each layer, without padding."""
    volume: bool = False
    """Whether it takes a normal and was trained in the air too, as moving objects need."""

    @property
    def mode(self) -> str:
        """As it was baked. A volume network has a surface network's architecture."""
        return "volume" if self.volume else self.architecture.mode


def read_weights(path: Path | str) -> Weights:
    path = Path(path)
    architecture, box = read_weights_header(path)
    values = np.fromfile(path, _HALF, offset=HEADER_BYTES)
    if not _all_finite(values):
        raise LightkilnError(f"{path}: the weights hold NaN or infinity; export them again")
    offset = math.prod(architecture.encoding.shape)
    table = values[:offset].reshape(architecture.encoding.shape)
    layers = []
    for (rows, columns), stored in zip(
        architecture.layer_shapes, architecture.padded_layer_shapes, strict=True
    ):
        biases_at = offset + math.prod(stored)
        matrix = values[offset:biases_at].reshape(stored)
        layers.append((matrix[:rows, :columns], values[biases_at : biases_at + rows]))
        offset = biases_at + stored[0]
    volume = architecture.mode == "surface" and values[-1:].view("<u2")[0] == _NEGATIVE_ZERO
    return Weights(architecture, box, table, tuple(layers), bool(volume))


def read_weights_header(path: Path) -> tuple[Architecture, Box]:
    """What the file holds, checked against its length without reading the weights."""
    head = read_head(path, HEADER_BYTES)
    size = path.stat().st_size
    if len(head) < HEADER_BYTES:
        raise LightkilnError(f"{path}: {size} bytes is too short for a weight file")
    kind, a, b, c, res_min, res_max, width, depth, *corners = _HEADER.unpack(head)
    encoding = _decode_encoding(kind, a, b, c, res_min, res_max)
    if encoding is None or not (0 < width <= MAX_HIDDEN_WIDTH and 0 < depth <= MAX_HIDDEN_LAYERS):
        raise LightkilnError(f"{path}: not a weight file: its header describes no network")
    box = Box.of(corners[:3], corners[3:])
    if not box.has_volume:
        raise LightkilnError(
            f"{path}: is damaged: the box that its header says it covers is empty or not finite"
        )
    surface, sh = (Architecture(mode, encoding, width, depth) for mode in CHANNELS)
    for architecture in (surface, sh):
        if architecture.file_bytes == size and architecture.layer_shapes[0][1] > 0:
            return architecture, box
    raise LightkilnError(
        f"{path}: truncated or not a weight file: it has {size} bytes, but its header needs "
        f"{surface.file_bytes} (surface) or {sh.file_bytes} (SH)"
    )


def is_weight_file(path: Path) -> bool:
    try:
        read_weights_header(path)
    except LightkilnError:
        return False
    return True


def starts_like_weights(path: Path) -> bool:
    """Whether the header is a weight file's, whatever the length: for wording an error."""
    head = read_head(path, HEADER_BYTES)
    return len(head) == HEADER_BYTES and _decode_encoding(*_HEADER.unpack(head)[:6]) is not None


def write_weights(path: Path, weights: Weights) -> None:
    """Round to fp16 and write; refuses values that fp16 cannot hold."""
    architecture = weights.architecture
    if not weights.box.has_volume:
        raise LightkilnError(
            f"{path}: not written: the box that the network covers is empty or not finite"
        )
    blocks = [weights.table.reshape(architecture.encoding.shape)]
    for (matrix, biases), (rows, columns) in zip(
        weights.layers, architecture.padded_layer_shapes, strict=True
    ):
        blocks.append(np.pad(matrix, ((0, rows - len(matrix)), (0, columns - matrix.shape[1]))))
        blocks.append(np.pad(biases, (0, rows - len(biases))))
    with np.errstate(over="ignore"):
        halves = [np.ascontiguousarray(block, _HALF).ravel() for block in blocks]
    if not all(_all_finite(block) for block in halves):
        raise LightkilnError(
            f"{path}: not written: a weight is NaN, infinite or too large to store (beyond "
            "65504); train again with lower learning rates"
        )
    if weights.volume and architecture.mode == "surface":
        halves[-1].view("<u2")[-1] = _NEGATIVE_ZERO
    header = _HEADER.pack(
        *_encode_encoding(architecture.encoding),
        architecture.hidden_width,
        architecture.hidden_layers,
        *weights.box.minimum,
        *weights.box.maximum,
    )
    write_bytes(path, header, *(block.data for block in halves))


def _all_finite(halves: np.ndarray) -> bool:
    # Testing exponent bits is ten times quicker than NumPy's float16 isfinite.
    return bool((halves.view("<u2") & 0x7C00).max(initial=0) != 0x7C00)


def _decode_encoding(
    kind: int, a: int, b: int, c: int, res_min: float, res_max: float
) -> Encoding | None:
    if kind == 0 and 0 < a <= MAX_LEVELS and b and c and 1 <= res_min <= res_max <= MAX_RESOLUTION:
        return HashEncoding(a, b, c, res_min, res_max)
    if kind == 1 and a >= 2 and c:
        return TriplaneEncoding(a, c)
    if kind == 2 and a <= MAX_OCTAVES and c <= 1:
        return FrequencyEncoding(a, bool(c))
    return None


def _encode_encoding(encoding: Encoding) -> tuple[int, int, int, int, float, float]:
    match encoding:
        case HashEncoding(levels, table_size, features, res_min, res_max):
            return 0, levels, table_size, features, res_min, res_max
        case TriplaneEncoding(resolution, features):
            return 1, resolution, 0, features, 0, 0
        case FrequencyEncoding(octaves, include_identity):
            return 2, octaves, 0, int(include_identity), 0, 0
