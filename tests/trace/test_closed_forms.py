from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support.rooms import floor, grey, quad, room, scene_of, solid, uniform_sky

from lightkiln.maths import sh
from lightkiln.maths.vectors import fibonacci_sphere
from lightkiln.scene.model import Light, Material, Texture
from lightkiln.trace.tracer import Tracer

ORIGIN, UP = np.zeros((1, 3)), np.array([[0.0, 1.0, 0.0]])
SPECK = (quad((0, -1e3, 0), (1e-3, 0, 0), (0, 0, 1e-3)), grey(0))


def irradiance(tracer, position=ORIGIN, normal=UP, spp=4096, bounces=8, **options):
    return tracer.irradiance(position, normal, spp=spp, bounces=bounces, **options).values


def test_open_sky_gives_pi_times_its_radiance():
    tracer = Tracer(scene_of((floor(), grey(0.5))), uniform_sky(1, 2, 3))
    assert irradiance(tracer)[0] == pytest.approx(np.pi * np.array([1, 2, 3]), rel=1e-4)


def test_probe_over_a_ground_plane():
    tracer = Tracer(scene_of((floor(1e4), grey(0.25))), uniform_sky(1))
    red = tracer.radiance_sh(UP, spp=16384, bounces=1).values[0, 0]
    expected = [2 * np.pi * 1.25 * 0.282095, 0, np.pi * 0.75 * 0.488603, 0]
    assert red == pytest.approx(expected, rel=0.01, abs=0.005)


@pytest.mark.parametrize("albedo", [0.2, 0.7])
@pytest.mark.parametrize("bounces", range(9))
def test_glowing_room_sums_a_geometric_series(albedo, bounces):
    tracer = Tracer(scene_of((room((-1, 0, -2), (3, 2, 1)), grey(albedo, glow=2))))
    radiance = 2 * sum(albedo**k for k in range(bounces + 1))
    assert irradiance(tracer, bounces=bounces) == pytest.approx(np.pi * radiance, rel=0.01)
    probe = tracer.radiance_sh(UP, spp=4096, bounces=bounces).values[0]
    assert probe[:, 0] == pytest.approx(4 * np.pi * 0.282095 * radiance, rel=0.01)


@pytest.mark.parametrize(
    ("size", "offset"), [(0.01, 0), (1, 0), (5000, 0), (0.05, 1e3), (3, 1e5), (1000, 1e7)]
)
def test_offsets_neither_leak_nor_self_shadow_at_any_scale_or_place(size, offset):
    turn = Rotation.from_euler("xyz", [0.3, 0.5, 0.7]).as_matrix()
    walls = room((-size,) * 3, (size,) * 3) @ turn.T + offset
    rng = np.random.default_rng(1)
    on_floor = np.insert(rng.uniform(-0.95, 0.95, (64, 2)), 1, -1, axis=1) * size @ turn.T + offset
    sun = Light("directional", (1e4,) * 3, direction=(0.3, -0.9, 0.1))
    sealed = Tracer(scene_of((walls, grey(0.9)), lights=(sun,)), uniform_sky(1e4))
    assert not irradiance(sealed, on_floor, UP @ turn.T, spp=1024, direct=True).any()
    assert not sealed.radiance_sh(ORIGIN + offset, spp=8192, bounces=8, direct=True).values.any()
    glowing = Tracer(scene_of((walls, grey(0.5, glow=1))))
    inside = irradiance(glowing, on_floor, UP @ turn.T, spp=128, bounces=2)
    assert inside.mean() == pytest.approx(np.pi * 1.75, rel=0.01)


def test_a_small_room_keeps_its_light_on_a_vast_tilted_ground():
    ground = quad((0, -1, 0), (0, 30, 5000), (5000, 20, 0))
    tracer = Tracer(
        scene_of((room((0, 0, 0), (0.02,) * 3), grey(0.5, glow=1)), (ground, grey(0.5))),
        uniform_sky(100),
    )
    inside = irradiance(tracer, np.array([[0.01, 0, 0.01]]), bounces=1)
    assert inside == pytest.approx(np.pi * 1.5, rel=0.01)
    t = np.linspace(0.001, 0.01, 50)[:, None]
    on_ground = (0, -1, 0) + t * (5000, 50, 5000)
    normal = np.cross((0, 30, 5000), (5000, 20, 0))[None]
    assert irradiance(tracer, on_ground, normal, spp=16) == pytest.approx(100 * np.pi, rel=0.01)


