"""Validate params.yaml, and record what each stage depends on beyond its parameters."""

from lightkiln.pipeline import check_project, stage

with stage():
    check_project()
