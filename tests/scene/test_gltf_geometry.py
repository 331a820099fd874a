import DracoPy
import numpy as np
import pytest
from meshopt import encode_gltf_buffer
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation
from support.scene_files import TRIANGLE, UVS, Gltf, area_vectors, corners

from lightkiln.errors import LightkilnError
from lightkiln.scene.load import load_scene

QUARTER_TURN_Y = [0, 0.5**0.5, 0, 0.5**0.5]


def test_nested_nodes_scale_then_turn_then_move(gltf, load):
    turn = Rotation.from_rotvec([0.3, -1.1, 0.7])
    gltf.node.update(scale=[2, 3, 4], rotation=turn.as_quat().tolist(), translation=[1, 2, 3])
    shear = [1, 0, 0, 0, 0.5, 2, 0, 0, 0, 0, 1, 0, 1e7, 0, 5, 1]
    gltf.json["scenes"][0]["nodes"] = [gltf.add("nodes", {"matrix": shear, "children": [0]})]
    x, y, z = (turn.apply(TRIANGLE * [2.0, 3, 4]) + np.array([1, 2, 3])).T
    expected = np.stack([x + y / 2 + 1e7, 2 * y, z + 5], axis=1)
    assert_allclose(corners(load(gltf))[0], expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize(("scale", "front"), [([-1, 1, 1], 1), ([1, 1, -1], -1), ([-1, -1, 1], 1)])
def test_a_mirrored_node_keeps_its_front_outward(gltf, load, scale, front):
    gltf.node["scale"] = scale
    assert_allclose(area_vectors(load(gltf)), [[0, 0, front / 2]])


def test_nodes_share_a_mesh(gltf, load):
    gltf.root(mesh=0, translation=[0, 0, 2], scale=[-1, 1, 1])
    scene = load(gltf)
    assert_allclose(corners(scene)[:, 0, 2], [0, 2])
    assert_allclose(area_vectors(scene), [[0, 0, 0.5]] * 2)


def test_gpu_instances_come_before_the_node_transform(gltf, load):
    attributes = {
        "TRANSLATION": gltf.accessor([[0, 0, 1], [0, 0, 2]], "f4"),
        "ROTATION": gltf.accessor([[0, 0, 0, 1], QUARTER_TURN_Y], "f4"),
    }
    gltf.node.update(scale=[3, 3, 3])
    gltf.node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": attributes}}
    assert_allclose(corners(load(gltf))[:, 1], [[3, 0, 3], [0, 0, 3]], atol=1e-6)


def test_a_chain_deeper_than_the_call_stack(gltf, load):
    for child in range(1500):
        top = gltf.add("nodes", {"children": [child], "translation": [0, 0, 1]})
    gltf.json["scenes"][0]["nodes"] = [top]
    assert_allclose(load(gltf).vertices[:, 2], 1500)


@pytest.mark.parametrize(("default", "heights"), [(1, [7]), (None, [0]), ("no scenes", [0, 7])])
def test_which_scene_is_read(gltf, load, capsys, default, heights):
    gltf.add("scenes", {"nodes": [gltf.add("nodes", {"mesh": 0, "translation": [0, 0, 7]})]})
    gltf.json.update({"scenes": None} if default == "no scenes" else {"scene": default})
    assert_allclose(corners(load(gltf))[:, 0, 2], heights)
    assert ("has 2 scenes" in capsys.readouterr().err) == (len(heights) == 1)


def test_hidden_flat_and_line_nodes_leave_nothing(gltf, load):
    hidden = {"KHR_node_visibility": {"visible": False}}
    gltf.root(extensions=hidden, children=[gltf.add("nodes", {"mesh": 0})])
    gltf.root(mesh=0, scale=[0, 0, 0], translation=[50, 0, 0])
    gltf.json["meshes"][0]["primitives"] += [gltf.primitive | {"mode": m} for m in range(4)]
    assert_array_equal(load(gltf).vertices, TRIANGLE)


@pytest.mark.parametrize("dtype", ["u1", "u2", "u4"])
def test_indices_of_each_size_leave_out_unused_vertices(load, dtype):
    gltf = Gltf(np.vstack([[np.nan] * 3, TRIANGLE], dtype="f4"))
    gltf.primitive["indices"] = gltf.accessor([3, 2, 1], dtype)
    assert_array_equal(corners(load(gltf)), [TRIANGLE[::-1]])


@pytest.mark.parametrize(
    ("mode", "outline"),
    [(5, [(0, 0), (1, 0), (0, 1), (1, 1), (0, 2)]), (6, [(0, 0), (1, 0), (1, 1), (0, 1), (-1, 1)])],
)
def test_strips_and_fans_face_one_way(load, mode, outline):
    gltf = Gltf(np.array([(x, y, 0) for x, y in outline], "f4"))
    gltf.primitive["mode"] = mode
    assert_allclose(area_vectors(load(gltf)), [[0, 0, 0.5]] * 3)


def test_interleaved_accessor_whose_view_ends_at_its_last_element(gltf, load):
    rows = np.hstack([UVS, TRIANGLE * 2, UVS]).tobytes()[:-8]
    gltf.json["accessors"][0].update(bufferView=gltf.view(rows, byteStride=28), byteOffset=8)
    assert_array_equal(corners(load(gltf)), [TRIANGLE * 2])


@pytest.mark.parametrize(
    ("dtype", "stored", "normalized", "value"),
    [
        ("i1", -128, True, -1),
        ("u1", 51, True, 0.2),
        ("i2", 32767, True, 1),
        ("u2", 13107, True, 0.2),
        ("i2", -300, False, -300),
    ],
)
def test_quantised_positions(gltf, load, dtype, stored, normalized, value):
    gltf.attributes["POSITION"] = gltf.accessor(TRIANGLE * stored, dtype, normalized=normalized)
    assert_allclose(corners(load(gltf)), [TRIANGLE * value])


@pytest.mark.parametrize("has_base", [True, False])
def test_sparse_accessor(gltf, load, has_base):
    moved = np.array([[4, 0, 0], [0, 5, 0]], "f4")
    gltf.json["accessors"][0]["sparse"] = {
        "count": 2,
        "indices": {
            "bufferView": gltf.view(bytes([9, 1, 2])),
            "byteOffset": 1,
            "componentType": 5121,
        },
        "values": {"bufferView": gltf.view(moved.tobytes())},
    }
    if not has_base:
        del gltf.json["accessors"][0]["bufferView"]
    assert_array_equal(corners(load(gltf)), [TRIANGLE * [4, 5, 1]])


@pytest.mark.parametrize(("node_weights", "height"), [(None, 2), ([0.25], 1)])
def test_morph_targets_take_their_saved_weights(gltf, load, node_weights, height):
    gltf.primitive["targets"] = [{"POSITION": gltf.accessor([[0, 0, 4]] * 3, "f4")}]
    gltf.json["meshes"][0]["weights"], gltf.node["weights"] = [0.5], node_weights
    assert_allclose(load(gltf).vertices[:, 2], height)


def test_a_skin_follows_its_joints_and_not_its_node(gltf, load):
    joints = [gltf.root(translation=[0, 0, 3]), gltf.root(translation=[0, 0, 5], scale=[2, 2, 2])]
    unbind = np.eye(4)
    unbind[3, 2] = -1
    binds = gltf.accessor([unbind.ravel()] * 2, "f4")
    gltf.node["skin"] = gltf.add("skins", {"joints": joints, "inverseBindMatrices": binds})
    gltf.node["translation"] = [100, 0, 0]
    gltf.attributes["JOINTS_0"] = gltf.accessor([[0, 1, 0, 0]] * 3, "u1")
    weights = [[1, 0, 0, 0], [0, 1, 0, 0], [0.5, 0.5, 0, 0]]
    gltf.attributes["WEIGHTS_0"] = gltf.accessor(weights, "f4")
    assert_allclose(corners(load(gltf)), [[[0, 0, 2], [2, 0, 3], [0, 1.5, 2.5]]])


def draco_triangle():
    gltf = Gltf()
    gltf.paint()
    extras = {7: UVS / 2, 9: np.full((3, 4), 51, "u1")}
    packed = DracoPy.encode(
        TRIANGLE, np.array([[0, 1, 2]]), preserve_order=True, generic_attributes=extras
    )
    position = DracoPy.decode(packed).get_attribute_by_type(0)["unique_id"]
    gltf.attributes["COLOR_0"] = gltf.accessor(extras[9], normalized=True)
    numbers = {"POSITION": position, "TEXCOORD_0": 7, "COLOR_0": 9}
    extension = {"bufferView": gltf.view(packed), "attributes": numbers}
    gltf.primitive["extensions"] = {"KHR_draco_mesh_compression": extension}
    for accessor in gltf.json["accessors"]:
        del accessor["bufferView"]
    return gltf


def test_draco_with_uvs_and_colours(load):
    scene = load(draco_triangle())
    assert_allclose(corners(scene), [TRIANGLE], atol=1e-3)
    assert_allclose(scene.base_uvs[scene.triangles], [UVS / 2])
    assert_allclose(scene.vertex_colours, 0.2)


def meshopt(gltf, accessor, packed, stride, extension="EXT_meshopt_compression", **fields):
    """Point an accessor of three elements at compressed data."""
    stored = gltf.json["bufferViews"][gltf.view(bytes(packed))]
    details = stored | {"count": 3, "byteStride": stride, "mode": "ATTRIBUTES"} | fields
    view = {"buffer": 1, "byteLength": 3 * stride, "extensions": {extension: details}}
    gltf.json["accessors"][accessor]["bufferView"] = gltf.add("bufferViews", view)
    return details


def pack_rows(rows):
    return encode_gltf_buffer(rows, "ATTRIBUTES")


@pytest.mark.parametrize("mode", ["TRIANGLES", "INDICES"])
@pytest.mark.parametrize("size", [2, 4])
def test_meshopt_vertices_and_indices(gltf, load, mode, size):
    meshopt(gltf, 0, pack_rows(TRIANGLE * 3), 12)
    indices = np.array([0, 2, 1], "u4")
    gltf.primitive["indices"] = gltf.accessor([0, 0, 0], f"u{size}")
    meshopt(gltf, gltf.primitive["indices"], encode_gltf_buffer(indices, mode), size, mode=mode)
    assert_allclose(area_vectors(load(gltf)), [[0, 0, -4.5]])


def test_meshopt_exponential_filter(gltf, load):
    three_quarters = (254 << 24 | 3) * TRIANGLE.astype("u4")
    meshopt(gltf, 0, pack_rows(three_quarters), 12, filter="EXPONENTIAL")
    assert_array_equal(corners(load(gltf)), [TRIANGLE * 0.75])


def test_meshopt_quaternion_filter(gltf, load):
    rotation = gltf.accessor(np.zeros((3, 4)), "i2", normalized=True)
    meshopt(
        gltf,
        rotation,
        pack_rows(np.array([[0, 32767, 0, 32767]] * 3, "i2")),
        8,
        filter="QUATERNION",
    )
    gltf.node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": {"ROTATION": rotation}}}
    assert_allclose(area_vectors(load(gltf)), [[0.5, 0, 0]] * 3, atol=1e-4)


@pytest.mark.parametrize(
    ("kind", "stored", "dtype", "colour"),
    [
        ("COLOR", [100, 20, 246, 255], "u1", [130 / 255, 90 / 255, 90 / 255, 1]),
        ("COLOR", [5, 0, 5, 8], "u2", [0, 10 / 15, 0, 0]),
        ("OCTAHEDRAL", [0, 0, 127, 127], "i1", [0, 0, 1, 1]),
    ],
)
def test_meshopt_other_filters(gltf, load, kind, stored, dtype, colour):
    rows = np.array([stored] * 3, dtype)
    accessor = gltf.attributes["COLOR_0"] = gltf.accessor(rows, normalized=True)
    meshopt(gltf, accessor, pack_rows(rows), rows[0].nbytes, "KHR_meshopt_compression", filter=kind)
    assert_allclose(load(gltf).vertex_colours, [colour] * 3, atol=1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"count": 10**9}, "more than .* bytes can hold"),
        ({"byteStride": 7}, "byteStride"),
        ({"byteLength": 9}, "damaged meshopt"),
    ],
)
def test_bad_meshopt_is_refused(gltf, load, change, cause):
    meshopt(gltf, 0, pack_rows(TRIANGLE), 12).update(change)
    with pytest.raises(LightkilnError, match=cause):
        load(gltf)


