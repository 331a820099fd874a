"""Reading relit probes at any point. `PrtSample.hlsl` does the same in a material."""

from itertools import product

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.maths import sh
from lightkiln.progress import warn
from lightkiln.prt.gains import gains_at
from lightkiln.prt.transfer import Transfer

# A point on a wall must count as in front of it, whatever the rounding of a probe's reach.
NORMAL_BIAS = 0.1
# A probe fades over about this share of the spacing past its wall. Where every probe is behind
# something, the one behind a skirting board then wins over the one outside the house.
FADE = 0.03
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_CHUNK = 1 << 14


def irradiance_at(
    transfer: Transfer, coefficients: np.ndarray, positions: np.ndarray, normals: np.ndarray
) -> np.ndarray:
    """Irradiance [N, 3] for unit `normals`. Beyond the volume, its edge carries on."""
    values = np.empty((len(positions), coefficients.shape[1]), np.float32)
    for start in range(0, len(positions), _CHUNK):
        rows = slice(start, start + _CHUNK)
        probes, weights = corner_weights(transfer, positions[rows], normals[rows])
        blended = np.einsum("nk,nkct->nct", weights.astype(np.float32), coefficients[probes])
        values[rows] = sh.irradiance(blended, normals[rows])
    return values * gains_at(transfer.gains, transfer.grid, positions, normals)[:, None]


def corner_weights(
    transfer: Transfer, positions: np.ndarray, normals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The eight probes around each point, and weights that sum to 1, or to 0 if all are buried."""
    grid = transfer.grid
    last = np.subtract(grid.shape, 1)
    at = np.clip((positions - grid.origin) / grid.spacing + NORMAL_BIAS * normals, 0, last)
    cells = np.minimum(at.astype(int), last - 1)[:, None] + _CORNERS
    index = cells @ np.cumprod([1, *grid.shape[:2]])
    probes, offsets = transfer.probes[index], at[:, None] - cells
    reach = np.where(offsets < 0, probes["reach"][..., 1::2], probes["reach"][..., ::2])
    beyond = np.maximum(np.abs(offsets) - reach / 255, 0).max(axis=2)
    # The floor under the trilinear weight serves a point that lies exactly on a buried probe.
    nearness = np.maximum(1 - np.abs(offsets), 1e-3).prod(axis=2)
    weights = nearness * (probes["buried"] == 0) / (1 + (beyond / FADE) ** 2) ** 3
    return index, weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-30)


def warn_of_stray_points(transfer: Transfer, positions: np.ndarray, normals: np.ndarray) -> None:
    grid = transfer.grid
    if outside := int((~grid.box.grown(grid.spacing).contains(positions)).sum()):
        warn(
            f"{outside:,} points lie outside the volume of probes, and take the light at its "
            "edge; to cover them, run `lightkiln prt` with larger --bounds"
        )
    chunks = (slice(start, start + _CHUNK) for start in range(0, len(positions), _CHUNK))
    weights = (corner_weights(transfer, positions[rows], normals[rows])[1] for rows in chunks)
    if buried := sum(int((~part.any(axis=1)).sum()) for part in weights):
        warn(
            f"{buried:,} points are black, because they have only buried probes (inside solid "
            "objects) around them; move the points, or run `lightkiln prt` with a lower --spacing"
        )


def probe_samples(transfer: Transfer, coefficients: np.ndarray) -> Samples:
    """The open probes as SH bake data, which keeps the first two bands."""
    kept = ~transfer.buried
    positions = transfer.grid.positions()[kept].astype(np.float32)
    values = coefficients[kept, :, :4].reshape(-1, 12)
    return Samples(positions, None, values, transfer.grid.box.storable())
