"""A transfer unpacked for the kernels. None of this depends on the light."""

import numpy as np

from lightkiln.maths import sh
from lightkiln.maths.vectors import unit
from lightkiln.prt.kernels import BrickTable, FactorTable, SurfelTable
from lightkiln.prt.sight import WallTable
from lightkiln.prt.transfer import RAYS, Transfer


def surfel_table(transfer: Transfer) -> SurfelTable:
    surfels = transfer.surfels
    floats = (surfels[name].astype(np.float32) for name in SurfelTable._fields[:4])
    integers = (surfels["mask"], surfels["probe"], transfer.masks, transfer.lamp_bits)
    return SurfelTable(*floats, *(np.array(table, order="C") for table in integers))


def wall_table(transfer: Transfer) -> WallTable:
    grid = transfer.grid
    return WallTable(transfer.probes["reach"].copy(), transfer.buried, grid.shape, grid.spacing)


def brick_table(transfer: Transfer) -> BrickTable:
    surfels, count = transfer.surfels, len(transfer.bricks)
    owners = np.repeat(np.arange(count), transfer.bricks["surfels"])
    shares = surfels["weight"].astype(np.float32)
    shares /= np.pi * np.maximum(np.bincount(owners, shares), 1e-30)[owners]
    reflectance = surfels["albedo"] * shares[:, None]
    albedo = [np.pi * np.bincount(owners, channel, count) for channel in reflectance.T]
    lobes = sh.basis(surfels["normal"].astype(np.float32)) * shares[:, None]
    return BrickTable(
        np.append(transfer.bricks["first_surfel"], len(surfels)).astype(np.uint64),
        np.stack(albedo, axis=1).astype(np.float32),
        reflectance,
        lobes * sh.COSINE_LOBE.astype(np.float32),
        surfels["probe"].copy(),
    )


def factor_table(transfer: Transfer) -> FactorTable:
    probes, factors = transfer.probes, transfer.factors
    first = probes["first_factor"].astype(np.uint64)
    first_sky = first + probes["brick_factors"]
    stop = first_sky + probes["sky_factors"]
    return FactorTable(first, first_sky, stop, factors["brick"].copy(), _factor_weights(factors))


def _factor_weights(factors: np.ndarray) -> np.ndarray:
    """The SH projection [factors, 9] of unit radiance over each factor's rays.

    The rays are taken as a cone. The length m of their mean direction tells its width, and
    scales the three bands by 1, m and m(2m - 1).
    """
    mean = factors["direction"] / np.float32(127)
    length = np.linalg.norm(mean, axis=1, keepdims=True)
    weights = sh.basis(unit(mean)) * (factors["rays"][:, None] * np.float32(4 * np.pi / RAYS))
    weights[:, 1:] *= length
    weights[:, 4:] *= 2 * length - 1
    return weights.astype(np.float32, copy=False)
