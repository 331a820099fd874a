"""Whether a point is shut in: does a ray from it find daylight or a lamp in so many bounces?"""

import numpy as np

from lightkiln.maths.kernel import kernel
from lightkiln.trace.hits import facing, nearest
from lightkiln.trace.lights import sample_emitter, sample_lamp
from lightkiln.trace.sampler import mix, scatter, uniform
from lightkiln.trace.surface import FARTHEST, colour_at, departure, passing, past, transmittance
from lightkiln.trace.tables import Geometry, Lights
from lightkiln.trace.vector import dot, largest, load

_BOUNCES_A_LAMP_TEST = 4


@kernel(_nrt=False)
def find_light(
    geometry: Geometry,
    lights: Lights,
    origins: np.ndarray,
    bounces: int,
    first: int,
    found: np.ndarray,
) -> None:
    """Nothing is absorbed, so neither dark paint nor the sky's brightness matters."""
    for row in range(len(origins)):
        origin, normal = load(origins, row, 0), (0.0, 1.0, 0.0)
        key = mix(0, first + row)
        direction, near = normal, 0.0
        for step in range(bounces):
            key = mix(key, step)
            u, v = uniform(key, 0), uniform(key, 1)
            start = origin, normal, step > 0
            if near == 0.0:
                direction = scatter(normal, step > 0, u, v)
            if near == 0.0 and step % _BOUNCES_A_LAMP_TEST == 0:
                for lamps in (True, False):
                    if lamps and len(lights.lamp_tree):
                        way, reach, light, _ = sample_lamp(lights, start, u, key)
                    elif not lamps and len(geometry.emitters):
                        way, reach, light, _ = sample_emitter(geometry, start, u, v)
                    else:
                        continue
                    if largest(light) > 0.0 and (step == 0 or dot(way, normal) > 0.0):
                        through = transmittance(geometry, origin, way, reach, lamps)
                        found[row] |= largest(through) > 0.0
            face, distance, u, v = nearest(geometry, origin, direction, near, FARTHEST)
            if face < 0 or found[row]:
                found[row] = True
                break
            colour, cover = colour_at(geometry, face, u, v)
            if uniform(key, 2) < passing(geometry, face, colour, cover)[1]:
                near = past(distance)
            else:
                normal, near = facing(geometry, face, direction)[0], 0.0
                origin = departure(geometry, face, u, v, normal, direction, distance)
