"""A bake holds what an engine would draw, and says what it left out."""

import numpy as np
import pytest
from support.levels import ball, paint
from support.rooms import floor, quad, room, solid

from lightkiln.errors import LightkilnError

WHITE = (1, 1, 1)
UNLIT = {"KHR_materials_unlit": {}}
DOWN = (0, -1, 0)


def barrel_within(level, outer, inner="Barrel_LOD0"):
    level.mesh(inner, solid((-1, 0, -1), (1, 2, 1)))
    level.mesh(outer, solid((-1.1, 0, -1.1), (1.1, 2.1, 1.1)))


@pytest.mark.parametrize(
    ("outer", "inner"),
    [
        ("Barrel_LOD2", "Barrel_LOD0"),
        ("barrel.lod3.001", "barrel.lod1.002"),
        ("BarrelLOD1 (4)", "Barrel (4)"),
        ("LOD1", "LOD0"),
        ("UCX_Barrel_03", "Barrel_LOD0"),
        ("UBX_Barrel", "Barrel"),
        ("Barrel-convcolonly", "Barrel"),
        ("Keg_collider", "Barrel"),
        ("Collision", "Barrel"),
    ],
)
def test_a_helper_round_its_mesh_is_left_out_and_named(level, capsys, outer, inner):
    barrel_within(level, outer, inner)
    assert level.irradiance((0, 2, 0), sky=WHITE) == pytest.approx(np.pi)
    assert f"left out {outer!r}" in capsys.readouterr().err
    assert not level.irradiance((0, 2, 0), sky=WHITE, include=[outer]).any()


@pytest.mark.parametrize(
    "name",
    ["Roof_LOD1", "UCX_Roof_00", "Roof-col", "Collision Hall", "Lodge1", "Explod1", "Skylight"],
)
def test_a_mesh_that_only_has_a_suspicious_name_is_kept(level, name):
    level.mesh("Ground_LOD0", floor(50))
    level.mesh("Roof_LOD0", solid((30, 0, 0), (31, 1, 1)), translation=[0, 0, 9])
    level.mesh(name, solid((-1, -1, -1), (1, 2, 1)))
    assert not level.irradiance((0, 0, 0), sky=WHITE).any()


def test_a_parents_name_marks_a_level_of_detail(level):
    for name, top in (("Tower_LOD0", 2), ("Tower_LOD1", 2.2)):
        walls = level.add("nodes", {"mesh": level.shape(solid((-1, 0, -1), (1, top, 1)), paint())})
        level.root(name=name, children=[walls])
    assert level.irradiance((0, 2, 0), sky=WHITE) == pytest.approx(np.pi)


def test_obj_objects_and_groups_have_names_too(tmp_path, cli):
    def square(name, height):
        corners = "".join(f"v {x} {height} {z}\n" for x, z in ((-9, -9), (-9, 9), (9, 9), (9, -9)))
        return f"{name}\n{corners}f -4 -3 -2 -1\n"

    text = square("o Deck_LOD0", 0) + square("o Deck_LOD1", 0.1) + square("o Set\ng Tarp", 0.2)
    (tmp_path / "a.obj").write_text(text)
    told = cli("inspect", tmp_path / "a.obj", "--exclude", "tarp").stdout
    assert "'Deck_LOD1', as a lower level" in told and "'Tarp', as scene.exclude asks" in told


@pytest.mark.parametrize("pattern", ["Lid [top]", "lid*", "Felt", "?elt"])
def test_exclude_matches_a_mesh_or_its_material(level, pattern):
    level.mesh("Ground", floor(5))
    level.mesh("Lid [top]", floor(500, 1), paint(name="Felt"))
    assert level.irradiance((0, 0, 0), sky=WHITE, exclude=[pattern]) == pytest.approx(np.pi)


def test_patterns_that_match_nothing_or_everything_are_named(level, capsys):
    level.mesh("Ground", floor(5))
    level.tracer(no_shadow=["Gorund"])
    assert (
        "scene.no_shadow 'Gorund' matches nothing; its meshes are 'Ground'"
        in capsys.readouterr().err
    )
    with pytest.raises(LightkilnError, match="every mesh is left out"):
        level.tracer(exclude=["*"])


