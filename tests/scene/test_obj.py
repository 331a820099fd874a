import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support.scene_files import PIXELS, TRIANGLE, area_vectors, corners, picture

from lightkiln.errors import LightkilnError
from lightkiln.scene.load import load_scene, scene_files
from lightkiln.scene.obj.polygons import triangulate

POINTS = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
UNWRAPPED = POINTS + "vt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"
USING_A = "mtllib a.mtl\nusemtl a\n" + UNWRAPPED


@pytest.fixture
def obj(tmp_path):
    def write(text=USING_A, files=(), encoding="utf-8"):
        for name, data in {"a.obj": text, **dict(files)}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(
                data if isinstance(data, bytes) else data.encode(encoding)
            )
        return tmp_path / "a.obj"

    return write


@pytest.fixture
def shaded(obj):
    """The scene for one material's statements, with t.png beside it."""

    def load(statements, files=()):
        files = {"a.mtl": f"newmtl a\n{statements}", "t.png": picture(), **dict(files)}
        return load_scene(obj(files=files))

    return load


TRIANGLE_FORMS = {
    "no last newline": POINTS + "f 1 2 3",
    "normals": POINTS + "vn 0 0 -1\nf 1//1 2//1 3//1\n",
    "mixed corners": POINTS + "vt 0 0\nvn 0 0 1\nf 1/1/1 2 3/1\n",
    "empty fields": POINTS + "f 1// 2/ 3//\n",
    "negative": "v 9 9 9\n" + POINTS + "f -3 -2 -1\nv 8 8 8\n",
    "faces first": "f 1 2 3\n" + POINTS,
    "degenerate": POINTS + "v 5 0 0\nf 1 1 2\nf 1 2 4\nf 1 2\nf\nf 1 2 3\n",
    "repeated corner": POINTS + "f 1 2 3 3\n",
    "byte-order mark": "\ufeff" + POINTS + "f 1 2 3\n",
    "CRLF": (POINTS + "f 1 2 3\n").replace("\n", "\r\n"),
    "CR": (POINTS + "f 1 2 3\n").replace("\n", "\r"),
    "UTF-16": (POINTS + "f 1 2 3\n").encode("utf-16"),
    "tabs and indents": "\t" + (POINTS + "f 1  2 3 \n").replace(" ", "\t").replace("\n", "\n "),
    "comments": "# C:\\work\\\n" + POINTS.replace("\n", " # v 1\n") + "f 1 2 3#end",
    "continuation": "v 0 0 \\\n0\nv 1 0 0\nv 0 1 0\nf 1 \\\r\n 2\\\n3\n",
    "number spellings": "v -0. +0 .0\nv 1E+000 0 0 1\nv 0 10e-1 0\nf 1 2 3",
    "decimal commas": "v 0,0 0,0 0,0\nv 1,0 0 0\nv 0 1,000 0\nf 1 2 3",
    "lines and groups": POINTS + "o a\ng b c\ns off\nl 1 2\np 1\nusemtl (null)\nf 1 2 3",
    "unused NaN": POINTS + "v nan nan nan\nf 1 2 3",
}


@pytest.mark.parametrize("form", TRIANGLE_FORMS)
def test_forms_of_one_triangle(obj, capsys, form):
    scene = load_scene(obj(TRIANGLE_FORMS[form]))
    assert_array_equal(corners(scene), [TRIANGLE])
    assert (len(scene.vertices), capsys.readouterr().err) == (3, "")


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        ([(0, 0), (2, 0), (2, 1), (0, 1)], 2),
        ([(0, 0), (2, 1), (4, 0), (2, 3)], 4),
        ([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], 3),
        ([(0, 0), (3, 0), (3, 3), (0, 3), (0, 0), (1, 1), (1, 2), (2, 2), (2, 1), (1, 1)], 8),
    ],
    ids=["rectangle", "dart", "L", "wall with a window"],
)
def test_polygons_are_covered_exactly_from_any_corner(obj, outline, area):
    points = "".join(f"v {x} 7 {y}\n" for x, y in outline)
    for start in range(len(outline)):
        for way in (1, -1):
            ring = np.roll(np.arange(len(outline)), start)[::way] + 1
            facing = -way * area_vectors(load_scene(obj(f"{points}f {' '.join(map(str, ring))}")))
            assert (facing[:, 1].sum(), facing[:, 1].min() > 0) == (area, True)


