"""A comparison as one self-contained page."""

from collections.abc import Iterator

import numpy as np

from lightkiln.lineage.comparison import Comparison
from lightkiln.lineage.wording import headline, tables
from lightkiln.network.query import query_irradiance
from lightkiln.render.cameras import cameras_for
from lightkiln.render.compare import compare
from lightkiln.render.side_by_side import indirect_pictures
from lightkiln.render.tonemap import auto_exposure, tonemap
from lightkiln.report.page import Figure, Page, Picture
from lightkiln.trace.tracer import Tracer

_WIDTH = 800
_MOST_CAMERAS = 6

Pair = tuple[str, np.ndarray, np.ndarray]


def diff_page(comparison: Comparison, tracer: Tracer | None, axes: str) -> Page:
    facts, before, after = comparison.facts(), comparison.before, comparison.after
    sizes = [facts[side]["bytes"] / 2**20 for side in ("before", "after")]
    page = Page(f"Lighting: {before.label} → {after.label}", headline(facts))
    page.figures(
        [
            Figure("Change in light", f"{facts['relative_l1']:.2%}", "relative L1"),
            Figure("At the mean point", f"{facts['mean_point_error']:.2%}", "mean point error"),
            Figure("Total light", f"{facts['energy_ratio'] - 1:+.2%}"),
            Figure("Size", f"{sizes[1]:.2f} MiB", f"was {sizes[0]:.2f} MiB"),
        ]
    )
    if tracer is None:
        page.text(
            "With no scene to draw on, these are slices through the box. Give --scene for views."
        )
    for name, old, new in _views(comparison, tracer, axes) if tracer else _slices(comparison):
        difference = compare(old, new)
        page.heading(name)
        page.slider(Picture(old, before.label), Picture(new, after.label))
        note = f"mean {difference.flip:.3f}, PSNR {difference.psnr:.1f} dB"
        page.contact_sheet([Picture(difference.error_map, "Where they differ (FLIP)", note)], 2)
    for table in tables(facts):
        page.heading(table.title)
        page.table(table.header, table.rows)
    return page


def _views(comparison: Comparison, tracer: Tracer, axes: str) -> Iterator[Pair]:
    networks = comparison.before.weights, comparison.after.weights
    for camera in cameras_for(tracer, axes)[:_MOST_CAMERAS]:
        old, new = indirect_pictures(tracer, camera, networks, _WIDTH)
        yield f"Indirect light from {camera.name}", old, new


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
