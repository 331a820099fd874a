"""Bake the transfer of one job under `prt`, score it against the path tracer and picture it."""

import sys

from lightkiln.pipeline import bake_relighting, paths, stage, write_json

with stage():
    job = sys.argv[1]
    metrics = bake_relighting(job, paths.OUTPUTS / "prt" / job)
    write_json(paths.METRICS / f"prt-{job}.json", metrics)
