"""A Delaunay tetrahedralisation that gains or loses one vertex by a local change.

A change is planned as the tetrahedra that go and those that fill the same space, so that it can
be judged without being made. Vertices must be in general position: no five on a sphere.
"""

from typing import NamedTuple

import numpy as np

from lightkiln.maths.kernel import kernel, kernel_part

# The face opposite each corner, wound so that its tetrahedron lies on the positive side.
_FACES = ((1, 3, 2), (0, 2, 3), (0, 3, 1), (0, 1, 2))
_INDEX_BITS = 21
_INDEX_MASK = (1 << _INDEX_BITS) - 1
NONE = -1


class Mesh(NamedTuple):
    """Corner k of tetrahedron t is number 4t + k; the corners at a vertex form a linked list."""

    positions: np.ndarray
    tetrahedra: np.ndarray
    first_corner: np.ndarray
    """For each vertex; NONE while it is not in the mesh."""
    next_corner: np.ndarray
    previous_corner: np.ndarray
    free_rows: np.ndarray
    """A stack of the unused rows of `tetrahedra`."""
    free_count: np.ndarray
    walk_start: np.ndarray
    """Any vertex of the mesh; searches are short when it is near."""


def empty_mesh(positions: np.ndarray) -> Mesh:
    # Evenly spread vertices make under seven tetrahedra each.
    rows = 16 * len(positions) + 1024
    return Mesh(
        positions,
        np.zeros((rows, 4), np.int64),
        np.full(len(positions), NONE, np.int64),
        np.zeros(4 * rows, np.int64),
        np.zeros(4 * rows, np.int64),
        np.arange(rows, dtype=np.int64),
        np.array([rows], np.int64),
        np.zeros(1, np.int64),
    )


Triple = tuple[float, float, float]


@kernel_part
def offset(positions: np.ndarray, start: int, end: int) -> Triple:
    return (
        positions[end, 0] - positions[start, 0],
        positions[end, 1] - positions[start, 1],
        positions[end, 2] - positions[start, 2],
    )


@kernel_part
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel_part
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel_part
def _face_key(a: int, b: int, c: int) -> int:
    """One number for a triangle and its winding."""
    if b < a and b < c:
        a, b, c = b, c, a
    elif c < a:
        a, b, c = c, a, b
    return (a << 2 * _INDEX_BITS) | (b << _INDEX_BITS) | c


@kernel_part
def _face_corners(key: int) -> tuple[int, int, int]:
    return key >> 2 * _INDEX_BITS, (key >> _INDEX_BITS) & _INDEX_MASK, key & _INDEX_MASK


@kernel_part
def _find(values: np.ndarray, count: int, value: int) -> int:
    for index in range(count):
        if values[index] == value:
            return index
    return NONE


@kernel_part
def _add_face(faces: np.ndarray, count: int, a: int, b: int, c: int) -> int:
    """Add to a closed surface, in which a face and its reverse cancel. Returns the new count."""
    reverse = _find(faces, count, _face_key(a, c, b))
    if reverse == NONE:
        faces[count] = _face_key(a, b, c)
        return count + 1
    faces[reverse] = faces[count - 1]
    return count - 1


@kernel_part
def _in_circumsphere(positions: np.ndarray, corners: np.ndarray, vertex: int) -> bool:
    a, b = offset(positions, vertex, corners[0]), offset(positions, vertex, corners[1])
    c, d = offset(positions, vertex, corners[2]), offset(positions, vertex, corners[3])
    ab, cd = cross(a, b), cross(c, d)
    lifted = dot(a, a) * dot(b, cd) - dot(b, b) * dot(a, cd)
    return lifted + dot(c, c) * dot(d, ab) - dot(d, d) * dot(c, ab) > 0


@kernel_part
def _apex(positions: np.ndarray, a: int, b: int, c: int, choices: np.ndarray, count: int) -> int:
    """The vertex that a sphere through the face meets first as it swells to the positive side."""
    u, v = offset(positions, a, b), offset(positions, a, c)
    normal = cross(u, v)
    along_u, along_v = cross(v, normal), cross(normal, u)
    best, least = NONE, np.inf
    for index in range(count):
        choice = choices[index]
        w = offset(positions, a, choice)
        height = dot(w, normal)
        if height > 0 and choice != b and choice != c:
            toward_centre = dot(u, u) * dot(w, along_u) + dot(v, v) * dot(w, along_v)
            swell = (dot(w, w) * dot(normal, normal) - toward_centre) / height
            if swell < least:
                best, least = choice, swell
    return best