def test_a_mesh_that_casts_no_shadow_still_hides_the_sky_and_bounces(level):
    level.mesh("Awning", floor(1000, 1))
    level.light("directional", 2)
    lit = {"sky": WHITE, "no_shadow": ["awning"], "direct": True}
    assert level.irradiance((0, 0, 0), **lit) == pytest.approx(2 + np.pi / 2, rel=0.01)
    assert level.irradiance((0, 2, 0), DOWN, **lit) == pytest.approx(1 + np.pi / 2, rel=0.01)


@pytest.mark.parametrize(
    ("name", "shell", "material"),
    [
        ("Backdrop", ball(300)[:, ::-1], paint(extensions=UNLIT)),
        ("Backdrop", ball(300), paint(0, emissiveFactor=[0.2, 0.2, 0.2], doubleSided=True)),
        ("Cube", room((-300,) * 3, (300,) * 3), paint(extensions=UNLIT)),
        ("SM_SkySphere", ball(300)[:, ::-1], paint()),
        ("brush12", floor(20, 6), paint(name="sky4")),
    ],
)
def test_what_stands_for_the_sky_is_left_out(level, name, shell, material):
    level.mesh("Ground", floor(20))
    level.mesh("Kerb", solid((15, 0, 15), (15.1, 0.1, 15.1)))
    level.mesh(name, shell, material)
    level.light("directional", 3)
    got = level.irradiance((0, 0, 0), sky=WHITE, direct=True)
    assert got == pytest.approx(np.pi + 3, rel=0.002)


def test_with_no_other_sky_a_glowing_dome_is_the_sky_and_lets_the_sun_in(level):
    level.mesh("Ground", floor(2))
    level.mesh("Dome", ball(300)[:, ::-1], paint(0, emissiveFactor=[0.5, 0.5, 0.5]))
    level.light("directional", 3)
    assert level.irradiance((0, 0, 0), direct=True) == pytest.approx(np.pi / 2 + 3, rel=0.01)


def test_an_unlit_room_and_a_sign_that_says_sky_are_kept(level):
    level.mesh("Room", room((-4, 0, -4), (4, 3, 4)), paint(extensions=UNLIT))
    level.mesh("Table", solid((1, 0, 1), (2, 1, 2)))
    level.mesh("Sky", quad((0, 1.5, -3.9), (1, 0, 0), (0, 0.3, 0)))
    assert level.tracer(sky=WHITE).scene.left_out == ()


def test_an_unlit_materials_fallback_does_not_glow(level):
    level.mesh("Poster", floor(), paint(0, emissiveFactor=[1, 1, 1], extensions=UNLIT))
    assert not level.irradiance((0, 1, 0), DOWN).any()


def test_a_floor_with_no_material_is_grey_and_noted(level, capsys):
    level.root(mesh=level.shape(floor()))
    assert level.irradiance((0, 1, 0), DOWN, sky=WHITE) == pytest.approx(0.8 * np.pi, rel=0.002)
    assert "no material" in capsys.readouterr().err


@pytest.mark.parametrize("unit", [0.01, 1, 100])
@pytest.mark.parametrize(
    "shells",
    [
        [ball(0.04, (0, 2, 0))],
        [room((-0.1, 1.8, -0.1), (0.1, 2.3, 0.1))],
        [ball(0.04, (0, 2, 0)), solid((-0.1, 1.9, -0.1), (0.1, 2.1, 0.1))],
    ],
)
def test_a_lamp_is_let_out_of_its_housing_but_not_its_room(level, capsys, unit, shells):
    shut = [room((-3, 0, -3), (3, 2.35, 3)), floor(3, 2.5)]
    level.mesh("All in one", np.concatenate(shut + shells) * unit, paint(0))
    level.light("point", 8 * unit**2, (0, 2 * unit, 0))
    assert level.irradiance((0, 0, 0), direct=True) == pytest.approx(2, rel=1e-4)
    assert "shut in a bulb or housing" in capsys.readouterr().err
    assert not level.irradiance((0, 2.4 * unit, 0), DOWN, direct=True).any()
    assert not level.irradiance((0, 0, 0), direct=True, include=["All*"]).any()


