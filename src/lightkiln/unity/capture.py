"""Screenshots drawn by URP, then scored and laid out exactly as the embedded ones are."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import check_writable
from lightkiln.formats.samples import Coverage
from lightkiln.render.capture import capture
from lightkiln.render.shots import Shot, plan_shots
from lightkiln.render.weight_files import find_weight_files
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.unity import UnitySettings
from lightkiln.trace.tracer import Tracer
from lightkiln.unity.job import open_job
from lightkiln.unity.project import UnityProject
from lightkiln.unity.raw_image import read_raw_image

_LARGEST_SUPERSAMPLED_SIDE = 2048


def capture_in_unity(
    unity: UnitySettings,
    scene: Path,
    exported: Tracer,
    lighting: LightingSettings,
    weight_paths: Sequence[Path],
    settings: CaptureSettings,
    folder: Path,
    references: Path | None = None,
    coverage: Coverage | None = None,
) -> dict[str, Any]:
    """As `render.capture.capture`. `exported` holds the scene's export in Unity's axes."""
    check_writable(folder / "index.html")
    project = UnityProject.holding(scene)
    files = find_weight_files(weight_paths)
    with open_job(unity, project, "Capture") as job:
        shots = plan_shots(exported, lighting, settings)
        job.run(
            scene=project.asset_path(scene),
            weights=[str(path.resolve()) for path in files.values()],
            shots=[_request(shot) for shot in shots],
            bake={"direct": lighting.direct},
        )

        def frames(shot: Shot, name: str) -> tuple[np.ndarray, np.ndarray]:
            stem = f"shot-{shots.index(shot)}"
            lit = _read(job.folder / f"{stem}-{list(files).index(name)}.raw", shot)
            if not np.ptp(lit, axis=(0, 1)).any():
                raise LightkilnError(
                    f"the screenshot from camera {shot.name} is blank (one colour); check that "
                    "the camera sees the scene, and run `lightkiln doctor --self-test`"
                )
            return lit, np.maximum(lit - _read(job.folder / f"{stem}-dark.raw", shot), 0)

        # Every picture is checked before the first is written.
        with job.checking():
            for shot in shots:
                for name in files:
                    frames(shot, name)
        return capture(
            exported, lighting, weight_paths, settings, folder, references, frames, coverage
        )


def _supersampling(shot: Shot) -> int:
    small = max(shot.width, shot.height) <= _LARGEST_SUPERSAMPLED_SIDE
    return 2 if shot.antialias > 1 and small else 1


def _request(shot: Shot) -> dict[str, Any]:
    camera, scale = shot.camera, _supersampling(shot)
    pose = {
        name: dict(zip("xyz", getattr(camera, name), strict=True))
        for name in ("position", "forward", "up")
    }
    lens = {
        "verticalDegrees": math.degrees(camera.vertical_fov),
        "orthographicHeight": camera.orthographic_height or 0,
    }
    size = {"width": shot.width * scale, "height": shot.height * scale}
    return {"camera": {"name": shot.name, **pose, **lens}, **size}


def _read(path: Path, shot: Shot) -> np.ndarray:
    scale = _supersampling(shot)
    pixels = read_raw_image(path, shot.width * scale, shot.height * scale)
    if not np.isfinite(pixels).all():
        raise LightkilnError(f"the screenshot from camera {shot.name} holds NaN or infinity")
    return pixels.reshape(shot.height, scale, shot.width, scale, 3).mean(axis=(1, 3))
