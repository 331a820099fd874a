"""Writing the page: the scene, its light, the networks and the code that draws them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_text
from lightkiln.level.play_area import play_area
from lightkiln.level.remarks import stray_cameras
from lightkiln.render.cameras import cameras_for
from lightkiln.render.metering import meter
from lightkiln.report.page import fill_template
from lightkiln.scene.model import Camera
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.view import ViewSettings
from lightkiln.trace.packing import detail_centre
from lightkiln.trace.tracer import Tracer
from lightkiln.viewer.blobs import Blobs
from lightkiln.viewer.bundle import bundled_script, shader_sources
from lightkiln.viewer.checks import check_triangles, warn_of_other_lighting, warn_of_other_scenes
from lightkiln.viewer.geometry import pack_meshes
from lightkiln.viewer.lights import pack_lights, pack_sky
from lightkiln.viewer.materials import pack_materials
from lightkiln.viewer.networks import Network, pack_network

# Browsers hold no text of more than about 512 MB.
MAX_PAGE_BYTES = 400_000_000


def write_viewer(
    path: Path,
    tracer: Tracer,
    lighting: LightingSettings,
    networks: Sequence[Network],
    settings: ViewSettings,
    level: str | None = None,
) -> None:
    """`level` names the added level of a project that saved views belong to."""
    scene, blobs = tracer.scene, Blobs()
    check_triangles(scene)
    cameras, strays = cameras_for(tracer, lighting.axes, settings.views), stray_cameras(tracer)
    first = min(cameras, key=lambda c: (c in strays, c.orthographic_height is not None))
    warn_of_other_scenes(tracer, networks)
    warn_of_other_lighting(tracer, first, lighting.bounces, networks)
    metered = settings.exposure is None and tracer.has_light
    centre = detail_centre(scene)
    content = {
        "centre": centre.tolist(),
        "box": {
            "low": (scene.box.minimum - centre).tolist(),
            "high": (scene.box.maximum - centre).tolist(),
        },
        "playerHeight": play_area(tracer).player_height,
        "cameras": [
            {
                "name": c.name or f"Camera {number}",
                # As in the screenshots. Where it is None, the page meters the network's light.
                "exposure": meter(tracer, c, lighting.bounces) if metered else settings.exposure,
                "camera": _pack_camera(c, centre),
            }
            for number, c in enumerate(cameras, 1)
        ],
        "firstCamera": cameras.index(first),
        "meshes": pack_meshes(scene, centre, blobs),
        **pack_materials(scene, settings.texture_size, blobs),
        **pack_lights(scene, centre),
        "sky": pack_sky(tracer.sky, blobs),
        "networks": [pack_network(network, centre, blobs) for network in networks],
        "saved": settings.model_dump(mode="json", include={"views", "viewpoints"}),
        "level": level,
        "shaders": shader_sources(),
    }
    if blobs.size > MAX_PAGE_BYTES:
        raise LightkilnError(
            f"{path}: not written: the page would take {blobs.size / 1e6:,.0f} MB, and the limit "
            f"is {MAX_PAGE_BYTES / 1e6:,.0f} MB. Give fewer weight files or a lower --texture-size"
        )
    title = level or (scene.path.name if scene.path else "Scene")
    fields = {"title": title, "content": content, "blobs": blobs.texts, "script": bundled_script()}
    write_text(path, fill_template("lightkiln.viewer", "viewer.html", **fields))


def _pack_camera(camera: Camera, centre: np.ndarray) -> dict[str, Any]:
    return {
        "position": (camera.position - centre).tolist(),
        **{axis: getattr(camera, axis) for axis in ("forward", "up", "right")},
        "fov": camera.vertical_fov,
        "orthographicHeight": camera.orthographic_height,
    }
