"""What the page draws, against the embedded capture's ray-traced picture."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from support.rooms import floor, grey, quad, scene_of, solid
from support.scene_files import picture
from support.viewer import Viewer, leaning_light

from lightkiln.maths.box import Box
from lightkiln.maths.vectors import unit
from lightkiln.network.query import query_irradiance
from lightkiln.render.compare import compare
from lightkiln.render.metering import meter
from lightkiln.render.tonemap import tonemap
from lightkiln.render.view import trace_view
from lightkiln.scene.model import Camera, Instances, Light, Material, NormalMap, Texture
from lightkiln.scene.orientation import mirrored
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.view import ViewSettings
from lightkiln.trace.setup import open_tracer
from lightkiln.trace.tracer import Tracer
from lightkiln.viewer.networks import Network
from lightkiln.viewer.page import write_viewer

ATRIUM = Path(__file__).resolve().parents[2] / "scenes" / "atrium.glb"
SIZE = 160, 96
FORWARD = unit(np.array([0, -0.6, -1]))
CAMERA = Camera("eye", (0, 4, 6), (*FORWARD,), (*np.cross((1, 0, 0), FORWARD),), (1, 0, 0), 1.15)


def captured(tracer, camera, weights, size, exposure):
    """The tone-mapped pictures of all light, indirect light and direct light."""
    view = trace_view(tracer, camera, *size, antialias=8)
    indirect = view.reflect(view.evaluate(partial(query_irradiance, weights)))
    return [tonemap(light, exposure) for light in (view.compose(indirect), indirect, view.direct)]


def worst_patch(expected, got):
    """The most that the mean of 4 × 4 pixels is out, in bytes. It sees what mean FLIP hides."""
    difference = (got.astype(float) - expected).reshape(len(got) // 4, 4, -1, 4, 3)
    return np.abs(difference.mean(axis=(1, 3))).max()


def tile(x, z, height=0.6):
    return quad((x, height, z), (0, 0, 0.6), (0.6, 0, 0))


def yard(offset=(0, 0, 0)):
    """Every kind of surface and light, each large enough to fill several patches."""
    colours = np.uint8([[[250, 30, 30, 255], [30, 250, 30, 0]], [[30, 30, 250, 0], [250] * 4]])
    chequer = Texture(colours.repeat(8, 0).repeat(8, 1), "mirror", "clamp")
    leaning = NormalMap(picture(np.full((2, 2, 3), (190, 170, 225), np.uint8)), "bumps")
    parts = [
        (floor(5), grey(0.5)),
        (solid((-3.6, 0, -2.6), (-2.6, 1.5, -1.6)), grey(0.7)),
        (solid((2.6, 0, -2.6), (3.6, 1.5, -1.6)), grey(0.7, casts_shadow=False)),
        (tile(-3, 0.5), Material(base_texture=chequer)),
        (tile(-1.5, 0.5), Material(base_texture=chequer, alpha_mode="mask")),
        (tile(0, 0.5, 1), Material(base_colour=(0.9, 0.2, 0.1), transmission=1)),
        (tile(1.5, 0.5), grey(0.6, normal_map=leaning)),
        (tile(3, 0.5), Material(emission=(1, 1, 1), emission_texture=chequer)),
        (tile(-2, 2.5)[:, ::-1], grey(0.1, glow=3)),
        (tile(-0.7, 2.5, 0), grey(0.1, glow=1)),
        (tile(0.7, 2.5), grey(0.1, glow=1, alpha=0.3, alpha_mode="blend")),
        (tile(2, 2.5)[:, ::-1], Material(base_colour=(0.1, 0.1, 0.9))),
        (tile(2, 2.5), Material(base_colour=(0.9, 0.9, 0.1))),
        (quad((0, -0.02, 0), (0, 0, 900), (3, 0, 0)), grey(0.1)),
    ]
    lights = [
        Light("directional", (2, 1.8, 1.5), direction=(0.6, -0.8, -0.2)),
        Light("point", (1, 3, 6), (-2, 1.2, -1), range=4),
        Light("spot", (14, 5, 2), (3, 3, 2), (0, -0.8, -0.6), 0.95, 0.85),
    ]
    scene = scene_of(*parts, player_height=1.8)
    uvs = np.float32(scene.vertices[:, ::2] / 1.5)
    # One copy is stretched and the other mirrored, and their glow shows which side is the front.
    block = replace(scene_of((solid((0, 0, 0), (1, 1, 1)), None)), materials=scene.materials)
    block = replace(block, triangle_materials=block.triangle_materials + 9)
    block = replace(block, vertex_normals=np.float32(unit(block.vertices - 0.5)))
    copies = np.array([np.diag([0.6, 2, 1, 1])[:3], np.diag([-1, 0.5, 1, 1])[:3]])
    copies[..., 3] = np.add([(-1, 0, -3), (1.5, 0, -3)], offset)
    return replace(
        scene,
        vertices=scene.vertices + offset,
        base_uvs=uvs,
        normal_uvs=uvs,
        vertex_colours=np.float32(np.where(scene.vertices[:, :1] > 4, (0.3, 1, 0.3, 1), 1)),
        instanced=(Instances(block, copies),),
        lights=tuple(replace(one, position=(*np.add(one.position, offset),)) for one in lights),
        cameras=tuple(
            replace(CAMERA, position=(*np.add(CAMERA.position, offset),), orthographic_height=tall)
            for tall in (None, 6)
        ),
    )


def test_every_kind_of_surface_and_light_matches_the_capture(tab, tmp_path):
    """Mirrored, as for Unity, and so far from the origin that float32 alone would not do."""
    scene = mirrored(yard((3e5, 0, -5e5)))
    rows, columns = np.indices((256, 512))
    sky = np.float32(np.dstack([columns / 256, rows / 128, np.sin(columns * np.pi / 64) + 1.2]))
    around = Box.around(np.array([scene.cameras[0].position])).grown(9)
    tracer, weights = Tracer(scene, sky), leaning_light(around, 0.3)
    page, settings = tmp_path / "page.html", ViewSettings(exposure=-0.5)
    write_viewer(page, tracer, LightingSettings(), [Network("net", weights)], settings)
    viewer = Viewer(tab, page, *SIZE)
    for number, camera in enumerate(scene.cameras, 1):
        tab.press(str(number))
        for expected in captured(tracer, camera, weights, SIZE, -0.5):
            got = viewer.picture()
            assert compare(expected, got).flip < 0.025
            assert worst_patch(expected, got) < 14
            tab.press("v")


def test_the_demo_opens_on_the_capture_of_its_first_camera(tab, tmp_path):
    lighting = LightingSettings(sky=(0.6, 0.8, 1.2))
    tracer = open_tracer(ATRIUM, lighting)
    camera, weights = tracer.scene.cameras[0], leaning_light(tracer.scene.box, 0.6)
    page = tmp_path / "page.html"
    write_viewer(page, tracer, lighting, [Network("net", weights)], ViewSettings())
    expected = captured(tracer, camera, weights, SIZE, meter(tracer, camera, lighting.bounces))[0]
    flip = compare(expected, Viewer(tab, page, *SIZE).picture()).flip
    assert flip <= 0.1
