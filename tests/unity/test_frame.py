"""The passes that light a frame, with real textures, blending, stencil and MSAA, into R11G11B10."""

from dataclasses import replace

import numpy as np
import pytest
from support.shaderlab import read_defaults
from support.vulkan import GAME_FORMAT, Target, Texture
from unity.frames import EVERYWHERE, RESOURCES, Lens, Network, publish, unity_light

# The self-test's network lights the box from -1 to 1 with E = exp(u - 3): a dark room.
SKY = np.array([0.8, 0.9, 1.0])
LENS = Lens.looking((0, 0, -1.1), (0, 0, 1), 0.9, (36, 44))
ALBEDO = np.array([0.8, 0.5, 0.3])
LUMINANCE = (0.2126, 0.7152, 0.0722)
# R11G11B10 keeps five bits of blue, and this driver rounds toward zero.
ROUNDING = 0.04


def dark_light(positions):
    """E over π."""
    return np.exp(np.clip((positions + 1) / 2, 0, 1) - 3) / np.pi


def square(centre, right, up):
    """Positions, normals and UVs of two triangles."""
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)])
    normal = np.cross(up, right) / np.linalg.norm(np.cross(up, right))
    parts = centre + corners @ [right, up], np.tile(normal, (6, 1)), (corners + 1) / 2
    return [np.pad(part, [(0, 0), (0, 4 - part.shape[1])], constant_values=1) for part in parts]


WALL = square((0, 0, 0), (3, 0, 0), (0, 3, 0))
ON_THE_WALL = LENS.points(1.1)


def flat(*colour, size=6):
    return Texture(np.broadcast_to([*colour, 1][:4], (size, size, 4)))


def material(shader="Redraw", **properties):
    """As Unity fills an override shader: from the material, or else with the shader's defaults."""
    given = read_defaults(RESOURCES / f"{shader}.shader")
    maps = "_BaseMap _MainTex baseColorTexture _MetallicGlossMap _SpecGlossMap _OcclusionMap"
    for name in f"{maps} _Control _Splat0 _Splat1 _Splat2 _Splat3".split():
        side = properties[name].shape[0] if name in properties else 4
        given |= {name: flat(1, 1, 1), f"{name}_ST": [1, 1, 0, 0]}
        given[f"{name}_TexelSize"] = [1 / side, 1 / side, side, side]
    return given | properties


SIMPLE_LIT = {"_BaseColor": [*ALBEDO, 1], "_SpecularHighlights": 1.0}


@pytest.fixture(scope="module")
def network(graphics, harness, tmp_path_factory):
    path = tmp_path_factory.mktemp("known") / "weights"
    harness("KnownWeights", path)
    return Network.load(harness, f"{path}.dark", general=True)


@pytest.fixture
def frame(passes, network):
    """Draws objects as URP does up to its ambient light. Returns the target and the globals."""

    def draw(objects, lens=LENS, samples=1, region=EVERYWHERE, sky=None, drawn_as="Direct"):
        prepass = Target(Texture.blank(lens.shape, "rgba32float"))
        target = Target(Texture.blank(lens.shape, GAME_FORMAT), samples)
        for index, vertices in enumerate(objects):
            prepass.draw(passes["Opaque"]["Prepass"], vertices[:2], **lens.uniforms(1))
            name = drawn_as if isinstance(drawn_as, str) else drawn_as[index]
            target.draw(passes["Opaque"][name], vertices[:2], **lens.uniforms(1))
        stored = prepass.colour.read()
        depth, normals = (
            Texture(stored[..., 3], "r32float"),
            Texture(stored * (1, 1, 1, 0), "rgba8snorm"),
        )
        return target, publish(lens, depth, normals, [(network, region)]) | unity_light(SKY, sky)

    return draw


def assert_shows(target, expected, where=...):
    # A picture's last row and column lie half a texel past the last that was evaluated.
    np.testing.assert_allclose(
        target.colour.read()[where], expected[where], rtol=ROUNDING + 0.015, atol=1e-5
    )


