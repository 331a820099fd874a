import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.scene_files import PIXELS, TRIANGLE, UVS, area_vectors, corners, data_uri, picture

from lightkiln.scene.load import load_scene


def test_no_material_is_grey_and_opaque(gltf, load):
    del gltf.primitive["material"]
    (material,) = load(gltf).materials
    assert (material.base_colour, material.alpha_mode) == ((0.8, 0.8, 0.8), "opaque")


@pytest.mark.parametrize("mode", ["OPAQUE", "MASK", "BLEND"])
def test_colour_and_alpha(gltf, load, mode):
    gltf.material.update(alphaMode=mode, alphaCutoff=0.3, doubleSided=True)
    gltf.material["pbrMetallicRoughness"] = {"baseColorFactor": [0.1, 0.2, 0.3, 0.4]}
    (m,) = load(gltf).materials
    assert (m.base_colour, m.alpha, m.alpha_cutoff) == ((0.1, 0.2, 0.3), 0.4, 0.3)
    assert (m.alpha_mode, m.double_sided) == (mode.lower(), True)


def test_a_colour_above_one_is_capped(gltf, load, capsys):
    gltf.material["pbrMetallicRoughness"] = {"baseColorFactor": [3, 0.5, 0.5, 1]}
    assert load(gltf).materials[0].base_colour == (1, 0.5, 0.5)
    assert "capped" in capsys.readouterr().err


def test_specular_glossiness_gives_its_diffuse(gltf, load):
    diffuse = {"diffuseFactor": [0.2, 0.3, 0.4, 1], "diffuseTexture": gltf.texture()}
    gltf.material["extensions"] = {"KHR_materials_pbrSpecularGlossiness": diffuse}
    (material,) = load(gltf).materials
    assert material.base_colour == (0.2, 0.3, 0.4)
    assert_array_equal(material.base_texture.pixels, PIXELS)


def test_emission_has_its_own_strength_and_uv_set(gltf, load):
    gltf.paint()
    gltf.attributes["TEXCOORD_1"] = gltf.accessor(UVS * 51, "u1", normalized=True)
    gltf.material.update(
        emissiveFactor=[1, 0.5, 0], emissiveTexture=gltf.texture() | {"texCoord": 1}
    )
    gltf.material["extensions"] = {"KHR_materials_emissive_strength": {"emissiveStrength": 8}}
    scene = load(gltf)
    assert scene.materials[0].emission == (8, 4, 0)
    assert_allclose([scene.base_uvs, scene.emission_uvs], [UVS, UVS / 5])


@pytest.mark.parametrize(("textured", "share"), [(False, 0.9), (True, 0.9 * 66 / 255)])
def test_glass_lets_light_through(gltf, load, textured, share):
    glass = {"transmissionFactor": 0.9, "transmissionTexture": gltf.texture() if textured else None}
    gltf.material["extensions"] = {"KHR_materials_transmission": glass}
    gltf.material["pbrMetallicRoughness"] = {"metallicFactor": 0}
    assert load(gltf).materials[0].transmission == pytest.approx(share)


def test_texture_transform_and_its_uv_set(gltf, load):
    gltf.attributes["TEXCOORD_1"] = gltf.accessor(UVS * 2)
    transform = {"offset": [0, 1], "rotation": math.pi / 2, "scale": [0.25, 0.5], "texCoord": 1}
    gltf.paint()["extensions"] = {"KHR_texture_transform": transform}
    assert_allclose(load(gltf).base_uvs, [[0, 1], [0, 0.5], [1, 1]], atol=1e-7)


def test_the_public_rotated_arrow_points_at_its_green_tick(shared):
    scene = load_scene(shared / "scenes/gltf/TextureTransformTest/TextureTransformTest.gltf")

    def spot(material, uv):
        """Where the material's quad shows a texture coordinate."""
        number = [m.name for m in scene.materials].index(material)
        for face in scene.triangles[scene.triangle_materials == number][::2]:
            weights = np.linalg.solve(np.vstack([scene.base_uvs[face].T, [1, 1, 1]]), [*uv, 1])
            yield (weights @ scene.vertices[face])[:2]

    (tail,), (tip,) = spot("Rotation", (0, 0)), spot("Rotation", (0.5, 0.5))
    ticks = [(tick - tail) / np.linalg.norm(tick - tail) for tick in spot("Correct", (0.5, 0.5))]
    assert max(np.dot(ticks, tip - tail)) > 0.995 * np.linalg.norm(tip - tail)