@kernel
def plan_removal(mesh: Mesh, vertex: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows that go and the tetrahedra that come; none come if rounding defeats the plan."""
    size, corner = 0, mesh.first_corner[vertex]
    while corner != NONE:
        size, corner = size + 1, mesh.next_corner[corner]
    limit = 8 * size
    going, coming = np.empty(size, np.int64), np.empty((limit, 4), np.int64)
    faces, rim = np.empty(size + 2 * limit, np.int64), np.empty(3 * size, np.int64)

    rim_count, corner = 0, mesh.first_corner[vertex]
    for index in range(size):
        going[index] = corner // 4
        around, (i, j, k) = mesh.tetrahedra[corner // 4], _FACES[corner % 4]
        faces[index] = _face_key(around[i], around[j], around[k])
        for neighbour in (around[i], around[j], around[k]):
            if _find(rim, rim_count, neighbour) == NONE:
                rim[rim_count] = neighbour
                rim_count += 1
        corner = mesh.next_corner[corner]

    # Gift wrapping: stand a tetrahedron on an open face until the hole has closed.
    open_count, made = size, 0
    while open_count:
        a, b, c = _face_corners(faces[open_count - 1])
        d = _apex(mesh.positions, a, b, c, rim, rim_count)
        if d == NONE or made == limit:
            return going, coming[:0]
        coming[made, 0], coming[made, 1], coming[made, 2], coming[made, 3] = a, b, c, d
        made, open_count = made + 1, open_count - 1
        for start, end in ((a, b), (b, c), (c, a)):
            open_count = _add_face(faces, open_count, start, end, d)
    return going, coming[:made]


@kernel
def _nearest_vertex(mesh: Mesh, vertex: int) -> int:
    """Walking downhill along Delaunay edges always ends at the nearest."""
    current, best, least = NONE, mesh.walk_start[0], np.inf
    while best != current:
        current = best
        corner = mesh.first_corner[current]
        while corner != NONE:
            for k in range(4):
                other = mesh.tetrahedra[corner // 4, k]
                gap = offset(mesh.positions, vertex, other)
                if dot(gap, gap) < least:
                    best, least = other, dot(gap, gap)
            corner = mesh.next_corner[corner]
    mesh.walk_start[0] = best
    return best


@kernel
def plan_insertion(mesh: Mesh, vertex: int) -> tuple[np.ndarray, np.ndarray]:
    """As `plan_removal`, by Bowyer and Watson's method."""
    limit = 4096
    going, rim = np.empty(limit, np.int64), np.empty(4 * limit + 1, np.int64)
    rim[0] = _nearest_vertex(mesh, vertex)
    size, rim_count, visited = 0, 1, 0
    while visited < rim_count:
        corner = mesh.first_corner[rim[visited]]
        while corner != NONE and size < limit:
            row = corner // 4
            around = mesh.tetrahedra[row]
            if _in_circumsphere(mesh.positions, around, vertex) and _find(going, size, row) == NONE:
                going[size] = row
                size += 1
                for k in range(4):
                    if _find(rim, rim_count, around[k]) == NONE:
                        rim[rim_count] = around[k]
                        rim_count += 1
            corner = mesh.next_corner[corner]
        visited += 1

    faces, count = np.empty(4 * size, np.int64), 0
    for index in range(size):
        around = mesh.tetrahedra[going[index]]
        for i, j, k in _FACES:
            count = _add_face(faces, count, around[i], around[j], around[k])
    coming = np.empty((count, 4), np.int64)
    for index in range(count):
        a, b, c = _face_corners(faces[index])
        normal = cross(offset(mesh.positions, a, b), offset(mesh.positions, a, c))
        if dot(normal, offset(mesh.positions, a, vertex)) <= 0:
            return going[:size], coming[:0]
        coming[index, 0], coming[index, 1], coming[index, 2], coming[index, 3] = a, b, c, vertex
    return going[:size], coming


@kernel
def replace(mesh: Mesh, going: np.ndarray, coming: np.ndarray) -> np.ndarray:
    """Carry out a plan. Returns the rows of the new tetrahedra."""
    for index in range(len(going)):
        row = going[index]
        for corner in range(4 * row, 4 * row + 4):
            before, after = mesh.previous_corner[corner], mesh.next_corner[corner]
            if before == NONE:
                mesh.first_corner[mesh.tetrahedra[row, corner % 4]] = after
            else:
                mesh.next_corner[before] = after
            if after != NONE:
                mesh.previous_corner[after] = before
        mesh.free_rows[mesh.free_count[0]] = row
        mesh.free_count[0] += 1

    rows = np.empty(len(coming), np.int64)
    for index in range(len(coming)):
        mesh.free_count[0] -= 1
        rows[index] = row = mesh.free_rows[mesh.free_count[0]]
        for k in range(4):
            mesh.tetrahedra[row, k] = vertex = coming[index, k]
            corner, after = 4 * row + k, mesh.first_corner[vertex]
            mesh.previous_corner[corner], mesh.next_corner[corner] = NONE, after
            if after != NONE:
                mesh.previous_corner[after] = corner
            mesh.first_corner[vertex] = corner
    mesh.walk_start[0] = coming[0, 0]
    return rows
