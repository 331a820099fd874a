"""Files that live at the top of the repository and travel inside the wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def bundled_path(name: str) -> Path:
    """`unity`, `stages`, `dvc.yaml` and the like, from a wheel or a checkout."""
    packed = _PACKAGE / "_bundled"
    return (packed if packed.is_dir() else _PACKAGE.parents[1]) / name
