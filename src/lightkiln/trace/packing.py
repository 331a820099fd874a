"""Flattening a scene into the tables that kernels read."""

from itertools import pairwise, starmap

import numpy as np

from lightkiln.scene.model import Light, Material, Scene, Texture
from lightkiln.trace.embree import Bvh
from lightkiln.trace.light_tree import build_light_tree
from lightkiln.trace.overlays import find_overlays
from lightkiln.trace.tables import (
    ALPHA_MODE,
    DIRECTION,
    DOUBLE_SIDED,
    EMISSION_TEXTURE,
    FACE_EMITTER,
    FACE_MATERIAL,
    FACE_NORMAL,
    FACE_OFFSET,
    FACE_OVERLAY,
    FEW_LAMPS,
    FIRST_FACE,
    LINEAR_OF_BYTE,
    OFFSET,
    POSITION,
    RANGE,
    RELATIVE_OFFSET,
    TRANSMISSION,
    UNSAMPLED,
    Geometry,
    Lights,
)

_LAMPS_A_LEAF, _EMITTER_LEAVES = 4, 2048
_MOST_IN_A_FLOAT = 2**24 - 1


def detail_centre(scene: Scene) -> np.ndarray:
    """Rays are traced in float32 about this point, so precision is best where the detail is."""
    return np.median(scene.vertices, axis=0)


def pack_geometry(scene: Scene, centre: np.ndarray) -> tuple[Geometry, Bvh]:
    meshes = scene.meshes
    centres = [centre, *map(detail_centre, meshes[1:])]
    shapes = [
        ((mesh.vertices - middle).astype(np.float32), mesh.triangles)
        for mesh, middle in zip(meshes, centres, strict=True)
    ]
    starts = np.cumsum([0, *(len(mesh.triangles) for mesh in meshes)]).tolist()
    spans = list(starmap(slice, pairwise(starts)))
    faces, areas = _pack_faces(np.concatenate([points[corners] for points, corners in shapes]))
    paints = np.concatenate([mesh.triangle_materials for mesh in meshes])
    faces[:, FACE_MATERIAL] = paints

    instanced, instances = [], [np.empty((0, FIRST_FACE + 1))]
    for copies, shape, middle, rows in zip(
        scene.instanced, shapes[1:], centres[1:], spans[1:], strict=True
    ):
        matrices = copies.matrices.copy()
        matrices[..., 3] += matrices[..., :3] @ middle - centre
        instanced.append((shape, matrices))
        instances.append(_pack_instances(matrices, faces[rows], rows.start))
    bvh = Bvh(shapes[0], instanced)

    used = (t for m in scene.materials for t in (m.base_texture, m.emission_texture) if t)
    textures = list(dict.fromkeys(used))
    materials = np.array([_pack_material(material, textures) for material in scene.materials])
    see_through = materials[:, ALPHA_MODE] + materials[:, TRANSMISSION] > 0
    power = np.array([_emitted_power(material) for material in scene.materials])[paints]
    traits = power > 0, materials[paints, DOUBLE_SIDED] > 0, ~see_through[paints]
    shadowless = ~np.array([material.casts_shadow for material in scene.materials])[paints]
    if scene.shadowless is not None:
        shadowless[scene.shadowless] = True

    def at_corners(arrays: list[np.ndarray | None], width: int, absent: float) -> np.ndarray:
        if all(array is None for array in arrays):
            return np.empty((0, 3 * width), np.float32)
        table = np.full((len(faces), 3 * width), absent, np.float32)
        for mesh, array, rows in zip(meshes, arrays, spans, strict=True):
            if array is not None:
                table[rows] = array[mesh.triangles].reshape(-1, 3 * width)
        return table

    glow_uvs = [
        mesh.base_uvs if mesh.emission_uvs is None else mesh.emission_uvs for mesh in meshes
    ]
    placed = np.concatenate(instances)
    geometry = Geometry(
        bvh.handles,
        faces,
        placed,
        at_corners([mesh.base_uvs for mesh in meshes], 2, 0.0),
        at_corners(glow_uvs if materials[:, EMISSION_TEXTURE].max() >= 0 else [], 2, 0.0),
        at_corners([mesh.vertex_colours for mesh in meshes], 4, 1.0),
        materials,
        *pack_textures(textures),
        *_pack_emitters(faces, power, areas, spans[0]),
        *_pack_overlays(faces, traits, spans),
        shadowless if shadowless.any() else shadowless[:0],
        bool(see_through.any()),
        float(max(faces[spans[0], FACE_OFFSET].max(), placed[:, OFFSET].max(initial=0))),
    )
    return geometry, bvh


