"""Screenshots of a scene under neural light, scored against path tracing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from lightkiln.bake.bake import trace_points
from lightkiln.bake.plan import region_of, visible_points
from lightkiln.formats.atomic import check_writable, write_json
from lightkiln.formats.images import write_png
from lightkiln.formats.samples import Coverage, Samples
from lightkiln.formats.weights import SURFACES_ONLY, Weights, read_weights
from lightkiln.maths.measures import energy_ratio, mean_point_error, relative_l1
from lightkiln.network.query import query_irradiance
from lightkiln.progress import Advance, progress, say, warn
from lightkiln.render.compare import Comparison, caption, compare
from lightkiln.render.debug import depth_picture, network_picture
from lightkiln.render.gallery import SHOWN_IN_FULL, write_gallery
from lightkiln.render.level_plan import draw_plan
from lightkiln.render.metering import meter
from lightkiln.render.names import picture_path, plan_path
from lightkiln.render.panels import side_by_side
from lightkiln.render.reference import read_reference, reference_work, trace_reference
from lightkiln.render.shots import Shot, plan_shots
from lightkiln.render.tonemap import auto_exposure, tonemap
from lightkiln.render.view import View
from lightkiln.render.weight_files import describe_misfit, find_weight_files
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

Frames = Callable[[Shot, str], tuple[np.ndarray, np.ndarray]]
"""For a shot and a weight file's name: linear pictures of all light, and of the network's alone."""

SCORES_VERSION = 1
# For the time remaining: about how many paths cost as much as a pixel's rays or its pictures.
_WORK_A_RAY, _WORK_A_PICTURE = 1, 5
_SUSPECT_ENERGY = 1.5
_PLAN_SAMPLES, _PLAN_POINTS, _PLAN_PATHS, _SEED = 20_000, 384, 256, 3 << 32


def capture(
    tracer: Tracer,
    lighting: LightingSettings,
    weight_paths: Sequence[Path],
    settings: CaptureSettings,
    folder: Path,
    references: Path | None = None,
    frames: Frames | None = None,
    coverage: Coverage | None = None,
) -> dict[str, Any]:
    """Write pictures, scores.json and index.html into `folder`, and return the scores.

    `weight_paths` are files or folders. `references` is a folder from `render_references`.
    `frames` supplies the neural pictures from another renderer. `coverage` is for the plan.
    """
    check_writable(folder / "index.html")
    files = find_weight_files(weight_paths)
    shots = plan_shots(tracer, lighting, settings)
    for path in files.values():
        weights = read_weights(path)
        if settings.spheres and weights.mode == "surface":
            warn(f"{path}: {SURFACES_ONLY}")
        if describe_misfit(weights, tracer.scene.box):
            level = region_of(tracer, RegionSettings.parse({"mode": weights.mode}))
            if misfit := describe_misfit(weights, level):
                warn(f"{path}: {misfit}")
    if not tracer.has_light:
        warn(
            f"{tracer.scene.path or 'the scene'}: has no light of its own and no sky was given, so "
            "there is no reference to score against; give the --sky or --envmap of the bake"
        )
        settings = settings.model_copy(update={"reference_spp": 0})

    job = _Job(tracer, lighting, settings, files, folder, references, frames)
    with progress("capture", sum(map(job.work, shots))) as advance:
        cameras = {shot.name: job.shoot(shot, advance) for shot in shots}
    scores = {"version": SCORES_VERSION, **_means(cameras, list(files)), "cameras": cameras}
    if coverage is None and settings.reference_spp:
        coverage = _traced_coverage(tracer, lighting, settings, shots)
    if coverage is not None:
        scores["points"] = _plans(tracer, shots, coverage, files, folder)
    write_json(folder / "scores.json", scores)
    write_gallery(folder, tracer.scene.path, shots, files, settings, scores)
    for name, score in scores["weights"].items():
        if not 1 / _SUSPECT_ENERGY < score.get("energy_ratio", 1) < _SUSPECT_ENERGY:
            warn(
                f"{files[name]}: gives {score['energy_ratio']:.2g} times the reference's light; "
                "check that the sky, --bounces, --direct and --axes are those of the bake"
            )
    return scores


def _traced_coverage(
    tracer: Tracer, lighting: LightingSettings, settings: CaptureSettings, shots: list[Shot]
) -> Coverage:
    """With no bake at hand: the points that one would choose, and the light at a few of them."""
    points = visible_points(tracer, RegionSettings(), _PLAN_SAMPLES, np.random.default_rng(_SEED))
    # Someone who asks for small pictures wants them soon, so this costs about as much at most.
    affordable = sum(reference_work(shot, settings) for shot in shots) // _PLAN_POINTS
    spp = min(_PLAN_PATHS * settings.reference_spp, max(affordable, 2 * _PLAN_PATHS), 1 << 16)
    few = points.take(slice(_PLAN_POINTS))
    light = trace_points(tracer, few, lighting, spp=spp, seed=_SEED, label="plan")[0]
    truth = Samples(few.positions, few.normals, light, points.box)
    return Coverage(points.positions, "Where a bake with default settings samples", truth)


def _plans(
    tracer: Tracer, shots: list[Shot], coverage: Coverage, files: dict[str, Path], folder: Path
) -> dict[str, dict[str, float]]:
    """Scores each file at the coverage's points, and draws the first few files' plans."""
    truth, scores = coverage.truth, {}
    assert truth.normals is not None
    for index, (name, path) in enumerate(files.items()):
        got = query_irradiance(read_weights(path), truth.positions, truth.normals)
        scores[name] = {
            "relative_l1": relative_l1(got, truth.values),
            "mean_point_error": mean_point_error(got, truth.values),
        }
        if index < SHOWN_IN_FULL:
            write_png(plan_path(folder, name), draw_plan(tracer.scene, shots, coverage, got))
    return scores


@dataclass(frozen=True, eq=False)
class _Reference:
    reflected: np.ndarray
    picture: np.ndarray
    noise: Comparison


@dataclass(frozen=True, eq=False)
class _Job:
    tracer: Tracer
    lighting: LightingSettings
    settings: CaptureSettings
    files: dict[str, Path]
    folder: Path
    references: Path | None
    frames: Frames | None

    def work(self, shot: Shot) -> int:
        tracing = 0 if self.references else reference_work(shot, self.settings)
        return tracing + shot.pixels * (
            _WORK_A_RAY * shot.antialias + _WORK_A_PICTURE * len(self.files)
        )

    def shoot(self, shot: Shot, advance: Advance) -> dict[str, Any]:
        view = shot.trace(self.tracer)
        advance(shot.pixels * _WORK_A_RAY * shot.antialias)
        if not len(view.pixels):
            warn(f"camera {shot.name} sees no surface")
        exposure = self._exposure(view)
        scores: dict[str, Any] = {"exposure": exposure}
        reference = None
        if self.settings.reference_spp:
            reference = self._reference(shot, view, exposure, advance)
            write_png(picture_path(self.folder, shot.name, "reference"), reference.picture)
            scores["reference_noise"] = reference.noise.scores
        if "depth" in self.settings.debug:
            write_png(picture_path(self.folder, shot.name, "depth"), depth_picture(view))
        scores["weights"] = {}
        for name in self.files:
            scores["weights"][name] = self._picture(shot, view, name, exposure, reference)
            advance(shot.pixels * _WORK_A_PICTURE)
        return scores

    def _exposure(self, view: View) -> float:
        if self.settings.exposure is not None:
            return self.settings.exposure
        if self.tracer.has_light:
            return meter(self.tracer, view.camera, self.lighting.bounces)
        return auto_exposure(_reflected(view, read_weights(next(iter(self.files.values())))))

    def _reference(self, shot: Shot, view: View, exposure: float, advance: Advance) -> _Reference:
        inputs = (self.lighting, self.settings)
        if self.references is None:
            halves = trace_reference(self.tracer, view, *inputs, advance)
        elif (stored := read_reference(self.references, self.tracer, shot, *inputs)) is not None:
            halves = stored
        else:
            say(
                f"{self.references}: has no reference picture that matches {shot.name} as it is "
                "now, so one is being traced"
            )
            with progress("reference", reference_work(shot, self.settings)) as advance_tracing:
                halves = trace_reference(self.tracer, view, *inputs, advance_tracing)
        mean = halves.mean(axis=0)
        picture = tonemap(view.compose(mean), exposure)
        # A half differs from the mean of both as much as that mean differs from the truth.
        noise = compare(picture, tonemap(view.compose(halves[0]), exposure))
        return _Reference(mean + view.direct if self.lighting.direct else mean, picture, noise)

    def _picture(
        self, shot: Shot, view: View, name: str, exposure: float, reference: _Reference | None
    ) -> dict[str, float]:
        path = partial(picture_path, self.folder, shot.name, name)
        weights = read_weights(self.files[name])
        if self.frames is None:
            reflected = _reflected(view, weights)
            whole = view.compose(reflected, self.lighting.direct)
        else:
            whole, reflected = self.frames(shot, name)
        picture, indirect = tonemap(whole, exposure), tonemap(reflected, exposure)
        write_png(path(), picture)
        write_png(path("indirect"), indirect)
        for kind in dict.fromkeys(self.settings.debug):
            if kind != "depth":
                write_png(path(kind), network_picture(kind, view, weights, exposure))
        if reference is None:
            return {}
        error = compare(reference.picture, picture)
        write_png(path("error"), error.error_map)
        panels = [
            (f"Neural: {name}", picture),
            (f"Path traced (own noise: {caption(reference.noise.scores)})", reference.picture),
            ("The network's light alone", indirect),
            (f"Error ({caption(error.scores)})", error.error_map),
        ]
        write_png(path("compare"), side_by_side(panels))
        energy = energy_ratio(reflected, reference.reflected)
        return {**error.scores, "energy_ratio": energy}


def _reflected(view: View, weights: Weights) -> np.ndarray:
    return view.reflect(view.evaluate(partial(query_irradiance, weights)))


def _means(cameras: dict[str, dict[str, Any]], names: list[str]) -> dict[str, Any]:
    def mean(rows: list[dict[str, float]]) -> dict[str, float]:
        return {key: fmean(row[key] for row in rows) for key in rows[0]}

    means: dict[str, Any] = {
        "weights": {name: mean([c["weights"][name] for c in cameras.values()]) for name in names}
    }
    if noises := [c["reference_noise"] for c in cameras.values() if "reference_noise" in c]:
        means["reference_noise"] = mean(noises)
    return means
