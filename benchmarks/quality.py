"""Bake, train and score one scene on three kinds of point, beside a probe grid tuned in its favour.

Sponza is scored against Mitsuba's values, other scenes against a converged reference of our own.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

from lightkiln.bake.bake import bake
from lightkiln.evaluate.adaptive_grid import AdaptiveGrid
from lightkiln.evaluate.reference import bake_reference
from lightkiln.evaluate.scores import score_kinds
from lightkiln.formats.sample_files import read_samples, write_samples
from lightkiln.formats.samples import Samples, join_samples
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.network.query import query_irradiance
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
    "living_room": (SHARED / "scenes/levels/living_room.glb", SKY, 600_000),
}
# Size limit, smoothing's k and jitter's copies.
VARIANTS = {
    "0.25mib": (0.25, 0, 0),
    "1mib": (1, 0, 0),
    "4mib": (4, 0, 0),
    "cheap": (1, 0, 0),
    "default": (None, 0, 0),
    "smooth": (1, 16, 0),
    "jitter": (1, 0, 1),
}
# The grid's stretch and evenness.
LAYOUTS = ((1.0, 1.0), (1.7, 1.0), (1.3, 0.3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", help=f"{', '.join(SCENES)}, or a file for 600,000 samples")
    parser.add_argument("mode", choices=("surface", "sh", "volume"))
    parser.add_argument("--variants", nargs="*", choices=VARIANTS, default=["1mib"])
    parser.add_argument("--grids", nargs="*", type=float, default=[], metavar="MIB")
    parser.add_argument("--keep", type=Path, default=Path("data/quality"), help="bakes are reused")
    asked = parser.parse_args()

    path, sky, count = SCENES.get(asked.scene, (Path(asked.scene), SKY, 600_000))
    lighting, settings = LightingSettings(sky=sky), BakeSettings(mode=asked.mode, samples=count)
    tracer, name = open_tracer(path, lighting), f"{path.stem}-{asked.mode}"
    baked, reference = asked.keep / f"{name}.parquet", asked.keep / f"{path.stem}-truth.parquet"
    if not baked.is_file():
        write_samples(baked, bake(tracer, lighting, settings))
    if asked.scene != "sponza" and not reference.is_file():
        points = ReferenceSettings(points=1536, spp=8192)
        write_samples(
            reference, bake_reference(tracer, lighting, settings, points, every_kind=True)
        )
    truth = mitsubas_sponza() if asked.scene == "sponza" else read_samples(reference)
    assert truth.normals is not None
    if "noise" in truth.provenance:
        print(f"reference noise {truth.provenance['noise']:.1%}", file=sys.stderr)

    def report(label: str, got: np.ndarray) -> None:
        kinds = score_kinds(got, truth.values).values()
        errors = (f"{each['relative_l1']:.1%} ({each['mean_point_error']:.1%})" for each in kinds)
        energies = ", ".join(f"{each['energy_ratio']:.3f}" for each in kinds)
        print(f"| {name} | {label} | {' | '.join(errors)} | {energies} |", flush=True)

    training, validation = split(read_samples(baked), SplitSettings())
    for variant in asked.variants:
        max_mb, k, copies = VARIANTS[variant]
        samples = smooth(training, SmoothSettings(k=k))
        samples = with_copies(samples, jittered_copies(samples, JitterSettings(copies=copies)))
        exported = asked.keep / f"{name}-{variant}.bin"
        recipe = TrainSettings(max_mb=max_mb, shader="cheap" if variant == "cheap" else "full")
        write_weights(exported, train(samples, validation, recipe).weights)
        report(variant, query_irradiance(read_weights(exported), truth.positions, truth.normals))

    for mib in asked.grids:
        budget = int(mib * 2**20), count * settings.spp
        grids = (
            AdaptiveGrid(tracer, lighting, training, *budget, stretch=stretch, evenness=evenness)
            for stretch, evenness in LAYOUTS
        )
        lit = [grid.at_its_best(truth).values for grid in grids]
        # Each kind of point gets the layout that suits it, which no real grid could.
        thirds = np.array_split(np.arange(len(truth)), 3)
        best = [
            min((x[r] for x in lit), key=lambda x: abs(x - truth.values[r]).sum()) for r in thirds
        ]
        report(f"grid, {mib:g} MiB", np.concatenate(best))


def mitsubas_sponza() -> Samples:
    files = (SHARED / "reference" / f"sponza-{kind}.csv" for kind in ("surface", "tilted", "free"))
    return join_samples([*map(read_samples, files)])


if __name__ == "__main__":
    main()
