"""Each stage's time and peak memory at 2 M and 20 M samples, and the commands' start-up."""

import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from lightkiln.project.create import create_project
from lightkiln.project.edit_params import edit_params

# One path a sample and a few steps, so that what grows with the count is all that is timed.
CHEAP = {
    "scene": {"bounces": 0},
    "smooth": {"k": 4},
    "jitter": {"copies": 1},
    "train": {"steps": 20},
    "reference": {"points": 64, "spp": 16},
    "baseline": {"enabled": False},
}
STAGES = ("bake", "smooth", "jitter", "train", "export", "evaluate")
SMALL, LARGE = 2_000_000, 20_000_000


def measure(folder: Path, *arguments: str) -> tuple[float, float]:
    """Processor seconds, which a busy machine disturbs least, and peak resident GiB."""
    seconds, peak = 0.0, 0
    quiet = subprocess.DEVNULL
    process = psutil.Popen([sys.executable, *arguments], cwd=folder, stdout=quiet, stderr=quiet)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
            seconds = sum(process.cpu_times()[:2])
        time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"{' '.join(arguments)} failed")
    return seconds, peak / 2**30


def start_up(folder: Path, command: str) -> float:
    """Seconds on the clock, which is what a user waits."""
    started = time.perf_counter()
    arguments = [sys.executable, "-m", "lightkiln", *command.split()]
    subprocess.run(arguments, cwd=folder, capture_output=True, check=True)
    return time.perf_counter() - started


def main() -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "project")
        create_project(folder)
        params = folder / "params.yaml"
        edit_params(params, CHEAP)  # type: ignore[arg-type]
        for stage in ("reference", "baseline"):
            measure(folder, f"stages/{stage}.py")
        runs = []
        for count in (SMALL, LARGE):
            edit_params(params, {"bake": {"samples": count, "spp": 1}})
            runs.append([measure(folder, f"stages/{stage}.py") for stage in STAGES])
        print(
            "| Stage | CPU s, 2 M | 20 M | Ratio | GiB, 2 M | 20 M | Ratio |\n" + "|---" * 7 + "|"
        )
        for stage, small, large in zip(STAGES, *runs, strict=True):
            cells = (f"{a:.2f} | {b:.2f} | {b / a:.1f}×" for a, b in zip(small, large, strict=True))
            print(f"| {stage} | {' | '.join(cells)} |")

        print()
        for command in ("--help", "inspect outputs/weights.bin"):
            times = [start_up(folder, command) for _ in range(5)]
            print(f"`lightkiln {command}`: {statistics.median(times):.2f} s")

        probes = "bake scenes/atrium.glb -o sh.bin --mode sh --sky 1,1,1 --bounces 0 --spp 1"
        measure(folder, "-m", "lightkiln", *probes.split(), "--samples", "4000000")
        training = "train -i sh.bin -o large.bin --preset hash-large --steps 20"
        peak = measure(folder, "-m", "lightkiln", *training.split())[1]
        print(f"4 M SH probes with hash-large: {peak:.2f} GiB")


if __name__ == "__main__":
    main()