@given(st.lists(st.floats(0.1, 1), min_size=4, max_size=12), st.permutations(range(3)))
def test_any_star_keeps_its_area(radii, axes):
    count = len(radii)
    angles = 2 * np.pi * np.arange(count) / count
    points = (np.array([np.cos(angles), np.sin(angles), 0 * angles]) * radii).T[:, axes]
    a, b, c = points[triangulate(points, np.arange(count), np.array([count]))[0].T]
    expected = np.dot(radii, np.roll(radii, 1)) * np.sin(angles[1])
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() == pytest.approx(expected)


@pytest.mark.parametrize("colour", ["1 0 0.50196", "255 0 128", "1 0 0.50196 1"])
def test_vertex_colours_are_srgb(obj, colour):
    scene = load_scene(obj(POINTS.replace("\n", f" {colour}\n") + "f 1 2 3"))
    assert_allclose(scene.vertex_colours, [[1, 0, 0.21586, 1]] * 3, atol=1e-4)
    assert scene.materials[0].base_colour == (1, 1, 1)


def test_faces_keep_their_own_materials_and_uvs(obj):
    text = "mtllib a.mtl b.mtl\n" + POINTS + "f 1 2 3\nusemtl a\nvt 0 0\nf 1/-1 2/-1 3/-1\n"
    text += "usemtl b\nf 1 2 3\nusemtl a\nvt .5\nf 1/-1 2/-1 3/-1\n"
    files = {"a.mtl": "newmtl a\nmap_Kd t.png", "b.mtl": "newmtl b\nKe 2", "t.png": picture()}
    scene = load_scene(obj(text, files))
    assert [scene.materials[i].name for i in scene.triangle_materials] == ["default", *"aab"]
    assert_array_equal(scene.base_uvs[scene.triangles[1:3, 0]], [[0, 1], [0.5, 1]])


@pytest.mark.parametrize(
    ("written", "name", "encoding"),
    [
        ("my maps\\Old Wood.PNG", "My Maps/old wood.png", "utf-8"),
        ('"a b.png"', "a b.png", "utf-8"),
        ("a #2.png", "a #2.png", "utf-8"),
        ("t.png # wood", "t.png", "utf-8"),
        ("maps\\\\t.png", "maps/t.png", "utf-8"),
        ("D:\\art\\maps\\t.png", "maps/t.png", "utf-8"),
        ("/no/such/folder/t.png", "t.png", "utf-8"),
        ("-bm 1 -blendu off -s 1 1 2 b.png", "b.png", "utf-8"),
        ("-s 1 1 1 01 a.png", "01 a.png", "utf-8"),
        ("t.png -bm 0.5", "t.png", "utf-8"),
        ("Tür.png", "Tür.png", "cp1252"),
        ("дерево.png", "дерево.png", "cp1251"),
        ("表.png", "表.png", "cp932"),
        ("木头.png", "木头.png", "gbk"),
        ("Tür.png", "Tür.png", "utf-16"),
    ],
)
def test_texture_names(obj, tmp_path, written, name, encoding):
    path = obj(files={"a.mtl": f"newmtl a\nmap_Kd {written}\n", name: picture()}, encoding=encoding)
    assert_array_equal(load_scene(path).materials[0].base_texture.pixels[..., :3], PIXELS[..., :3])
    assert scene_files(path)[2].samefile(tmp_path / name)


