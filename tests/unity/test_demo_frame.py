"""The demo's frame, lit by the shipped shaders into R11G11B10, against the embedded capture."""

from functools import cache

import numpy as np
import pytest
from support.vulkan import runs_wide_networks
from unity.demo_frame import ATRIUM, SKY, DemoFrame
from unity.frames import Network

from lightkiln.formats.weights import read_weights
from lightkiln.scene.load import load_scene
from lightkiln.trace.tracer import Tracer

WIDTH = 800


SAMPLING = "--mode surface --sampling area --samples 40000 --spp 8 --bounces 3 --estimator paths"
# The size that each is trained at, and the variant of the kernel that then runs it.
SHADERS = {
    "cheap": ("--shader cheap --max-mb 0.1", "LIGHTKILN_HASH2_16_32X2"),
    "default": ("--max-mb 0.5", "LIGHTKILN_HASH4_32_64X3"),
}


def lightkiln(*words):
    from lightkiln.cli import main

    with pytest.raises(SystemExit) as stop:
        main(list(map(str, words)))
    assert not stop.value.code


@pytest.fixture(scope="module")
def bake(graphics, tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "bake.bin"
    lightkiln("bake", ATRIUM, "-o", path, "--sky", ",".join(map(str, SKY)), *SAMPLING.split())
    return path


@pytest.fixture(scope="module", params=SHADERS)
def trained(request, require, harness, bake):
    """A network trained in a few seconds, as the shader has it and as Python has it."""
    require(request.param == "cheap" or runs_wide_networks(), "Mesa 26 or later")
    (size, variant), path = SHADERS[request.param], bake.with_stem(request.param)
    lightkiln("train", "-i", bake, "-o", path, *size.split(), "--steps", 300, "--batch-size", 2048)
    network = Network.load(harness, path)
    assert network.keywords == [variant]
    return network, read_weights(path)


@pytest.fixture(scope="module")
def frame_of():
    tracer = Tracer(load_scene(ATRIUM), np.full((1, 1, 3), SKY, np.float32))
    return cache(lambda camera: DemoFrame(tracer, tracer.scene.cameras[camera], WIDTH))


@pytest.mark.parametrize("camera", range(3))
def test_shaded_pixels_match_the_embedded_capture(trained, frame_of, passes, camera):
    (network, weights), frame = trained, frame_of(camera)
    errors = frame.errors(frame.lit(passes, network), frame.captured(weights))
    median, high = np.percentile(errors, (50, 90), axis=0)
    print(f"median {np.round(100 * median, 1)}%, 90th percentile {np.round(100 * high, 1)}%")
    assert len(errors) > 0.3 * frame.solid.size
    assert median.max() < 0.03 and high.max() < 0.06