def _pack_instances(matrices: np.ndarray, faces: np.ndarray, first: int) -> np.ndarray:
    linear, shift = matrices[..., :3], matrices[..., 3]
    size = np.linalg.norm(linear, axis=(1, 2)) * np.abs(faces[:, :FACE_NORMAL]).max()
    # A ray is rounded once in the world, and again in the instance's own space.
    offset = 4 * RELATIVE_OFFSET * (np.abs(shift).sum(axis=1) + 2 * size)
    normal = np.linalg.inv(linear).transpose(0, 2, 1)
    columns = linear.reshape(-1, 9), shift, normal.reshape(-1, 9), offset, 0 * offset + first
    return np.column_stack(columns)


def _pack_emitters(
    faces: np.ndarray, power: np.ndarray, areas: np.ndarray, own: slice
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The scene's own emitters are sampled as lights; instances wait for rays to meet them."""
    faces[power > 0, FACE_EMITTER] = UNSAMPLED
    rows = np.flatnonzero((power * areas)[own] > 0)[:_MOST_IN_A_FLOAT]
    corners = faces[rows, :FACE_NORMAL].reshape(-1, 3, 3).astype(np.float64)
    tree, order = build_light_tree(
        corners.min(axis=1),
        corners.max(axis=1),
        (power * areas)[rows],
        np.full(len(rows), np.inf),
        leaf=max(2, len(rows) // _EMITTER_LEAVES),
    )
    rows = rows[order]
    faces[rows, FACE_EMITTER] = np.arange(len(rows)) + 1
    flux = (power * areas)[rows]
    return rows, tree, _cdf(flux), power[rows] / max(flux.sum(), 1e-300)


def _pack_overlays(
    faces: np.ndarray, traits: tuple[np.ndarray, ...], spans: list[slice]
) -> tuple[np.ndarray, np.ndarray]:
    owners, rivals = [], []
    for rows in spans:
        corners = faces[rows, :FACE_NORMAL].reshape(-1, 3, 3)
        normals = faces[rows, FACE_NORMAL:FACE_OFFSET]
        sides, better = find_overlays(corners, normals, *(trait[rows] for trait in traits))
        owners.append(2 * (sides[:, 0] + rows.start) + sides[:, 1])
        rivals.append(better + rows.start)
    lists = np.concatenate(owners)
    overlaid, numbers = np.unique(lists // 2, return_inverse=True)
    overlaid = overlaid[:_MOST_IN_A_FLOAT]
    faces[overlaid, FACE_OVERLAY] = np.arange(len(overlaid)) + 1
    starts = np.searchsorted(2 * numbers + lists % 2, np.arange(2 * len(overlaid) + 1))
    return starts, np.concatenate(rivals)


def pack_lights(lights: tuple[Light, ...], sky: np.ndarray | None, centre: np.ndarray) -> Lights:
    ordered = sorted(lights, key=lambda light: light.kind != "directional")
    punctual = np.array([_pack_light(light, centre) for light in ordered], float).reshape(-1, 12)
    directional_count = sum(light.kind == "directional" for light in lights)
    lamps = punctual[directional_count:]
    places, ranges = lamps[:, POSITION:DIRECTION], lamps[:, RANGE]
    tree, order = build_light_tree(
        places,
        places,
        lamps[:, :POSITION].max(axis=1),
        np.where(ranges > 0, ranges, np.inf),
        leaf=FEW_LAMPS if len(lamps) <= FEW_LAMPS else _LAMPS_A_LEAF,
    )
    lamps[:] = lamps[order]

    sky = np.array(np.zeros((1, 1, 3)) if sky is None else sky, np.float32, order="C")
    height, width = sky.shape[:2]
    solid_angles = -np.diff(np.cos(np.linspace(0, np.pi, height + 1))) * 2 * np.pi / width
    brightness = sky.sum(axis=2, dtype=np.float64)
    row_power = brightness.sum(axis=1) * solid_angles
    # Scattered rays already sample an even sky perfectly; shadow rays would only cost time.
    density_scale = 1 / row_power.sum() if np.ptp(brightness) > 0 else 0.0
    cdfs = _cdf(row_power), _cdf(brightness)
    return Lights(punctual, directional_count, tree, sky, *cdfs, float(density_scale))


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
        material.diffuse_transmission,
        *material.diffuse_transmission_colour,
    ]


def pack_textures(textures: list[Texture]) -> tuple[np.ndarray, np.ndarray]:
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
