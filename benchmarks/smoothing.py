"""KNN smoothing against SciPy's bare tree build and query, on the same cores."""

import time
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from lightkiln.bake.plan import plan_points
from lightkiln.formats.samples import Samples
from lightkiln.maths.threads import thread_count
from lightkiln.prepare.smooth import smooth
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.prepare import SmoothSettings
from lightkiln.trace.setup import open_tracer

SCENE = Path(__file__).resolve().parents[1] / "scenes" / "atrium.glb"
COUNT, K = 2_000_000, 16


def main() -> None:
    points = plan_points(open_tracer(SCENE, LightingSettings()), BakeSettings(samples=COUNT))
    positions = points.positions.astype(np.float32)
    values = np.random.default_rng(0).random((COUNT, 3), np.float32)
    samples = Samples(positions, points.normals, values, points.box, values[:, 0].copy())
    started = time.perf_counter()
    KDTree(positions).query(positions, K, workers=thread_count())
    between = time.perf_counter()
    smooth(samples, SmoothSettings(k=K))
    bare, ours = between - started, time.perf_counter() - between
    print(f"{COUNT:,} samples, k = {K}: {ours:.1f} s, {ours / bare:.2f}× SciPy's {bare:.1f} s")


if __name__ == "__main__":
    main()
