"""Train the network of one job under `envmap`, and picture it."""

import sys

from lightkiln.pipeline import fit_envmap, paths, stage, write_json

with stage():
    job = sys.argv[1]
    metrics = fit_envmap(job, paths.OUTPUTS / "envmap" / job)
    write_json(paths.METRICS / f"envmap-{job}.json", metrics)
