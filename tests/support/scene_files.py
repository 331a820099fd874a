"""Writing small glTF files and pictures, and damaging any file."""

import base64
import io
import json
import struct

import numpy as np
from hypothesis import strategies as st
from PIL import Image

TRIANGLE = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]], "f4")
UVS = np.array([[0, 0], [1, 0], [0, 1]], "f4")
PIXELS = np.array([[[255, 0, 0, 255], [0, 255, 0, 0]], [[0, 0, 255, 255], [9, 9, 9, 99]]], "u1")

_COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125}
_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}

edits = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 255)), min_size=1, max_size=4)


def damaged(data, changes):
    data = bytearray(data)
    for place, value in changes:
        data[place % len(data)] = value
    return bytes(data)


def picture(pixels=PIXELS, kind="PNG", **options):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, kind, **options)
    return file.getvalue()


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def corners(scene):
    return scene.vertices[scene.triangles]


def area_vectors(scene):
    a, b, c = corners(scene).transpose(1, 0, 2)
    return np.cross(b - a, c - a) / 2


class Gltf:
    """One triangle under one node with one material, for a test to change."""

    def __init__(self, positions=TRIANGLE):
        self.binary = b""
        self.json = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}]}
        self.attributes = {"POSITION": self.accessor(positions)}
        self.primitive = {"attributes": self.attributes, "material": 0}
        self.node, self.material = {"mesh": 0}, {}
        self.add("meshes", {"primitives": [self.primitive]})
        self.add("nodes", self.node)
        self.add("materials", self.material)

    def add(self, collection, item):
        self.json.setdefault(collection, []).append(item)
        return len(self.json[collection]) - 1

    def root(self, **node):
        self.json["scenes"][0]["nodes"].append(number := self.add("nodes", node))
        return number

    def view(self, data, **fields):
        view = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)}
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", view | fields)

    def accessor(self, values, dtype=None, **fields):
        values = np.asarray(values, dtype).reshape(len(values), -1)
        accessor = {
            "bufferView": self.view(values.tobytes()),
            "componentType": _COMPONENTS.get(values.dtype.name, 5126),
            "type": _TYPES[values.shape[1]],
            "count": len(values),
        }
        return self.add("accessors", accessor | fields)

    def texture(self, image=None, **fields):
        source = self.add("images", image or {"bufferView": self.view(picture())})
        self.attributes.setdefault("TEXCOORD_0", self.accessor(UVS))
        return {"index": self.add("textures", {"source": source} | fields)}

    def paint(self, image=None, **fields):
        slot = self.texture(image, **fields)
        self.material["pbrMetallicRoughness"] = {"baseColorTexture": slot}
        return slot

    def text(self, uri=None):
        buffer = {"byteLength": len(self.binary)} | ({"uri": uri} if uri else {})
        return json.dumps({"buffers": [buffer]} | self.json)

    def glb(self):
        text = self.text().encode()
        text += b" " * (-len(text) % 4)
        chunks = [(b"JSON", text), (b"BIN\0", self.binary)]
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def save(self, folder):
        (folder / "scene.glb").write_bytes(self.glb())
        return folder / "scene.glb"
