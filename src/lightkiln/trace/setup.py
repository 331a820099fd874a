"""From a scene file and lighting settings to a tracer."""

from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.hdr import read_hdr
from lightkiln.level.housings import with_lamps_let_out
from lightkiln.scene.load import import_scene
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer


def open_tracer(path: Path, lighting: LightingSettings, *, needs_light: bool = True) -> Tracer:
    sky = load_sky(lighting)
    tracer = with_lamps_let_out(Tracer(import_scene(path, lighting), sky))
    if needs_light and not tracer.has_light:
        raise LightkilnError(
            f"{path}: the scene has no light: no sky, emissive material, or directional, point or "
            "spot light. Add a sky (--sky 1,1,1 or --envmap FILE; scene.sky in params.yaml), or "
            "export the scene with its lights (in Blender, tick Punctual Lights)"
        )
    return tracer


def load_sky(lighting: LightingSettings) -> np.ndarray | None:
    if lighting.envmap is not None:
        return read_hdr(lighting.envmap)
    return None if lighting.sky is None else np.array([[lighting.sky]], np.float32)
