"""Real spherical harmonics of radiance, bands 0 to 2, all signs positive.

The order is 1; x, y, z; xy, yz, 3z²-1, xz, x²-y². Coefficients are shaped [..., channel, 4 or 9].
"""

import numpy as np

BAND0 = 0.282095
BAND1 = 0.488603
# Convolving radiance with the clamped cosine scales each band by one factor.
COSINE_LOBE = np.array([np.pi] + [2 * np.pi / 3] * 3 + [np.pi / 4] * 5)


def basis_terms(x: float, y: float, z: float) -> tuple[float, ...]:
    """The nine basis functions, in plain arithmetic so that arrays and Numba can both use it."""
    return (
        BAND0 + 0.0 * x,
        BAND1 * x,
        BAND1 * y,
        BAND1 * z,
        1.092548 * x * y,
        1.092548 * y * z,
        0.315392 * (3.0 * z * z - 1.0),
        1.092548 * x * z,
        0.546274 * (x * x - y * y),
    )


def basis(directions: np.ndarray, count: int = 9) -> np.ndarray:
    """The first `count` basis functions at unit `directions`, shaped [..., count]."""
    return np.stack(basis_terms(*np.moveaxis(directions, -1, 0))[:count], axis=-1)


def irradiance(coefficients: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """Irradiance [..., 3] on surfaces facing `normals`, never negative."""
    count = coefficients.shape[-1]
    lobes = basis(normals, count) * COSINE_LOBE[:count]
    return np.maximum(np.einsum("...ck,...k->...c", coefficients, lobes), 0.0)


def l1_irradiance(rows: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """`irradiance` for the twelve-value rows that bakes and networks hold."""
    return irradiance(rows.reshape(*rows.shape[:-1], 3, 4), normals)
