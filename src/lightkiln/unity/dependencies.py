"""The files that a Unity scene depends on, found by following GUIDs. Never Library/."""

import os
import re
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from lightkiln.formats.opening import read_head
from lightkiln.unity.project import MANIFEST, PACKAGE_NAME, VERSION_FILE, UnityProject

_RENDER_SETTINGS = ("GraphicsSettings", "QualitySettings", "URPProjectSettings")
_SHADER_CODE = {".shader", ".hlsl", ".cginc", ".compute"}
_GRAPHS = {".shadergraph", ".shadersubgraph"}
_SERIALISED = {".unity", ".prefab", ".asset", ".mat", ".terrainlayer"}
_GUID = re.compile(rb'guid\\*"?: ?\\*"?([0-9a-f]{32})')
_INCLUDE = re.compile(rb'#include\w*\s+"([^"\n]+)"')
_LARGEST_METADATA = 1 << 22
_SWAP_NIBBLES = bytes((byte >> 4 | byte << 4) & 255 for byte in range(256))


def editor_inputs(project: UnityProject) -> list[Path]:
    """What decides the code that runs: the Editor's version and the packages."""
    files = [
        project.root / name for name in (VERSION_FILE, MANIFEST, "Packages/packages-lock.json")
    ]
    if package := project.local_packages().get(PACKAGE_NAME):
        files += [package, *(path for path in _walk(package) if path.suffix != ".meta")]
    return [path for path in files if path.is_file()]


def scene_inputs(project: UnityProject, scene: Path, *, rendered: bool) -> list[Path]:
    """The scene and its assets; if it is `rendered`, the render pipeline's assets too."""
    read_head(scene)
    assets = _assets_by_guid(project)
    names = _RENDER_SETTINGS if rendered else ()
    pending = [scene, *(project.root / f"ProjectSettings/{name}.asset" for name in names)]
    found: set[Path] = set()
    while pending:
        path = Path(os.path.normpath(pending.pop()))
        if path in found or not path.is_file():
            continue
        found.add(path)
        referred = (assets[guid] for guid in _guids_in(path) if guid in assets)
        # A scene that another only names, to load it later, is no part of this one's light.
        pending += [asset for asset in referred if asset.suffix != ".unity"]
        pending += [path.with_name(path.name + ".meta"), *_includes(project, path)]
    return sorted(found)


def colour_space(project: UnityProject) -> str | None:
    """The one player setting that matters; the file also changes with every build number."""
    with suppress(FileNotFoundError):
        text = (project.root / "ProjectSettings/ProjectSettings.asset").read_bytes()
        if found := re.search(rb"m_ActiveColorSpace: (\d)", text):
            return "linear" if found[1] == b"1" else "gamma"
    return None


def _walk(root: Path) -> Iterator[Path]:
    """Files that Unity imports, through linked folders too, each folder once."""
    seen = set()
    for folder, subfolders, files in os.walk(root, followlinks=True):
        real = os.path.realpath(folder)
        if real in seen:
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(filter(_is_imported, subfolders))
        yield from (Path(folder, name) for name in sorted(filter(_is_imported, files)))


def _is_imported(name: str) -> bool:
    return not name.startswith(".") and not name.endswith("~")


def _assets_by_guid(project: UnityProject) -> dict[bytes, Path]:
    assets = {}
    for root in (project.root / "Assets", *project.local_packages().values()):
        for meta in _walk(root):
            if meta.suffix == ".meta":
                with meta.open("rb") as file:
                    if found := _GUID.search(file.read(256)):
                        assets[found[1]] = meta.with_suffix("")
    return assets


def _guids_in(path: Path) -> Iterable[bytes]:
    suffix = path.suffix.lower()
    with path.open("rb") as file:
        head = file.read(48)
        if b"%YAML" in head[:8] or suffix == ".meta" or suffix in _GRAPHS:
            return set(_GUID.findall(head + file.read()))
        if suffix not in _SERIALISED or len(head) < 48:
            return ()
        # Terrain and lighting data are always binary. Their references lie, unaligned, in the
        # metadata at the file's start, with the two digits of each byte swapped.
        old_size, _, version, _, _, size = struct.unpack_from(">6I", head)
        metadata = head + file.read(min(size if version >= 22 else old_size, _LARGEST_METADATA))
    digits = metadata.translate(_SWAP_NIBBLES).hex().encode()
    return (digits[at : at + 32] for at in range(0, len(digits), 2))


def _includes(project: UnityProject, path: Path) -> list[Path]:
    if path.suffix.lower() not in _SHADER_CODE:
        return []
    names = [name.decode("utf-8", "replace") for name in _INCLUDE.findall(path.read_bytes())]
    return [base / name for name in names for base in (path.parent, project.root)]
