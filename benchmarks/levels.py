"""Real levels with no hint, many lights, and a forest: `python benchmarks/levels.py [PART...]`."""

import json
import subprocess
import sys
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scaling import measure

from lightkiln.bake.bake import bake
from lightkiln.bake.points import read_points
from lightkiln.evaluate.scores import score
from lightkiln.network.query import query
from lightkiln.network.train import train
from lightkiln.prepare.split import split
from lightkiln.scene.load import load_scene
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.prepare import SplitSettings
from lightkiln.settings.train import TrainSettings
from lightkiln.trace.setup import open_tracer
from lightkiln.trace.tracer import Tracer

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
LIGHTING = LightingSettings(sky=(0.6, 0.8, 1.2))
LEVELS = ("truck_town/town_model.gltf", "zdm2.glb", "living_room.glb")
# Modes, and units to the metre.
RUNS = (("surface", 1.0), ("volume", 1.0), ("surface", 39.37), ("surface", 0.01))


def levels() -> None:
    print("| Level | " + " | ".join(f"{mode} × {unit:g}" for mode, unit in RUNS) + " |")
    for file in LEVELS:
        name = file.split("/")[0].removesuffix(".glb")
        tracer = open_tracer(SHARED / "scenes/levels" / file, LIGHTING)
        seen = read_points(SHARED / f"scenes/levels/{name}.points.csv", "surface").take(slice(256))
        assert seen.normals is not None
        truth = tracer.irradiance(seen.positions, seen.normals, spp=16384, bounces=8, seed=1).values
        cells = []
        for mode, unit in RUNS:
            scaled = Tracer(
                replace(tracer.scene, vertices=tracer.scene.vertices * unit), tracer.sky
            )
            plan = BakeSettings.parse({"mode": mode, "samples": 300_000, "spp": 16})
            samples = split(bake(scaled, LIGHTING, plan), SplitSettings())
            weights = train(*samples, TrainSettings(max_mb=1, steps=1500)).weights
            scores = score(query(weights, seen.positions * unit, seen.normals), truth)
            cells.append(f"{scores['mean_point_error']:.1%} ({scores['relative_l1']:.1%})")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def lights() -> None:
    tracers = [Tracer(load_scene(SHARED / f"cases/many-lights/lights{n}.glb")) for n in (10, 1000)]
    points = np.tile([0, -19.0, 0], (8192, 1)), np.tile([0, 1.0, 0], (8192, 1))
    for direct in (False, True):
        seconds, noise = np.empty((3, 2)), np.empty(2)
        for turn, side in np.ndindex(3, 2):
            started = time.perf_counter()
            values = tracers[side].irradiance(*points, spp=64, bounces=8, direct=direct).values
            seconds[turn, side] = time.perf_counter() - started
            noise[side] = values.std() / values.mean()
        few, many = seconds.min(axis=0)
        print(
            f"1,000 lights over 10, direct {direct}: {many / few:.2f}× the time, "
            f"{noise[1] / noise[0]:.2f}× the noise"
        )


def forest() -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    kit, rooms = import_module("support.levels"), import_module("support.rooms")
    rng = np.random.default_rng(0)
    with TemporaryDirectory() as folder:
        level = kit.Level(Path(folder))
        level.mesh("Ground", rooms.floor(500))
        crown = kit.ball(2, (0, 5, 0), points=2496)
        tree = np.concatenate([crown, rooms.solid((-0.2, 0, -0.2), (0.2, 4, 0.2))])
        level.copies(tree, translation=rng.uniform(-500, 500, (10_000, 3)) * (1, 0, 1))
        asked = [sys.executable, "-m", "lightkiln", "inspect", "--json", str(level.path)]
        told = json.loads(subprocess.check_output(asked))
        options = "--sky=1,1,1", "--mode=volume", "--samples=300000", "--spp=16", "-o", "bake.bin"
        _, peak = measure(Path(folder), "-m", "lightkiln", "bake", str(level.path), *options)
    print(
        f"{told['triangles']:,} triangles bake in {peak:.2f} GiB; "
        f"inspect foretold {told['memory_mib'] / 1024:.2f}"
    )


if __name__ == "__main__":
    for part in sys.argv[1:] or ("levels", "lights", "forest"):
        {"levels": levels, "lights": lights, "forest": forest}[part]()
