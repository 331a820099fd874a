"""The demo's frame, lit by the shipped shaders into R11G11B10, against the embedded capture."""

import numpy as np
import pytest
from unity.demo_frame import ATRIUM, SKY, DemoFrame
from unity.frames import Network

from lightkiln.formats.weights import read_weights
from lightkiln.scene.load import load_scene
from lightkiln.trace.tracer import Tracer

WIDTH = 800


@pytest.fixture(scope="module")
def demo(graphics, tmp_path_factory):
    """The scene's tracer, and the file of a cheap network trained on it in a few seconds."""
    from lightkiln.cli import main

    folder = tmp_path_factory.mktemp("demo")
    bake, weights = folder / "bake.bin", folder / "weights.bin"
    sampling = (
        "--mode surface --sampling area --samples 40000 --spp 8 --bounces 3 --estimator paths"
    )
    training = "--shader cheap --max-mb 0.1 --steps 300 --batch-size 2048"
    for words in (
        ["bake", ATRIUM, "-o", bake, "--sky", ",".join(map(str, SKY)), *sampling.split()],
        ["train", "-i", bake, "-o", weights, *training.split()],
    ):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, words)))
        assert not stop.value.code
    return Tracer(load_scene(ATRIUM), np.full((1, 1, 3), SKY, np.float32)), weights


@pytest.mark.parametrize("camera", range(3))
def test_shaded_pixels_match_the_embedded_capture(demo, harness, passes, camera):
    tracer, path = demo
    network, frame = (
        Network.load(harness, path),
        DemoFrame(tracer, tracer.scene.cameras[camera], WIDTH),
    )
    assert network.is_fast
    right = frame.captured(read_weights(path))
    errors = frame.errors(frame.lit(passes, network), right)
    median, high = np.percentile(errors, (50, 90), axis=0)
    print(f"median {np.round(100 * median, 1)}%, 90th percentile {np.round(100 * high, 1)}%")
    assert len(errors) > 0.3 * frame.solid.size
    assert median.max() < 0.03 and high.max() < 0.06
