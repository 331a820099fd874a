"""Reading bake data for training, without the rows that would poison it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.samples import Samples
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import dot
from lightkiln.progress import warn

# Beyond this the file is damaged or of another layout, and what is left cannot be trusted.
_MOST_DROPPED = 0.5
# A bake puts a few samples on distant ground, beyond its box.
_MOST_DISTANT = 0.025


def read_clean_samples(path: Path) -> Samples:
    samples = read_samples(path)
    if not len(samples):
        raise LightkilnError(f"{path}: holds no samples")
    good, counts = _usable_rows(samples)
    if counts:
        causes = ", ".join(f"{count:,} {cause}" for cause, count in counts.items())
        dropped = f"{sum(counts.values()):,} of {len(samples):,} samples"
        if good.mean() < 1 - _MOST_DROPPED:
            raise LightkilnError(f"{path}: {dropped} are unusable ({causes})")
        warn(f"{path}: dropped {dropped} ({causes})")
        samples = replace(samples.take(good), provenance={**samples.provenance, "dropped": counts})
    if samples.variance is not None and not np.all(
        np.isfinite(samples.variance) & (samples.variance >= 0)
    ):
        warn(
            f"{path}: ignoring the variance column (each sample's noise), which is negative or "
            "not finite in places"
        )
        samples = replace(samples, variance=None)
    return replace(samples, normals=_unit_normals(samples.normals), box=_holding_box(samples))


def _usable_rows(samples: Samples) -> tuple[np.ndarray, dict[str, int]]:
    blocks = [
        block for block in (samples.positions, samples.normals, samples.values) if block is not None
    ]
    light = samples.values if samples.mode == "surface" else samples.values[:, ::4]
    faults = {
        "NaN or infinite": ~np.all([np.isfinite(block).all(axis=1) for block in blocks], axis=0),
        "negative": (light < 0).any(axis=1),
    }
    if samples.normals is not None:
        faults["with a zero normal"] = (np.abs(samples.normals) < 1e-12).all(axis=1)
    good, counts = np.ones(len(samples), bool), {}
    for cause, faulty in faults.items():
        if count := int((faulty & good).sum()):
            counts[cause] = count
        good &= ~faulty
    return good, counts


def _unit_normals(normals: np.ndarray | None) -> np.ndarray | None:
    if normals is None:
        return None
    lengths = np.sqrt(dot(normals, normals))
    return normals if np.abs(lengths - 1).max() < 1e-4 else normals / lengths[:, None]


def _holding_box(samples: Samples) -> Box:
    """The file's own box where it holds the points, since the network clamps to it."""
    stated = samples.box.storable()
    if stated.has_volume:
        held = stated.grown(1e-3 * stated.diagonal).contains(samples.positions)
        if held.mean() >= 1 - _MOST_DISTANT:
            return stated
    return Box.around(samples.positions).storable()
