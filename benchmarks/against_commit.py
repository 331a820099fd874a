"""This tree beside an earlier commit, in one run: `python benchmarks/against_commit.py PART`.

`sponza` times a bake and training to about equal error. `pipeline` times the default `dvc repro`,
with kernels to compile, and scores both networks on the earlier commit's reference points.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from lightkiln.evaluate.scores import score_weights, summary
from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.weights import read_weights

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
# Options of `bake` and of `train`: the earlier commit's defaults, and a little less of each.
SPONZA = {"then": ("", ""), "now": ("--samples 1600000 --spp 56", "--steps 4000")}
MORE_SEEDS = (1, 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("sponza", "pipeline"))
    parser.add_argument("--commit", default="9cabc32")
    asked = parser.parse_args()
    with TemporaryDirectory() as folder:
        trees = {side: Path(folder, side) for side in ("then", "now")}
        for tree, commit in zip(trees.values(), (asked.commit, "HEAD"), strict=True):
            subprocess.run(["git", "clone", "--quiet", ROOT, tree], check=True)
            subprocess.run(["git", "checkout", "--quiet", commit], cwd=tree, check=True)
        then, now = (sponza if asked.part == "sponza" else pipeline)(trees)
    print(f"then {then:.0f} s, now {now:.0f} s: {now / then:.2f}×")


def timed(tree: Path, command: str, *more: object) -> float:
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "lightkiln", *command.split(), *map(str, more)],
        cwd=tree,
        env={**os.environ, "PYTHONPATH": str(tree / "src")},
        stdout=sys.stderr,
        check=True,
    )
    return time.perf_counter() - started


def sponza(trees: dict[str, Path]) -> list[float]:
    scene, truth = SHARED / "scenes/sponza.glb", SHARED / "reference/sponza-surface.csv"
    seconds = []
    for side, tree in trees.items():
        bake = f"bake --sky 0.6,0.8,1.2 -o bake.parquet {SPONZA[side][0]}"
        train = f"train -i bake.parquet -o weights.bin --max-mb 1 {SPONZA[side][1]}"
        # A short run first, which compiles the kernels.
        timed(tree, bake, scene, "--samples", 20_000)
        timed(tree, train, "--steps", 10)
        seconds.append(timed(tree, bake, scene) + timed(tree, train))
        scores = score_weights(read_weights(tree / "weights.bin"), read_samples(truth))
        print(f"{side}: {summary(scores)}", flush=True)
    # Outside the clock: how much of this tree's score is luck.
    for seed in MORE_SEEDS:
        timed(tree, train, "--seed", seed)
        scores = score_weights(read_weights(tree / "weights.bin"), read_samples(truth))
        print(f"now, trained with seed {seed}: {summary(scores)}", flush=True)
    return seconds


def pipeline(trees: dict[str, Path]) -> list[float]:
    seconds = [timed(tree, "repro") for tree in trees.values()]
    truth = read_samples(trees["then"] / "data/reference.parquet")
    for side, tree in trees.items():
        scores = score_weights(read_weights(tree / "outputs/weights.bin"), truth)
        print(f"{side}, on the earlier reference: {summary(scores)}")
    return seconds


if __name__ == "__main__":
    main()
