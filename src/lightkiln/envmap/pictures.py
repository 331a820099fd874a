"""Spheres under each way of finding irradiance, their errors, and the course of training."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps

from lightkiln.envmap.fit import Fit, network_irradiance
from lightkiln.envmap.monte_carlo import sampled_irradiance
from lightkiln.envmap.quadrature import exact_irradiance, project_sh
from lightkiln.envmap.sphere import Sphere
from lightkiln.formats.images import write_png
from lightkiln.maths import sh
from lightkiln.maths.measures import relative_l1
from lightkiln.render.panels import side_by_side
from lightkiln.render.tonemap import auto_exposure, tonemap
from lightkiln.report.page import Figure, Page, Picture

_PATHS_A_PIXEL = 64
_WORST_SHOWN = 0.2
_STRIP_LENGTH = 6
# The lamp's irradiance, as a share of the map's mean.
_LAMP = 0.3


def write_pictures(
    folder: Path, name: str, sky: np.ndarray, fit: Fit, scores: dict[str, float], size: int = 176
) -> None:
    """`spheres.png`, `training.png` and `index.html`."""
    coefficients = project_sh(sky)
    # With the strongest light on the right, the edge of its shadow is in view.
    x, _, z = coefficients[:, 1:4].sum(axis=0)
    sphere = Sphere.seen_from(np.arctan2(x, z) - np.pi / 2, size)
    normals = sphere.normals
    exact = exact_irradiance(sky, normals)
    lamp = _LAMP * float(exact.mean())
    exposure = auto_exposure(sphere.radiance(exact, lamp))

    def sheet(estimates: dict[str, np.ndarray]) -> np.ndarray:
        shaded = [
            (label, sphere.picture(tonemap(sphere.radiance(irradiance, lamp), exposure)))
            for label, irradiance in estimates.items()
        ]
        errors = [
            (f"error {relative_l1(got, exact):.2%}", sphere.picture(_error_colours(got, exact)))
            for got in estimates.values()
        ]
        return side_by_side(shaded + errors, columns=len(estimates))

    methods = {
        "Exact": exact,
        f"Monte Carlo, {_PATHS_A_PIXEL} paths": sampled_irradiance(sky, normals, _PATHS_A_PIXEL, 0),
        "Network": network_irradiance(fit.weights, normals),
        "L2 SH": sh.irradiance(coefficients, normals),
    }
    steps = np.array(list(fit.snapshots))
    shown = steps[np.geomspace(1, len(steps), _STRIP_LENGTH).round().astype(int) - 1]
    course = {f"Step {step:,}": network_irradiance(fit.snapshots[step], normals) for step in shown}

    page = Page("Environment map", name)
    page.figures(
        [
            Figure("Network", f"{scores['relative_l1']:.2%}", "relative L1 over all normals"),
            Figure("L2 SH", f"{scores['sh_relative_l1']:.2%}", "relative L1 over all normals"),
        ]
    )
    note = f"Errors run from black (none) to pale yellow ({_WORST_SHOWN:.0%} or more)."
    for stem, caption, estimates in (
        ("spheres", "Methods", methods),
        ("training", "Training", course),
    ):
        write_png(folder / f"{stem}.png", pixels := sheet(estimates))
        page.image(Picture(pixels, caption, note))
    page.write(folder / "index.html")


def _error_colours(got: np.ndarray, exact: np.ndarray) -> np.ndarray:
    brightness = exact.sum(axis=1)
    error = np.abs(got - exact).sum(axis=1) / np.maximum(brightness, 0.01 * brightness.mean())
    return colormaps["magma"](np.minimum(error / _WORST_SHOWN, 1), bytes=True)[:, :3]
