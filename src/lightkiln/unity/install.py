"""Copying the Unity package into a project, as an embedded package."""

import shutil
import tempfile
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.locked_files import patiently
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
    scratch = Path(tempfile.mkdtemp(prefix=".lightkiln-", dir=packages))
    new, old = scratch / "new", scratch / "old"
    try:
        shutil.copytree(source, new, copy_function=shutil.copyfile)
        if target.exists():
            patiently(target.rename, old)
        patiently(new.rename, target)
    except PermissionError as error:
        raise LightkilnError(
            f"{target}: cannot be replaced, as it is read-only or a file in it is open. "
            "Close Unity and your code editor, and try again"
        ) from error
    finally:
        if old.exists() and not target.exists():
            # If this fails too, its error names the earlier copy, which is kept.
            patiently(old.rename, target)
        shutil.rmtree(scratch, ignore_errors=True)
    return target
