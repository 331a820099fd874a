"""Copying the Unity package into a project, as an embedded package."""

import shutil
import tempfile
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.unity.project import PACKAGE_NAME, UnityProject


def install_package(source: Path, project: UnityProject) -> Path:
    """Replace any earlier copy as a whole, so that no file of an older version lingers."""
    project.version()
    packages = project.root / "Packages"
    earlier = project.local_packages().get(PACKAGE_NAME)
    embedded = earlier is not None and earlier.parent == packages
    target = earlier if earlier and embedded else packages / PACKAGE_NAME
    if target.is_symlink() or (target / ".git").exists() or target.resolve() == source.resolve():
        raise LightkilnError(f"{target}: is a link or a git checkout; update it at its source")
    packages.mkdir(exist_ok=True)
    # Unity does not look into a folder whose name starts with a dot.
    with tempfile.TemporaryDirectory(prefix=".lightkiln-", dir=packages) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        shutil.copytree(source, new, copy_function=shutil.copyfile)
        try:
            if target.exists():
                target.rename(old)
            new.rename(target)
        finally:
            if old.exists() and not target.exists():
                old.rename(target)
    return target
