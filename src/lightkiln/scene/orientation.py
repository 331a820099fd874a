"""Which way is up in a scene, and turning or mirroring it."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from lightkiln.maths.box import Vector, vector
from lightkiln.scene.meshes import Contents
from lightkiln.scene.model import Scene

_Holder = TypeVar("_Holder", Contents, Scene)

_Z_TO_Y = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
_MIRROR_X = np.diag([-1.0, 1, 1])

_FLAT, _LOW = 0.5, 0.9
_FEWEST_STANDING = 3


def looks_z_up(scene: Scene) -> bool:
    """Levels are wider than they are tall, with more floor than wall, and things stand on it."""
    if scene.cameras:
        _, up_y, up_z = np.abs([camera.up for camera in scene.cameras]).mean(axis=0)
        # A camera that is held level has no roll: its right-hand side is square to the up axis.
        _, roll_y, roll_z = np.abs([camera.right for camera in scene.cameras]).max(axis=0)
        if roll_y < 0.02 and (roll_z > 0.02 or up_y > up_z):
            return False
    x, y, z = scene.box.extent
    if not 0 < z < _LOW * min(x, y):
        return False
    a, b, c = (scene.vertices[corner] for corner in scene.triangles.T)
    _, facing_y, facing_z = np.abs(np.cross(b - a, c - a)).sum(axis=0)
    if facing_z <= facing_y or not (facing_y or scene.instanced):
        return False
    on_y, on_z = _standing(scene)
    if max(on_y, on_z) >= _FEWEST_STANDING:
        return bool(on_z > 2 * on_y or (on_z >= on_y and z < _FLAT * min(x, y)))
    return bool(z < _FLAT * min(x, y))


def _standing(scene: Scene) -> tuple[int, int]:
    """Along Y and along Z: the most separate objects whose lowest points share a level."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    points, welded = np.unique(scene.vertices, axis=0, return_inverse=True)
    corners = welded.ravel()[scene.triangles]
    links = corners[:, :2].ravel(), corners[:, 1:].ravel()
    count, owners = connected_components(
        coo_array((np.ones(len(links[0]), bool), links), (len(points),) * 2), directed=False
    )
    lowest = np.full((count, 3), np.inf)
    np.minimum.at(lowest, owners, points)
    lowest = np.vstack([lowest, *(c.mesh.box.placed(c.matrices)[0] for c in scene.instanced)])
    levels = np.round((lowest - scene.box.minimum) / (0.01 * scene.box.extent[2]))
    on_y, on_z = (np.unique(levels[:, axis], return_counts=True)[1].max() for axis in (1, 2))
    return int(on_y), int(on_z)


def upright(contents: Contents) -> Contents:
    """A file with Z up, turned to have Y up."""
    turn = np.eye(4)
    turn[:3, :3] = _Z_TO_Y
    meshes = [replace(mesh, matrices=turn @ mesh.matrices) for mesh in contents.meshes]
    return replace(_turn_lights_and_cameras(contents, _Z_TO_Y), meshes=meshes)


def mirrored(scene: Scene) -> Scene:
    """In X, with every front still outward."""
    normals = scene.vertex_normals
    return replace(
        _turn_lights_and_cameras(scene, _MIRROR_X),
        vertex_normals=None if normals is None else normals * np.float32(_MIRROR_X.diagonal()),
        vertices=scene.vertices * _MIRROR_X.diagonal(),
        triangles=np.ascontiguousarray(scene.triangles[:, (0, 2, 1)]),
        instanced=tuple(replace(c, matrices=_MIRROR_X @ c.matrices) for c in scene.instanced),
    )


def _turn_lights_and_cameras(holder: _Holder, turn: np.ndarray) -> _Holder:
    def moved(value: Vector) -> Vector:
        return vector(turn @ value)

    return replace(
        holder,
        lights=tuple(
            replace(light, position=moved(light.position), direction=moved(light.direction))
            for light in holder.lights
        ),
        cameras=tuple(
            replace(
                camera,
                position=moved(camera.position),
                forward=moved(camera.forward),
                up=moved(camera.up),
                right=moved(camera.right),
            )
            for camera in holder.cameras
        ),
    )
