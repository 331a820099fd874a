"""Score the exported file against the converged reference, or else against held-out labels."""

from lightkiln.pipeline import paths, score_project, stage, write_json, write_plot

with stage():
    metrics, by_brightness = score_project()
    write_json(paths.METRICS / "quality.json", metrics)
    rows = [{"tenth": tenth, "relative_l1": error} for tenth, error in enumerate(by_brightness, 1)]
    write_plot(paths.METRICS / "error_by_brightness.csv", rows)
