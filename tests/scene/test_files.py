import json
import struct
import subprocess
import sys
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support.scene_files import PIXELS, TRIANGLE, Gltf, corners, damaged, data_uri, edits, picture

from lightkiln.errors import LightkilnError
from lightkiln.scene.load import load_scene, scene_files

LFS_POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_gltf_with_a_data_uri(gltf, tmp_path, encoding):
    (tmp_path / "a.GLTF").write_text(gltf.text(data_uri(gltf.binary)), encoding)
    assert_array_equal(corners(load_scene(tmp_path / "a.GLTF")), [TRIANGLE])


@pytest.mark.parametrize(
    ("uri", "name"),
    [
        ("my%20maps/caf%C3%A9.png", "my maps/café.png"),
        ("my maps/café.png", "my maps/café.png"),
        ("cafe\u0301.png", "café.png"),
        ("100%25.png", "100%.png"),
        ("a%20b.png", "a%20b.png"),
        ("a+b#1.png", "a+b#1.png"),
        (".\\Maps\\WOOD.PNG", "maps/wood.png"),
        ("file:///C:/Work/maps/wood.png", "maps/wood.png"),
    ],
)
def test_names_of_external_files(gltf, tmp_path, uri, name):
    gltf.paint({"uri": uri})
    files = [tmp_path / "a.gltf", tmp_path / "a b.bin", tmp_path / name]
    files[2].parent.mkdir(exist_ok=True)
    for file, data in zip(
        files, [gltf.text("a%20b.bin").encode(), gltf.binary, picture()], strict=True
    ):
        file.write_bytes(data)
    assert_array_equal(load_scene(files[0]).materials[0].base_texture.pixels, PIXELS)
    assert all(a.samefile(b) for a, b in zip(scene_files(files[0]), files, strict=True))


@pytest.mark.parametrize("read", [load_scene, scene_files])
def test_a_missing_texture_or_buffer_is_named(gltf, tmp_path, read):
    gltf.paint({"uri": "maps/wood.png"})
    with pytest.raises(LightkilnError, match=r"texture is missing: maps/wood\.png"):
        read(gltf.save(tmp_path))
    (tmp_path / "a.gltf").write_text(gltf.text("gone.bin"))
    with pytest.raises(LightkilnError, match=r"buffer is missing: gone\.bin"):
        read(tmp_path / "a.gltf")


def test_a_missing_normal_map_is_only_a_warning(gltf, tmp_path, capsys):
    gltf.material["normalTexture"] = gltf.texture({"uri": "bumps.png"})
    path = gltf.save(tmp_path)
    assert (len(load_scene(path).triangles), scene_files(path)) == (1, [path])
    assert "bumps.png is missing" in capsys.readouterr().err


def test_a_texture_that_is_an_lfs_pointer(gltf, load, tmp_path):
    gltf.paint({"uri": "wood.png"})
    (tmp_path / "wood.png").write_bytes(LFS_POINTER)
    with pytest.raises(LightkilnError, match=r"wood\.png.*git lfs pull"):
        load(gltf)