@pytest.mark.parametrize(
    ("mtllib", "file", "used", "defined"),
    [
        ("mtllib My Room.MTL", "my room.mtl", b"Old Wood", "Old Wood"),
        ("mtllib .\\lib\\a.mtl", "lib/a.mtl", b"WOOD", "wood"),
        ('mtllib "b c.mtl"', "b c.mtl", b"Material #25", "Material #25"),
        ("mtllib a.mtl # lib", "a.mtl", b"wood # oak", "wood"),
        ("mtllib a.mtl", "a.mtl", "grün".encode("cp1252"), "grün"),
        ("mtllib a.mtl", "a.mtl", b"old_wood", "old wood"),
        ("", "a.mtl", b"wood", "wood"),
    ],
)
def test_material_names(obj, mtllib, file, used, defined):
    text = b"%b\nusemtl %b \n%b" % (mtllib.encode(), used, UNWRAPPED.encode())
    library = f"\ufeffnewmtl {defined}\r\n Kd .1 .2 .3 # x\r\nnewmtl Material #26\r\nKd 1 1 1"
    path = obj(text, {file: library})
    assert load_scene(path).materials[0].base_colour == (0.1, 0.2, 0.3)
    assert len(scene_files(path)) == 2


MEANINGS = {
    "Kd 0.5": {"base_colour": (0.5,) * 3},
    "kd 0,1 0,2 0,3": {"base_colour": (0.1, 0.2, 0.3)},
    "Ka 1 1 1": {"base_colour": (0.8,) * 3, "emission": (0,) * 3},
    "Ke 17 12 4": {"emission": (17, 12, 4)},
    "Kd 0 0 0": {"base_colour": (0,) * 3},
    "map_Kd t.png": {"base_colour": (1,) * 3},
    "Kd 0 0 0|map_Kd t.png": {"base_colour": (1,) * 3},
    "Kd .5 .5 .5|map_Kd t.png": {"base_colour": (0.5,) * 3},
    "Ke 0 0 0|map_Ke t.png": {"emission": (1,) * 3},
    "d 0.25": {"alpha": 0.25, "alpha_mode": "blend"},
    "d -halo 0.25": {"alpha": 0.25, "alpha_mode": "blend"},
    "Tr 0.75": {"alpha": 0.25, "alpha_mode": "blend"},
    "d 0.25|Tr 0.75|Tf .25 .25 .25|illum 9": {"alpha": 0.25, "alpha_mode": "blend"},
    "d 0.25|Tr 0.25": {"alpha": 0.25, "alpha_mode": "blend"},
    "d 0|Tr 1": {"alpha": 0, "alpha_mode": "blend"},
    "d 1|Tr 1": {},
    "d 0|Tr 0": {},
    "Tr 1": {},
    "Tr 1|illum 4": {"alpha": 0, "alpha_mode": "blend"},
    "Tf 1 1 1|illum 2": {},
    "Tf 1 1 1|illum 4|Ni 1": {},
    "Tf .25 .25 .25|illum 4|Ni 1": {"alpha": 0.25, "alpha_mode": "blend"},
    "Tf 1 1 1|illum 4|Ni 1.5": {"transmission": 1, "base_colour": (1,) * 3},
    "Kd 0 0 0|Tf .9 .8 .7|illum 7": {"transmission": 1, "base_colour": (0.9, 0.8, 0.7)},
    "Kd 0 0 0|illum 6": {"transmission": 1, "base_colour": (1,) * 3},
}


@pytest.mark.parametrize("statements", MEANINGS)
def test_what_statements_mean(shaded, statements):
    (material,) = shaded(statements.replace("|", "\n")).materials
    expected = {"alpha": 1, "alpha_mode": "opaque", "transmission": 0} | MEANINGS[statements]
    assert {key: getattr(material, key) for key in expected} == expected


def test_map_options(shaded):
    scene = shaded("map_Kd -o 0.5 -0.25 -s 2 3 1 -clamp on -mm 0 0.2 t.png")
    texture = scene.materials[0].base_texture
    assert_allclose(scene.base_uvs, [[0.5, 1.25], [2.5, 1.25], [0.5, -1.75]])
    assert (texture.wrap_u, texture.pixels[0, 0, 0]) == ("clamp", 51)


