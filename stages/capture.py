"""Take screenshots under the exported network, and score them against the reference pictures."""

from lightkiln.pipeline import paths, stage, take_screenshots, write_json

with stage():
    write_json(paths.METRICS / "capture.json", take_screenshots(paths.WEIGHTS))