@pytest.mark.parametrize(
    "properties, diffuse",
    [
        (SIMPLE_LIT, ALBEDO),
        (
            {
                "_WorkflowMode": 1.0,
                "_BaseMap": (0.5, 1, 0.5),
                "_BaseColor": [*ALBEDO, 1],
                "_Metallic": 0.25,
                "_MainTex": (0, 0, 0),
            },
            0.96 * 0.75 * ALBEDO * (0.5, 1, 0.5),
        ),
        (
            {
                "_WorkflowMode": 0.0,
                "_BaseColor": [*ALBEDO, 1],
                "_SpecColor": [0.1, 0.3, 0.2, 1],
                "_OcclusionMap": (0, 0.5, 0),
            },
            0.7 * 0.5 * ALBEDO,
        ),
        ({"_MainTex": (0.2, 0.6, 0.1), "_Color": [*ALBEDO, 1]}, 0.96 * ALBEDO * (0.2, 0.6, 0.1)),
        (
            {"baseColorTexture": (1, 0.5, 1), "baseColorFactor": [*ALBEDO, 1]},
            0.96 * ALBEDO * (1, 0.5, 1),
        ),
        ({}, 0.96 * 0.45),
        (
            {"_MainTex": (0.2, 0.6, 0.1), "_BaseMap_TexelSize": [1, 1, 1, 1]},
            0.96 * np.array([0.2, 0.6, 0.1]),
        ),
        ({**SIMPLE_LIT, "_Fog": 0.25, "_Occluded": 0.5}, 0.75 * 0.5 * ALBEDO),
        ({**SIMPLE_LIT, "_LightkilnLit": 1.0}, 0),
        ({**SIMPLE_LIT, "_LightkilnHasProbe": 1.0}, 0),
    ],
    ids=[
        "simple",
        "lit",
        "specular",
        "speedtree",
        "gltfast",
        "unknown",
        "one-texel-stand-in",
        "fog",
        "own-shader",
        "probe",
    ],
)
def test_the_second_draw_adds_albedo_times_the_light(frame, passes, properties, diffuse):
    properties = {k: flat(*v) if isinstance(v, tuple) else v for k, v in properties.items()}
    target, given = frame([WALL])
    target.draw(passes["Redraw"]["Add"], WALL, **given, **material(**properties))
    assert_shows(target, diffuse * dark_light(ON_THE_WALL))


def test_terrain_has_its_layers_colours_and_its_base_map_in_the_distance(frame, passes):
    layers = {f"_Splat{i}": flat(*colour) for i, colour in enumerate(np.eye(3))}
    layers |= {f"_DiffuseRemapScale{i}": [0.5] * 4 for i in range(4)} | {"_Smoothness0": 0.0}
    target, given = frame([WALL])
    # Layers past the fourth come in a draw of their own.
    for shares in (0.3, 0.2, 0, 0), (0, 0, 0.5, 0):
        painted = material("RedrawTerrain", **layers, _Control=flat(*shares))
        target.draw(passes["RedrawTerrain"]["Add"], WALL, **given, **painted)
    assert_shows(target, 0.96 * 0.5 * np.array([0.3, 0.2, 0.5]) * dark_light(ON_THE_WALL))

    target, given = frame([WALL])
    distant = material("RedrawTerrain", _MainTex=flat(*ALBEDO))
    target.draw(passes["RedrawTerrain"]["Add"], WALL, **given, **distant)
    assert_shows(target, 0.96 * ALBEDO * dark_light(ON_THE_WALL))


def test_a_floor_does_not_show_through_a_thin_rug_far_away(frame, passes):
    lens = Lens.looking((0, 1.7, -20), (0, -1.7, 20), 0.02, LENS.shape)
    floor, rug = (square((0, height, 0), (9, 0, 0), (0, 0, 9)) for height in (0, 0.005))
    target, given = frame([floor, rug], lens)
    for vertices, colour in (floor, [1, 0, 0, 1]), (rug, [0, 1, 0, 1]):
        target.draw(passes["Redraw"]["Add"], vertices, **given, **material(_BaseColor=colour))
    picture = target.colour.read()
    assert picture[..., 1].all() and not picture[..., 0].any()


@pytest.mark.parametrize("route", ["second draw", "own shader"])
def test_each_msaa_sample_has_its_own_surfaces_light(frame, passes, route):
    """The wall is blue and the tile before it red, so each channel is one surface's coverage."""
    tile = square((0, 0, -0.8), (0.11, 0.05, 0), (-0.05, 0.11, 0))
    target, given = frame([WALL, tile], samples=4)
    for vertices, colour in (WALL, [0, 0, 1, 1]), (tile, [1, 0, 0, 1]):
        if route == "own shader":
            graph = {"_BaseColor": np.divide(colour, 0.96), "_LightkilnLit": 1.0}
            target.draw(passes["Opaque"]["Graph"], vertices[:2], **given, **graph)
        else:
            simple = material(**SIMPLE_LIT | {"_BaseColor": colour})
            target.draw(passes["Redraw"]["Add"], vertices, **given, **simple)
    picture = target.colour.read()
    of_wall = picture[..., 2] / dark_light(ON_THE_WALL)[..., 2]
    of_tile = picture[..., 0] / dark_light(LENS.points(0.3))[..., 0]
    assert ((of_wall > 0.2) & (of_wall < 0.8)).sum() > 30
    np.testing.assert_allclose(of_wall + of_tile, 1, atol=0.07)


