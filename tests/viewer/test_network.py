"""Weight file -> the page's GLSL, against the NumPy reader: the HLSL's networks and tolerance."""

import numpy as np
import pytest
from support.made_up import BOX, random_weights
from support.rooms import grey, room, scene_of
from support.viewer import AS_GRAPHICS_CARD, Viewer
from unity.test_network_shader import NETWORKS

from lightkiln.maths.vectors import random_directions
from lightkiln.network.query import query_irradiance
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.view import ViewSettings
from lightkiln.trace.tracer import Tracer
from lightkiln.viewer.networks import Network
from lightkiln.viewer.page import write_viewer

# Each shader takes a while to compile, so benchmarks/view_page.py runs the rest.
EVERY_ENCODING_AND_MODE = [
    "hash-surface-16x2",
    "hash-sh-22x4",
    "hash-odd-surface-22x4",
    "hash-one-level-sh-16x2",
    "triplane-surface-16x2",
    "triplane-sh-32x3",
    "frequency-sh-16x2",
    "frequency-identity-surface-16x2",
    "envmap",
]
# As on Apple's devices, whose blocks are too small for wide layers.
SMALL_BLOCKS = """{
const prototype = WebGL2RenderingContext.prototype, real = prototype.getParameter;
prototype.getParameter = function (name) {
  return name === this.MAX_UNIFORM_BLOCK_SIZE ? 1024 : real.call(this, name);
};
}"""
# Devices differ only in where the layers' matrices are kept.
SOME = ["hash-sh-22x4", "frequency-identity-surface-16x2"]
DEVICES = {
    "software": ("", SOME),
    "graphics card": (AS_GRAPHICS_CARD, EVERY_ENCODING_AND_MODE),
    "small blocks": (AS_GRAPHICS_CARD + SMALL_BLOCKS, SOME),
}


def errors_on(tab, page, device, names):
    """For each network, the largest error: relative where the light is above 0.05."""
    networks = [Network(n, random_weights(NETWORKS[n], seed)) for seed, n in enumerate(names)]
    tracer = Tracer(scene_of((room(BOX.minimum, BOX.maximum), grey(0.5))))
    write_viewer(page, tracer, LightingSettings(), networks, ViewSettings(exposure=0))
    viewer = Viewer(tab, page, 16, 16, device)
    rng = np.random.default_rng(0)
    around = BOX.grown(0.2)
    positions = np.vstack([rng.uniform(around.minimum, around.maximum, (300, 3)), BOX.maximum])
    normals = random_directions(rng, len(positions))
    errors = {}
    for number, network in enumerate(networks):
        expected = query_irradiance(network.weights, positions, normals)
        assert np.ptp(expected) > 0.01
        got = viewer.irradiance(positions, normals, number)
        errors[network.name] = (np.abs(got - expected) / np.maximum(expected, 0.05)).max()
    return errors


@pytest.mark.parametrize("device", DEVICES)
def test_the_page_gives_the_irradiance_of_the_numpy_reader(tab, tmp_path, device):
    errors = errors_on(tab, tmp_path / "page.html", *DEVICES[device])
    assert max(errors.values()) < 1e-3