def test_bad_draco_is_refused(load):
    gltf = draco_triangle()
    gltf.json["bufferViews"][-1]["byteLength"] = 20
    with pytest.raises(LightkilnError, match="damaged Draco"):
        load(gltf)


@pytest.mark.parametrize("name", ["Box", "BoxDraco", "BoxMeshopt"])
def test_public_boxes_are_closed_unit_cubes(shared, name):
    scene = load_scene(shared / f"scenes/gltf/Box/{name}.glb")
    assert_allclose(np.abs(scene.vertices), 0.5, atol=1e-6)
    assert_allclose((corners(scene)[:, 0] * area_vectors(scene)).sum() / 3, 1, atol=1e-5)


@pytest.mark.parametrize(
    "name",
    [
        "gltf/Node_NegativeScale/Node_NegativeScale_01.gltf",
        "gltf/EmissiveStrengthTest/EmissiveStrengthTest.glb",
        "gltf/TextureTransformTest/TextureTransformTest.gltf",
        "gltf/sphere_lights/sphere_lights.gltf",
        "cornell/CornellBox-Sphere.obj",
    ],
)
def test_public_scenes_agree_with_trimesh(shared, name):
    trimesh = pytest.importorskip("trimesh")
    scene = load_scene(shared / "scenes" / name)
    theirs = trimesh.load_scene(
        shared / "scenes" / name, process=False, skip_materials=True
    ).to_mesh()
    # A sum over faces that changes with any face's place, size or winding.
    ours = area_vectors(scene).T @ np.sin(corners(scene).mean(axis=1) + 1)
    expected = theirs.triangles_cross.T @ np.sin(theirs.triangles_center + 1) / 2
    assert_allclose(ours, expected, atol=1e-4)
