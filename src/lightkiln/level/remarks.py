"""What a user should know about where the light of their level will be sampled."""

import numpy as np

from lightkiln.level.play_area import play_area
from lightkiln.progress import note
from lightkiln.scene.model import Camera
from lightkiln.scene.selection import some_names
from lightkiln.trace.tracer import Tracer


def stray_cameras(tracer: Tracer) -> list[Camera]:
    """Those that are out of sight of everywhere that a player could stand."""
    cameras, area = tracer.scene.cameras, play_area(tracer)
    if not cameras or not len(area.eyes):
        return []
    sights = area.sight(tracer, np.array([camera.position for camera in cameras]))
    return [camera for camera, seen in zip(cameras, sights, strict=True) if not seen]


def remark_on_play_area(tracer: Tracer) -> None:
    scene, area = tracer.scene, play_area(tracer)
    label = scene.path or "the scene"
    if area.box != scene.box:
        (x, _, z), (whole_x, _, whole_z) = area.box.extent, scene.box.extent
        note(
            f"{label}: the level takes up {x:.4g} × {z:.4g} of a ground of {whole_x:.4g} × "
            f"{whole_z:.4g}, so only that part is baked, and the ground beyond it gets the light "
            "of the level's edge; to bake another box, give --bounds (bake.bounds)"
        )
    if strays := stray_cameras(tracer):
        note(
            f"{label}: camera {some_names(camera.name for camera in strays)} is not where players "
            "can go, and gets few samples; if they do go there, give --viewpoint (bake.viewpoints)"
        )
