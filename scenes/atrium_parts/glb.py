"""Just enough of a binary glTF writer for the demo scene."""

import io
import json
import math
import struct
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image

from atrium_parts.solids import Point

Shape = list[tuple["Paint", np.ndarray]]
_COMPONENT_TYPES = {"<u2": 5123, "<f4": 5126}
_VERTICES, _INDICES = 34962, 34963


@dataclass(frozen=True, eq=False)
class Paint:
    name: str
    colour: Point = (1.0, 1.0, 1.0)
    texture: np.ndarray | None = None
    tile_metres: float = 1.0
    emission: Point = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Place:
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    quarter_turns: float = 0


class Glb:
    def __init__(self) -> None:
        self._lists: dict[str, list[Any]] = defaultdict(list)
        self._buffer = bytearray()
        self._materials: dict[Paint, int] = {}
        self._lights: list[dict[str, Any]] = []

    def add(self, name: str, shape: Shape, places: Iterable[Place] = (Place(),)) -> None:
        """One mesh, shown at each of `places`."""
        solids = defaultdict(list)
        for paint, solid in shape:
            solids[paint].append(solid)
        primitives = [self._primitive(p, np.concatenate(parts)) for p, parts in solids.items()]
        mesh = self._append("meshes", name=name, primitives=primitives)
        for place in places:
            position, rotation = (place.x, place.y, place.z), place.quarter_turns * math.pi / 2
            self._node(name, position, _quaternion(rotation, 0), mesh=mesh)

    def add_camera(self, name: str, position: Point, target: Point, degrees: float) -> None:
        lens = {"yfov": round(math.radians(degrees), 6), "aspectRatio": 16 / 9, "znear": 0.05}
        camera = self._append("cameras", name=name, type="perspective", perspective=lens)
        self._node(name, position, _facing(np.subtract(target, position)), camera=camera)

    def add_sun(self, direction: Point, colour: Point, intensity: float) -> None:
        light = {"KHR_lights_punctual": {"light": len(self._lights)}}
        self._lights.append({"type": "directional", "color": colour, "intensity": intensity})
        self._node("sun", (0, 0, 0), _facing(np.array(direction)), extensions=light)

    def to_bytes(self) -> bytes:
        document = {
            "asset": {"version": "2.0", "generator": "lightkiln scenes/make_atrium.py"},
            "extensionsUsed": ["KHR_lights_punctual", "KHR_materials_emissive_strength"],
            "extensions": {"KHR_lights_punctual": {"lights": self._lights}},
            "scene": 0,
            "scenes": [{"name": "atrium", "nodes": list(range(len(self._lists["nodes"])))}],
            "buffers": [{"byteLength": len(self._buffer)}],
            **self._lists,
        }
        text = json.dumps(document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        body = struct.pack("<I4s", len(text), b"JSON") + text
        body += struct.pack("<I4s", len(self._buffer), b"BIN\0") + self._buffer
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def _append(self, kind: str, /, **fields: Any) -> int:
        self._lists[kind].append(fields)
        return len(self._lists[kind]) - 1

    def _node(self, name: str, position: Point, rotation: list[float], **fields: Any) -> None:
        translation = [round(float(value), 5) for value in position]
        self._append("nodes", name=name, translation=translation, rotation=rotation, **fields)

    def _primitive(self, paint: Paint, corners: np.ndarray) -> dict[str, Any]:
        """No normals are stored: glTF then asks for flat ones, which light transport uses too."""
        if paint.texture is not None:
            corners = np.dstack([corners, _box_projection(corners) / paint.tile_metres])
        # Rounding keeps the last bits of sine and cosine, which vary by machine, out of the file.
        rows = np.round(corners.reshape(-1, corners.shape[-1]) * 2**14) / 2**14 + 0.0
        vertices, indices = np.unique(rows.astype("<f4"), axis=0, return_inverse=True)
        if len(vertices) >= 0xFFFF:
            raise ValueError(f"{paint.name}: too many vertices for 16-bit indices")
        positions = vertices[:, :3]
        bounds = {"min": positions.min(axis=0).tolist(), "max": positions.max(axis=0).tolist()}
        attributes = {"POSITION": self._accessor(positions, "VEC3", _VERTICES, **bounds)}
        if paint.texture is not None:
            attributes["TEXCOORD_0"] = self._accessor(vertices[:, 3:], "VEC2", _VERTICES)
        return {
            "attributes": attributes,
            "indices": self._accessor(indices.ravel().astype("<u2"), "SCALAR", _INDICES),
            "material": self._material(paint),
        }

    def _accessor(self, values: np.ndarray, kind: str, target: int, **fields: Any) -> int:
        return self._append(
            "accessors",
            bufferView=self._view(values.tobytes(), target=target),
            componentType=_COMPONENT_TYPES[values.dtype.str],
            count=len(values),
            type=kind,
            **fields,
        )

    def _view(self, data: bytes, **fields: Any) -> int:
        offset = len(self._buffer)
        self._buffer += data + bytes(-len(data) % 4)
        return self._append(
            "bufferViews", buffer=0, byteOffset=offset, byteLength=len(data), **fields
        )

    def _material(self, paint: Paint) -> int:
        if paint not in self._materials:
            surface: dict[str, Any] = {"baseColorFactor": [*paint.colour, 1], "metallicFactor": 0}
            if paint.texture is not None:
                view = self._view(_png(paint.texture))
                image = self._append("images", bufferView=view, mimeType="image/png")
                surface["baseColorTexture"] = {"index": self._append("textures", source=image)}
            fields: dict[str, Any] = {"name": paint.name, "pbrMetallicRoughness": surface}
            if peak := max(paint.emission):
                strength = {"emissiveStrength": peak}
                fields["emissiveFactor"] = [value / peak for value in paint.emission]
                fields["extensions"] = {"KHR_materials_emissive_strength": strength}
            self._materials[paint] = self._append("materials", **fields)
        return self._materials[paint]


def _box_projection(corners: np.ndarray) -> np.ndarray:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    axes = np.array([[2, 1], [0, 2], [0, 1]])[np.abs(normals).argmax(axis=1)]
    return np.take_along_axis(corners, axes[:, None, :], axis=2)


def _png(linear: np.ndarray) -> bytes:
    encoded = 1.055 * np.clip(linear, 0.0031308, 1) ** (1 / 2.4) - 0.055
    file = io.BytesIO()
    Image.fromarray(np.round(255 * encoded).astype(np.uint8)).save(file, "PNG", optimize=True)
    return file.getvalue()


def _facing(direction: np.ndarray) -> list[float]:
    """The rotation that turns -Z to `direction` and keeps the horizon level."""
    x, y, z = direction
    return _quaternion(math.atan2(-x, -z), math.atan2(y, math.hypot(x, z)))


def _quaternion(yaw: float, pitch: float) -> list[float]:
    sy, cy, sp, cp = (f(angle / 2) for angle in (yaw, pitch) for f in (math.sin, math.cos))
    return [round(value, 9) for value in (cy * sp, sy * cp, -sy * sp, cy * cp)]
