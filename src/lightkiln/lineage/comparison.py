"""Two versions of a network side by side: their light, and what changed upstream of it."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.evaluate.change import LightChange
from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.samples import Samples
from lightkiln.formats.table import column_names
from lightkiln.formats.weights import Weights, read_weights
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import changes_since_bake
from lightkiln.lineage.store import Store, open_store
from lightkiln.maths.box import Box
from lightkiln.maths.vectors import random_directions
from lightkiln.progress import warn
from lightkiln.project import layout

POINT_COUNT = 20_000

Places = tuple[np.ndarray, np.ndarray | None, str]
"""Positions, normals if they are on surfaces, and a few words on where they come from."""


@dataclass(frozen=True, eq=False)
class Side:
    label: str
    weights: Weights
    snapshot: Snapshot | None = None

    @cached_property
    def stale(self) -> list[str]:
        """What has changed since these weights were baked."""
        return changes_since_bake(self.snapshot) if self.snapshot else []

    def describe(self) -> dict[str, Any]:
        architecture = self.weights.architecture
        return {
            "label": self.label,
            "commit": self.snapshot and self.snapshot.commit,
            "subject": self.snapshot.subject if self.snapshot else "",
            "mode": self.weights.mode,
            "encoding": architecture.encoding.name,
            "parameters": architecture.parameters,
            "bytes": architecture.file_bytes,
            "stale": self.stale,
        }


@dataclass(frozen=True, eq=False)
class Comparison:
    before: Side
    after: Side
    light: LightChange
    measured_at: str

    def facts(self) -> dict[str, Any]:
        old, new = self.before.snapshot, self.after.snapshot
        changes: dict[str, Any] = {"files": {}, "parameters": {}, "code": {}, "metrics": {}}
        if old and new:
            changes = {
                "files": _changed(old.inputs("files"), new.inputs("files")),
                "parameters": _changed(old.parameters, new.parameters),
                "code": _changed(old.inputs("code"), new.inputs("code")),
                "metrics": _changed(old.metrics, new.metrics),
            }
        return {
            "relative_l1": self.light.relative_l1,
            "mean_point_error": self.light.mean_point_error,
            "energy_ratio": self.light.energy_ratio,
            "measured_at": self.measured_at,
            "before": self.before.describe(),
            "after": self.after.describe(),
            "changes": changes,
            "regions": [asdict(region) for region in self.light.regions()],
        }


def compare(
    before: str,
    after: str,
    places: Places | Callable[[bool], Places] | None = None,
    level: str = layout.MAIN,
) -> Comparison:
    """Each side is a weight file, a git revision or `workspace`.

    A function for `places` is told whether both sides are volume networks.
    """
    root = layout.find_root()
    with ExitStack() as stack:
        store = None
        if root and not (Path(before).is_file() and Path(after).is_file()):
            store = stack.enter_context(open_store(root))
        old, new = (_open_side(name, level, root, store) for name in (before, after))
        if callable(places):
            places = places(old.weights.volume and new.weights.volume)
        folder = root and root / layout.level_folder(level)
        positions, normals, source = places or _recorded_places(old, new, folder, store)
    if not old.weights.box.overlaps(new.weights.box):
        warn("the two networks cover different places; are they of one scene, with the same axes?")
    light = LightChange.between(old.weights, new.weights, positions, normals)
    return Comparison(old, new, light, f"{len(positions):,} {source}")


def places_from_file(path: Path) -> Places:
    from lightkiln.bake.points import read_points

    points = read_points(path, "surface" if "nx" in column_names(path) else "sh")
    return points.positions, points.normals, "given points"


def _open_side(name: str, level: str, root: Path | None, store: Store | None) -> Side:
    if Path(name).is_file():
        return Side(name, read_weights(Path(name)))
    if root is None or store is None:
        raise LightkilnError(
            f"{name}: no such file; if it is a git revision, run this command inside the project"
        )
    snapshot = Snapshot.at(root, name).of(level)
    return Side(name, read_weights(store.file(snapshot, layout.WEIGHTS)), snapshot)


def _recorded_places(old: Side, new: Side, root: Path | None, store: Store | None) -> Places:
    """Points that were recorded with the versions, so that every clone gets the same figure."""
    # A surface network means nothing away from surfaces.
    wants_surfaces = "surface" in (old.weights.mode, new.weights.mode)
    for path, source in ((layout.REFERENCE, "reference points"), (layout.BAKE, "baked points")):
        for side in (new, old):
            samples = _samples_of(side, path, root, store)
            if samples and wants_surfaces and samples.provenance.get("mode") == "volume":
                samples = samples.take(slice(len(samples) // 2))  # those in the air come last
            if samples and (samples.mode == "surface" or not wants_surfaces):
                samples = samples.take(slice(None, None, -(-len(samples) // POINT_COUNT)))
                return samples.positions, samples.normals, source
    if "surface" in (old.weights.architecture.mode, new.weights.architecture.mode):
        warn(
            "there are no known points on the scene's surfaces, so the light is compared at "
            "random points, which players may never see; give --scene or --points"
        )
    rng = np.random.default_rng(0)
    corners = [
        corner for s in (old, new) for corner in (s.weights.box.minimum, s.weights.box.maximum)
    ]
    box = Box.around(np.array(corners))
    positions = box.minimum + box.extent * rng.random((POINT_COUNT, 3))
    return positions, random_directions(rng, POINT_COUNT), "random points of the box"


def _samples_of(side: Side, path: Path, root: Path | None, store: Store | None) -> Samples | None:
    if side.snapshot and store:
        return (
            read_samples(store.file(side.snapshot, path)) if side.snapshot.hash_of(path) else None
        )
    if root is None or not (root / path).is_file():
        return None
    samples = read_samples(root / path)
    return samples if samples.box.storable() == side.weights.box else None


def _changed(old: dict[str, Any], new: dict[str, Any]) -> dict[str, list[Any]]:
    names = sorted(old.keys() | new.keys())
    return {
        name: [old.get(name), new.get(name)] for name in names if old.get(name) != new.get(name)
    }
