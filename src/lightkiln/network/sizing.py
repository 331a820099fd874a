"""From settings to an architecture: by preset, by file size, or option by option."""

from lightkiln.formats.architecture import (
    Architecture,
    Encoding,
    FrequencyEncoding,
    HashEncoding,
    Mode,
    TriplaneEncoding,
)
from lightkiln.settings.train import Preset, TrainSettings

MIB = 1 << 20
HASH_FEATURES = 2

PRESETS: dict[Preset, tuple[Encoding, int, int]] = {
    "tp-small": (TriplaneEncoding(64, 8), 32, 2),
    "tp-medium": (TriplaneEncoding(128, 16), 64, 2),
    "tp-large": (TriplaneEncoding(256, 32), 64, 3),
    "hash-small": (HashEncoding(8, 1 << 17, HASH_FEATURES, 16, 512), 32, 2),
    "hash-medium": (HashEncoding(16, 1 << 19, HASH_FEATURES, 16, 2048), 64, 2),
    "hash-large": (HashEncoding(16, 1 << 21, HASH_FEATURES, 16, 4096), 64, 3),
}


def choose_architecture(settings: TrainSettings, mode: Mode, sample_count: int) -> Architecture:
    """What `train` builds for `sample_count` training samples, which only `max_mb` heeds."""
    if settings.preset is not None:
        return Architecture(mode, *PRESETS[settings.preset])
    if settings.max_mb is not None:
        return _within(int(settings.max_mb * MIB), mode, sample_count)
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


def _within(limit: int, mode: Mode, sample_count: int) -> Architecture:
    width = 64 if limit >= MIB // 8 else 32
    candidates = (
        Architecture(mode, HashEncoding(levels, 1 << bits, HASH_FEATURES, 4, 512), width, 2)
        for bits in range(19, 3, -1)
        for levels in range(12, 6, -1)
    )
    return next(candidate for candidate in candidates if candidate.file_bytes <= limit)
