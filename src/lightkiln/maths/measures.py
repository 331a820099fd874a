"""How far one set of light values is from another."""

import numpy as np


def relative_l1(got: np.ndarray, reference: np.ndarray) -> float:
    """sum|got - reference| / sum|reference|; against a black reference, 0 if equal and else 1."""
    difference = float(np.abs(got - reference).sum(dtype=np.float64))
    total = float(np.abs(reference).sum(dtype=np.float64))
    return difference / total if total > 0 else float(difference > 0)


def point_errors(got: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Each point's error over its own light, plus a hundredth of the mean so that black counts."""
    light = np.abs(reference).sum(axis=-1, dtype=np.float64)
    difference = np.abs(got - reference).sum(axis=-1, dtype=np.float64)
    return difference / (light + 0.01 * light.mean()) if light.any() else 1.0 * (difference > 0)


def mean_point_error(got: np.ndarray, reference: np.ndarray) -> float:
    """Unlike relative L1, it does not let bright points hide dark ones."""
    return float(point_errors(got, reference).mean())


def energy_ratio(got: np.ndarray, reference: np.ndarray) -> float:
    """Total light over the reference's; twelve-value SH rows count their constant band."""
    if reference.shape[-1] == 12:
        got, reference = got[..., ::4], reference[..., ::4]
    total = float(reference.sum(dtype=np.float64))
    return float(got.sum(dtype=np.float64)) / total if total > 0 else 1.0
