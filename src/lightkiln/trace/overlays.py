"""Faces that lie in one plane and overlap, and which of them a ray should find.

Embree reports any one of them. A ray should find a lamp before the ceiling that it is flush
with, a wall before its decal, a front before a back, and of two equal lamps always the same.
"""

import numpy as np

from lightkiln.maths.kernel import kernel, kernel_part

_NORMAL_STEPS = 1 << 10
# As a share of the mesh's size; well above what float32 rounding moves a plane by.
_PLANE_STEP = 2.0**-17
# Triangles that share only an edge must not count.
_SHRINK = 0.999
_MOST_RIVALS, _MOST_PAIRS_A_FACE = 64, 8


def find_overlays(
    corners: np.ndarray,
    normals: np.ndarray,
    glows: np.ndarray,
    two_sided: np.ndarray,
    opaque: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Rows of (face, side, rival), sorted, with the best rival first.

    `rival` is preferred to `face` where both are met from its front (side 0) or back (side 1).
    Returned as the first two columns, and the last.
    """
    pairs = _overlapping(corners, normals, 2 * glows + opaque)
    faces, rivals = np.concatenate([pairs, pairs[:, ::-1]]).T
    alike = np.einsum("ij,ij->i", normals[faces], normals[rivals]) > 0

    def rank(rows: np.ndarray, front: np.ndarray) -> np.ndarray:
        return 4 * (glows[rows] & (front | two_sided[rows])) + 2 * opaque[rows] + front

    found = []
    for side in (0, 1):
        own, other = rank(faces, np.full(len(faces), not side)), rank(rivals, alike != bool(side))
        wins = (other > own) | ((other == own) & (rivals < faces))
        found.append(np.stack([faces, 0 * faces + side, -other, rivals])[:, wins])
    table = np.hstack(found)
    table = table[:, np.lexsort(table[::-1])]
    lists = 2 * table[0] + table[1]
    table = table[:, np.arange(len(lists)) - np.searchsorted(lists, lists) < _MOST_RIVALS]
    return table[:2].T, table[3]


def _overlapping(corners: np.ndarray, normals: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """Pairs of coplanar faces that overlap, unless they are plain and face the same way."""
    steps = np.rint(normals * _NORMAL_STEPS).astype(np.int64) @ (1 << 24, 1 << 12, 1)
    flipped = steps < 0
    heights = np.einsum("ij,ij->i", normals, corners[:, 0]) * np.where(flipped, -1, 1)
    levels = np.rint(heights / (_PLANE_STEP * float(np.abs(corners).max()))).astype(np.int64)
    planes = np.unique(np.abs(steps) << 20 | levels + (1 << 19), return_inverse=True)[1]
    kinds = 2 * kinds + flipped
    present = np.zeros(planes.max() + 1, np.int64)
    np.bitwise_or.at(present, planes, 1 << kinds)
    # A plane matters if it has faces of two kinds, or any that glow.
    rows = np.flatnonzero(((present & (present - 1) != 0) | (present >= 1 << 4))[planes])

    first_of_plane = np.empty(len(present), np.int64)
    first_of_plane[planes[rows]] = rows
    across = (np.abs(normals[first_of_plane[planes[rows]]]).argmax(axis=1)[:, None] + (1, 2)) % 3
    flat = np.take_along_axis(corners[rows].astype(np.float64), across[:, None], axis=2)
    centres = flat.mean(axis=1, keepdims=True)
    flat = centres + (flat - centres) * _SHRINK
    order = np.lexsort((flat[..., 0].min(axis=1), planes[rows]))
    rows, flat = rows[order], flat[order]
    boxes = np.hstack([flat.min(axis=1), flat.max(axis=1)])
    pairs = np.empty((_MOST_PAIRS_A_FACE * len(rows) + _MOST_RIVALS**2, 2), np.int64)
    first, second = rows[pairs[: _sweep(flat, boxes, planes[rows], kinds[rows], pairs)]].T

    gaps = np.einsum("ij,ij->i", normals[first], corners[second].mean(axis=1) - corners[first, 0])
    rounding = 2.0**-21 * (np.abs(corners[first]).max(axis=1) * np.abs(normals[first])).sum(axis=1)
    return np.stack([first, second], axis=1)[np.abs(gaps) <= 2 * rounding]


@kernel(_nrt=False)
def _sweep(
    flat: np.ndarray, boxes: np.ndarray, planes: np.ndarray, kinds: np.ndarray, pairs: np.ndarray
) -> int:
    count = 0
    for one in range(len(flat)):
        for other in range(one + 1, len(flat)):
            if planes[other] != planes[one] or boxes[other, 0] >= boxes[one, 2]:
                break
            if kinds[one] == kinds[other] and kinds[one] < 4:
                continue
            if boxes[other, 1] >= boxes[one, 3] or boxes[one, 1] >= boxes[other, 3]:
                continue
            if count < len(pairs) and not (_apart(flat, one, other) or _apart(flat, other, one)):
                pairs[count, 0], pairs[count, 1] = one, other
                count += 1
    return count


@kernel_part
def _apart(flat: np.ndarray, one: int, other: int) -> bool:
    """Whether an edge of `one` has all of `other` on its far side."""
    for corner in range(3):
        x, y = flat[one, corner, 0], flat[one, corner, 1]
        end, third = (corner + 1) % 3, (corner + 2) % 3
        a, b = y - flat[one, end, 1], flat[one, end, 0] - x
        inward = a * (flat[one, third, 0] - x) + b * (flat[one, third, 1] - y)
        beyond = True
        for point in range(3):
            side = a * (flat[other, point, 0] - x) + b * (flat[other, point, 1] - y)
            beyond = beyond and side * inward <= 0.0
        if beyond:
            return True
    return False
