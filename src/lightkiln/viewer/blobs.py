"""The page's binary data, compressed and stored as text. `scripts/blobs.js` reads it back."""

import base64
import zlib
from typing import Any

import numpy as np


class Blobs:
    def __init__(self) -> None:
        self.texts: list[str] = []

    @property
    def size(self) -> int:
        """The bytes that they add to the page."""
        return sum(map(len, self.texts))

    def add_file(self, data: bytes) -> int:
        """For data that is compressed already. Returns its number."""
        self.texts.append(base64.b64encode(data).decode("ascii"))
        return len(self.texts) - 1

    def add_rows(self, rows: np.ndarray, dtype: str) -> dict[str, Any]:
        """Stores every row's first byte, then every second, since like bytes compress better."""
        values = np.ascontiguousarray(rows, dtype)
        stride = values[:1].nbytes or 1
        planes = values.reshape(-1).view(np.uint8).reshape(-1, stride).T
        return {"number": self.add_file(zlib.compress(planes.tobytes())), "stride": stride}
