"""Draco and meshopt geometry. Their libraries load only for a file that uses them."""

import numpy as np

from lightkiln.scene.gltf.entry import Entry

MESHOPT_EXTENSIONS = ("EXT_meshopt_compression", "KHR_meshopt_compression")

_VERTEX_STRIDES = range(4, 257, 4)
_FILTER_STRIDES = {
    "NONE": _VERTEX_STRIDES,
    "EXPONENTIAL": _VERTEX_STRIDES,
    "OCTAHEDRAL": (4, 8),
    "QUATERNION": (8,),
    "COLOR": (4, 8),
}
# The best that each mode can compress: bytes, or else indices, for a stored byte.
_MOST_PER_BYTE = {"ATTRIBUTES": 1024, "TRIANGLES": 3, "INDICES": 1}


def decode_draco(packed: Entry, data: memoryview) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Indices, and each attribute by its glTF name."""
    import DracoPy

    try:
        mesh = DracoPy.decode(bytes(data))
        stored = {item["unique_id"]: item["data"] for item in mesh.attributes}
        indices = np.asarray(getattr(mesh, "faces", ()), np.int64).ravel()
    except Exception as error:  # DracoPy raises the base class.
        raise packed.error(f"holds damaged Draco data: {error}") from error
    numbers = packed.child("attributes")
    attributes = {name: stored.get(numbers.integer(name)) for name in numbers.fields}
    if absent := [name for name, values in attributes.items() if values is None]:
        raise packed.error(f"lacks the attribute {absent[0]} in its Draco data")
    return indices, {name: np.asarray(values) for name, values in attributes.items()}


def decode_meshopt(packed: Entry, data: memoryview) -> memoryview:
    import meshopt

    mode, count = packed.choice("mode", _MOST_PER_BYTE), packed.integer("count")
    kind = packed.choice("filter", _FILTER_STRIDES, "NONE")
    stride = packed.integer("byteStride")
    strides = _FILTER_STRIDES[kind] if mode == "ATTRIBUTES" else (2, 4)
    if stride not in strides or (mode == "TRIANGLES" and count % 3):
        raise packed.error(f"has a count or byteStride that mode {mode} does not allow")
    if count * (stride if mode == "ATTRIBUTES" else 1) > _MOST_PER_BYTE[mode] * len(data):
        raise packed.error(f"claims {count:,} elements, more than {len(data):,} bytes can hold")
    try:
        rows = meshopt.decode_gltf_buffer(bytes(data), count, stride, mode, kind)
    except (RuntimeError, ValueError) as error:
        raise packed.error(f"holds damaged meshopt data: {error}") from error
    return rows.view(np.uint8).ravel().data
