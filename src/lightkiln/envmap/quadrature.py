"""Sums over every texel of an equirectangular map, weighted by solid angle."""

from collections.abc import Iterator

import numpy as np

from lightkiln.maths import sh

# A texel counts as a point at its centre, so small maps are cut finer first.
_FEWEST_ROWS = 128


def exact_irradiance(sky: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """Irradiance [N, 3] at unit `normals`.

    The texels of a row that face a normal are one run, so running sums along the row give
    their total at once: the cost grows with the map's height, not with its area.
    """
    x, y, z = normals.T
    level = np.maximum(np.hypot(x, z), 1e-12)
    turn = np.arctan2(x, -z) / (2 * np.pi) + 0.5
    total = np.zeros((len(normals), 3))
    for directions, flux in texel_rows(sky):
        width, height = len(directions), directions[0, 1]
        horizon = np.clip(-height * y / (np.sqrt(1 - height**2) * level), -1, 1)
        half_run = np.arccos(horizon) / (2 * np.pi)
        first, stop = (np.ceil((turn + s * half_run) * width - 0.5).astype(int) for s in (-1, 1))
        count = np.minimum(stop - first, width)
        first %= width
        vectors = flux[:, :, None] * directions[:, None]
        sums = np.cumsum(np.concatenate([np.zeros((1, 3, 3)), vectors, vectors]), axis=0)
        run = sums.take(first + count, axis=0) - sums.take(first, axis=0)
        total += np.einsum("nck,nk->nc", run, normals)
    return np.maximum(total, 0)


def project_sh(sky: np.ndarray) -> np.ndarray:
    """The map's nine coefficients a channel, [3, 9]."""
    return np.sum([flux.T @ sh.basis(directions) for directions, flux in texel_rows(sky)], axis=0)


def texel_rows(sky: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each row, its texels' directions and their radiance times solid angle."""
    down, across = -(-_FEWEST_ROWS // sky.shape[0]), -(-2 * _FEWEST_ROWS // sky.shape[1])
    height, width = sky.shape[0] * down, sky.shape[1] * across
    solid_angles = -np.diff(np.cos(np.linspace(0, np.pi, height + 1))) * 2 * np.pi / width
    columns = (np.arange(width) + 0.5) / width
    for row, solid_angle in enumerate(solid_angles):
        radiance = np.repeat(sky[row // down], across, axis=0).astype(np.float64)
        yield map_directions(columns, (row + 0.5) / height), radiance * solid_angle


def map_directions(u: np.ndarray, v: np.ndarray | float) -> np.ndarray:
    """Where the points (u, v) of a map look, counted from its top left."""
    polar, azimuth = np.broadcast_arrays(np.pi * v, 2 * np.pi * (u - 0.5))
    ring = np.sin(polar)
    return np.stack([ring * np.sin(azimuth), np.cos(polar), -ring * np.cos(azimuth)], axis=-1)
