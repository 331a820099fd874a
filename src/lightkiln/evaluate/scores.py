"""The figures by which light is judged against a reference."""

import numpy as np

from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import Weights
from lightkiln.maths.measures import energy_ratio, mean_point_error, relative_l1
from lightkiln.network.query import query

_BANDS = 10
KINDS = {"face": "face normals", "tilted": "tilted normals", "free": "free space"}


def score_weights(weights: Weights, reference: Samples) -> dict[str, float]:
    return score(query(weights, reference.positions, reference.normals), reference.values)


def score(got: np.ndarray, reference: np.ndarray) -> dict[str, float]:
    errors = got.astype(np.float64) - reference
    darkest = _by_brightness(reference)[: max(1, len(reference) // 4)]
    return {
        "relative_l1": relative_l1(got, reference),
        "mean_point_error": mean_point_error(got, reference),
        "darkest_quarter_relative_l1": relative_l1(got[darkest], reference[darkest]),
        "energy_ratio": energy_ratio(got, reference),
        "mae": float(np.abs(errors).mean()),
        "mse": float(np.square(errors).mean()),
    }


def score_kinds(got: np.ndarray, reference: np.ndarray) -> dict[str, dict[str, float]]:
    """For a reference that holds every kind of point."""
    thirds = np.array_split(np.arange(len(reference)), len(KINDS))
    return {
        kind: score(got[rows], reference[rows]) for kind, rows in zip(KINDS, thirds, strict=True)
    }


def summary(scores: dict[str, float]) -> str:
    return (
        f"{scores['relative_l1']:.1%} relative L1 "
        f"({scores['darkest_quarter_relative_l1']:.1%} in the darkest quarter), "
        f"{scores['mean_point_error']:.1%} mean point error, "
        f"energy ratio {scores['energy_ratio']:.3f}"
    )


def errors_by_brightness(got: np.ndarray, reference: np.ndarray) -> list[float]:
    """Relative L1 in each tenth of the points, darkest first."""
    bands = np.array_split(_by_brightness(reference), _BANDS)
    return [relative_l1(got[rows], reference[rows]) for rows in bands]


def _by_brightness(values: np.ndarray) -> np.ndarray:
    light = values[:, ::4] if values.shape[1] == 12 else values
    return np.argsort(light.sum(axis=1), kind="stable")
