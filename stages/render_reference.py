"""Path-trace each camera's picture once, so that retraining does not trace it again."""

from lightkiln.pipeline import paths, render_references, stage

with stage():
    render_references(paths.REFERENCE_PICTURES)
