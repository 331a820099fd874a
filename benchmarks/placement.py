"""Probe layouts beside a regular grid, and the placer's speed: `python benchmarks/placement.py`.

Every layout is baked afresh and scored at random free-space points that no placer saw.
Name some of the scenes to run those alone.
"""

import runpy
import sys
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
from lightkiln.probes.grow import grow_by
from lightkiln.probes.model import read_placer
from lightkiln.probes.place import place_in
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
    ("Living room", SHARED / "scenes/levels/living_room.glb", DAYLIGHT, []),
)
METHODS: dict[str, dict[str, Any]] = {
    "LPNN": {"method": "network", "lpnn": True},
    "Network": {"method": "network"},
    "Teacher": {"method": "teacher"},
    "Default": {},
}
PROBES, POINTS, PATHS = 200, 1000, 2048


def main() -> None:
    print("Error over the grid's: relative L1, then mean point error in brackets; CPU time.\n")
    print(f"| Scene | Grid | Random | Largest error | {' | '.join(METHODS)} | Baking | Noise |")
    print("|---" * (len(METHODS) + 6) + "|")
    for name, path, lighting, bounds in CASES:
        if path.is_file() and name in (sys.argv[1:] or [name]):
            print(f"| {name} | {' | '.join(compare(path, lighting, bounds))} |", flush=True)
    if not sys.argv[1:]:
        print()
        speed()


def compare(path: Path, lighting: LightingSettings, bounds: list[Any]) -> list[str]:
    tracer, rng = open_tracer(path, lighting), np.random.default_rng(1)
    settings = PlaceSettings(count=PROBES, bounds=bounds)
    survey, baking = timed(partial(survey_scene, tracer, lighting, settings, PROBES))
    box = survey.boxes[0]
    points = SCORING["random_free_points"](tracer, box, POINTS, rng)
    halves = [bake_probes(tracer, lighting, points, PATHS // 2, seed) for seed in (100, 101)]

    truth = np.mean(halves, axis=0)
    sizes = np.abs(truth).sum(axis=(1, 2))

    def errors(probes: np.ndarray) -> np.ndarray:
        light = bake_probes(tracer, lighting, probes, PATHS, 102)
        misses = np.abs(SCORING["blend"](probes, light, points) - truth).sum(axis=(1, 2))
        return np.array(
            [misses.sum() / sizes.sum(), (misses / (sizes + sizes.mean() / 100)).mean()]
        )

    def over_grid(probes: np.ndarray) -> str:
        return "{:.2f}× ({:.2f}×)".format(*errors(probes) / grid)

    grids = [SCORING["regular_grid"](tracer, box, PROBES, inset) for inset in (0.5, 0.25, 0.05)]
    grid = np.min([errors(probes) for probes in grids], axis=0)
    # The network's rounds without the network: each probe goes where the error in reach is most.
    unlearnt = grow_by(survey, PROBES, lambda _chosen, _features, in_reach: in_reach)
    rivals = SCORING["random_free_points"](tracer, box, PROBES, rng), survey.positions[unlearnt]
    cells = [f"{grid[0]:.1%}", *map(over_grid, rivals)]
    for changes in METHODS.values():
        job = settings.model_copy(update=changes)
        placer = read_placer() if job.uses_lpnn else None
        placed, seconds = timed(partial(place_in, tracer, lighting, job, survey, placer))
        cells.append(f"{over_grid(placed.positions)}, {seconds:.1f} s")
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
    print(f"| LPNN scores 1,000 points | {1000 * seconds:.1f} ms |")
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
    start = time.process_time()
    return work(), time.process_time() - start


if __name__ == "__main__":
    main()
