"""Exporting a Unity scene to glTF, which needs no graphics device."""

from pathlib import Path

from lightkiln.formats.atomic import check_writable, write_bytes
from lightkiln.formats.hdr import read_hdr
from lightkiln.progress import warn
from lightkiln.scene.load import load_scene
from lightkiln.settings.unity import UnitySettings
from lightkiln.unity.job import open_job
from lightkiln.unity.project import UnityProject

_GLTF, _SKY = "scene.glb", "sky.hdr"


def export_scene(unity: UnitySettings, scene: Path, folder: Path) -> tuple[Path, Path | None]:
    """The glTF, to load with axes=unity, and the sky unless it is black."""
    check_writable(folder / _GLTF)
    project = UnityProject.holding(scene)
    with open_job(unity, project, "Export") as job:
        result = job.run(scene=project.asset_path(scene))
        has_sky = (job.folder / _SKY).exists()
        with job.checking():
            load_scene(job.folder / _GLTF)
            if has_sky:
                read_hdr(job.folder / _SKY)
        for note in result.notes:
            warn(f"{scene}: {note}")
        (folder / _SKY).unlink(missing_ok=True)
        for name in (_SKY, _GLTF) if has_sky else (_GLTF,):
            write_bytes(folder / name, (job.folder / name).read_bytes())
    return folder / _GLTF, folder / _SKY if has_sky else None
