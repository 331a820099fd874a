"""The light that a transfer is relit by."""

from dataclasses import dataclass, field

import numpy as np

from lightkiln.envmap.quadrature import project_sh
from lightkiln.maths import sh
from lightkiln.maths.box import Vector, vector
from lightkiln.maths.vectors import unit
from lightkiln.prt.transfer import Transfer, lamps_of
from lightkiln.scene.model import Light
from lightkiln.trace import tables
from lightkiln.trace.packing import pack_lights

# A lamp within this share of the spacing of a baked one casts that one's shadows. Any other
# is shadowed by the walls that the probes measured.
SAME_PLACE = 0.05
SUN, MOVED = -2, -1


@dataclass(frozen=True, eq=False)
class Lighting:
    lights: tuple[Light, ...] = ()
    sky: np.ndarray = field(default_factory=lambda: np.zeros((3, 9)))
    """SH coefficients of the sky's radiance."""


def uniform_sky(radiance: Vector) -> np.ndarray:
    coefficients = np.zeros((3, 9))
    coefficients[:, 0] = np.divide(radiance, sh.BAND0)
    return coefficients


def sun(toward: Vector, irradiance: Vector) -> Light:
    scaled = np.divide(toward, np.abs(toward).max())
    return Light("directional", irradiance, direction=vector(-unit(scaled)))


def with_sun(lights: tuple[Light, ...], replacement: Light) -> tuple[Light, ...]:
    return (replacement, *lamps_of(lights))


def light_table(transfer: Transfer, lights: tuple[Light, ...]) -> tuple[tables.Lights, np.ndarray]:
    """The tracer's table of `lights`, and what shadows each: SUN, MOVED or a lamp's bit."""
    packed = pack_lights(lights, None, np.array(transfer.grid.origin))
    shadows = np.full(len(lights), MOVED)
    shadows[: packed.directional_count] = SUN
    baked = np.array([lamp.position for lamp in transfer.lamps])
    # The table has the lamps in an order of its own.
    places = packed.punctual[:, tables.POSITION : tables.DIRECTION] + transfer.grid.origin
    for row in range(packed.directional_count, len(lights) if len(baked) else 0):
        distances = np.linalg.norm(baked - places[row], axis=1)
        if distances.min() <= SAME_PLACE * transfer.grid.spacing:
            shadows[row] = distances.argmin()
    return packed, shadows


def lighting_of(lights: tuple[Light, ...], sky: np.ndarray | None) -> Lighting:
    """`sky` is equirectangular radiance, as the tracer takes it."""
    if sky is None:
        return Lighting(lights)
    is_uniform = sky.shape[:2] == (1, 1)
    return Lighting(lights, uniform_sky(vector(sky[0, 0])) if is_uniform else project_sh(sky))
