"""The scene on which two networks are compared and drawn."""

from dataclasses import dataclass

import numpy as np

from lightkiln.bake.plan import visible_points
from lightkiln.errors import LightkilnError
from lightkiln.evaluate.kinds import points_of_every_kind
from lightkiln.formats.weights import Weights
from lightkiln.lineage.comparison import POINT_COUNT, Comparison, Places, Side
from lightkiln.lineage.level_version import own_scene
from lightkiln.progress import gathered_remarks, warn
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.scene.load import import_scene
from lightkiln.settings.bake import BakeParams, RegionSettings
from lightkiln.trace.tracer import Tracer


@dataclass(frozen=True, eq=False)
class DrawnScene:
    tracer: Tracer
    axes: str


def own_scenes(comparison: Comparison) -> tuple[DrawnScene, DrawnScene] | None:
    """Each revision's own geometry and materials. A side without any is drawn on the other's."""
    old, new = map(_scene_of, (comparison.before, comparison.after))
    either = new or old
    if either is None and not (comparison.before.snapshot and comparison.after.snapshot):
        tracer, axes = project_scene(comparison.after.weights)
        either = DrawnScene(tracer, axes) if tracer else None
    return (old or either, new or either) if either else None


def _scene_of(side: Side) -> DrawnScene | None:
    if side.snapshot is None:
        return None
    try:
        with own_scene(side.snapshot) as (path, lighting), gathered_remarks():
            return DrawnScene(Tracer(import_scene(path, lighting)), lighting.axes) if path else None
    except LightkilnError as error:
        warn(f"{side.label} is drawn without its own scene: {error}")
        return None


def places_in(tracer: Tracer, in_the_air_too: bool = False) -> Places:
    choose = points_of_every_kind if in_the_air_too else visible_points
    points = choose(tracer, RegionSettings(), POINT_COUNT, np.random.default_rng(0))
    return points.positions, points.normals, "visible points of the scene"


def project_scene(weights: Weights) -> tuple[Tracer | None, str]:
    """The working tree's scene and its axes, if `weights` could have been baked from it."""
    root = layout.find_root()
    if root is None:
        return None, "source"
    try:
        if not read_section("bake", BakeParams, root / layout.PARAMS).has_scene:
            return None, "source"
        path, lighting = read_scene(root)
        scene = import_scene(path, lighting)
    except LightkilnError as error:
        warn(f"drawing without the scene: {error}")
        return None, "source"
    fits = (
        scene.box.grown(0.35 * scene.box.diagonal)
        .contains(np.array([weights.box.minimum, weights.box.maximum]))
        .all()
    )
    return Tracer(scene) if fits else None, lighting.axes
