"""Copy an added level's main figures beside the project's own, once all its stages have run."""

import json
import sys

from lightkiln.pipeline import paths, stage, write_json

with stage():
    name = sys.argv[1]
    folder = paths.LEVELS / name / paths.METRICS
    quality = json.loads((folder / "quality.json").read_bytes())
    size = json.loads((folder / "size.json").read_bytes())
    summary = {key: quality[key] for key in ("relative_l1", "mean_point_error")}
    write_json(paths.METRICS / "levels" / f"{name}.json", summary | {"bytes": size["bytes"]})
