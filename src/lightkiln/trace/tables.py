"""A scene flattened into the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

from lightkiln.maths.colour import srgb_to_linear
from lightkiln.scene.model import Light, Material, Scene, Texture
from lightkiln.trace.embree import Bvh, Handles

# Columns of a face: one 64-byte cache line. Corners come first, three columns each.
FACE_NORMAL, FACE_OFFSET, FACE_MATERIAL, FACE_EMITTER_DENSITY = 9, 12, 13, 14
# Columns of a material.
COLOUR, EMISSION, COLOUR_TEXTURE, EMISSION_TEXTURE = 0, 3, 6, 7
DOUBLE_SIDED, ALPHA, ALPHA_MODE, ALPHA_CUTOFF, TRANSMISSION = 8, 9, 10, 11, 12
OPAQUE, MASK, BLEND = range(3)
REPEAT, CLAMP, MIRROR = range(3)
# Columns of a punctual light.
INTENSITY, POSITION, DIRECTION, CONE_SCALE, CONE_BIAS, RANGE = 0, 3, 6, 9, 10, 11

# Several float32 roundings, relative to the coordinates that are rounded.
RELATIVE_OFFSET = 2.0**-21
LINEAR_OF_BYTE = srgb_to_linear(np.arange(256) / 255)


class Geometry(NamedTuple):
    bvh: Handles
    faces: np.ndarray
    base_uvs: np.ndarray
    emission_uvs: np.ndarray
    colours: np.ndarray
    materials: np.ndarray
    textures: np.ndarray
    """First texel, width, height and the two wrap modes."""
    texels: np.ndarray
    emitters: np.ndarray
    emitter_cdf: np.ndarray
    see_through: bool
    largest_offset: float


class Lights(NamedTuple):
    punctual: np.ndarray
    """Directional lights first."""
    directional_count: int
    sky: np.ndarray
    sky_row_cdf: np.ndarray
    sky_column_cdfs: np.ndarray
    sky_density_scale: float
    """Turns a texel's summed channels into its solid-angle density; 0 if it is not sampled."""


def detail_centre(scene: Scene) -> np.ndarray:
    """Rays are traced in float32 about this point, so precision is best where the detail is."""
    return np.median(scene.vertices, axis=0)


def pack_geometry(scene: Scene, centre: np.ndarray) -> tuple[Geometry, Bvh]:
    vertices = (scene.vertices - centre).astype(np.float32)
    bvh = Bvh(vertices, scene.triangles)
    faces, areas = _pack_faces(vertices[scene.triangles])
    faces[:, FACE_MATERIAL] = scene.triangle_materials

    power = np.array([_emitted_power(material) for material in scene.materials])
    face_power = power[scene.triangle_materials] * areas
    emitters = np.flatnonzero(face_power > 0)
    faces[emitters, FACE_EMITTER_DENSITY] = (
        power[scene.triangle_materials[emitters]] / face_power.sum()
    )

    used = (t for m in scene.materials for t in (m.base_texture, m.emission_texture) if t)
    textures = list(dict.fromkeys(used))
    materials = np.array([_pack_material(material, textures) for material in scene.materials])

    def at_corners(values: np.ndarray | None, width: int) -> np.ndarray:
        corners = np.empty(0) if values is None else values[scene.triangles]
        return np.ascontiguousarray(corners, np.float32).reshape(-1, 3 * width)

    geometry = Geometry(
        bvh.handles,
        faces,
        at_corners(scene.base_uvs, 2),
        at_corners(scene.base_uvs if scene.emission_uvs is None else scene.emission_uvs, 2),
        at_corners(scene.vertex_colours, 4),
        materials,
        *_pack_textures(textures),
        emitters,
        _cdf(face_power[emitters]),
        bool(materials[:, [ALPHA_MODE, TRANSMISSION]].any()),
        float(faces[:, FACE_OFFSET].max()),
    )
    return geometry, bvh


