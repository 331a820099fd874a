"""The thirty numbers that describe a candidate to the network, as LPNN defines them.

Light is in Unity's units, irradiance over π, so that LPNN's data can be pooled with these.
"""

import numpy as np

from lightkiln.maths import sh
from lightkiln.maths.colour import luminance
from lightkiln.maths.vectors import fibonacci_sphere
from lightkiln.probes.interpolate import interpolate
from lightkiln.trace.tracer import Tracer

NEAR, FAR = 1.0, 10.0
AXES = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)], float)
_AROUND = fibonacci_sphere(12)
_RAYS = fibonacci_sphere(64)
_POINTS_A_STEP = 1 << 12


def features_of(tracer: Tracer, positions: np.ndarray, light: np.ndarray) -> np.ndarray:
    """[N, 30] for candidates with radiance SH `light`."""
    facing = sh.irradiance(light[:, None], AXES) / np.pi
    rgba = np.concatenate([facing, np.ones((len(light), len(AXES), 1))], axis=2)
    shell = (positions[:, None] + NEAR * _AROUND).reshape(-1, 3)
    around = interpolate(positions, light, shell).reshape(len(light), len(_AROUND), 3, -1)
    outward = sh.irradiance(around, _AROUND) / np.pi
    steps = range(0, len(positions), _POINTS_A_STEP)
    geometry = np.vstack([_geometry(tracer, positions[i : i + _POINTS_A_STEP]) for i in steps])
    columns = rgba.reshape(-1, 24), luminance(outward).var(axis=1), geometry, outward.var(axis=1)
    return np.column_stack(columns).astype(np.float32)


def _geometry(tracer: Tracer, positions: np.ndarray) -> np.ndarray:
    """Normal variance and the share of rays that hit."""
    hits = tracer.intersect(positions[:, None], _RAYS, FAR)
    distances = hits.distance.reshape(-1, len(_RAYS))
    near = distances <= NEAR
    total = (hits.normal.reshape(-1, len(_RAYS), 3) * near[..., None]).sum(axis=1)
    agreement = np.linalg.norm(total, axis=1) / np.maximum(near.sum(axis=1), 1)
    variance = np.where(near.any(axis=1), np.maximum(1 - agreement, 0), 0)
    return np.column_stack([variance, np.isfinite(distances).mean(axis=1)])
