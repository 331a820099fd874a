"""A simple day, for pictures and scores: the sun rises at +X at six, and sets at -X at eighteen."""

import numpy as np

from lightkiln.maths.box import vector
from lightkiln.prt.lighting import sun, with_sun
from lightkiln.trace.tracer import Tracer

# For a scene that has none of its own.
_SUN, _SKY = (10.0, 9.5, 8.5), (0.6, 0.8, 1.2)
_TILT = np.radians(20)
# Optical depth straight up, for red, green and blue.
_AIR = np.array([0.04, 0.1, 0.22])


def at_hour(tracer: Tracer, hour: float, *, mirrored: bool = False) -> Tracer:
    """The scene's lamps, with its sun and sky as they are at noon moved to `hour`."""
    angle = np.pi * (hour - 6) / 12
    east = -np.cos(angle) if mirrored else np.cos(angle)
    toward = np.array([east, np.sin(angle) * np.cos(_TILT), np.sin(angle) * np.sin(_TILT)])
    height = max(toward[1], 1e-3)
    suns = [light.intensity for light in tracer.scene.lights if light.kind == "directional"]
    noon = np.array(max(suns, key=sum, default=_SUN))
    sky = tracer.sky
    if sky is None:
        sky = np.array([[_SKY]]) * noon.sum() / sum(_SUN)
    moved = sun(vector(toward), vector(noon * np.exp(_AIR * (1 - 1 / height))))
    return tracer.relit(lights=with_sun(tracer.scene.lights, moved), sky=sky * np.sqrt(height))
