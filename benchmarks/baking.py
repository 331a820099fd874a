"""Time to equal error on Sponza: the embedded tracer against Mitsuba's `llvm_ad_rgb`."""

import os
import sys
import time
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import numpy as np

from lightkiln.bake.plan import visible_points
from lightkiln.maths.measures import energy_ratio, relative_l1
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.setup import open_tracer

ROOT = Path(__file__).resolve().parents[1]
SPONZA = ROOT.parent / "shared" / "scenes" / "sponza.glb"
SKY, BOUNCES = (0.6, 0.8, 1.2), 8
POINTS, SPP, ROUNDS = 8192, 64, 4
ROULETTE_DEPTHS = (5, 2)


def main() -> None:
    if not SPONZA.is_file():
        print(f"Skipped: {SPONZA} is absent.")
        return
    # Dr.Jit aborts on LLVM 15, which Debian 12 would offer it first.
    for library in Path("/usr/lib").glob("*/libLLVM-19.so"):
        os.environ.setdefault("DRJIT_LIBLLVM_PATH", str(library))
    sys.path.insert(0, str(ROOT / "tests"))
    mi, twins = import_module("mitsuba"), import_module("support.mitsuba_twin")
    mi.set_variant("llvm_ad_rgb")

    tracer = open_tracer(SPONZA, LightingSettings(sky=SKY))
    points = visible_points(tracer, RegionSettings(), POINTS, np.random.default_rng(0))
    assert points.normals is not None
    normals, positions = points.normals, points.positions + 0.002 * points.normals
    twin = twins.twin_of(mi, tracer.scene, SKY)

    def bake(depth: int | None, seed: int) -> np.ndarray:
        if depth is None:
            return tracer.irradiance(positions, normals, spp=SPP, bounces=BOUNCES, seed=seed).values
        return twins.irradiance(mi, twin, positions, normals, SPP, BOUNCES, seed, rr_depth=depth)

    seconds: dict[int | None, list[float]] = {depth: [] for depth in (None, *ROULETTE_DEPTHS)}
    bakes: dict[int | None, list[np.ndarray]] = {depth: [] for depth in seconds}
    for seed in range(ROUNDS + 1):
        for depth in seconds:
            started = time.perf_counter()
            bakes[depth].append(bake(depth, seed))
            seconds[depth].append(time.perf_counter() - started)

    print("| Tracer | M paths/s | Error at 64 paths | Energy | Time to equal error |")
    print("|---" * 5 + "|")
    costs = {}
    for depth, results in bakes.items():
        # Independent bakes differ by √2 times the error of each. The first round compiles.
        pairs = pairwise(results)
        error = float(np.mean([relative_l1(*pair) for pair in pairs])) / 2**0.5
        typical = float(np.median(seconds[depth][1:]))
        costs[depth] = typical * error**2
        energy = energy_ratio(np.mean(results, axis=0), np.mean(bakes[None], axis=0))
        name = "lightkiln" if depth is None else f"Mitsuba, `rr_depth` {depth}"
        rate, ratio = POINTS * SPP / typical / 1e6, costs[depth] / costs[None]
        print(f"| {name} | {rate:.2f} | {error:.1%} | {energy:.3f} | {ratio:.1f}× |")


if __name__ == "__main__":
    main()
