"""Where a project keeps things, relative to its root. `dvc.yaml` declares the same paths.

An added level keeps the same things under `levels/NAME`, which is where its stages run.
"""

from pathlib import Path

from lightkiln.errors import LightkilnError

PARAMS = Path("params.yaml")
GRAPH = Path("dvc.yaml")
LOCK = Path("dvc.lock")
STAGES = Path("stages")
INPUTS = Path("inputs")

MAIN = "main"
"""The level that the top of params.yaml describes. Its files are at the project's root."""
LEVELS = Path("levels")
ROOT_FROM_A_LEVEL = Path("../..")
LEVEL_PARAMS = INPUTS / "params.json"
"""An added level's settings, with all that it inherits filled in."""
CHECKED = INPUTS / "checked.txt"
"""It never changes. Added levels depend on it so that DVC runs `check` before them."""

CONVERTED_SCENE = Path("data/scene")
BAKE = Path("data/bake.parquet")
SMOOTHED = Path("data/smoothed.parquet")
JITTERED = Path("data/jittered.parquet")
MODEL = Path("data/model.npz")
REFERENCE = Path("data/reference.parquet")
BASELINE = Path("data/probe_grid.parquet")
KINDS_REFERENCE = Path("data/reference_kinds.parquet")
KINDS_BASELINE = Path("data/probe_grid_kinds.parquet")
REFERENCE_PICTURES = Path("data/reference_pictures")

OUTPUTS = Path("outputs")
WEIGHTS = OUTPUTS / "weights.bin"
SCREENSHOTS = OUTPUTS / "screenshots"
METRICS = Path("metrics")
SWEEPS = Path("sweeps")

STATE = Path(".lightkiln")
"""Ignored by git and unknown to DVC, which deletes a stage's outputs before running it."""
CHECKPOINTS = STATE / "checkpoints"
CODE_DIGESTS = STATE / "code-digests.json"


def level_folder(level: str) -> Path:
    return Path() if level == MAIN else LEVELS / level


def find_root(start: Path | None = None) -> Path | None:
    """The project that holds `start`, or the current folder."""
    folder = (start or Path.cwd()).absolute()
    for candidate in (folder, *folder.parents):
        if (candidate / ".dvc").is_dir() and (candidate / PARAMS).is_file():
            return candidate
    return None


def project_root() -> Path:
    root = find_root()
    if root is None:
        raise LightkilnError(f"{Path.cwd()}: not in a project; make one with `lightkiln init DIR`")
    return root
