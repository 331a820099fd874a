"""Cutting polygons into triangles that cover them exactly, concave or not."""

import numpy as np

from lightkiln.maths.vectors import dot


def triangulate(
    positions: np.ndarray, corners: np.ndarray, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Triangles as places in `corners`, [T, 3], and the polygon that each came from.

    `corners` holds the vertex numbers of one polygon after another, `counts` of each.
    """
    starts = np.cumsum(counts) - counts
    pieces = [np.empty((0, 3), np.int64)]
    for count in np.unique(counts[counts >= 3]):
        rings = starts[counts == count, None] + np.arange(count)
        if count == 3:
            pieces.append(rings)
            continue
        points = positions[corners[rings]]
        spokes = points[:, 1:] - points[:, :1]
        blades = np.cross(spokes[:, :-1], spokes[:, 1:])
        normals = blades.sum(axis=1)
        # A fan is right wherever none of its triangles faces backward.
        folded = (dot(blades, normals[:, None]) < 0).any(axis=1)
        pieces.append(_fans(rings[~folded]))
        if count == 4:
            pieces.append(_fans(np.roll(rings[folded], -1, axis=1)))
        else:
            concave = zip(rings[folded], points[folded], normals[folded], strict=True)
            pieces += [ring[_clip_ears(outline, normal)] for ring, outline, normal in concave]
    triangles = np.concatenate(pieces)
    polygons = np.repeat(np.arange(len(counts)), counts)[triangles[:, 0]]
    order = np.argsort(polygons, kind="stable")
    return triangles[order], polygons[order]


def _fans(rings: np.ndarray) -> np.ndarray:
    hubs = np.broadcast_to(rings[:, :1], rings[:, 2:].shape)
    return np.stack([hubs, rings[:, 1:-1], rings[:, 2:]], axis=-1).reshape(-1, 3)


def _clip_ears(outline: np.ndarray, normal: np.ndarray) -> np.ndarray:
    import mapbox_earcut

    flat = np.delete(outline - outline[0], np.argmax(np.abs(normal)), axis=1)
    ends = np.array([len(outline)], np.uint32)
    triangles = mapbox_earcut.triangulate_float64(np.ascontiguousarray(flat), ends).reshape(-1, 3)
    a, b, c = outline[triangles].transpose(1, 0, 2)
    return triangles if np.cross(b - a, c - a).sum(axis=0) @ normal > 0 else triangles[:, ::-1]
