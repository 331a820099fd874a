"""An OBJ file as a scene."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.text import decode, read_narrow
from lightkiln.maths.colour import srgb_to_linear
from lightkiln.progress import warn
from lightkiln.scene.limits import MAX_COORDINATE, MAX_POLYGON_CORNERS, MAX_TRIANGLES, check_limit
from lightkiln.scene.meshes import ONE_COPY, Contents, Mesh, Part
from lightkiln.scene.model import NO_MATERIAL, Material
from lightkiln.scene.obj.library import Library, is_placeholder
from lightkiln.scene.obj.materials import (
    BAKED_MAPS,
    MappedMaterial,
    MaterialReader,
    mapped_uvs,
)
from lightkiln.scene.obj.polygons import triangulate
from lightkiln.scene.obj.statements import (
    Statements,
    join_continuations,
    parse_corners,
    parse_floats,
    sort_statements,
)

_Indexed = tuple[np.ndarray, np.ndarray]
"""A table, and the row of it that each corner uses."""

_MATERIAL_LINE = re.compile(rb"\n[ \t]*(mtllib|usemtl)(?![^ \t\n])([^\n]*)", re.I)
_UNDERSTOOD = {
    *(b"v", b"vt", b"f", b"usemtl", b"mtllib", b"vn", b"vp", b"o", b"g", b"s", b"mg", b"l", b"p"),
    *(
        b"usemap",
        b"maplib",
        b"lod",
        b"bevel",
        b"c_interp",
        b"d_interp",
        b"shadow_obj",
        b"trace_obj",
    ),
}


def read_obj(path: Path) -> Contents:
    found = sort_statements(join_continuations(read_narrow(path)))
    faces, uses = found[b"f"], found[b"usemtl"]
    library = Library(path, found[b"mtllib"].rows, bool(uses.rows))
    positions, colours = _vertices(path, found[b"v"])
    corners, corner_uvs, corner_normals, counts = parse_corners(path, faces)
    check_limit(path, int(counts.max(initial=0)), MAX_POLYGON_CORNERS, "corners in one face")
    check_limit(path, int(np.maximum(counts - 2, 0).sum()), MAX_TRIANGLES, "triangles")
    owners = np.repeat(np.arange(len(counts)), counts)
    corners = _resolve(path, faces, owners, corners, found[b"v"], "vertex")
    if (wild := ~(np.abs(positions) <= MAX_COORDINATE).all(axis=1)[corners]).any():
        cause = f"is NaN, infinite or beyond ±{MAX_COORDINATE:g}"
        raise found[b"v"].error(path, corners[wild][0], cause)
    normals = _normals(path, found[b"vn"], faces, owners, corner_normals)
    triangles, polygons = triangulate(positions, corners, counts)

    # Faces before the first `usemtl` have no material.
    names = [b"", *(row.strip() for row in uses.rows)]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    chosen = np.array([numbers[name] for name in names])[np.searchsorted(uses.lines, faces.lines)]
    materials = _materials(path, library, list(numbers), colours is not None)
    uvs = np.zeros((0, 2))
    if any(mapped.is_textured for mapped in materials):
        uvs = _texture_coordinates(path, found[b"vt"])

    objects, object_of = _objects(found, faces)
    keys = (object_of * len(numbers) + chosen)[polygons]
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    parts: dict[int, list[Part]] = defaultdict(list)
    for key, group in zip(distinct.tolist(), np.split(triangles[order], starts[1:]), strict=False):
        mapped, own = materials[key % len(numbers)], parts[key // len(numbers)]
        textured = bool(len(uvs) and mapped.is_textured)
        unwrapped = (corner_uvs[group] != 0).all(axis=1) & textured
        if len(plain := group[~unwrapped]):
            own.append(_part(mapped, positions, colours, corners[plain], _rows(normals, plain)))
        if len(rest := group[unwrapped]):
            at = _resolve(path, faces, owners[rest], corner_uvs[rest], found[b"vt"], "vt")
            shape = corners[rest], _rows(normals, rest), (uvs, at)
            own.append(_part(mapped, positions, colours, *shape))
    _warn_of_unread(path, found)
    return Contents([Mesh(objects[index], tuple(own), ONE_COPY) for index, own in parts.items()])


def _objects(
    found: Mapping[bytes, Statements], faces: Statements
) -> tuple[list[tuple[str, ...]], np.ndarray]:
    """The names of each pairing of a group with an object, and the pairing of each face."""
    marks = sorted(
        (line, key, decode(row).strip())
        for key in (b"o", b"g")
        for line, row in zip(found[key].lines, found[key].rows, strict=True)
    )
    numbers: dict[tuple[str, ...], int] = {(): 0}
    current, owner = [0], ""
    for _, key, name in marks:
        owner = name if key == b"o" else owner
        names = tuple(dict.fromkeys(filter(None, (name, owner))))
        current.append(numbers.setdefault(names, len(numbers)))
    return list(numbers), np.array(current)[np.searchsorted([m[0] for m in marks], faces.lines)]


def obj_files(path: Path) -> tuple[list[Path], bool]:
    """The files that are there, and whether every texture that a bake reads is among them."""
    lines = _MATERIAL_LINE.findall(b"\n" + join_continuations(read_narrow(path)))
    mtllibs, names = (
        [text.strip() for key, text in lines if key.lower() == wanted]
        for wanted in (b"mtllib", b"usemtl")
    )
    library = Library(path, mtllibs, bool(names))
    used = [item for name in dict.fromkeys(names) for item in library.find(name)[:1]]
    textures = (item.texture(key) for item in library.definitions for key in item.map_keys())
    whole = not any(item.lost_texture(key) for item in used for key in BAKED_MAPS)
    return [*library.files, *(texture.file for texture in textures if texture)], whole


def _vertices(path: Path, statements: Statements) -> tuple[np.ndarray, np.ndarray | None]:
    values, counts = parse_floats(path, statements)
    if (odd := ~np.isin(counts, (3, 4, 6, 7))).any():
        raise statements.error(path, int(odd.argmax()), "must be x y z, or x y z r g b")
    starts = (np.cumsum(counts) - counts)[:, None]
    positions, painted = values[starts + np.arange(3)], counts >= 6
    if not painted.any():
        return positions, None
    encoded = values[starts[painted] + np.arange(3, 6)]
    colours = np.ones((len(positions), 4))
    colours[painted, :3] = srgb_to_linear(encoded / (255 if (encoded > 2).any() else 1))
    return positions, colours


def _texture_coordinates(path: Path, statements: Statements) -> np.ndarray:
    values, counts = parse_floats(path, statements)
    if (odd := (counts < 1) | (counts > 3)).any():
        raise statements.error(path, int(odd.argmax()), "must be u v")
    starts = np.cumsum(counts) - counts
    return np.stack([values[starts], np.where(counts > 1, values[starts + (counts > 1)], 0)], 1)


def _normals(
    path: Path, statements: Statements, faces: Statements, owners: np.ndarray, written: np.ndarray
) -> _Indexed | None:
    """Only pictures use them, so faults in them do not stop a bake."""
    if not (statements.rows and (given := written != 0).any()):
        return None
    try:
        values, counts = parse_floats(path, statements)
        if (counts != 3).any():
            raise statements.error(path, int((counts != 3).argmax()), "must be x y z")
        at = np.full(len(written), len(counts))
        at[given] = _resolve(path, faces, owners[given], written[given], statements, "vn")
    except LightkilnError as error:
        warn(f"{error}; pictures use the faces' own normals")
        return None
    return np.vstack([values.reshape(-1, 3), np.zeros(3)]), at


def _rows(indexed: _Indexed | None, rows: np.ndarray) -> _Indexed | None:
    return indexed and (indexed[0], indexed[1][rows])


def _resolve(
    path: Path,
    faces: Statements,
    owners: np.ndarray,
    written: np.ndarray,
    targets: Statements,
    what: str,
) -> np.ndarray:
    """Indices from 0. A negative one counts back from its face's place in the file."""
    indices = written - 1
    if (backward := written < 0).any():
        lines = np.asarray(faces.lines)[owners[backward]]
        indices[backward] = written[backward] + np.searchsorted(targets.lines, lines)
    if (outside := (indices < 0) | (indices >= len(targets.rows))).any():
        cause = f"uses {what} {written[outside][0]}, but the file has 1 to {len(targets.rows)}"
        raise faces.error(path, owners[outside][0], cause)
    return indices


