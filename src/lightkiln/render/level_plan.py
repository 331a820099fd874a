"""The level from above: where the samples went, and where a network is wrong."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from lightkiln.formats.samples import Coverage
from lightkiln.level.floors import WALKABLE
from lightkiln.level.surfaces import Surfaces
from lightkiln.maths.box import Box
from lightkiln.maths.measures import point_errors
from lightkiln.render.shots import Shot
from lightkiln.scene.model import Scene

_TILES, _WALL_POINTS = 96, 60_000
_WORST_SHOWN = 0.25
_MARGIN = 11


def draw_plan(
    scene: Scene, shots: Sequence[Shot], coverage: Coverage, got: np.ndarray
) -> np.ndarray:
    """`got` is a network's irradiance at the points of `coverage.truth`."""
    truth, box = coverage.truth, coverage.truth.box.storable()
    width, _, depth = box.extent
    shape = float(np.clip(depth / width, 0.35, 1.5))
    figure = Figure((13, 5.4 * shape + 1.3), dpi=110, layout="compressed")
    left, right = figure.subplots(1, 2)

    tiles = np.maximum(np.rint(_TILES * box.extent[::2] / max(width, depth)), 1).astype(int)
    spans = np.array([box.minimum[::2], box.maximum[::2]]).T
    counts, edges = np.histogramdd(coverage.samples[:, ::2], tiles, spans.tolist())
    scale = LogNorm(max(counts.max() / 300, 0.5), max(counts.max(), 1))
    heat = left.pcolormesh(*edges, np.where(counts, counts, np.nan).T, norm=scale, cmap="YlGnBu")
    figure.colorbar(heat, ax=left, shrink=0.7, label="Samples in a tile")
    left.set_title(coverage.title)

    errors = point_errors(got, truth.values)
    order = np.argsort(errors)
    x, _, z = truth.positions[order].T
    dots = right.scatter(
        x, z, 16, errors[order], cmap="YlOrRd", vmin=0, vmax=_WORST_SHOWN, zorder=3
    )
    figure.colorbar(dots, ax=right, shrink=0.7, extend="max", format=PercentFormatter(1, 0))
    right.set_title("Error at each point, as a share of its own light")

    walls = _walls(scene, box)
    for panel in (left, right):
        _outline(panel, walls, shots, spans)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return _trimmed(np.asarray(canvas.buffer_rgba())[..., :3])


def _trimmed(picture: np.ndarray) -> np.ndarray:
    """Matplotlib's own way to even out the margins draws the figure twice more."""
    rows, columns = np.nonzero((picture < 255).any(axis=-1))
    drawn = picture[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return np.pad(drawn, ((_MARGIN,) * 2, (_MARGIN,) * 2, (0, 0)), constant_values=255)


def _walls(scene: Scene, box: Box) -> np.ndarray:
    steep = Surfaces(scene, box, lambda areas, normals: areas * (np.abs(normals[:, 1]) < WALKABLE))
    return steep.draw(_WALL_POINTS, np.random.default_rng(0))[0]


def _outline(panel: Axes, walls: np.ndarray, shots: Sequence[Shot], spans: np.ndarray) -> None:
    panel.plot(walls[:, 0], walls[:, 2], ",", color="black", alpha=0.2, zorder=2)
    for shot in shots:
        (x, _, z), (across, _, down) = shot.camera.position, shot.camera.forward
        panel.quiver(x, z, across, down, angles="xy", color="magenta", scale=14, zorder=4)
        label = {
            "color": "magenta",
            "clip_on": True,
            "ha": "left" if x < spans[0].mean() else "right",
            "va": "bottom",
            "parse_math": False,
            "zorder": 4,
        }
        panel.text(x, z, f"  {shot.name.encode('ascii', 'replace').decode()}  ", None, **label)
    panel.set(xlim=spans[0], ylim=spans[1][::-1], xlabel="x", ylabel="z", aspect="equal")
