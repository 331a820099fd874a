"""The current project's bake, cut into the blocks of its checkpoint."""

import pickle
from collections.abc import Iterable
from typing import Any

from lightkiln.bake.bake import blocks_of, open_checkpoint, prepared_points
from lightkiln.bake.points import Points
from lightkiln.errors import LightkilnError
from lightkiln.progress import progress
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.setup import open_tracer


class ShardedBake:
    def __init__(self) -> None:
        settings = read_section("bake", BakeParams)
        if settings.backend != "embedded" or settings.data is not None:
            raise LightkilnError(
                f"{layout.PARAMS}: only the embedded baker's work can be sharded; set "
                "bake.backend to embedded, and bake.data to null"
            )
        path, lighting = read_scene()
        tracer = open_tracer(path, lighting)
        self.scene = tracer.scene, tracer.sky
        self._points = prepared_points(tracer, lighting, settings)
        self._recipe = lighting, settings.spp, settings.seed
        folder = layout.CHECKPOINTS / "bake"
        self._checkpoint = open_checkpoint(folder, tracer, self._points, *self._recipe)
        blocks = blocks_of(len(self._points), settings.spp)
        self.pending = [rows for rows in blocks if self._checkpoint.load(rows) is None]

    def pack(self, rows: slice) -> bytes:
        """As bytes, which Prefect and Dask pass along without looking inside."""
        return pickle.dumps((self._points.take(rows), *self._recipe))

    @staticmethod
    def unpack(work: bytes) -> tuple[Points, LightingSettings, int, int]:
        return pickle.loads(work)

    def keep(self, finished: Iterable[tuple[slice, Any]]) -> None:
        with progress("baking shards", len(self.pending)) as advance:
            for rows, outcome in finished:
                if isinstance(outcome, BaseException):
                    raise LightkilnError(f"the shard from point {rows.start:,} failed: {outcome}")
                self._checkpoint.save(rows, *outcome)
                advance(1)
