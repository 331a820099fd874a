"""All that a project's `stages/` and `flows/` import. docs/reference/pipeline-api.md has each name.

A name is loaded on first use, so a stage starts no slower for the names that it leaves, and
reruns only when the code behind those that it takes has changed.
"""

from importlib import import_module
from typing import Any

HOMES = {
    # What any stage may use
    "stage": "pipeline.running",
    "paths": "pipeline.running",
    "read_params": "project.params",
    "open_scene": "pipeline.scene",
    "read_samples": "formats.sample_files",
    "write_samples": "formats.sample_files",
    "read_weights": "formats.weights",
    "write_weights": "formats.weights",
    "read_model": "formats.model_file",
    "write_model": "formats.model_file",
    "write_json": "formats.atomic",
    "write_plot": "project.plots",
    "query": "network.query",
    # The work of each built-in stage
    "check_project": "project.check",
    "convert_scene": "pipeline.converting",
    "baked_samples": "pipeline.baking",
    "smoothed_samples": "pipeline.smoothing",
    "jittered_samples": "pipeline.jittering",
    "train_network": "pipeline.training",
    "size_of": "pipeline.exporting",
    "bake_references": "pipeline.referencing",
    "light_probe_grid": "pipeline.baseline",
    "score_project": "project.scoring",
    "render_references": "pipeline.reference_pictures",
    "take_screenshots": "pipeline.screenshots",
    "place_probes": "pipeline.placing",
    "bake_relighting": "pipeline.relighting",
    "fit_envmap": "pipeline.envmaps",
    "deliver_job": "pipeline.delivering",
    # Flows
    "RunSettings": "settings.flow",
    "ClusterSettings": "settings.flow",
    "RunNotNeeded": "runs.checkout",
    "open_run": "runs.pipeline_run",
    "alert": "runs.alerts",
    "run_stages": "runs.tasks",
    "open_sweep": "runs.sweeps",
    "train_entries": "runs.sweeps",
    "trace_shards": "runs.sharding",
}
__all__ = list(HOMES)


def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"lightkiln.{HOMES[name]}"), name)
