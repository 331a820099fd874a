"""A project's exported weights, scored on each kind of point beside the probe grid."""

from typing import Any

from lightkiln.evaluate.scores import KINDS, errors_by_brightness, score, score_kinds, summary
from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.weights import SURFACES_ONLY, read_weights
from lightkiln.network.query import query, query_irradiance
from lightkiln.progress import note, say
from lightkiln.project import layout
from lightkiln.project.datasets import best_truth

_SCORES_EXPLAINED = (
    "Relative L1 is the sum of the errors, as a share of all the light. Mean point error counts "
    "dark places as much as bright ones. An energy ratio of 1 means that the total light is right."
)


def score_project() -> tuple[dict[str, Any], list[float]]:
    """The metrics, and relative L1 in each tenth of the points, darkest first."""
    weights, (truth, against) = read_weights(layout.WEIGHTS), best_truth()
    got = query(weights, truth.positions, truth.normals)
    metrics: dict[str, Any] = {"against": against, "points": len(truth), **score(got, truth.values)}
    say(f"network: {summary(metrics)}, against {against}")
    if "noise" in truth.provenance:
        metrics["reference_noise"] = truth.provenance["noise"]
    if len(grid := read_samples(layout.BASELINE)):
        metrics["probe_grid"] = {**score(grid.values, truth.values), **grid.provenance}
        say(
            "for comparison, an adaptive probe grid of the same size: "
            f"{summary(metrics['probe_grid'])}"
        )

    kinds = read_samples(layout.KINDS_REFERENCE)
    if len(kinds) and kinds.normals is not None:
        lit = query_irradiance(weights, kinds.positions, kinds.normals)
        metrics |= score_kinds(lit, kinds.values)
        if len(grid := read_samples(layout.KINDS_BASELINE)):
            metrics["probe_grid"] |= score_kinds(grid.values, kinds.values)
        for kind, words in KINDS.items():
            rival = metrics.get("probe_grid", {}).get(kind)
            beside = f" (grid: {_both(rival)})" if rival else ""
            say(f"  {words}: {_both(metrics[kind])}{beside}")
    say(_SCORES_EXPLAINED)
    if weights.mode == "surface":
        note(SURFACES_ONLY)
    return metrics, errors_by_brightness(got, truth.values)


def _both(scores: dict[str, float]) -> str:
    return f"{scores['relative_l1']:.1%}, mean point {scores['mean_point_error']:.1%}"