def pack_lights(lights: tuple[Light, ...], sky: np.ndarray | None, centre: np.ndarray) -> Lights:
    ordered = sorted(lights, key=lambda light: light.kind != "directional")
    punctual = np.array([_pack_light(light, centre) for light in ordered], float).reshape(-1, 12)
    directional_count = sum(light.kind == "directional" for light in lights)

    sky = np.array(np.zeros((1, 1, 3)) if sky is None else sky, np.float32, order="C")
    height, width = sky.shape[:2]
    solid_angles = -np.diff(np.cos(np.linspace(0, np.pi, height + 1))) * 2 * np.pi / width
    brightness = sky.sum(axis=2, dtype=np.float64)
    row_power = brightness.sum(axis=1) * solid_angles
    # Scattered rays already sample an even sky perfectly; shadow rays would only cost time.
    density_scale = 1 / row_power.sum() if np.ptp(brightness) > 0 else 0.0
    return Lights(
        punctual, directional_count, sky, _cdf(row_power), _cdf(brightness), float(density_scale)
    )


def _cdf(weights: np.ndarray) -> np.ndarray:
    """Cumulative shares along the last axis, from 0 to 1."""
    sums = np.zeros((*weights.shape[:-1], weights.shape[-1] + 1))
    np.cumsum(weights, axis=-1, out=sums[..., 1:])
    return sums / np.where(sums[..., -1:] > 0, sums[..., -1:], 1)


def _pack_faces(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    a, b, c = corners.astype(np.float64).transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    doubled_areas = np.linalg.norm(normals, axis=1)
    normals /= np.where(doubled_areas > 0, doubled_areas, 1)[:, None]
    # Rounding moves a point off its plane by the coordinates along the normal. The intersection
    # test errs in proportion to the triangle's size, and hardly at all if it faces along an axis.
    magnitude = np.maximum(np.maximum(np.abs(a), np.abs(b)), np.abs(c))
    size = np.linalg.norm(b - a, axis=1) + np.linalg.norm(c - a, axis=1)
    size *= np.clip(4 * (np.abs(normals).sum(axis=1) - 1), 1 / 16, 1)
    faces = _cache_lines(len(corners))
    faces[:, :FACE_NORMAL] = corners.reshape(-1, 9)
    faces[:, FACE_NORMAL:FACE_OFFSET] = normals
    faces[:, FACE_OFFSET] = RELATIVE_OFFSET * (2 * (np.abs(normals) * magnitude).sum(axis=1) + size)
    return faces, doubled_areas / 2


def _cache_lines(count: int) -> np.ndarray:
    """Zeroed rows of 16 floats that each start a cache line, so that a hit misses only once."""
    words = np.zeros(16 * (count + 1), np.float32)
    start = -words.ctypes.data % 64 // 4
    return words[start : start + 16 * count].reshape(count, 16)


def _emitted_power(material: Material) -> float:
    emission = np.array(material.emission, float)
    if material.emission_texture and emission.any():
        pixels = material.emission_texture.pixels
        counts = [np.bincount(pixels[..., channel].ravel(), minlength=256) for channel in range(3)]
        emission *= np.array(counts) @ LINEAR_OF_BYTE / pixels[..., 0].size
    return float(emission.sum()) * (2 if material.double_sided else 1)


def _pack_material(material: Material, textures: list[Texture]) -> list[float]:
    used = (material.base_texture, material.emission_texture)
    return [
        *material.base_colour,
        *material.emission,
        *(textures.index(texture) if texture else -1 for texture in used),
        material.double_sided,
        float(material.alpha),
        ("opaque", "mask", "blend").index(material.alpha_mode),
        material.alpha_cutoff,
        material.transmission,
    ]


def _pack_textures(textures: list[Texture]) -> tuple[np.ndarray, np.ndarray]:
    rows, images, start = [], [np.empty((0, 4), np.uint8)], 0
    for texture in textures:
        height, width = texture.pixels.shape[:2]
        wraps = (("repeat", "clamp", "mirror").index(w) for w in (texture.wrap_u, texture.wrap_v))
        rows.append([start, width, height, *wraps])
        images.append(texture.pixels.reshape(-1, 4))
        start += width * height
    return np.array(rows, np.int64).reshape(-1, 5), np.concatenate(images)


def _pack_light(light: Light, centre: np.ndarray) -> list[float]:
    cone = [0.0, 1.0]
    if light.kind == "spot":
        scale = 1 / max(1e-3, light.cos_inner - light.cos_outer)
        cone = [scale, -light.cos_outer * scale]
    direction = np.divide(light.direction, np.linalg.norm(light.direction))
    return [*light.intensity, *(light.position - centre), *direction, *cone, light.range]
