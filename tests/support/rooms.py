"""Small scenes with known light, built in memory."""

import numpy as np

from lightkiln.scene.model import Camera, Material, Scene


def quad(centre, across, up):
    """Two triangles facing cross(across, up); `across` and `up` are half edges."""
    centre, across, up = (np.array(v, float) for v in (centre, across, up))
    a, b, c, d = (centre + s * across + t * up for s, t in [(-1, -1), (1, -1), (1, 1), (-1, 1)])
    return np.array([[a, b, c], [a, c, d]])


def solid(low, high):
    """A box whose faces point outward."""
    centre, half = np.add(low, high) / 2, np.diag(np.subtract(high, low) / 2)
    faces = [
        quad(centre + sign * half[axis], sign * half[(axis + 1) % 3], half[(axis + 2) % 3])
        for axis in range(3)
        for sign in (1, -1)
    ]
    return np.concatenate(faces)


def room(low, high):
    """A box whose faces point inward."""
    return solid(low, high)[:, ::-1]


def floor(half=1000.0, height=0.0):
    return quad((0, height, 0), (0, 0, half), (half, 0, 0))


def scene_of(*parts, **fields):
    """Each part is (corners [T, 3, 3], Material)."""
    vertices = np.concatenate([corners for corners, _ in parts]).reshape(-1, 3)
    return Scene(
        vertices=vertices,
        triangles=np.arange(len(vertices), dtype=np.int32).reshape(-1, 3),
        triangle_materials=np.repeat(
            np.arange(len(parts), dtype=np.int32), [len(corners) for corners, _ in parts]
        ),
        materials=tuple(material for _, material in parts),
        **fields,
    )


def grey(albedo, glow=0.0, **fields):
    return Material(base_colour=(albedo,) * 3, emission=(glow,) * 3, **fields)


def uniform_sky(*rgb):
    return np.ones((1, 1, 3), np.float32) * np.float32(rgb)


def camera_at(*position):
    return Camera("eye", position, (0, 0, -1), (0, 1, 0), (1, 0, 0))


def two_rooms(**fields):
    """A lit room (x < 0) and a sealed dark one, either side of a wall 10 cm thick."""
    lamp = quad((-2, 2.99, 0), (0.5, 0, 0), (0, 0, 0.5))
    return scene_of(
        (room((-4, 0, -2), (4, 3, 2)), grey(0.6)),
        (solid((-0.05, -0.1, -2.1), (0.05, 3.1, 2.1)), grey(0.6)),
        (lamp, grey(0.0, glow=20.0)),
        **fields,
    )


def write_obj(path, scene):
    """Save a scene's triangles, colours and emission, for tests of the command line."""
    mtl, obj = [], [f"mtllib {path.stem}.mtl"]
    obj += ["v {} {} {}".format(*vertex) for vertex in scene.vertices]
    for index, material in enumerate(scene.materials):
        mtl += [f"newmtl m{index}", "Kd {} {} {}".format(*material.base_colour)]
        mtl += ["Ke {} {} {}".format(*material.emission)]
        faces = scene.triangles[scene.triangle_materials == index] + 1
        obj += [f"usemtl m{index}", *("f {} {} {}".format(*face) for face in faces)]
    path.with_suffix(".mtl").write_text("\n".join(mtl) + "\n")
    path.write_text("\n".join(obj) + "\n")
    return path
