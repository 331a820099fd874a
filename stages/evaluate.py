"""Score the exported file against the converged reference, or else against held-out labels."""

from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json
from lightkiln.project import layout
from lightkiln.project.plots import write_plot
from lightkiln.project.scoring import score_project

with exit_on_error():
    metrics, by_brightness = score_project()
    write_json(layout.METRICS / "quality.json", metrics)
    rows = [{"tenth": tenth, "relative_l1": error} for tenth, error in enumerate(by_brightness, 1)]
    write_plot(layout.METRICS / "error_by_brightness.csv", rows)
