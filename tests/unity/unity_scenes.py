"""A scene with no symmetry, written twice: in Unity's terms for C#, and in the tracer's."""

import math
from dataclasses import replace

import numpy as np
from support.rooms import floor, quad, scene_of, solid

from lightkiln.maths.vectors import unit
from lightkiln.scene.model import Camera, Light, Material, Texture
from lightkiln.unity.raw_image import write_raw_image

_WRAPS, _ALPHA_MODES = ("repeat", "clamp", "mirror"), ("opaque", "mask", "blend")
_QUAD_UVS = np.array([(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)]) * 1.7 - 0.3


def _texture(seed, *wraps):
    return Texture(np.random.default_rng(seed).integers(0, 256, (3, 5, 4), np.uint8), *wraps)


def _light(kind, urp_intensity, position=(0, 0, 0), direction=(0, -1, 0), reach=0.0):
    """URP's light of intensity I gives irradiance πI; a spot here opens from 40° to 100°."""
    cone = math.cos(math.radians(20)), math.cos(math.radians(50))
    intensity = tuple(math.pi * np.array(urp_intensity))
    return Light(kind, intensity, position, tuple(unit(np.array(direction, float))), *cone, reach)


def _camera(name, position, forward, **lens):
    forward = unit(np.array(forward, float))
    right = unit(np.cross((0.1, 1, 0), forward))  # Unity is left-handed.
    return Camera(name, position, *map(tuple, (forward, np.cross(forward, right), right)), **lens)


def yard():
    """The scene and its sky, in Unity's axes."""
    paint, leaves = _texture(1, "mirror", "clamp"), _texture(2)
    scene = scene_of(
        (floor(3), Material('Böden "1"', (0.9, 0.9, 0.9), paint)),
        (quad((-2, 1, 0.5), (0, 1, 0), (0, 0, 2)), Material("red", (0.8, 0.15, 0.1))),
        (quad((0, 1, 2.5), (0, 1, 0), (2, 0, 0)), Material("green", (0.1, 0.7, 0.2))),
        (
            solid((0.6, -0.1, 0.4), (1.5, 0.9, 1.1)),
            Material("block", (0.6, 0.6, 0.8), casts_shadow=False),
        ),
        (
            quad((-1, 1.9, 1.5), (0.5, 0.1, 0), (0, 0, 0.4)),
            Material("lamp", (0, 0, 0), None, (30, 20, 8), _texture(3)),
        ),
        (
            quad((1, 1.6, -1), (0.9, 0, 0), (0, 0.2, 0.9)),
            Material("leaves", (0.5, 0.9, 0.4), leaves, double_sided=True, alpha_mode="mask"),
        ),
        (
            quad((-1, 0.8, -1.5), (0.8, 0, 0), (0, 0.8, 0)),
            Material("veil", (0.7, 0.7, 0.2), alpha=0.4, alpha_mode="blend"),
        ),
        lights=(
            _light("point", (0.3, 0.9, 1.5), (1.8, 1.3, 1.9), reach=4.0),
            _light("directional", (1.2, 1.0, 0.7), direction=(-0.5, -0.7, 0.3)),
            _light("spot", (3, 1, 2), (-0.5, 1.5, -0.5), (-0.6, -0.8, 0.1), reach=9.0),
        ),
        cameras=(
            _camera("Main Camera", (2.5, 1.5, -3), (-0.5, -0.2, 1), vertical_fov=0.9),
            _camera("Plan", (0, 5, -1), (0.1, -1, 0.3), orthographic_height=7.0),
        ),
    )
    uvs = np.resize(_QUAD_UVS, (len(scene.vertices), 2)).astype(np.float32)
    sky = np.random.default_rng(4).uniform(0.1, 0.5, (4, 8, 3)).astype(np.float32)
    sky[1, 5] = (2, 3, 6)
    return replace(scene, base_uvs=uvs), sky


def write_for_csharp(path, scene, sky=None):
    """Unity's v runs up, its images start at the bottom, and its angles span whole cones."""
    lines = []
    for index, m in enumerate(scene.materials):
        mode = _ALPHA_MODES.index(m.alpha_mode)
        switches = +m.double_sided, mode, m.alpha, +m.casts_shadow
        lines.append(["material", m.name, *m.base_colour, *m.emission, *switches])
        for use, texture in (("albedo", m.base_texture), ("emission", m.emission_texture)):
            if texture:
                wraps = _WRAPS.index(texture.wrap_u), _WRAPS.index(texture.wrap_v)
                size = texture.pixels.shape[1::-1]
                lines.append(["texture", use, *size, *wraps, *texture.pixels[::-1].ravel()])
        # Every other mesh arrives as a negative scale leaves it: with its corners reversed.
        mirrored = index % 2 == 1
        corners = scene.triangles[scene.triangle_materials == index][:, :: -1 if mirrored else 1]
        uvs = scene.vertices[:, :2] * 0 if scene.base_uvs is None else scene.base_uvs
        rows = np.hstack([scene.vertices, uvs * (1, -1) + (0, 1)])[corners]
        lines.append(["mesh", "mirrored" if mirrored else "plain", *rows.ravel()])
    for light in scene.lights:
        place = (*light.position, *light.direction, light.range)
        lines.append(["light", light.kind, *np.divide(light.intensity, math.pi), *place, 40, 100])
    for c in scene.cameras:
        lens = math.degrees(c.vertical_fov), c.orthographic_height or 0
        lines.append(["camera", c.name, *c.position, *c.forward, *c.up, *lens])
    if sky is not None:
        write_raw_image(path.with_suffix(".sky"), sky)
        lines.append(["sky", path.with_suffix(".sky")])
    path.write_text("".join("\t".join(map(str, line)) + "\n" for line in lines), "utf-8")
    return path
