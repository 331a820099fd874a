"""Draco and meshopt geometry. Their libraries load only for a file that uses them."""

import numpy as np

from lightkiln.scene.gltf.entry import Entry

MESHOPT_EXTENSIONS = ("EXT_meshopt_compression", "KHR_meshopt_compression")

# meshoptimizer aborts the process on a stride that it does not expect.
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
    import meshoptimizer

    mode, count = packed.choice("mode", _MOST_PER_BYTE), packed.integer("count")
    kind = packed.choice("filter", _FILTER_STRIDES, "NONE")
    stride = packed.integer("byteStride")
    strides = _FILTER_STRIDES[kind] if mode == "ATTRIBUTES" else (2, 4)
    if stride not in strides or (mode == "TRIANGLES" and count % 3):
        raise packed.error(f"has a count or byteStride that mode {mode} does not allow")
    if count * (stride if mode == "ATTRIBUTES" else 1) > _MOST_PER_BYTE[mode] * len(data):
        raise packed.error(f"claims {count:,} elements, more than {len(data):,} bytes can hold")
    try:
        if mode == "ATTRIBUTES":
            rows = meshoptimizer.decode_vertex_buffer(count, stride, data)
            return _unfiltered(rows.view(np.uint8).ravel(), kind, count, stride).data
        is_list = mode == "TRIANGLES"
        read = meshoptimizer.decode_index_buffer if is_list else meshoptimizer.decode_index_sequence
        return read(count, 4, data).astype(f"<u{stride}").view(np.uint8).data
    except (RuntimeError, ValueError) as error:
        raise packed.error(f"holds damaged meshopt data: {error}") from error


def _unfiltered(data: np.ndarray, kind: str, count: int, stride: int) -> np.ndarray:
    import meshoptimizer

    if kind == "NONE":
        return data
    if kind == "COLOR":
        return _rgba_of_ycocg(data, stride // 4)
    undo = {
        "EXPONENTIAL": meshoptimizer.decode_filter_exp,
        "OCTAHEDRAL": meshoptimizer.decode_filter_oct,
        "QUATERNION": meshoptimizer.decode_filter_quat,
    }
    return undo[kind](data, count, stride)


def _rgba_of_ycocg(data: np.ndarray, size: int) -> np.ndarray:
    """The one filter that the Python package lacks. Alpha's top set bit marks the precision."""
    y, _, _, alpha = data.view(f"<u{size}").reshape(-1, 4).T.astype(np.int64)
    _, orange, green, _ = data.view(f"<i{size}").reshape(-1, 4).T.astype(np.int64)
    full = (1 << np.frexp(np.maximum(alpha, 1))[1].astype(np.int64)) - 1
    rgba = [y + orange - green, y + green, y - orange - green, (alpha << 1) & full | alpha & 1]
    scaled = np.clip(np.stack(rgba, axis=1) / full[:, None], 0, 1) * (256**size - 1)
    return np.rint(scaled).astype(f"<u{size}").view(np.uint8).ravel()
