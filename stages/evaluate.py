"""Score the exported file against the converged reference, or else against held-out labels."""

from typing import Any

from lightkiln.errors import exit_on_error
from lightkiln.evaluate.scores import errors_by_brightness, score, summary
from lightkiln.formats.atomic import write_json
from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.weights import read_weights
from lightkiln.network.query import query
from lightkiln.progress import say
from lightkiln.project import layout
from lightkiln.project.datasets import best_truth
from lightkiln.project.plots import write_plot

with exit_on_error():
    truth, against = best_truth()
    got = query(read_weights(layout.WEIGHTS), truth.positions, truth.normals)
    scores = score(got, truth.values)
    say(f"network: {summary(scores)}, against {against}")
    metrics: dict[str, Any] = {"against": against, "points": len(truth), **scores}
    if "noise" in truth.provenance:
        metrics["reference_noise"] = truth.provenance["noise"]
    if len(grid := read_samples(layout.BASELINE)):
        metrics["probe_grid"] = {**score(grid.values, truth.values), **grid.provenance}
        say(f"probe grid of the same size: {summary(metrics['probe_grid'])}")
    write_json(layout.METRICS / "quality.json", metrics)

    bands = enumerate(errors_by_brightness(got, truth.values), 1)
    rows = [{"tenth": tenth, "relative_l1": error} for tenth, error in bands]
    write_plot(layout.METRICS / "error_by_brightness.csv", rows)
