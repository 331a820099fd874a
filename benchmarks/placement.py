"""Probe layouts beside a regular grid, and the placer's speed: `python benchmarks/placement.py`.

Every layout is baked afresh and scored at random free-space points that no placer saw.
"""

import runpy
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.maths.box import Box
from lightkiln.maths.measures import relative_l1
from lightkiln.probes.candidates import anchors_of
from lightkiln.probes.dataset import read_dataset
from lightkiln.probes.model import read_placer
from lightkiln.probes.place import choose
from lightkiln.probes.survey import Survey, bake_probes, survey_scene
from lightkiln.probes.teacher import teach
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import PlaceSettings
from lightkiln.trace.setup import open_tracer

REPOSITORY = Path(__file__).resolve().parents[1]
SHARED = REPOSITORY.parent / "shared"
SCORING = runpy.run_path(str(REPOSITORY / "tests" / "support" / "probe_scoring.py"))
DAYLIGHT = LightingSettings(sky=(0.6, 0.8, 1.2))
SPONZA = SHARED / "scenes" / "sponza.glb"
CASES: tuple[tuple[str, Path, LightingSettings, list[Any]], ...] = (
    ("Sponza, inside", SPONZA, DAYLIGHT, [(-14, 0, -6.4, 13, 12, 5.6)]),
    ("Sponza, whole", SPONZA, DAYLIGHT, []),
    ("Atrium", REPOSITORY / "scenes" / "atrium.glb", DAYLIGHT, []),
    ("Cornell box", SHARED / "scenes/cornell/CornellBox-Original.obj", LightingSettings(), []),
)
METHODS: dict[str, dict[str, Any]] = {
    "Network, no spread": {"method": "network", "spread": False},
    "Network": {"method": "network"},
    "Teacher": {"method": "teacher"},
    "Default": {},
}
PROBES, POINTS, PATHS = 200, 1000, 2048


def main() -> None:
    print(f"| Scene | Grid | Random | {' | '.join(METHODS)} | Baking | Noise |")
    print("|---" * (len(METHODS) + 5) + "|")
    for name, path, lighting, bounds in CASES:
        if path.is_file():
            print(f"| {name} | {' | '.join(compare(path, lighting, bounds))} |", flush=True)
    print()
    speed()


def compare(path: Path, lighting: LightingSettings, bounds: list[Any]) -> list[str]:
    tracer, rng = open_tracer(path, lighting), np.random.default_rng(1)
    settings = PlaceSettings(count=PROBES, bounds=bounds)
    survey, baking = timed(partial(survey_scene, tracer, lighting, settings, PROBES))
    box = survey.boxes[0]
    points = SCORING["random_free_points"](tracer, box, POINTS, rng)
    halves = [bake_probes(tracer, lighting, points, PATHS // 2, seed) for seed in (100, 101)]

    def error(probes: np.ndarray) -> float:
        light = bake_probes(tracer, lighting, probes, PATHS, 102)
        return relative_l1(SCORING["blend"](probes, light, points), np.mean(halves, axis=0))

    grids = [SCORING["regular_grid"](tracer, box, PROBES, inset) for inset in (0.5, 0.25, 0.05)]
    grid, size = min((error(probes), len(probes)) for probes in grids)
    random = error(SCORING["random_free_points"](tracer, box, PROBES, rng))
    cells = [f"{grid:.1%} ({size} probes)", f"{random / grid:.2f}×"]
    for changes in METHODS.values():
        job = settings.model_copy(update=changes)
        chosen, seconds = timed(partial(choose, tracer, survey, job, read_placer()))
        cells.append(f"{error(survey.positions[chosen]) / grid:.2f}×, {seconds:.1f} s")
    return [*cells, f"{baking:.0f} s", f"{relative_l1(*halves) / 2:.1%}"]


def speed() -> None:
    tracer = open_tracer(CASES[2][1], DAYLIGHT)
    whole = survey_scene(tracer, DAYLIGHT, PlaceSettings(cell_size=0.9, spp=32), 5000)
    print("| Work | Time |\n|---|---|")
    for count in (420, 5000):
        seconds = timed(partial(teach, first_of(whole, count), 8))[1]
        print(f"| The teacher reduces {count:,} probes to 8 | {seconds:.2f} s |")
    placer, features = read_placer(), np.random.default_rng(0).random((1000, 30), np.float32)
    seconds = np.median([timed(partial(placer.score, features))[1] for _ in range(21)])
    print(f"| The network scores 1,000 points | {1000 * seconds:.1f} ms |")
    if (SHARED / "lpnn").is_dir():
        from lightkiln.probes.training import auc

        (published,) = read_dataset(SHARED / "lpnn")
        area = auc(placer.score(published.features), published.labels)
        print(f"\nAUC on LPNN's published data, which is not trained on: {area:.2f}")


def first_of(survey: Survey, count: int) -> Survey:
    """The end of a survey that has its first `count` candidates."""
    positions = survey.positions[:count]
    boxes = (Box.around(positions),)
    inside = boxes[0].contains(survey.points)
    return replace(
        survey,
        positions=positions,
        light=survey.light[:count],
        anchors=anchors_of(positions, boxes, survey.cell_size),
        points=survey.points[inside],
        point_light=survey.point_light[inside],
        boxes=boxes,
    )


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


if __name__ == "__main__":
    main()
