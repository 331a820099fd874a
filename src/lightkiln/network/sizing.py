"""From settings to an architecture: by preset, by file size, or option by option."""

import numpy as np

from lightkiln.formats.architecture import (
    Architecture,
    Encoding,
    FrequencyEncoding,
    HashEncoding,
    Mode,
    TriplaneEncoding,
)
from lightkiln.formats.samples import Samples
from lightkiln.settings.train import Preset, TrainSettings

MIB = 1 << 20
HASH_FEATURES, _WIDE_FEATURES = 2, 4
_SHARE_RESOLVED = 0.6
_COARSEST, _LEAST_FINEST = 4, 32
_MOST_TABLE_BITS = 22

PRESETS: dict[Preset, tuple[Encoding, int, int]] = {
    "tp-small": (TriplaneEncoding(64, 8), 32, 2),
    "tp-medium": (TriplaneEncoding(128, 16), 64, 2),
    "tp-large": (TriplaneEncoding(256, 32), 64, 3),
    "hash-small": (HashEncoding(8, 1 << 17, HASH_FEATURES, 16, 512), 32, 2),
    "hash-medium": (HashEncoding(16, 1 << 19, HASH_FEATURES, 16, 2048), 64, 2),
    "hash-large": (HashEncoding(16, 1 << 21, HASH_FEATURES, 16, 4096), 64, 3),
}


def choose_architecture(
    settings: TrainSettings, mode: Mode, sample_count: int, resolved: float | None = None
) -> Architecture:
    """What `train` builds. Only `max_mb` heeds the samples' count and `resolved_by` them."""
    if settings.preset is not None:
        return Architecture(mode, *PRESETS[settings.preset])
    if settings.decider:
        limit = int((settings.max_mb or 1) * MIB)
        return _within(limit, mode, sample_count, resolved, cheap=settings.shader == "cheap")
    return Architecture(mode, _encoding(settings), settings.hidden_dim, settings.hidden_layers)


def _encoding(settings: TrainSettings) -> Encoding:
    if settings.encoding == "triplane":
        return TriplaneEncoding(settings.plane_res, settings.features_per_plane)
    if settings.encoding == "frequency":
        return FrequencyEncoding(settings.n_frequencies, settings.include_identity)
    return HashEncoding(
        settings.n_levels,
        1 << settings.log2_hashmap_size,
        HASH_FEATURES,
        settings.base_resolution,
        settings.max_resolution,
    )


def resolved_by(samples: Samples) -> float:
    """The resolution across their box at which half of the samples have a cell to themselves."""
    places, low, high = samples.box.storable().normalise(samples.positions), 4.0, 16.0
    for _ in range(7):
        middle = (low + high) / 2
        cells = np.sort((places * 2**middle).astype(np.int64) @ (1 << 40, 1 << 20, 1))
        apart = np.concatenate([[True], cells[1:] != cells[:-1], [True]])
        low, high = (low, middle) if (apart[1:] & apart[:-1]).mean() > 0.5 else (middle, high)
    return float(2**high)


def _within(
    limit: int, mode: Mode, sample_count: int, resolved: float | None, cheap: bool
) -> Architecture:
    """Levels from very coarse to as fine as the samples and the tables can fill."""
    width = 64 if limit >= MIB // 8 else 32
    depth = 3 if limit >= (MIB // 8 if mode == "sh" else MIB // 2) else 2
    most_bits = min(max(sample_count.bit_length() - 2, 10), _MOST_TABLE_BITS)
    if mode == "sh":
        features, counts, resolvable = (
            HASH_FEATURES,
            range(16, 7, -1),
            1.3 * sample_count ** (1 / 3),
        )
    else:
        # An entry must say how light varies with the normal too, which takes more features.
        features, counts = _WIDE_FEATURES, range(11, 5, -1)
        resolvable = _SHARE_RESOLVED * (resolved or 0.5 * sample_count ** (1 / 2))
    if cheap:
        features, counts, width, depth = HASH_FEATURES, range(8, 6, -1), 32, 2

    def candidate(bits: int, levels: int) -> Architecture:
        finest = round(max(min(resolvable, 4 * 2 ** (bits / 2)), _LEAST_FINEST))
        coarsest = _COARSEST if mode == "sh" else min(max(finest // 24, _COARSEST), 3 * _COARSEST)
        encoding = HashEncoding(levels, 1 << bits, features, coarsest, finest)
        return Architecture(mode, encoding, width, depth)

    candidates = (candidate(bits, n) for bits in range(most_bits, 3, -1) for n in counts)
    return next(each for each in candidates if each.file_bytes <= limit)
