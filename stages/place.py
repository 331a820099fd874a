"""Place light probes for the job named on the command line."""

import sys

from lightkiln.pipeline import paths, place_probes, stage, write_json

with stage():
    job = sys.argv[1]
    metrics = place_probes(job, paths.OUTPUTS / "place" / job)
    write_json(paths.METRICS / f"place-{job}.json", metrics)
