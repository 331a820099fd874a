"""Guessing the units of a file's lights from its exporter, since glTF does not record them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from lightkiln.scene.model import Light

_LUMENS_A_WATT = 683.0
# Blender's exporter has had a Lighting Mode since this version.
_FIRST_WITH_LUMENS = (3, 4)
# No one gives a sun this strength, nor a lamp the 2,500 W that this many candelas would be.
_BRIGHT_SUN, _BRIGHT_LAMP = 50.0, 200.0


@dataclass(frozen=True)
class LightScale:
    value: float
    cause: str


def guess_light_scale(generator: str, lights: Sequence[Light]) -> LightScale | None:
    if not lights:
        return None
    if "gltfast" in generator.lower():
        return LightScale(round(math.pi, 5), "glTFast writes URP's lights π times too dim")
    version = re.search(r"Blender I/O v?(\d+)\.(\d+)", generator)
    in_range = version and tuple(map(int, version.groups())) >= _FIRST_WITH_LUMENS
    if in_range and any(map(_is_in_lumens, lights)):
        cause = "Blender's Standard lighting mode writes lights 683 times too bright"
        return LightScale(float(f"{1 / _LUMENS_A_WATT:.6g}"), cause)
    return None


def _is_in_lumens(light: Light) -> bool:
    intensity = max(light.intensity)
    if light.kind == "directional":
        return intensity >= _BRIGHT_SUN
    # A dim lamp gives itself away by the round number of watts that the artist typed.
    watts = intensity * 4 * math.pi
    return intensity >= _BRIGHT_LAMP or (_is_round(watts / _LUMENS_A_WATT) and not _is_round(watts))


def _is_round(value: float) -> bool:
    return value > 0 and math.isclose(value, float(f"{value:.2g}"), rel_tol=1e-5)
