"""Training the 3 -> 16 -> 16 -> 3 network, and scoring it against exact sums."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lightkiln.envmap.quadrature import exact_irradiance, project_sh
from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import Architecture, FrequencyEncoding
from lightkiln.formats.hdr import read_hdr
from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import Weights
from lightkiln.maths import sh
from lightkiln.maths.box import Box
from lightkiln.maths.measures import energy_ratio, mean_point_error, relative_l1
from lightkiln.maths.vectors import fibonacci_sphere, random_directions
from lightkiln.network.query import query
from lightkiln.network.train import train
from lightkiln.settings.envmap import EnvmapTraining
from lightkiln.settings.train import TrainSettings

ARCHITECTURE = Architecture("surface", FrequencyEncoding(0, False), 16, 2)
MONTE_CARLO_PAIRS = 512
_PATHS_A_PAIR = 1024
_EXACT_PAIRS = 4096
_SCORED_NORMALS = 1024
_STEPS, _LEARNING_RATE = 5000, 0.001
# The network has no position, so its light holds everywhere.
_EVERYWHERE = Box.of((-1e6,) * 3, (1e6,) * 3)


@dataclass(frozen=True, eq=False)
class Fit:
    weights: Weights
    """Rounded to fp16, as the file holds them."""
    snapshots: dict[int, Weights]
    """The network as it was after some of the steps."""


def read_map(path: Path) -> np.ndarray:
    sky = read_hdr(path)
    if not sky.any():
        raise LightkilnError(f"{path}: the map is black, so there is no light to learn")
    return sky


def fit(sky: np.ndarray, settings: EnvmapTraining) -> Fit:
    if settings.labels == "exact":
        normals = fibonacci_sphere(_EXACT_PAIRS)
        labels = exact_irradiance(sky, normals)
    else:
        from lightkiln.envmap.monte_carlo import sampled_irradiance

        normals = fibonacci_sphere(MONTE_CARLO_PAIRS)
        labels = sampled_irradiance(sky, normals, _PATHS_A_PAIR, settings.seed)
    # The trainer spreads neighbours in space over its batches, so the pairs stand on a sphere.
    normals, labels = normals.astype(np.float32), labels.astype(np.float32)
    pairs = Samples(normals, normals, labels, Box.around(normals))
    # A GPU would only slow so small a network.
    recipe = TrainSettings(
        steps=_STEPS, lr_network=_LEARNING_RATE, backend="fused", seed=settings.seed
    )
    snapshots: dict[int, Weights] = {}
    result = train(
        pairs, None, recipe, architecture=ARCHITECTURE, on_progress=snapshots.__setitem__
    )
    layers = tuple((m.astype(np.float16), b.astype(np.float16)) for m, b in result.weights.layers)
    return Fit(replace(result.weights, box=_EVERYWHERE, layers=layers), snapshots)


def network_irradiance(weights: Weights, normals: np.ndarray) -> np.ndarray:
    return query(weights, np.zeros_like(normals), normals)


def score(sky: np.ndarray, weights: Weights) -> dict[str, float]:
    """At normals that were not trained on."""
    normals = random_directions(np.random.default_rng(0), _SCORED_NORMALS)
    exact, learnt = exact_irradiance(sky, normals), network_irradiance(weights, normals)
    return {
        "relative_l1": relative_l1(learnt, exact),
        "mean_point_error": mean_point_error(learnt, exact),
        "energy_ratio": energy_ratio(learnt, exact),
        "sh_relative_l1": relative_l1(sh.irradiance(project_sh(sky), normals), exact),
    }


def summary(scores: dict[str, float]) -> str:
    return (
        "relative L1 (the total error, as a share of the exact light): network "
        f"{scores['relative_l1']:.2%} (mean point error {scores['mean_point_error']:.2%}); for "
        f"comparison, a light probe's spherical harmonics (L2 SH) {scores['sh_relative_l1']:.2%}"
    )
