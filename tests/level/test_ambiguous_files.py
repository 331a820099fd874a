"""Units of light, the up axis and lost textures: a warning, a setting, and `init`'s guess."""

import json

import numpy as np
import pytest
from support.levels import Level, hut, paint
from support.rooms import floor, quad, room, solid
from support.scene_files import UVS

from lightkiln.errors import LightkilnError
from lightkiln.project.params import read_scene
from lightkiln.scene.load import import_scene, load_scene, scene_files
from lightkiln.settings.importing import ImportSettings

BLENDER = "Khronos glTF Blender I/O v4.5.47"
A_WATT = 1 / (4 * np.pi)


@pytest.mark.parametrize(
    ("generator", "kind", "written", "advice"),
    [
        (BLENDER, "directional", 3 * 683, "0.00146413"),
        (BLENDER, "point", 1000 * A_WATT * 683, "0.00146413"),
        (BLENDER, "spot", 2 * A_WATT * 683, "0.00146413"),
        ("Unity 6000.0.23f1 glTFast 6.9.0", "directional", 1, "3.14159"),
        (BLENDER, "directional", 3, None),
        (BLENDER, "point", 1000 * A_WATT, None),
        ("Khronos glTF Blender I/O v1.6.16", "point", 1000, None),
        ("UnityGLTF", "directional", 2049, None),
    ],
)
def test_an_exporters_units_draw_a_warning_that_the_setting_ends(
    tmp_path, capsys, generator, kind, written, advice
):
    level = Level(tmp_path, generator)
    level.mesh("Ground", floor(), paint(0))
    level.light(kind, written, (0, 1, 0))
    assert level.irradiance((0, 0, 0), direct=True) == pytest.approx(written, rel=1e-3)
    warned = capsys.readouterr().err
    assert f"--light-scale {advice} (scene.light_scale)" in warned if advice else not warned
    scaled = level.irradiance((0, 0, 0), direct=True, light_scale=0.5)
    assert scaled == pytest.approx(written / 2, rel=1e-3)
    assert not capsys.readouterr().err


def furnished(low=(-3, 0, -2), high=(3, 2.7, 2)):
    crates = [
        solid((x, 0, z), (x + 0.5, 0.4 + x / 9, z + 0.6)) for x, z in ((-2, -1), (0, 1), (1, 0))
    ]
    return np.concatenate([room(low, high), *crates])


def on_its_side(corners):
    return corners[..., (0, 2, 1)] * (1, -1, 1)


YARD = np.concatenate([floor(12), hut()])


@pytest.mark.parametrize("corners", [YARD, furnished()])
def test_z_up_draws_a_warning_and_the_setting_stands_it_up(level, capsys, corners):
    level.mesh("Level", on_its_side(corners))
    load_scene(level.path)
    assert "--up z (scene.up)" in capsys.readouterr().err
    scene = import_scene(level.path, ImportSettings(up="z"))
    np.testing.assert_allclose(scene.vertices[scene.triangles], corners, atol=1e-6)
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    "corners",
    [
        YARD,
        furnished(),
        furnished((-9, 0, -1.1), (9, 6, 1.7)),
        room((-1, 0, -1), (1, 2, 1))[:-4],
        quad((0, 0, 0), (1, 0, 0), (0, 1, 0)),
    ],
)
def test_y_up_draws_none(level, capsys, corners):
    level.mesh("Level", corners)
    load_scene(level.path)
    assert not capsys.readouterr().err


def test_init_writes_its_guesses_with_their_reasons(tmp_path, cli):
    level = Level(tmp_path, BLENDER)
    level.mesh("Level", on_its_side(YARD))
    level.light("directional", 683)
    assert cli("init", tmp_path, "--scene", level.path).returncode == 0
    lines = {
        line.split()[0]: line
        for line in (tmp_path / "params.yaml").read_text("utf-8").splitlines()
        if line
    }
    assert "# a guess: Blender" in lines["light_scale:"] and "Z up" in lines["up:"]
    scene = import_scene(*read_scene(tmp_path))
    assert scene.lights[0].intensity[0] == pytest.approx(1, rel=1e-5)
    assert scene.box.extent[1] == pytest.approx(2.8)