def test_a_lamp_stays_in_a_closed_shed_and_under_its_shade(level):
    level.mesh("Ground", floor(500), paint(0))
    level.mesh("Shed", solid((-1.5, -0.1, -1.5), (1.5, 2.4, 1.5)), paint(0))
    level.mesh("Shade", floor(0.2, 2.1) + np.array([50, 0, 0]), paint(0))
    level.light("point", 8, (0, 2, 0))
    level.light("point", 8, (50, 2, 0))
    assert level.tracer().scene.shadowless is None


def test_lamps_are_let_out_of_instanced_bulbs(level):
    places = np.array([(40.0 * n, 2, 0) for n in range(150)])
    level.mesh("Ground", floor(6000), paint(0))
    level.copies(ball(0.05, points=500), paint(0), translation=places)
    level.light("point", 8, places[77])
    assert level.tracer().scene.instanced
    assert level.irradiance(places[77] * (1, 0, 1), direct=True) == pytest.approx(2, rel=1e-3)


def other_diagonal(half, height=0.0):
    return quad((0, height, 0), (half, 0, 0), (0, 0, -half))


def test_faces_back_to_back_each_show_their_own_side(level):
    level.mesh("Top", floor(900), paint((0.6, 0, 0)))
    level.mesh("Bottom", other_diagonal(900)[:, ::-1], paint((0, 0.7, 0)))
    assert level.irradiance((3, 1, 2), DOWN, sky=WHITE) == pytest.approx(
        [0.6 * np.pi, 0, 0], abs=0.01
    )
    assert level.irradiance((3, -1, 2), sky=WHITE) == pytest.approx([0, 0.7 * np.pi, 0], abs=0.01)


@pytest.mark.parametrize("other", ["lamp", "ceiling"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_lamp_shines_once_whatever_lies_in_its_plane(level, other, order):
    glow = paint(0, emissiveFactor=[1, 1, 1])
    second = (other_diagonal(1, 1), glow) if other == "lamp" else (floor(9, 1), paint(0))
    for corners, material in [(floor(1, 1), glow), second][::order]:
        level.mesh("", corners[:, ::-1], material)
    square = 4 * 0.5**0.5 * np.arctan(0.5**0.5)
    assert level.irradiance((0, 0, 0)) == pytest.approx(square, rel=0.005)


@pytest.mark.parametrize("order", [1, -1])
def test_no_light_comes_through_a_wall_where_a_decal_lies_on_it(level, order):
    clear = paint(alphaMode="BLEND")
    clear["pbrMetallicRoughness"]["baseColorFactor"][3] = 0.1
    pieces = [(room((-2, 0, -2), (2, 2, 2)), paint()), (other_diagonal(1, 2)[:, ::-1], clear)]
    for corners, material in pieces[::order]:
        level.mesh("", corners, material)
    assert not level.irradiance((0, 0, 0), sky=WHITE).any()


@pytest.mark.parametrize(("metal", "passed"), [(None, 0), (0.25, 0.75), (0, 1)])
def test_the_metallic_share_of_glass_is_opaque(level, capsys, metal, passed):
    glass = paint(1, extensions={"KHR_materials_transmission": {"transmissionFactor": 1}})
    glass["pbrMetallicRoughness"]["metallicFactor"] = metal
    level.mesh("Pane", floor(1000, 1), glass)
    level.light("directional", 1)
    assert level.irradiance((0, 0, 0), direct=True) == pytest.approx(passed)
    assert ("set metallicFactor to 0" in capsys.readouterr().err) == (metal is None)


def test_a_curtain_scatters_its_share_of_the_sun_out_of_its_far_side(level):
    thin = {"diffuseTransmissionFactor": 0.4, "diffuseTransmissionColorFactor": [1, 0.5, 0]}
    level.mesh("Silk", floor(5000), paint(extensions={"KHR_materials_diffuse_transmission": thin}))
    level.light("directional", 5)
    below = level.irradiance((0, -1, 0), direct=True, spp=1 << 16)
    assert below == pytest.approx([2, 1, 0], rel=0.02)
    assert level.irradiance((0, 1, 0), DOWN, spp=1 << 16) == pytest.approx(1.5, rel=0.02)
