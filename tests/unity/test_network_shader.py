"""Weight file -> WeightFile.cs -> the shipped kernels, against the NumPy reader."""

import numpy as np
import pytest
from support.hlsl import SHADERS, Texture, has_compiler, kernel
from support.made_up import BOX, random_weights
from unity.shader_inputs import read_inputs

from lightkiln.formats.architecture import (
    Architecture,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.maths import sh
from lightkiln.maths.vectors import random_directions, unit
from lightkiln.network.query import activations, query, query_irradiance

RESOURCES = SHADERS / "Resources" / "Lightkiln"
WIDTH, HEIGHT = 21, 13
EYE, NEAR, FAR = np.array([1.2, 0.9, 0.5]), 0.3, 50.0
HASH = HashEncoding(6, 1 << 11, 2, 4, 96)
ENCODINGS = {
    "hash": HASH,
    "hash-odd": HashEncoding(3, 1001, 3, 5, 20),
    "hash-one-level": HashEncoding(1, 512, 4, 7, 7),
    "triplane": TriplaneEncoding(24, 5),
    "frequency": FrequencyEncoding(6, False),
    "frequency-identity": FrequencyEncoding(4, True),
}
SHAPES = [(16, 2), (32, 3), (64, 4), (128, 2), (22, 4)]
NETWORKS = {
    f"{name}-{mode}-{width}x{depth}": Architecture(mode, encoding, width, depth)
    for name, encoding in ENCODINGS.items()
    for mode in ("surface", "sh")
    for width, depth in SHAPES
} | {
    "envmap": Architecture("surface", FrequencyEncoding(0, False), 32, 2),
    "hash-medium": Architecture("sh", HashEncoding(16, 1 << 19, 2, 16, 2048), 64, 2),
    "tp-medium": Architecture("surface", TriplaneEncoding(128, 16), 64, 2),
    "ten-octaves": Architecture("surface", FrequencyEncoding(10, True), 64, 2),
}


class Screen:
    """Random depths and normals as a camera would store them, and the points that they mean."""

    def __init__(self, opengl=False, orthographic=False, depths=None):
        rng = np.random.default_rng(0)
        depths = rng.uniform(1.3, 4.9, (HEIGHT, WIDTH)) if depths is None else depths
        forward = unit(np.array([0.2, 0.1, 1]))
        right = unit(np.cross((0, 1, 0), forward))
        axes = np.array([right, np.cross(forward, right), forward])
        # Row 0 is the bottom: OpenGL's is, and elsewhere Unity flips the projection to make it so.
        y, x = (np.indices(depths.shape) + 0.5) / np.reshape(depths.shape, (2, 1, 1)) * 2 - 1
        spread = 2.0 if orthographic else depths
        seen = np.stack([0.6 * x * spread, 0.35 * y * spread, depths], axis=-1)
        self.positions = EYE + seen @ axes
        self.normals = random_directions(rng, depths.size).reshape(seen.shape)

        near, far = (-1, 1) if opengl else (1, 0)
        if orthographic:
            slope = (far - near) / (FAR - NEAR)
            depth_row, last_row = (0, 0, slope, near - slope * NEAR), (0, 0, 0, 1)
        else:
            slope = (far * FAR - near * NEAR) / (FAR - NEAR)
            depth_row, last_row = (0, 0, slope, (near - slope) * NEAR), (0, 0, 1, 0)
        scale = np.array([1 / 0.6, (1 if opengl else -1) / 0.35]) / (2 if orthographic else 1)
        projection = np.array([(scale[0], 0, 0, 0), (0, scale[1], 0, 0), depth_row, last_row])
        view = np.block([[axes, -(axes @ EYE)[:, None]], [np.zeros((1, 3)), np.ones((1, 1))]])
        clip = np.dstack([seen, np.ones_like(depths)]) @ projection.T
        self.depth = clip[..., 2] / clip[..., 3]
        self.depth = (self.depth + 1) / 2 if opengl else self.depth
        self.solid = np.ones(depths.shape, bool)
        self.solid[3, 5], self.depth[3, 5] = False, float(opengl)
        self.stored_normals = self.normals
        self._uniforms = {
            "_WorldFromClip": np.linalg.inv(projection @ view).astype(np.float32),
            "_Width": WIDTH,
            "_Height": HEIGHT,
            "_RowsStartAtTop": int(not opengl),
            "_ReversedDepth": int(not opengl),
        }

    @property
    def points(self):
        return self.positions[self.solid], self.normals[self.solid]

    def run(self, file, keywords, step, **inputs):
        shape = (-(-HEIGHT // step), -(-WIDTH // step))
        result = Texture(np.full((*shape, 4), np.nan))
        kernel(RESOURCES / f"{file}.compute", *keywords)(
            (shape[1], shape[0]),
            _CameraDepthTexture=Texture(self.depth),
            _CameraNormalsTexture=Texture(np.dstack([self.stored_normals, self.depth * 0])),
            _Result=result,
            **self._uniforms,
            **inputs,
        )
        return result.read()


@pytest.fixture(scope="module")
def evaluate(require, harness, tmp_path_factory):
    require(has_compiler(), "g++")
    folder = tmp_path_factory.mktemp("weights")
    for seed, (name, architecture) in enumerate(NETWORKS.items()):
        write_weights(folder / name, random_weights(architecture, seed))
    described = harness("Weights", *(folder / name for name in NETWORKS)).stdout.splitlines()
    widths = {name: line.split()[0] for name, line in zip(NETWORKS, described, strict=True)}

    def run(name, screen, view=0, step=1, octahedral=False):
        keywords = ["Evaluate", f"LIGHTKILN_WIDTH_{widths[name]}"]
        keywords += ["_GBUFFER_NORMALS_OCT"] * octahedral
        inputs = read_inputs(folder / f"{name}.inputs")
        image = screen.run("NeuralGI", keywords, step, _View=view, _PixelStep=step, **inputs)
        return image, read_weights(folder / name)

    return run


def assert_close(image, screen, expected):
    """Within 1e-3 at every pixel, relative where a value is above 1."""
    error = np.abs(image[screen.solid][:, :3] - expected) / np.maximum(np.abs(expected), 1)
    print(f"largest error {error.max():.1e}")
    assert error.max() < 1e-3
    assert np.ptp(expected) > 0.01
    assert not image[~screen.solid].any()


@pytest.mark.parametrize("name", NETWORKS)
def test_irradiance_from_depth_and_normals(evaluate, name):
    screen = Screen()
    assert 0.5 < BOX.contains(screen.positions).mean() < 1
    image, weights = evaluate(name, screen)
    assert_close(image, screen, query_irradiance(weights, *screen.points))


@pytest.mark.parametrize("opengl, orthographic", [(True, False), (False, True), (True, True)])
def test_other_projections(evaluate, opengl, orthographic):
    screen = Screen(opengl, orthographic)
    image, weights = evaluate("triplane-surface-16x2", screen)
    assert_close(image, screen, query_irradiance(weights, *screen.points))


def test_octahedral_normals_of_the_deferred_renderer(evaluate):
    screen = Screen()
    n = screen.normals / np.abs(screen.normals).sum(axis=-1, keepdims=True)
    folded = np.where(n[..., 2:] < 0, (1 - np.abs(n[..., 1::-1])) * np.sign(n[..., :2]), n[..., :2])
    x, y = np.moveaxis(np.round((folded + 1) / 2 * 4095).astype(int), -1, 0)
    screen.stored_normals = np.dstack([x & 255, y & 255, x >> 8 | y >> 8 << 4]) / 255
    image, weights = evaluate("hash-sh-16x2", screen, octahedral=True)
    # Twelve bits turn a normal by up to 1e-3 radians.
    expected = query_irradiance(weights, *screen.points)
    np.testing.assert_allclose(image[screen.solid][:, :3], expected, atol=2e-3)


@pytest.mark.parametrize("name", ["hash-sh-22x4", "hash-surface-16x2"])
def test_debug_views(evaluate, name):
    screen = Screen(orthographic=True)
    _, weights = evaluate(name, screen)
    positions, normals = screen.points
    *_, hidden, raw = activations(weights, positions, normals)
    values, is_sh = query(weights, positions, normals), weights.architecture.mode == "sh"
    if is_sh:
        values = sh.l1_irradiance(values, normals) - sh.l1_irradiance(-values, normals)
        assert values.min() < 0
    width = hidden.shape[1]
    ahead = (positions - EYE) @ unit(np.array([0.2, 0.1, 1])) - NEAR
    views = {
        2: np.repeat(ahead[:, None], 3, axis=1) / BOX.diagonal,
        3: raw[:, ::4] if is_sh else raw,
        4: hidden @ np.eye(3)[np.arange(width) % 3] * 3 / width,
        5: values,
        6: BOX.normalise(positions),
    }
    for view, expected in views.items():
        assert_close(evaluate(name, screen, view)[0], screen, expected)


def test_half_resolution_evaluates_every_other_pixel(evaluate):
    full, half = (evaluate("hash-sh-16x2", Screen(), step=step)[0] for step in (1, 2))
    np.testing.assert_array_equal(half, full[::2, ::2])


def test_upsampling_is_bilinear_on_a_surface_and_stops_at_its_edge(require):
    require(has_compiler(), "g++")
    rows, columns = np.indices((HEIGHT, WIDTH))
    screen = Screen(depths=np.where(columns < 9, 2.0, 4.0))
    screen.stored_normals = np.broadcast_to(-unit(np.array([0.2, 0.1, 1])), screen.normals.shape)
    light = np.dstack([rows, np.where(columns < 9, 1, 9), rows * 2, rows * 0 + 1])
    image = screen.run("Upsample", ["Upsample"], 1, _HalfResolution=Texture(light[::2, ::2]))
    np.testing.assert_allclose(image[screen.solid], light[screen.solid], atol=1e-3)