def test_outside_the_box_unitys_own_ambient_light_comes_back(frame, passes):
    region = {"_LitMin": [-9] * 3, "_LitMax": [-0.3, 9, 9], "_Mix": [1, 1, 5]}
    target, given = frame([WALL], region=region)
    given["_LightkilnAmbient"][[2, 6], :3] = [[0.3], [0.05]]
    target.draw(passes["Redraw"]["Add"], WALL, **given, **material(**SIMPLE_LIT))
    across = ON_THE_WALL[..., 0]
    assert_shows(target, ALBEDO * dark_light(ON_THE_WALL), across < -0.4)
    assert_shows(target, np.broadcast_to(ALBEDO * (SKY - 0.3 + 0.1), ON_THE_WALL.shape), across > 0)


def g_buffer(specular, flags=0):
    def whole(colour, format):
        return Texture(np.broadcast_to(colour, (*LENS.shape, 4)), format)

    return {
        "_GBuffer0": whole([*ALBEDO, flags / 255], "rgba8unorm-srgb"),
        "_GBuffer1": whole(specular, "rgba8unorm"),
    }


def test_deferred_lights_each_material_once_and_leaves_the_stencil_as_it_was(frame, passes):
    strips = [square((x, 0, 0), (0.3, 0, 0), (0, 3, 0)) for x in (-0.9, -0.3, 0.3, 0.9)]
    kinds = ["LitGBuffer", "SimpleLitGBuffer", "Direct", "LitGBuffer"]
    for specular, flags, share in ((0.52, 0, 0, 0.8), 0, 0.48), ((0.1, 0.3, 0.2, 0.8), 8, 0.7):
        target, given = frame(strips, drawn_as=kinds)
        for strip, has_probe in zip(strips, (0.0, 0.0, 0.0, 1.0), strict=True):
            marked = material(_LightkilnHasProbe=has_probe)
            target.draw(passes["Redraw"]["Mark"], strip, **given, **marked)
        for name in ("Lit", "SimpleLit"):
            target.draw(passes["Composite"][name], **given, **g_buffer(specular, flags))
        target.draw(passes["Opaque"]["LightBit"], WALL[:2], **given, _Direct=[9, 9, 9, 9])
        shares = np.array([0.8 * share, 1, 0, 0])[
            (ON_THE_WALL[..., :1] // 0.6 + 2).astype(int).clip(0, 3)
        ]
        assert_shows(
            target, shares * ALBEDO * dark_light(ON_THE_WALL), np.abs(ON_THE_WALL[..., 0]) < 1.15
        )


def test_a_mirror_reflects_the_sky_as_dimly_as_the_room_is_lit(frame, passes):
    mirror = material(_WorkflowMode=1.0, _BaseColor=[1, 1, 1, 1], _Metallic=1.0, _Smoothness=1.0)
    dimmed = 5 * (dark_light(ON_THE_WALL) @ LUMINANCE / (SKY @ LUMINANCE))[..., None] * np.ones(3)
    assert dimmed.max() < 5 / 20
    probes = {"_LightkilnProbeCount": 1.0, "_LightkilnProbeBoxes": [[0, -9, -9, 1e4], [9, 9, 9, 0]]}
    lightmapped = replace(passes["Redraw"]["Add"], keywords=("LIGHTMAP_ON",))
    for shader_pass, more, expected in (
        (passes["Redraw"]["Add"], {}, dimmed),
        (passes["Redraw"]["Add"], probes, dimmed * (ON_THE_WALL[..., :1] < 0)),
        (lightmapped, {}, np.full_like(dimmed, 5)),
    ):
        target, given = frame([WALL], sky=5.0)
        target.draw(shader_pass, WALL, **given, **mirror, **more)
        assert_shows(target, expected)


def test_a_converted_shader_adds_nothing_while_no_light_is_published(frame, passes):
    target, given = frame([WALL], sky=5.0)
    graph = {"_BaseColor": [1, 1, 1, 1], "_LightkilnLit": 1.0, "_Direct": [0.5] * 4}
    target.draw(
        passes["Opaque"]["Graph"], WALL[:2], **given | {"_LightkilnScreen": [0.0] * 4}, **graph
    )
    assert (target.colour.read() == 0.5).all()


def test_the_irradiance_view_is_the_right_way_up(frame, passes):
    target, given = frame([WALL])
    target.draw(passes["Composite"]["Show"], **given)
    assert_shows(target, np.pi * dark_light(ON_THE_WALL))