def with_lost_textures(level):
    for height, name in enumerate(["moss", "bark", "neon"]):
        image = level.add("images", {"uri": f"art/{name}%20map.png"})
        slot = {"index": level.add("textures", {"source": image})}
        material = paint((1, 0.5, 0.25))
        if name == "neon":
            material |= {"emissiveTexture": slot, "emissiveFactor": [1, 1, 1]}
        else:
            material["pbrMetallicRoughness"]["baseColorTexture"] = slot
        shape = level.shape(floor(1000, -height), material, TEXCOORD_0=np.tile(UVS, (2, 1)))
        level.root(name=name, mesh=shape)
    return level


@pytest.mark.parametrize("read", [load_scene, scene_files])
def test_every_lost_texture_is_listed_at_once_with_the_way_on(level, read):
    listed = "3 of its textures are missing: art/moss map.png, art/bark map.png, art/neon map.png"
    with pytest.raises(LightkilnError, match=f"{listed}.*--missing-textures colour"):
        read(with_lost_textures(level).path)


def test_without_its_textures_a_level_keeps_its_colours_and_does_not_glow(level):
    got = with_lost_textures(level).irradiance(
        (0, 1, 0), (0, -1, 0), sky=(1, 1, 1), missing_textures="colour"
    )
    assert got == pytest.approx(np.pi * np.array([0.8, 0.5, 0.25]), rel=0.01)
    assert not level.irradiance((0, -1.5, 0), (0, -1, 0), missing_textures="colour").any()


def test_a_mesh_that_is_left_out_needs_no_texture(level):
    with_lost_textures(level).mesh("Rock", solid((0, 0, 0), (1, 1, 1)))
    settings = ImportSettings(exclude=["moss", "bark", "neon"])
    assert scene_files(level.path, settings) == [level.path]


def test_an_obj_lists_its_lost_textures_too(tmp_path):
    (tmp_path / "a.mtl").write_text(
        "newmtl a\nKd 0 0 0\nmap_Kd -s 2 2 a.tga\nnewmtl b\nKd .1 .2 .3\nmap_d b.tga"
    )
    faces = "usemtl a\nf 1 2 3\nusemtl b\nf 3 2 1"
    (tmp_path / "a.obj").write_text(f"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\n{faces}")
    with pytest.raises(LightkilnError, match=r"missing: a\.tga, b\.tga"):
        scene_files(tmp_path / "a.obj")
    scene = import_scene(tmp_path / "a.obj", ImportSettings(missing_textures="colour"))
    assert [m.base_colour for m in scene.materials] == [(0.8, 0.8, 0.8), (0.1, 0.2, 0.3)]


def test_inspect_counts_a_scene_and_gives_every_suspicion(tmp_path, cli):
    level = with_lost_textures(Level(tmp_path, BLENDER))
    level.mesh("Hut_LOD0", room((-3, 0.1, -3), (3, 3, 3)))
    level.mesh("Hut_LOD1", room((-3, 0.1, -3), (3, 3, 3)))
    level.light("point", 54351, (0, 2, 0))
    level.camera((0, 9000, 0))
    told = json.loads(cli("inspect", level.path, "--json").stdout)
    assert (told["triangles"], told["point_lights"], told["cameras"]) == (18, 1, ["Camera"])
    assert told["size"] == [2000, 5, 2000] and told["memory_mib"] > 100
    for suspicion in ("Hut_LOD1", "neon map.png", "--light-scale", "camera 'Camera' is not"):
        assert any(suspicion in remark for remark in told["remarks"])
        assert suspicion in cli("inspect", level.path).stdout
