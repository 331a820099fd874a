"""Bake, train and score one scene, beside the probe grid, with and without smoothing and jitter.

Sponza is scored against Mitsuba's values, other scenes against a converged reference of our own.
"""

import argparse
import sys
from pathlib import Path

from lightkiln.bake.bake import bake
from lightkiln.evaluate.probe_grid import ProbeGrid
from lightkiln.evaluate.reference import bake_reference
from lightkiln.evaluate.scores import score, score_weights
from lightkiln.formats.sample_files import read_samples, write_samples
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.network.train import train
from lightkiln.prepare.jitter import jittered_copies, with_copies
from lightkiln.prepare.smooth import smooth
from lightkiln.prepare.split import split
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.evaluate import ReferenceSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.prepare import JitterSettings, SmoothSettings, SplitSettings
from lightkiln.settings.train import TrainSettings
from lightkiln.trace.setup import open_tracer

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
SKY = (0.6, 0.8, 1.2)
# Scene, sky and samples, at 64 paths each.
SCENES = {
    "sponza": (SHARED / "scenes/sponza.glb", SKY, 2_000_000),
    "atrium": (ROOT / "scenes/atrium.glb", SKY, 600_000),
    "cornell": (SHARED / "scenes/cornell/CornellBox-Original.obj", None, 250_000),
}
# Size limit, smoothing's k and jitter's copies.
VARIANTS = {"1mib": (1, 0, 0), "default": (None, 0, 0), "smooth": (1, 16, 0), "jitter": (1, 0, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", choices=SCENES)
    parser.add_argument("mode", choices=("surface", "sh"))
    parser.add_argument("--variants", nargs="*", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--keep", type=Path, default=Path("data/quality"), help="bakes are reused")
    asked = parser.parse_args()

    path, sky, count = SCENES[asked.scene]
    lighting, settings = LightingSettings(sky=sky), BakeSettings(mode=asked.mode, samples=count)
    tracer, name = open_tracer(path, lighting), f"{asked.scene}-{asked.mode}"
    baked = asked.keep / f"{name}.parquet"
    if not baked.is_file():
        write_samples(baked, bake(tracer, lighting, settings))
    training, validation = split(read_samples(baked), SplitSettings())
    if asked.scene == "sponza":
        truth = read_samples(SHARED / "reference" / f"{name}.csv")
    else:
        truth = bake_reference(tracer, lighting, settings, ReferenceSettings(points=4096))
        print(f"reference noise {truth.provenance['noise']:.1%}", file=sys.stderr)

    grid = ProbeGrid(tracer, lighting, training.box, 1 << 20, count * settings.spp)
    baseline = score(grid.query(truth.positions, truth.normals), truth.values)

    def report(variant: str, scores: dict[str, float]) -> None:
        print(
            f"| {name} | {variant} | {scores['relative_l1']:.1%} "
            f"| {scores['darkest_quarter_relative_l1']:.1%} | {scores['energy_ratio']:.3f} "
            f"| {scores['mse'] / baseline['mse']:.4f} |",
            flush=True,
        )

    report("probe grid", baseline)
    for variant in asked.variants:
        max_mb, k, copies = VARIANTS[variant]
        samples = smooth(training, SmoothSettings(k=k))
        samples = with_copies(samples, jittered_copies(samples, JitterSettings(copies=copies)))
        exported = asked.keep / f"{name}-{variant}.bin"
        write_weights(exported, train(samples, validation, TrainSettings(max_mb=max_mb)).weights)
        report(variant, score_weights(read_weights(exported), truth))


if __name__ == "__main__":
    main()