@pytest.mark.parametrize(
    ("name", "data", "advice"),
    [
        ("a.glb", LFS_POINTER, "git lfs pull"),
        ("a.fbx", b"anything", "FBX.*Convert it to glTF"),
        ("a.obj", b"Kaydara FBX Binary  \0", "FBX"),
        ("a.unity", b"%YAML 1.1", "lightkiln init --scene"),
        ("a.prefab", b"\0\0", "lightkiln init --scene"),
        ("a.blend", b"\x28\xb5\x2f\xfd", "In Blender"),
        ("a.zip", b"PK", "Unpack"),
        ("a.usdz", b"PK", "convert it"),
        ("a.mtl", b"newmtl a", r"Give the \.obj"),
        ("a.glb", b"", "empty"),
        ("a.glb", b"glTF\2", "truncated"),
        ("a.glb", Gltf().glb()[:-1], "truncated"),
        ("a.glb", struct.pack("<4sIII4s", b"glTF", 2, 20, 2**32 - 1, b"JSON"), "chunk claims"),
        ("a.glb", struct.pack("<4sII8x", b"glTF", 1, 20), "glTF 1; export"),
        ("a.glb", picture(), "binary file"),
        ("a.gltf", b'{"asset": {"version": "1.0"}}', "glTF 1.0; export"),
        ("a.gltf", b"<html>", "not glTF"),
        ("a.gltf", b"[1]", "JSON but not glTF"),
        ("a.gltf", b"[" * 100_000, "nested too deeply"),
        ("a.gltf", b'{"asset": {}}', "no triangles"),
        ("a.obj", b"v 0 0 0\n", "no triangles"),
        ("a.obj", b"v 0 0 0\nf 1 1 1", "no triangles with any area"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_gets_advice(tmp_path, name, data, advice):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(LightkilnError, match=f"{name}: .*{advice}"):
        load_scene(tmp_path / name)


FAULTS = {
    "claims 1,000,000,000 elements, more": lambda g: g.json["accessors"][0].update(count=10**9),
    "stores none": lambda g: g.json["accessors"][0].update(count=10**9, bufferView=None),
    "ends at byte": lambda g: g.json["bufferViews"][0].update(byteLength=10**10),
    "is truncated": lambda g: g.json.update(buffers=[{"byteLength": 10**10}]),
    "damaged data URI": lambda g: g.json.update(
        buffers=[{"byteLength": 1, "uri": "data:;base64,*"}]
    ),
    "download it": lambda g: g.paint({"uri": "https://example.invalid/a.png"}),
    "its own ancestor": lambda g: g.node.update(children=[0]),
    "two parents": lambda g: g.root(children=[0]),
    "extension ACME_portals": lambda g: g.json.update(extensionsRequired=["ACME_portals"]),
    "KTX2": lambda g: g.paint(source=None, extensions={"KHR_texture_basisu": {"source": 0}}),
    "uses vertex 3, but": lambda g: g.primitive.update(indices=g.accessor([0, 1, 3], "u1")),
    "multiple of 3": lambda g: g.primitive.update(indices=g.accessor([0, 1], "u1")),
    "other attributes": lambda g: g.attributes.update(COLOR_0=g.accessor(TRIANGLE[:2])),
    "NaN": lambda g: g.attributes.update(POSITION=g.accessor(TRIANGLE * np.nan)),
    r"materials\[4\]": lambda g: g.primitive.update(material=4),
    "mesh -1": lambda g: g.node.update(mesh=-1),
    r"nodes\[0\] has scale": lambda g: g.node.update(scale=[1, "2", 3]),
    "radians": lambda g: g.node.update(camera=g.add("cameras", {"perspective": {"yfov": 60}})),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named_without_allocating(gltf, load, cause):
    FAULTS[cause](gltf)
    tracemalloc.start()
    try:
        with pytest.raises(LightkilnError, match=rf"scene\.glb: .*{cause}"):
            load(gltf)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def test_instances_that_must_be_copied_are_counted_first(gltf, load):
    gltf.primitive["indices"] = gltf.accessor([0, 1, 2] * 20_000, "u1")
    copies = {"attributes": {"SCALE": gltf.accessor(np.tile([1, 1, 0], (20_000, 1)), "f4")}}
    gltf.node["extensions"] = {"EXT_mesh_gpu_instancing": copies}
    with pytest.raises(LightkilnError, match=r"400,000,000 triangles.*the limit is"):
        load(gltf)


def test_listing_files_imports_nothing_heavy(gltf, tmp_path):
    gltf.paint()
    code = (
        "import pathlib, sys; from lightkiln.scene.load import scene_files;"
        "scene_files(pathlib.Path(sys.argv[1])); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, gltf.save(tmp_path)], text=True)
    assert {"PIL", "numba", "scipy", "pydantic", "DracoPy", "meshopt"}.isdisjoint(loaded.split())


def furnished():
    gltf = Gltf()
    gltf.paint(sampler=gltf.add("samplers", {"wrapS": 33071}))
    gltf.primitive.update(indices=gltf.accessor([0, 1, 2], "u2"), targets=[{"POSITION": 0}])
    gltf.add("cameras", {"type": "perspective", "perspective": {"yfov": 1}})
    gltf.json["extensions"] = {"KHR_lights_punctual": {"lights": [{"type": "spot", "range": 2}]}}
    gltf.node.update(camera=0, weights=[1], rotation=[0, 0, 0, 1], scale=[1, 1, 1])
    gltf.node["extensions"] = {"KHR_lights_punctual": {"light": 0}}
    return gltf


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


def check_sound_or_refused(path, data):
    path.write_bytes(data)
    with suppress(LightkilnError):
        scene = load_scene(path)
        assert np.isfinite(corners(scene)).all()
        assert scene_files(path) == [path]


@given(edits)
def test_a_glb_with_damaged_bytes_is_sound_or_refused(tmp_path_factory, changes):
    path = tmp_path_factory.getbasetemp() / "damaged.glb"
    check_sound_or_refused(path, damaged(furnished().glb(), changes))


@given(st.integers(0, 10**6), st.sampled_from([None, -1, 0, 1, 2**40, 0.5, "x", [], [0], {}, True]))
def test_a_gltf_with_any_field_changed_is_sound_or_refused(tmp_path_factory, place, value):
    gltf = furnished()
    fields = json.loads(gltf.text(data_uri(gltf.binary)))
    choices = list(slots(fields))
    holder, key = choices[place % len(choices)]
    holder[key] = value
    check_sound_or_refused(tmp_path_factory.getbasetemp() / "a.gltf", json.dumps(fields).encode())
