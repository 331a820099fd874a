"""Typed arrays out of glTF buffers."""

from collections.abc import Collection

import numpy as np

from lightkiln.scene.gltf.document import Document
from lightkiln.scene.gltf.entry import Entry

_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_INDEX_COMPONENTS = (5121, 5123, 5125)
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
# An accessor with no buffer view is zeros, so no file size bounds its count.
_MOST_UNSTORED_ROWS = 2**20


def read_floats(
    document: Document,
    accessor: Entry,
    types: Collection[str],
    rows: int | None = None,
    decoded: np.ndarray | None = None,
) -> np.ndarray:
    """float64 [count, width]. `rows` is the count it must have; `decoded` is Draco's data."""
    width = _WIDTHS[accessor.choice("type", types)]
    values = _read(document, accessor, width, rows) if decoded is None else decoded
    if values.shape != (len(values) if rows is None else rows, width):
        raise accessor.error("does not match the other attributes of its mesh in size")
    if values.dtype.kind in "iu" and accessor.flag("normalized", False):
        return np.maximum(values / np.iinfo(values.dtype).max, -1.0)
    return values.astype(np.float64)


def read_indices(document: Document, accessor: Entry) -> np.ndarray:
    accessor.choice("type", ["SCALAR"])
    accessor.choice("componentType", _INDEX_COMPONENTS)
    return _read(document, accessor, 1, None)[:, 0].astype(np.int64)


def _read(document: Document, accessor: Entry, width: int, rows: int | None) -> np.ndarray:
    count = accessor.integer("count")
    dtype = np.dtype(_COMPONENTS[accessor.choice("componentType", _COMPONENTS)])
    if "bufferView" in accessor:
        values = _stored(document, accessor, dtype, count, width)
    elif count > (_MOST_UNSTORED_ROWS if rows is None else rows):
        raise accessor.error(f"claims {count:,} elements but stores none")
    elif rows is None and "sparse" not in accessor:
        raise accessor.error("has no data")
    else:
        values = np.zeros((count, width), dtype)
    if sparse := accessor.child("sparse"):
        changed, indices = sparse.integer("count"), sparse.child("indices")
        index_type = np.dtype(_COMPONENTS[indices.choice("componentType", _INDEX_COMPONENTS)])
        where = _stored(document, indices, index_type, changed, 1)[:, 0]
        if changed and where.max() >= count:
            raise sparse.error(f"changes element {where.max():,} of {count:,}")
        values = values.copy()
        values[where] = _stored(document, sparse.child("values"), dtype, changed, width)
    return values


def _stored(
    document: Document, owner: Entry, dtype: np.dtype, count: int, width: int
) -> np.ndarray:
    view, data = (
        document.follow(owner, "bufferView", "bufferViews"),
        document.view(owner.integer("bufferView")),
    )
    size, start = dtype.itemsize * width, owner.integer("byteOffset", 0)
    stride = view.integer("byteStride", 0) or size
    if stride < size:
        raise view.error(f"has byteStride {stride} for elements of {size} bytes")
    if not count:
        return np.zeros((0, width), dtype)
    if start + (count - 1) * stride + size > len(data):
        raise owner.error(f"claims {count:,} elements, more than {len(data):,} bytes can hold")
    return np.ndarray((count, width), dtype, data, start, (stride, dtype.itemsize))