def square_form_factor(half, height):
    ratio = half / np.hypot(half, height)
    return 4 / np.pi * ratio * np.arctan(ratio)


@pytest.mark.parametrize("half", [0.001, 0.5, 30])
def test_square_lamp_of_any_size(half):
    lamp = quad((0, 1, 0), (half, 0, 0), (0, 0, half))
    tracer = Tracer(scene_of((lamp, grey(0, glow=5))))
    expected = 5 * np.pi * square_form_factor(half, 1)
    assert irradiance(tracer, spp=1024) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("double_sided", [False, True])
def test_a_lamp_shines_backward_only_if_double_sided(double_sided):
    lamp = (floor(0.5, height=1), grey(0, glow=1, double_sided=double_sided))
    expected = double_sided * np.pi * square_form_factor(0.5, 1)
    assert irradiance(Tracer(scene_of(lamp))) == pytest.approx(expected, rel=0.01)


def test_sun_is_bounced_always_and_direct_on_request():
    sun = Light("directional", (2, 2, 2), direction=(0.6, -0.8, 0))
    tracer = Tracer(scene_of((floor(1e4), grey(0.5)), lights=(sun,)))
    assert irradiance(tracer) == pytest.approx(0)
    assert irradiance(tracer, direct=True) == pytest.approx(1.6)
    assert irradiance(tracer, UP, -UP) == pytest.approx(0.8, rel=0.01)
    assert irradiance(tracer, UP, -UP, bounces=0) == pytest.approx(0)
    probe = tracer.radiance_sh(UP, spp=1, bounces=0, direct=True).values[0, 0]
    assert probe == pytest.approx([2 * 0.282095, -1.2 * 0.488603, 1.6 * 0.488603, 0])


def test_point_and_spot_lights_follow_gltf():
    def lit(light, x):
        tracer = Tracer(scene_of((floor(), grey(0)), lights=(light,)))
        return tracer.direct_irradiance(np.array([[x, 0.0, 0.0]]), UP)[0, 0]

    bulb = Light("point", (8, 8, 8), position=(0, 2, 0))
    assert lit(bulb, 0) == pytest.approx(2, rel=2e-3)
    assert lit(bulb, 1.5) == pytest.approx(8 / 6.25 * 0.8, rel=2e-3)
    assert lit(replace(bulb, range=4), 0) == pytest.approx(2 * (1 - 0.5**4), rel=2e-3)
    spot = replace(bulb, kind="spot", cos_inner=0.9, cos_outer=0.7)
    assert lit(spot, 0) == pytest.approx(2, rel=2e-3)
    assert lit(spot, 1.5) == pytest.approx(0.25 * 8 / 6.25 * 0.8, rel=4e-3)
    assert lit(spot, 3) == 0


def test_several_lights_bounce_as_their_sum():
    lights = (
        Light("point", (3, 0, 1), position=(1, 1, 0)),
        Light("spot", (0, 5, 2), position=(-1, 2, 0)),
        Light("directional", (1, 0, 0), direction=(0, -1, 0)),
        Light("directional", (0, 0.2, 0.5), direction=(0.6, -0.8, 0)),
    )
    tracer = Tracer(scene_of((floor(3), grey(0.5)), lights=lights))
    apart = sum(irradiance(tracer.relit(lights=(light,)), UP, -UP) for light in lights)
    assert irradiance(tracer, UP, -UP, spp=65536) == pytest.approx(apart, rel=0.01)


def test_environment_map_matches_quadrature():
    rng = np.random.default_rng(3)
    sky = rng.random((32, 64, 3)).astype(np.float32)
    sky[7, 50] = (9000, 5000, 1000)
    fine = sky.repeat(8, axis=0).repeat(8, axis=1)
    v, u = np.meshgrid((np.arange(256) + 0.5) / 256, (np.arange(512) + 0.5) / 512, indexing="ij")
    theta, phi = np.pi * v, 2 * np.pi * (u - 0.5)
    looks = np.stack([np.sin(theta) * np.sin(phi), np.cos(theta), -np.sin(theta) * np.cos(phi)], -1)
    power = (fine * (np.sin(theta) * 2 * np.pi**2 / theta.size)[..., None]).reshape(-1, 3)
    looks, normals = looks.reshape(-1, 3), fibonacci_sphere(6)
    tracer = Tracer(scene_of(SPECK), sky)
    assert np.array_equal(tracer.sky_radiance(looks), fine.reshape(-1, 3))
    got = irradiance(tracer, np.zeros((6, 3)), normals, spp=32768)
    assert got == pytest.approx(np.maximum(normals @ looks.T, 0) @ power, rel=0.01)
    probe = tracer.radiance_sh(ORIGIN, spp=131072, bounces=0, coefficients=9).values[0]
    assert probe == pytest.approx(power.T @ sh.basis(looks), rel=0.01, abs=0.05)


