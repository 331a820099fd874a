"""The Unity package's frame on software Vulkan: `python benchmarks/unity_frame.py WEIGHTS...`.

For weights trained on the demo scene, it prints how far each camera's shaded pixels are from the
embedded capture, and the frame's CPU time beside that of an earlier commit's default network. The
earlier frame is timed without its second draw and its two blends, which favours it. A network
of width 64 needs Mesa 26 or later.
"""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from lightkiln.formats.architecture import Architecture, HashEncoding
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.scene.load import load_scene
from lightkiln.trace.tracer import Tracer

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from support import vulkan  # noqa: E402
from support.made_up import random_weights  # noqa: E402
from support.mono import compile_csharp, engine_free_sources, run_mono  # noqa: E402
from unity.demo_frame import ATRIUM, SKY, DemoFrame  # noqa: E402
from unity.frames import Network, groups, shipped_passes  # noqa: E402

# What `train.max_mb: 1` gave for the demo at that commit.
COMMIT, EARLIER = "9cabc32", Architecture("surface", HashEncoding(15, 1 << 14, 2, 4, 271), 64, 2)
EARLIER_FILES = (
    "Light.hlsl",
    "Network.hlsl",
    "Screen.hlsl",
    "Resources/Lightkiln/NeuralGI.compute",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weights", nargs="+", type=Path)
    parser.add_argument("--width", type=int, default=1920, help="of the pictures that are compared")
    parser.add_argument("--timed-width", type=int, default=640)
    asked = parser.parse_args()
    scene = load_scene(ATRIUM)
    tracer = Tracer(scene, np.full((1, 1, 3), SKY, np.float32))
    with TemporaryDirectory() as name:
        folder = Path(name)
        sources = [*engine_free_sources(), *(ROOT / "tests/unity/harness").glob("*.cs")]
        harness = partial(run_mono, compile_csharp(folder / "harness.exe", sources))
        passes = shipped_passes(folder)
        timed = DemoFrame(tracer, scene.cameras[0], asked.timed_width)
        target = timed.target(passes)
        networks = {}
        for path in asked.weights:
            weights = read_weights(path)
            write_weights(folder / path.name, weights)
            networks[path.name] = Network.load(harness, folder / path.name), weights

        write_weights(folder / "earlier", random_weights(EARLIER, box=weights.box))
        then = seconds(
            earlier_frame(folder, timed, Network.load(harness, folder / "earlier", general=True))
        )
        print(f"{vulkan.software_adapter().info['device']}: {COMMIT} takes {1e3 * then:.0f} ms")
        for label, (network, _) in networks.items():
            for step, resolution in (2, "half"), (1, "full"):
                draw = partial(timed.add_light, passes, target, network, step)
                now = seconds(draw, target.colour.read)
                print(f"{label}, {resolution}: {1e3 * now:.1f} ms, {then / now:.1f}× as fast")

        for camera in scene.cameras:
            frame = DemoFrame(tracer, camera, asked.width)
            for label, (network, weights) in networks.items():
                right = frame.captured(weights)
                for step, resolution in (2, "half"), (1, "full"):
                    errors = frame.errors(frame.lit(passes, network, step), right)
                    median, high = np.round(100 * np.percentile(errors, (50, 90), axis=0), 1)
                    print(f"{camera.name}, {label}, {resolution}: median {median}%, p90 {high}%")


def earlier_frame(folder: Path, frame: DemoFrame, network: Network) -> Callable[[], object]:
    for name in EARLIER_FILES:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shown = ["git", "show", f"{COMMIT}:unity/Shaders/{name}"]
        (folder / name).write_bytes(subprocess.check_output(shown, cwd=ROOT))
    kernel = vulkan.kernel(folder / EARLIER_FILES[-1], "Evaluate", *network.keywords)
    height, width = frame.lens.shape
    result = vulkan.Texture.blank(frame.lens.shape)
    given = network.inputs | {
        "_CameraDepthTexture": frame.depth,
        "_CameraNormalsTexture": frame.normals,
        "_WorldFromClip": np.linalg.inv(frame.lens.clip_from_world),
        "_Result": result,
    }
    sizes = {"_Width": width, "_Height": height, "_PixelStep": 1}

    def run() -> None:
        kernel(groups(frame.lens.shape), **given, **sizes, _RowsStartAtTop=1, _ReversedDepth=1)
        assert result.read()[frame.solid][:, :3].min() > 0

    return run


def seconds(*steps: Callable[[], object]) -> float:
    """The least CPU time of three frames. The first also compiles."""
    times = []
    for _ in range(3):
        started = time.process_time()
        for step in steps:
            step()
        times.append(time.process_time() - started)
    return min(times)


if __name__ == "__main__":
    main()
