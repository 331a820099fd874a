"""A comparison as one self-contained page."""

import functools
import shlex
from collections.abc import Iterator
from typing import Literal

import numpy as np

from lightkiln.lineage.comparison import Comparison
from lightkiln.lineage.diff_scene import DrawnScene, own_scenes
from lightkiln.lineage.every_level import GameComparison
from lightkiln.lineage.wording import (
    STALE_MEANS,
    headline,
    in_detail,
    levels_table,
    stale_sides,
    tables,
)
from lightkiln.network.query import query_irradiance
from lightkiln.project import layout
from lightkiln.render.cameras import cameras_for
from lightkiln.render.compare import compare
from lightkiln.render.tonemap import auto_exposure, tonemap
from lightkiln.render.view import trace_view
from lightkiln.report.page import Figure, Page, Picture
from lightkiln.trace.tracer import Tracer

_WIDTH = 800
_ANTIALIAS = 3
_MOST_CAMERAS = 6
_MOST_CAMERAS_AMONG_LEVELS = 2

Pair = tuple[str, np.ndarray, np.ndarray]


def diff_page(comparison: Comparison, tracer: Tracer | None = None, axes: str = "source") -> Page:
    """Both sides are drawn on `tracer`, or else each on the scene that it was baked from."""
    title = f"Lighting: {comparison.before.label} → {comparison.after.label}"
    page = Page(title, headline(comparison.facts()))
    scenes = (DrawnScene(tracer, axes),) * 2 if tracer else own_scenes(comparison)
    _add_comparison(page, comparison, scenes, _MOST_CAMERAS, 2)
    return page


def page_of_levels(game: GameComparison, before: str, after: str) -> Page:
    page, table = Page(f"Lighting: {before} → {after}"), levels_table(game.levels)
    page.table(table.header, table.rows)
    for name, facts in in_detail(game.levels).items():
        page.heading(f"Level {name}")
        page.text(headline(facts))
        comparison = game.compared[name]
        _add_comparison(page, comparison, own_scenes(comparison), _MOST_CAMERAS_AMONG_LEVELS, 3)
    return page


def _add_comparison(
    page: Page,
    comparison: Comparison,
    scenes: tuple[DrawnScene, ...] | None,
    cameras: int,
    depth: Literal[2, 3],
) -> None:
    facts, before, after = comparison.facts(), comparison.before, comparison.after
    for side in stale_sides(facts):
        page.text(f"{side}. {STALE_MEANS}", "bad")
    sizes = [facts[side]["bytes"] / 2**20 for side in ("before", "after")]
    page.figures(
        [
            Figure("Change in light", f"{facts['relative_l1']:.2%}", "relative L1"),
            Figure("At the average point", f"{facts['mean_point_error']:.2%}", "mean point error"),
            Figure("Total light", f"{facts['energy_ratio'] - 1:+.2%}"),
            Figure("Size", f"{sizes[1]:.2f} MiB", f"was {sizes[0]:.2f} MiB"),
        ]
    )
    if scenes is None:
        page.text(
            "There is no scene to draw, so these pictures are slices through the baked space. "
            "Give --scene to see the light from its cameras."
        )
    for name, old, new in views(comparison, scenes, cameras) if scenes else _slices(comparison):
        difference = compare(old, new)
        page.heading(name, depth)
        page.slider(Picture(old, before.label), Picture(new, after.label))
        note = f"mean {difference.flip:.3f}, PSNR {difference.psnr:.1f} dB"
        page.contact_sheet([Picture(difference.error_map, "Where they differ (FLIP)", note)], 2)
    if scenes:
        page.text("To walk through both versions, run:")
        page.code(_view_command(comparison))
    for table in tables(facts):
        page.heading(table.title, depth)
        page.table(table.header, table.rows)


def _view_command(comparison: Comparison) -> str:
    sides = comparison.before, comparison.after
    labels = [side.label for side in sides]
    if not (sides[0].snapshot and sides[1].snapshot):
        return shlex.join(["lightkiln", "view", "SCENE", *labels, "-o", "view.html"])
    # HEAD moves on, and the page may be read in another clone.
    names = [side.snapshot.name for side in sides if side.snapshot]
    level = sides[1].snapshot.level
    return " ".join(["lightkiln view", *[f"--level {level}"] * (level != layout.MAIN), *names])


def views(comparison: Comparison, scenes: tuple[DrawnScene, ...], most: int) -> Iterator[Pair]:
    """From the later scene's cameras, and at one exposure, so that brighter looks brighter."""
    networks = comparison.before.weights, comparison.after.weights
    for camera in cameras_for(scenes[1].tracer, scenes[1].axes)[:most]:
        seen = {
            scene: trace_view(scene.tracer, camera, _WIDTH, antialias=_ANTIALIAS)
            for scene in set(scenes)
        }
        old, new = (
            view.reflect(view.evaluate(functools.partial(query_irradiance, weights)))
            for view, weights in zip(map(seen.__getitem__, scenes), networks, strict=True)
        )
        exposure = auto_exposure(old)
        yield f"Indirect light from {camera.name}", tonemap(old, exposure), tonemap(new, exposure)


def _slices(comparison: Comparison) -> Iterator[Pair]:
    box = comparison.after.weights.box
    width = _WIDTH // 2
    height = int(np.clip(width * box.extent[2] / box.extent[0], 32, width))
    z, x = np.meshgrid(*((np.arange(n) + 0.5) / n for n in (height, width)), indexing="ij")
    for level in (0.1, 0.5):
        positions = box.minimum + box.extent * np.stack([x, 0 * x + level, z], -1).reshape(-1, 3)
        up = np.broadcast_to((0.0, 1.0, 0.0), positions.shape)
        old, new = (
            query_irradiance(side.weights, positions, up).reshape(height, width, 3)
            for side in (comparison.before, comparison.after)
        )
        exposure = auto_exposure(old)
        yield (
            f"Light from above at y = {positions[0, 1]:.3g}",
            tonemap(old, exposure),
            tonemap(new, exposure),
        )
