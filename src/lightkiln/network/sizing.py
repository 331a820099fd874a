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
    """Many small levels, from very coarse to as fine as the samples and the tables can fill."""
    width = 64 if limit >= MIB // 8 else 32
    # With no exp to span the range of light, the twelve linear SH outputs repay another layer.
    depth = 3 if mode == "sh" and width == 64 else 2
    # Samples lie on surfaces in one mode and fill space in the other.
    resolvable = (
        0.35 * sample_count ** (1 / 2) if mode == "surface" else 1.3 * sample_count ** (1 / 3)
    )
    most_bits = min(max(sample_count.bit_length() - 2, 10), _MOST_TABLE_BITS)

    def candidate(bits: int, levels: int) -> Architecture:
        finest = round(max(min(resolvable, 4 * 2 ** (bits / 2)), _LEAST_FINEST))
        encoding = HashEncoding(levels, 1 << bits, HASH_FEATURES, _COARSEST, finest)
        return Architecture(mode, encoding, width, depth)

    candidates = (candidate(bits, n) for bits in range(most_bits, 3, -1) for n in range(16, 7, -1))
    return next(each for each in candidates if each.file_bytes <= limit)