@pytest.mark.parametrize(
    ("statements", "alphas", "mode"),
    [
        ("map_Kd t.png\nmap_d t.png", PIXELS[..., 3], "mask"),
        ("map_Kd t.png\nmap_d m.tga\nd 0", [[0, 255]] * 2, "mask"),
        ("map_d -imfchan b t.png", PIXELS[..., 2], "mask"),
        ("map_d deep.png", [[128]], "blend"),
    ],
)
def test_alpha_maps(shaded, statements, alphas, mode):
    files = {
        "m.tga": picture(np.array([[0, 255]], "u1"), "TGA"),
        "deep.png": picture(np.array([[32896]], "u2")),
    }
    (material,) = shaded(statements, files).materials
    assert_array_equal(material.base_texture.pixels[..., 3], alphas)
    assert (material.alpha, material.alpha_mode) == (1, mode)


@pytest.mark.parametrize("read", [load_scene, scene_files])
@pytest.mark.parametrize(
    ("library", "cause"),
    [
        (None, r"material file is missing: a\.mtl"),
        ("newmtl a\nmap_Kd -s 2 2 old wood.tga", r"texture is missing: old wood\.tga"),
        ("newmtl b", r"material 'a' is not in a\.mtl"),
        ("version https://git-lfs.github.com/spec/v1", r"a\.mtl.*git lfs pull"),
    ],
)
def test_what_is_missing_is_named(obj, read, library, cause):
    with pytest.raises(LightkilnError, match=cause):
        read(obj(files={"a.mtl": library} if library else {}))


@pytest.mark.parametrize(
    ("text", "library", "cause"),
    [
        (POINTS + "f 1 2 4", "", "line 4: .*vertex 4"),
        (POINTS + "f 0 1 2", "", "line 4: .*vertex 0"),
        (POINTS + "f -1 -2 -4\nv 1 1 1", "", "line 4: .*vertex -4"),
        (POINTS + "f 1 \\\n2 3\nf 1 2 x", "", "line 6: .*not a list"),
        (POINTS + "f 1 2 3.5", "", "line 4: .*not a list"),
        (POINTS + "v 1 2", "", "line 4: .*must be x y z"),
        (POINTS + "v 1.#QNAN 0 0", "", "line 4"),
        (POINTS + "v 1-2 0 0", "", "line 4"),
        (POINTS + "v nan 0 0\nf 1 2 4", "", "line 4: .*NaN"),
        (USING_A + "f 1/1 2/2 3/9", "map_Kd t.png", "line 10: .*vt 9"),
        (USING_A, "Kd 255 128 0", "line 2: .*from 0 to 1"),
        (USING_A, "Kd spectral a.rfl", "line 2: .*not a list"),
        (USING_A, "d 50", "line 2: .*from 0 to 1"),
        (USING_A.replace("usemtl a", "usemtl bb"), "newmtl Bb\nnewmtl bB", "could be 'Bb' or 'bB'"),
    ],
    ids=lambda value: value[-12:],
)
def test_faults_name_their_line(obj, text, library, cause):
    with pytest.raises(LightkilnError, match=cause):
        load_scene(obj(text, {"a.mtl": f"newmtl a\n{library}", "t.png": picture()}))


@pytest.mark.parametrize(
    ("text", "library", "warning"),
    [
        (USING_A + "surf 0 1", "", "NURBS"),
        (USING_A + "call b.obj", "", "line 10: 'call' is not understood"),
        (USING_A, "Kd 1\nnewmtl a\nKd 0", "defined more than once"),
        (USING_A, "map_Bump n.png\nnewmtl unused\nmap_Kd gone.png", "n.png is missing"),
        (USING_A, "d 1\nTr 1", "has d 1 but Tr 1"),
        ("usemtl a\n" + UNWRAPPED, None, "no mtllib"),
    ],
    ids=lambda value: str(value)[-12:],
)
def test_what_is_left_out_is_said(obj, capsys, text, library, warning):
    path = obj(text, {} if library is None else {"a.mtl": f"newmtl a\n{library}"})
    assert (len(load_scene(path).triangles), scene_files(path)[0]) == (1, path)
    assert warning in capsys.readouterr().err