def test_wrap_modes(gltf, load):
    gltf.paint(sampler=gltf.add("samplers", {"wrapS": 33071, "wrapT": 33648}))
    texture = load(gltf).materials[0].base_texture
    assert (texture.wrap_u, texture.wrap_v) == ("clamp", "mirror")


def test_a_nearest_filtered_palette_keeps_its_edges(gltf, load):
    gltf.paint(sampler=gltf.add("samplers", {"magFilter": 9728}))
    pixels = load(gltf).materials[0].base_texture.pixels
    assert_array_equal(pixels[31:33, 31:33], PIXELS)


def test_webp_in_a_data_uri(gltf, load):
    gltf.paint({"uri": data_uri(picture(kind="WEBP", lossless=True, exact=True))})
    gltf.json["textures"] = [{"extensions": {"EXT_texture_webp": {"source": 0}}}]
    assert_array_equal(load(gltf).materials[0].base_texture.pixels, PIXELS)


def test_a_texture_without_uvs_gives_its_average(gltf, load, capsys):
    gltf.paint({"uri": data_uri(picture(np.array([[0, 255]], "u1")))})
    del gltf.attributes["TEXCOORD_0"]
    assert_allclose(load(gltf).materials[0].base_colour, 0.5)
    assert "no texture coordinates" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("dtype", "stored", "alpha"),
    [("f4", [0.2] * 3, 1), ("u1", [51] * 4, 0.2), ("u2", [13107] * 3, 1)],
)
def test_vertex_colours_leave_other_meshes_white(gltf, load, dtype, stored, alpha):
    gltf.json["meshes"][0]["primitives"].append({"attributes": dict(gltf.attributes)})
    gltf.attributes["COLOR_0"] = gltf.accessor([stored] * 3, dtype, normalized=dtype != "f4")
    scene = load(gltf)
    assert_allclose(scene.vertex_colours[scene.triangles[:, 0]], [[0.2] * 3 + [alpha], [1] * 4])


def add_light(gltf, **light):
    gltf.json["extensions"] = {"KHR_lights_punctual": {"lights": [light]}}
    pose = {"translation": [1, 2, 3], "rotation": [0, 0.5**0.5, 0, 0.5**0.5], "scale": [5, 5, 5]}
    return gltf.root(extensions={"KHR_lights_punctual": {"light": 0}}, **pose)


@pytest.mark.parametrize("kind", ["directional", "point", "spot"])
def test_lights_take_the_pose_of_their_node_but_not_its_scale(gltf, load, kind):
    cone = {"innerConeAngle": 0.2, "outerConeAngle": 0.6}
    add_light(gltf, type=kind, color=[1, 0.5, 0], intensity=4, range=9, spot=cone)
    (light,) = load(gltf).lights
    assert (light.kind, light.intensity, light.position) == (kind, (4, 2, 0), (1, 2, 3))
    assert light.range == (0 if kind == "directional" else 9)
    assert (light.cos_inner, light.cos_outer) == (math.cos(0.2), math.cos(0.6))
    if kind != "point":
        assert_allclose(light.direction, [-1, 0, 0], atol=1e-12)


def test_cameras(gltf, load):
    gltf.add("cameras", {"type": "perspective", "perspective": {"yfov": 0.7, "aspectRatio": 2}})
    gltf.add("cameras", {"type": "orthographic", "orthographic": {"xmag": 6, "ymag": 2}})
    gltf.root(camera=0, name="door", rotation=[0, 1, 0, 0], scale=[2, 3, 4])
    gltf.root(camera=1)
    door, plan = load(gltf).cameras
    assert (door.name, door.vertical_fov, door.aspect) == ("door", 0.7, 2)
    assert_allclose([door.forward, door.up, door.right], [[0, 0, 1], [0, 1, 0], [-1, 0, 0]])
    assert (plan.name, plan.aspect, plan.orthographic_height) == ("camera-1", 3, 4)


def test_unity_axes_mirror_everything_and_keep_fronts(gltf, load):
    node = gltf.json["nodes"][add_light(gltf, type="spot")]
    node["camera"] = gltf.add("cameras", {"type": "perspective", "perspective": {"yfov": 1}})
    source, unity = load(gltf), load(gltf, "unity")
    flip = np.array([-1, 1, 1])
    assert_allclose(corners(unity), [TRIANGLE[[0, 2, 1]] * flip])
    assert_allclose(area_vectors(unity), area_vectors(source))
    assert_allclose(
        [unity.lights[0].position, unity.lights[0].direction], [[-1, 2, 3], [1, 0, 0]], atol=1e-12
    )
    for field in ("position", "forward", "up", "right"):
        assert_allclose(getattr(unity.cameras[0], field), flip * getattr(source.cameras[0], field))
