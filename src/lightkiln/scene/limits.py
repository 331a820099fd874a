"""The most that a scene may hold. Each is checked before the memory for it is taken."""

from pathlib import Path

from lightkiln.errors import LightkilnError

MAX_TRIANGLES = 200_000_000
MAX_VERTICES = 600_000_000
MAX_INSTANCES = 10_000_000
MAX_NODES = 5_000_000
MAX_POLYGON_CORNERS = 100_000
MAX_TEXELS = 2**32
MAX_COORDINATE = 1e12


def check_limit(path: Path, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise LightkilnError(f"{path}: has {count:,} {things}; the limit is {limit:,}")