def half_clear_texture():
    pixels = np.zeros((1, 256, 4), np.uint8)
    pixels[:, 128:, 3] = 255
    return Texture(pixels, "clamp", "clamp")


@pytest.mark.parametrize(
    ("material", "passed"),
    [
        (Material(base_colour=(1, 0.5, 0.25), transmission=1), (1, 0.5, 0.25)),
        (grey(0, alpha=0.25, alpha_mode="blend"), (0.75,) * 3),
        (grey(0, alpha=0.25), (0,) * 3),
        (grey(0, alpha=0.25, alpha_mode="mask"), (1,) * 3),
        (grey(0, alpha=0.25, alpha_mode="mask", alpha_cutoff=0.2), (0,) * 3),
    ],
)
def test_what_passes_through_a_ceiling(material, passed):
    sun = Light("directional", (1, 1, 1))
    tracer = Tracer(scene_of((floor(1e3, height=1), material), lights=(sun,)), uniform_sky(1))
    assert irradiance(tracer, spp=65536)[0] / np.pi == pytest.approx(passed, abs=0.01)
    assert tracer.direct_irradiance(ORIGIN, UP)[0] == pytest.approx(passed)


def test_masked_texels_let_light_through():
    ceiling = floor(1e3, height=1)
    uvs = (ceiling.reshape(-1, 3)[:, [0, 2]] / 2 + 0.5).astype(np.float32)
    material = Material(base_texture=half_clear_texture(), alpha_mode="mask")
    tracer = Tracer(scene_of((ceiling, material), base_uvs=uvs), uniform_sky(1))
    assert irradiance(tracer) == pytest.approx(np.pi / 2, rel=0.01)
    assert list(tracer.intersect(np.array([[-1, 0, 0], [1, 0, 0]]), UP).found) == [False, True]


@pytest.mark.parametrize(
    ("wrap", "expected"),
    [("repeat", [255, 0, 128]), ("clamp", [0, 255, 255]), ("mirror", [0, 255, 128])],
)
def test_textures_wrap_and_are_srgb_and_vertex_colours_multiply(wrap, expected):
    pixels = np.array([[[0] * 4, [128] * 4, [255] * 4]], np.uint8)
    ground = floor(4)
    scene = scene_of(
        (ground, Material(base_texture=Texture(pixels, wrap, wrap))),
        base_uvs=ground.reshape(-1, 3)[:, [0, 2]].astype(np.float32),
        vertex_colours=np.full((6, 4), 0.5, np.float32),
    )
    origins = np.array([[-1 / 6, 1, 0.1], [7 / 6, 1, 0.1], [1.5, 1, 0.1]])
    linear = {0: 0, 128: 0.21586, 255: 1}
    albedo = Tracer(scene).intersect(origins, -UP).albedo[:, 0]
    assert albedo == pytest.approx([0.5 * linear[byte] for byte in expected], abs=1e-4)


def test_hits_describe_the_first_surface():
    tracer = Tracer(scene_of((solid((9, 9, 9), (11, 11, 11)), grey(0.3, glow=2))))
    hits = tracer.intersect(np.array([[10, 5, 10], [10, 10, 10], [0, 0, 0]]), UP * 7)
    assert list(hits.distance) == pytest.approx([4, 1, np.inf])
    assert hits.position[:2] == pytest.approx(np.array([[10, 9, 10], [10, 11, 10]]))
    assert list(hits.normal[:, 1]) == [-1, -1, 0]
    assert list(hits.backface) == [False, True, False]
    assert list(hits.emission[:, 0]) == [2, 0, 0]
    assert not tracer.intersect(np.array([[10, 5, 10]]), UP, 3.9).found.any()
