"""A picture of a layout over the scene's light, from above and from the side."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from lightkiln.formats.atomic import atomic_path
from lightkiln.maths import sh
from lightkiln.maths.box import Box
from lightkiln.maths.colour import luminance
from lightkiln.probes.place import Placement
from lightkiln.scene.model import Scene

_WIDTH_INCHES = 10


def draw_placement(path: Path, scene: Scene, placement: Placement) -> None:
    survey = placement.survey
    box = Box.around(np.vstack([survey.positions, survey.points])).grown(survey.cell_size / 2)
    long, short = (0, 2) if box.extent[0] >= box.extent[2] else (2, 0)
    heights = np.clip(box.extent[[short, 1]] / box.extent[long], 0.15, 0.6)
    figure = Figure(
        (_WIDTH_INCHES, 0.85 * _WIDTH_INCHES * heights.sum() + 1.6), layout="compressed"
    )
    light = luminance(survey.point_light[:, :, 0]) * sh.BAND0 * np.pi
    brightest = float(np.quantile(light, 0.99)) or 1.0
    darkest = float(np.clip(np.quantile(light, 0.05), brightest / 1e3, brightest / 2))
    scale = LogNorm(darkest, brightest)

    panels = figure.subplots(2, 1, height_ratios=heights)
    for panel, view in zip(panels, ([long, short], [long, 1]), strict=True):
        tiles = np.clip(np.rint(box.extent[view] / survey.cell_size), 1, 200).astype(int)
        span = np.array([box.minimum, box.maximum]).T[view]
        counts, edges = np.histogramdd(survey.points[:, view], tiles, span.tolist())
        sums = np.histogramdd(survey.points[:, view], edges, weights=light)[0]
        means = np.maximum(sums / np.where(counts, counts, np.nan), darkest)
        shading = panel.pcolormesh(*edges, means.T, norm=scale, cmap="cividis")
        _draw_layout(panel, scene, placement, box, view)
        panel.set(xlim=span[0], ylim=span[1], xlabel="xyz"[view[0]], ylabel="xyz"[view[1]])
    panels[0].set_title("From above")
    panels[1].set_title("From the side")
    figure.colorbar(shading, ax=panels, label="Mean irradiance", shrink=0.7)
    figure.suptitle(f"{len(placement.chosen):,} probes of {len(survey.positions):,} candidates")
    with atomic_path(path) as scratch:
        figure.savefig(scratch, format="png", dpi=110, bbox_inches="tight")


def _draw_layout(
    panel: Axes, scene: Scene, placement: Placement, box: Box, view: list[int]
) -> None:
    depth = 3 - sum(view)
    # Off centre: low enough to cut furniture, and clear of seams in a symmetric scene.
    cut = _section(scene, depth, box.minimum[depth] + 0.27 * box.extent[depth])
    panel.add_collection(LineCollection(list(cut[..., view]), colors="black", linewidths=0.8))
    for bounds in placement.survey.boxes:
        (left, bottom), size = np.array(bounds.minimum)[view], bounds.extent[view]
        panel.add_patch(Rectangle((left, bottom), *size, fill=False, color="grey", linestyle="--"))
    area = float(np.clip(6000 / len(placement.chosen), 4, 30))
    x, y = placement.positions[:, view].T
    panel.scatter(x, y, s=area, c="#ff4d2e", edgecolors="white", lw=0.6, zorder=3)
    panel.set_aspect("equal")


def _section(scene: Scene, axis: int, level: float) -> np.ndarray:
    """The segments [S, 2, 3] in which a plane cuts the scene."""
    above = (scene.vertices[:, axis] > level)[scene.triangles]
    crossing = above != np.roll(above, 1, axis=1)
    starts = scene.vertices[scene.triangles[crossing]]
    ends = scene.vertices[np.roll(scene.triangles, 1, axis=1)[crossing]]
    shares = (level - starts[:, axis]) / (ends[:, axis] - starts[:, axis])
    return (starts + (ends - starts) * shares[:, None]).reshape(-1, 2, 3)
