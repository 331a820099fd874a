"""What capture's two shortcuts save and cost on the demo scene: `python benchmarks/capture.py`.

Sides alternate and are timed in CPU seconds; the best of each is kept.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from lightkiln.formats.architecture import Architecture, HashEncoding
from lightkiln.formats.weights import Weights
from lightkiln.network.query import query_irradiance
from lightkiln.render.compare import compare
from lightkiln.render.metering import meter
from lightkiln.render.reference import trace_reference
from lightkiln.render.tonemap import tonemap
from lightkiln.render.view import camera_rays, picture_height, trace_view
from lightkiln.scene.model import Camera
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.setup import open_tracer
from lightkiln.trace.tracer import Tracer

SCENE = Path(__file__).resolve().parents[1] / "scenes" / "atrium.glb"
LIGHTING = LightingSettings(sky=(0.6, 0.8, 1.2))
DEFAULTS = CaptureSettings()
CROP = (128, 96)
CONVERGED_SPP = 768
CLEANING: dict[str, dict[str, object]] = {
    "none": {"reference_blur": 0},
    "blur": {"denoiser": "blur"},
    "oidn": {},
}


def main() -> None:
    tracer = open_tracer(SCENE, LIGHTING)
    camera = tracer.scene.cameras[0]
    shading(tracer, camera)
    print()
    reference(tracer, camera)


def shading(tracer: Tracer, camera: Camera) -> None:
    """Asking the network once a surface, against once a ray."""
    rng = np.random.default_rng(0)
    architecture = Architecture("surface", HashEncoding(8, 1 << 15, 2, 16, 512), 64, 2)
    layers = tuple((rng.normal(0, 0.1, s), np.zeros(s[0])) for s in architecture.layer_shapes)
    table = rng.normal(0, 1, architecture.encoding.shape).astype(np.float16)
    network = partial(query_irradiance, Weights(architecture, tracer.scene.box, table, layers))
    size = (DEFAULTS.width // 2, picture_height(camera, DEFAULTS.width // 2), DEFAULTS.antialias)
    view = trace_view(tracer, camera, *size)
    hits = tracer.intersect(*camera_rays(camera, *size))
    points = hits.position[hits.found], hits.normal[hits.found]
    each_ray, merged = best_times(lambda: network(*points), lambda: view.shade(network))
    print("| Shading a traced view | Queries a pixel | Speed |\n|---|---|---|")
    pixels = size[0] * size[1]
    print(f"| Once a ray | {len(points[0]) / pixels:.2f} | 1.0× |")
    print(f"| Once a surface | {len(view.pixels) / pixels:.2f} | {each_ray / merged:.1f}× |")


def reference(tracer: Tracer, camera: Camera) -> None:
    """Default references against a converged one, on the middle of a default-sized picture."""
    zoom = CROP[1] / picture_height(camera, DEFAULTS.width)
    fov = 2 * np.arctan(zoom * np.tan(camera.vertical_fov / 2))
    view = trace_view(tracer, replace(camera, vertical_fov=fov), *CROP, DEFAULTS.antialias)
    exposure = meter(tracer, camera, LIGHTING.bounces)

    def pictures(spp: int, denoiser: str) -> list[np.ndarray]:
        settings = CaptureSettings.parse({"reference_spp": spp} | CLEANING[denoiser])
        halves = trace_reference(tracer, view, LIGHTING, settings)
        return [tonemap(view.compose(part), exposure) for part in (halves.mean(axis=0), halves[0])]

    converged = pictures(CONVERGED_SPP, "none")[0]
    print("| Paths | Denoiser | True FLIP | Reported FLIP | True PSNR | Reported PSNR |")
    print("|---|---|---|---|---|---|")
    for spp, denoiser in [(4, "oidn"), *((12, name) for name in CLEANING), (64, "none")]:
        picture, half = pictures(spp, denoiser)
        true, reported = compare(converged, picture), compare(picture, half)
        flips = f"{true.flip:.3f} | {reported.flip:.3f}"
        print(f"| {spp} | {denoiser} | {flips} | {true.psnr:.1f} | {reported.psnr:.1f} |")


def best_times(*sides: Callable[[], object]) -> list[float]:
    def timed(side: Callable[[], object]) -> float:
        started = time.process_time()
        side()
        return time.process_time() - started

    return list(np.min([[timed(side) for side in sides] for _ in range(3)], axis=0))


if __name__ == "__main__":
    main()