def _part(
    mapped: MappedMaterial,
    positions: np.ndarray,
    colours: np.ndarray | None,
    corners: np.ndarray,
    normals: _Indexed | None,
    unwrapping: _Indexed | None = None,
) -> Part:
    """One vertex for each pairing of a position with a texture coordinate and a normal."""
    keys = corners.ravel()
    for table, at in filter(None, (unwrapping, normals)):
        keys = np.unique(keys * len(table) + at.ravel(), return_inverse=True)[1]
    _, firsts, triangles = np.unique(keys, return_index=True, return_inverse=True)
    vertices = corners.ravel()[firsts]
    uvs, turned = (
        None if each is None else each[0][each[1].ravel()[firsts]] for each in (unwrapping, normals)
    )
    return Part(
        positions[vertices],
        triangles.reshape(-1, 3),
        mapped.material,
        mapped_uvs(mapped.base_map, uvs),
        mapped_uvs(mapped.emission_map, uvs),
        None if colours is None else colours[vertices],
        turned,
        mapped_uvs(mapped.normal_map, uvs),
    )


def _materials(
    path: Path, library: Library, names: list[bytes], painted: bool
) -> list[MappedMaterial]:
    reader, materials = MaterialReader(path), []
    plain = MappedMaterial(Material("default") if painted else NO_MATERIAL)
    for name in names:
        definitions = library.find(name)
        wordings = {
            frozenset((key, text) for key, (text, _) in item.statements.items())
            for item in definitions
        }
        if len(wordings) > 1:
            warn(f"{definitions[0].label} is defined more than once; the first is used")
        materials.append(reader.read(definitions[0]) if definitions else plain)
    if not library.files and (lost := [name for name in names if not is_placeholder(name)]):
        warn(
            f"{path}: uses material {decode(lost[0])!r} but has no mtllib line to name its .mtl "
            "file, so it is plain grey"
        )
    return materials


def _warn_of_unread(path: Path, found: Mapping[bytes, Statements]) -> None:
    unread = [key for key in found if key not in _UNDERSTOOD and not key.startswith(b"#")]
    if b"surf" in unread:
        warn(f"{path}: its NURBS surfaces are left out; export them as polygons")
    elif unread:
        count, first = sum(len(found[key].lines) for key in unread), found[unread[0]].lines[0]
        warn(
            f"{path}: line {first}: {decode(unread[0])[:40]!r} is not understood; "
            f"{count:,} such lines are left out"
        )
