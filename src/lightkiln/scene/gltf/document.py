"""The glTF container: its JSON, and the bytes that the JSON points to."""

import base64
import json
import re
import struct
from pathlib import Path
from typing import BinaryIO
from urllib.parse import unquote_to_bytes

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head, read_whole
from lightkiln.formats.text import decode, read_text, spellings
from lightkiln.scene.gltf.compression import MESHOPT_EXTENSIONS, decode_meshopt
from lightkiln.scene.gltf.entry import Entry
from lightkiln.scene.references import find_file, require_file

GLB_SIGNATURE = b"glTF"

# These change only the gloss or the motion of a scene, which a diffuse bake does not see.
_HARMLESS_MATERIALS = (
    *("anisotropy", "clearcoat", "dispersion", "ior", "iridescence"),
    *("sheen", "specular", "variants", "volume"),
)
_KNOWN_EXTENSIONS = {
    *MESHOPT_EXTENSIONS,
    *("KHR_draco_mesh_compression", "KHR_mesh_quantization", "EXT_mesh_gpu_instancing"),
    *("KHR_lights_punctual", "KHR_node_visibility", "KHR_animation_pointer", "KHR_xmp_json_ld"),
    *("KHR_texture_transform", "KHR_texture_basisu", "EXT_texture_webp", "MSFT_texture_dds"),
    *("KHR_materials_emissive_strength", "KHR_materials_transmission"),
    *("KHR_materials_diffuse_transmission", "KHR_materials_unlit"),
    *(f"KHR_materials_{name}" for name in ("pbrSpecularGlossiness", *_HARMLESS_MATERIALS)),
}


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._binary_chunk: tuple[int, int] | None = None
        self._buffers: dict[int, memoryview] = {}
        self._views: dict[int, memoryview] = {}
        is_binary = read_head(path, 4) == GLB_SIGNATURE
        self.root = Entry(path, "", self._parse(self._open_glb() if is_binary else read_text(path)))
        self._check_support()

    def follow(self, entry: Entry, key: str, collection: str) -> Entry:
        return self.root.item(collection, entry.integer(key))

    def view(self, index: int) -> memoryview:
        """A buffer view's bytes, decompressed."""
        if index not in self._views:
            view = self.root.item("bufferViews", index)
            packed = next(filter(None, map(view.extension, MESHOPT_EXTENSIONS)), None)
            stored = self._slice(packed or view)
            self._views[index] = decode_meshopt(packed, stored) if packed else stored
        return self._views[index]

    def content(self, entry: Entry, what: str) -> bytes:
        """What the `uri` of a buffer or image leads to."""
        if file := self.file_of(entry, what):
            return read_whole(file)
        kind, _, payload = entry.text("uri").partition(",")
        try:
            data = unquote_to_bytes(payload)
            if not kind.endswith(";base64"):
                return data
            data = b"".join(data.split()).rstrip(b"=")
            return base64.b64decode(data + b"=" * (-len(data) % 4), b"-_", validate=True)
        except ValueError:
            raise entry.error("has a damaged data URI") from None

    def file_of(self, entry: Entry, what: str, *, needed: bool = True) -> Path | None:
        """None if the bytes are embedded, or are missing and not needed."""
        uri = entry.text("uri", "")
        if "uri" not in entry or uri[:5].lower() == "data:":
            return None
        uri = re.sub(r"(?i)^file://(/(?=[a-z]:))?", "", uri)
        if needed and re.match(r"(?i)[a-z][a-z0-9+.-]+://", uri):
            raise entry.error(f"is at {uri}; download it, and refer to it by a relative path")
        # Not every exporter escapes a percent sign.
        names = [*spellings(unquote_to_bytes(uri.encode(errors="replace"))), uri]
        return require_file(self.path, names, what) if needed else find_file(self.path, names)

    def lacks(self, image: Entry) -> bool:
        """Whether the image is in a file of its own, which is not there."""
        embedded = image.text("uri", "data:")[:5].lower() == "data:"
        return not embedded and not self.file_of(image, "texture", needed=False)

    def _slice(self, view: Entry) -> memoryview:
        buffer = self._buffer(view.integer("buffer"))
        start, length = view.integer("byteOffset", 0), view.integer("byteLength")
        if start + length > len(buffer):
            raise view.error(f"ends at byte {start + length:,} of a buffer of {len(buffer):,}")
        return buffer[start : start + length]

    def _buffer(self, index: int) -> memoryview:
        if index not in self._buffers:
            buffer = self.root.item("buffers", index)
            if "uri" in buffer:
                data = self.content(buffer, "buffer")
            elif index == 0 and self._binary_chunk:
                with self.path.open("rb") as file:
                    file.seek(self._binary_chunk[0])
                    data = file.read(self._binary_chunk[1])
            else:
                raise buffer.error("has no data")
            if len(data) < (claimed := buffer.integer("byteLength")):
                holder = self.file_of(buffer, "buffer") or "it"
                raise buffer.error(f"is truncated: {holder} has {len(data):,} of {claimed:,} bytes")
            self._buffers[index] = memoryview(data)
        return self._buffers[index]

    def _open_glb(self) -> str:
        size = self.path.stat().st_size
        with self.path.open("rb") as file:
            version, claimed = struct.unpack("<4xII", file.read(12).ljust(12, b"\0"))
            if size < max(claimed, 20):
                raise LightkilnError(
                    f"{self.path}: is truncated: it has {size:,} of {max(claimed, 20):,} bytes"
                )
            if version != 2:
                raise LightkilnError(f"{self.path}: is glTF {version}; export it as glTF 2.0")
            kind, length = self._chunk_header(file, size)
            if kind != b"JSON":
                raise LightkilnError(f"{self.path}: is damaged: its first chunk is not JSON")
            text = decode(file.read(length).rstrip(b"\0")).removeprefix("\ufeff")
            while file.tell() + 8 <= claimed and self._binary_chunk is None:
                kind, length = self._chunk_header(file, size)
                if kind == b"BIN\0":
                    self._binary_chunk = file.tell(), length
                file.seek(length, 1)
        return text

    def _chunk_header(self, file: BinaryIO, size: int) -> tuple[bytes, int]:
        length, kind = struct.unpack("<I4s", file.read(8))
        if file.tell() + length > size:
            raise LightkilnError(
                f"{self.path}: is truncated: a chunk claims {length:,} bytes of a file of {size:,}"
            )
        return kind, length

    def _parse(self, text: str) -> dict[str, object]:
        try:
            fields = json.loads(text, strict=False)
        except RecursionError:
            raise LightkilnError(f"{self.path}: its JSON is nested too deeply") from None
        except ValueError as error:
            raise LightkilnError(f"{self.path}: is not glTF, or is damaged: {error}") from None
        if not isinstance(fields, dict) or "asset" not in fields:
            raise LightkilnError(f"{self.path}: is JSON but not glTF: it has no `asset`")
        return fields

    def _check_support(self) -> None:
        version = str(self.root.child("asset").fields.get("version", "2.0"))
        if version.partition(".")[0] != "2":
            raise LightkilnError(f"{self.path}: is glTF {version:.20}; export it as glTF 2.0")
        required = {str(name) for name in self.root.items("extensionsRequired")}
        if unknown := sorted(required - _KNOWN_EXTENSIONS):
            raise LightkilnError(
                f"{self.path}: requires the glTF extension {', '.join(unknown)}, which is not "
                "supported; export the scene without it"
            )
