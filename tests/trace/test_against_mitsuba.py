import numpy as np
import pytest
from support.mitsuba_twin import twin_of
from support.rooms import floor, grey, quad, scene_of, solid, uniform_sky

from lightkiln.maths.measures import energy_ratio, relative_l1
from lightkiln.scene.model import Light, Material, Texture
from lightkiln.trace.tracer import Tracer

SKY = (0.3, 0.4, 0.8)


@pytest.mark.parametrize("bounces", [1, 5])
def test_a_lopsided_scene_with_every_kind_of_light(bounces):
    mi = pytest.importorskip("mitsuba")
    mi.set_variant("scalar_rgb")
    texture = Texture(np.random.default_rng(0).integers(60, 256, (4, 8, 4), np.uint8))
    parts = (
        (floor(4), Material(base_colour=(0.9, 0.8, 0.7), base_texture=texture)),
        (solid((0.5, 0, -1), (1.5, 2, 0.2)), Material(base_colour=(0.8, 0.1, 0.1))),
        (quad((-1, 2.5, 0), (2, 0, 0), (0, 0.3, 2)), grey(0.7)),
        (quad((-2, 1, 0), (0, 0.4, 0), (0, 0, 0.6)), Material(emission=(1, 6, 2))),
    )
    lights = (
        Light("directional", (3, 2.5, 2), direction=(0.48, -0.8, 0.36)),
        Light("point", (1, 1, 3), position=(-0.5, 1.2, 1.5)),
    )
    uvs = np.concatenate([corners for corners, _ in parts]).reshape(-1, 3)[:, [0, 2]] / 3
    scene = scene_of(*parts, lights=lights, base_uvs=uvs.astype(np.float32))
    positions = np.array([[-1, 0.1, 0.5], [0.4, 1, -0.4], [-1, 2.2, 0], [2, 0.5, 1]], float)
    normals = np.array([[0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, -0.6, -0.8]], float)

    twin, expected = twin_of(mi, scene, SKY), []
    for position, normal in zip(positions, normals, strict=True):
        # Like a bake, the meter misses the direct light of punctual sources.
        to_world = mi.ScalarTransform4f().look_at(position, position + normal, [0.6, 0.1, 0.8])
        meter = {
            "type": "irradiancemeter",
            "film": {"type": "hdrfilm", "width": 1, "height": 1, "rfilter": {"type": "box"}},
        }
        disc = mi.load_dict({"type": "disk", "to_world": to_world.scale(1e-3), "meter": meter})
        path = mi.load_dict({"type": "path", "max_depth": bounces + 1})
        image = mi.render(twin, sensor=disc.sensor(), integrator=path, spp=200_000)
        expected.append(np.array(image).ravel())

    got = Tracer(scene, uniform_sky(*SKY)).irradiance(
        positions, normals, spp=65536, bounces=bounces
    )
    assert relative_l1(got.values, np.array(expected)) < 0.01
    assert energy_ratio(got.values, np.array(expected)) == pytest.approx(1, abs=0.005)
