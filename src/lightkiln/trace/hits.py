"""Finding the face that a ray meets, and where that face is.

A face is a row of the face table. On an instance, the instance's number, from 1, is in the
bits above the row's.
"""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part
from lightkiln.trace import tables
from lightkiln.trace.embree import closest_hit
from lightkiln.trace.tables import FACE_NORMAL, FACE_OFFSET, FACE_OVERLAY, Geometry
from lightkiln.trace.vector import along, dot, load, scaled

Hit = tuple[int, float, float, float]
"""The face or -1, the distance, and the shares of the face's second and third corners."""


@kernel_part
def row_of(face: int) -> int:
    return face & 0xFFFFFFFF


@kernel_part
def instance_of(face: int) -> int:
    """-1 for the scene's own triangles."""
    return (face >> 32) - 1


@kernel_part
def nearest(geometry: Geometry, origin: Vector, direction: Vector, near: float, far: float) -> Hit:
    face, distance, u, v, instance = closest_hit(geometry.bvh, origin, direction, near, far)
    if face < 0:
        return face, distance, u, v
    if instance > 0:
        face += int(geometry.instances[instance - 1, tables.FIRST_FACE]) + (instance << 32)
    face, u, v = uppermost(geometry, face, u, v, direction)
    return face, distance, u, v


@kernel_part
def uppermost(
    geometry: Geometry, face: int, u: float, v: float, direction: Vector
) -> tuple[int, float, float]:
    """Of the faces that lie at this point of `face`, the one that a ray should find."""
    row, faces = row_of(face), geometry.faces
    if faces[row, FACE_OVERLAY] == 0.0:
        return face, u, v
    own = 2 * int(faces[row, FACE_OVERLAY]) - 2 + (facing(geometry, face, direction)[1] < 0.0)
    point = _stored_point(faces, row, u, v)
    for entry in range(geometry.rival_starts[own], geometry.rival_starts[own + 1]):
        rival = geometry.rivals[entry]
        corner = load(faces, rival, 0)
        a, b = (
            along(load(faces, rival, 3), corner, -1.0),
            along(load(faces, rival, 6), corner, -1.0),
        )
        offset = along(point, corner, -1.0)
        aa, ab, bb, pa, pb = dot(a, a), dot(a, b), dot(b, b), dot(offset, a), dot(offset, b)
        scale = 1.0 / (aa * bb - ab * ab)
        s, t = (bb * pa - ab * pb) * scale, (aa * pb - ab * pa) * scale
        if s >= -1e-9 and t >= -1e-9 and s + t <= 1.0 + 1e-9:
            return face - row + rival, s, t
    return face, u, v


@kernel_part
def _stored_point(faces: np.ndarray, row: int, u: float, v: float) -> Vector:
    point = scaled(load(faces, row, 0), 1.0 - u - v)
    return along(along(point, load(faces, row, 3), u), load(faces, row, 6), v)


@kernel_part
def _turned(instances: np.ndarray, instance: int, column: int, a: Vector) -> Vector:
    return (
        dot(load(instances, instance, column), a),
        dot(load(instances, instance, column + 3), a),
        dot(load(instances, instance, column + 6), a),
    )


@kernel_part
def point_on(geometry: Geometry, face: int, u: float, v: float) -> Vector:
    point, instance = _stored_point(geometry.faces, row_of(face), u, v), instance_of(face)
    if instance < 0:
        return point
    shift = load(geometry.instances, instance, tables.SHIFT)
    return along(_turned(geometry.instances, instance, tables.LINEAR, point), shift, 1.0)


@kernel_part
def facing(geometry: Geometry, face: int, direction: Vector) -> tuple[Vector, float]:
    """The face's normal turned against a ray, and their cosine: negative from behind."""
    normal, instance = load(geometry.faces, row_of(face), FACE_NORMAL), instance_of(face)
    if instance >= 0:
        normal = _turned(geometry.instances, instance, tables.NORMAL_MATRIX, normal)
        normal = scaled(normal, 1.0 / max(math.sqrt(dot(normal, normal)), 1e-300))
    cosine = -dot(normal, direction)
    return scaled(normal, math.copysign(1.0, cosine)), cosine


@kernel_part
def clearance(geometry: Geometry, face: int) -> float:
    """How far from the face a ray must start so as not to meet it again."""
    offset, instance = np.float64(geometry.faces[row_of(face), FACE_OFFSET]), instance_of(face)
    return offset if instance < 0 else np.float64(geometry.instances[instance, tables.OFFSET])
