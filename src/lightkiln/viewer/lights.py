"""The suns, lamps and sky that the page draws."""

from typing import Any

import numpy as np
from PIL import Image

from lightkiln.maths.vectors import unit
from lightkiln.progress import warn
from lightkiln.scene.model import Light, Scene
from lightkiln.viewer.blobs import Blobs

# Each needs shadow maps of its own.
MAX_SUNS, MAX_LAMPS = 4, 1024
_SKY_WIDTH = 2048
_BRIGHTEST_HALF = 60_000.0


def pack_lights(scene: Scene, centre: np.ndarray) -> dict[str, Any]:
    lit = [light for light in scene.lights if any(light.intensity)]
    suns = [light for light in lit if light.kind == "directional"]
    lamps = [light for light in lit if light.kind != "directional"]
    return {
        "suns": [_pack(sun, centre) for sun in _brightest(scene, suns, MAX_SUNS, "directional")],
        "lamps": [
            _pack(lamp, centre) for lamp in _brightest(scene, lamps, MAX_LAMPS, "point and spot")
        ],
    }


def pack_sky(sky: np.ndarray | None, blobs: Blobs) -> dict[str, Any]:
    """Half floats, which `scale` turns back into radiance."""
    sky = np.zeros((1, 1, 3), np.float32) if sky is None else np.asarray(sky, np.float32)
    size = min(sky.shape[1], _SKY_WIDTH), min(sky.shape[0], _SKY_WIDTH // 2)
    channels = (Image.fromarray(channel) for channel in np.moveaxis(sky, 2, 0))
    sky = np.dstack([np.asarray(one.resize(size, Image.Resampling.BOX)) for one in channels])
    scale = float(sky.max()) / _BRIGHTEST_HALF or 1.0
    texels = blobs.add_rows(sky.reshape(-1, 3) / scale, "<f2")
    return {"texels": texels, "width": size[0], "height": size[1], "scale": scale}


def _brightest(scene: Scene, lights: list[Light], most: int, kind: str) -> list[Light]:
    if len(lights) > most:
        warn(
            f"{scene.path}: has {len(lights):,} {kind} lights, and the page draws the direct "
            f"light of only the brightest {most:,}"
        )
    return sorted(lights, key=lambda light: -sum(light.intensity))[:most]


def _pack(light: Light, centre: np.ndarray) -> dict[str, Any]:
    return {
        "intensity": light.intensity,
        "position": (light.position - centre).tolist(),
        "direction": unit(np.array(light.direction)).tolist(),
        "cone": [light.cos_inner, light.cos_outer] if light.kind == "spot" else None,
        "range": light.range,
    }
