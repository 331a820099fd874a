import re

import numpy as np
import pytest
import yaml

from lightkiln.errors import LightkilnError
from lightkiln.probes.dataset import (
    LabelledScene,
    read_dataset,
    read_features,
    read_labels,
    write_dataset,
)
from lightkiln.probes.probe_group import read_probe_groups, write_prefab

POINT = "0,5 0,25 1,5E-05 1 " * 6 + "\n2,5E-05\n0,36\n0,52\n1E-07 2 3\n\n"
NESTED = """\
%YAML 1.1
%TAG !u! tag:unity3d.com,2011:
--- !u!114 &7
MonoBehaviour:
  note: not: valid: YAML, as Unity can write
--- !u!4 &-11
Transform:
  m_GameObject: {fileID: 10}
  m_LocalRotation: {x: 0, y: 0.70710678, z: -0, w: 0.70710678}
  m_LocalPosition: {x: 100, y: 0, z: 0}
  m_LocalScale: {x: 1, y: 1, z: 1}
  m_Father: {fileID: 0}
--- !u!4 &21
Transform:
  m_GameObject: {fileID: 1}
  m_LocalRotation: {x: 0, y: 0, z: 0, w: 1}
  m_LocalPosition: {x: 0, y: 1e+1, z: 0}
  m_LocalScale: {x: 2, y: 2, z: 2}
  m_Father: {fileID: -11}
--- !u!220 &22
LightProbeGroup:
  m_GameObject: {fileID: 1}
  m_SourcePositions:
  - {x: 1, y: 0, z: 0}
  - {x: 0, y: 0.5,
    z: 3}
"""


def saved(tmp_path, text, name="file.txt", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return tmp_path / name


def test_the_published_files_read_as_they_are(shared):
    (scene,) = read_dataset(shared / "lpnn")
    assert scene.features.shape == (4368, 30)
    assert scene.labels.sum() == 544
    assert (scene.features[:, 3:24:4] == 1).all()
    assert scene.features[0, [0, 24, 26]] == pytest.approx([0.02264129, 2.338238e-5, 0.52])
    probes = read_probe_groups(shared / "lpnn" / "example_LightProbeGroup.yaml")
    assert probes.shape == (34, 3)
    assert probes[1] == pytest.approx([-6.55, 0.23, -2.95])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("old", "new"), [("", ""), (",", "."), ("\n", "\r\n"), ("-", "−")])
def test_features_read_the_same_from_any_locale(tmp_path, encoding, old, new):
    text = f"30\n{POINT * 2}30\n{POINT}".replace(old, new)
    first, second = read_features(saved(tmp_path, text, encoding=encoding))
    assert (len(first), len(second)) == (2, 1)
    assert first[1] == pytest.approx([0.5, 0.25, 1.5e-5, 1] * 6 + [2.5e-5, 0.36, 0.52, 1e-7, 2, 3])


def test_a_feature_of_thirty_does_not_start_a_scene(tmp_path):
    (scene,) = read_features(saved(tmp_path, "30\n" + POINT.replace("2,5E-05\n", "30\n")))
    assert scene[0, 24] == 30


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"24\n{POINT}", "line 1: expected 30"),
        ("30\n", "no points"),
        (f"30\n{POINT}".replace("0,36\n", ""), "line 5: expected 1 numbers"),
        (f"30\n{POINT}".replace("0,36", "NaN"), "line 4: 'NaN'"),
        (f"30\n{POINT}".replace("0,36", "1.234,5"), "line 4: '1.234,5'"),
        (f"30\n{POINT}".replace("1E-07 2 3", ""), "middle of a point"),
    ],
)
def test_bad_features_are_refused_by_line(tmp_path, text, cause):
    with pytest.raises(LightkilnError, match=f"file.txt.*{cause}"):
        read_features(saved(tmp_path, text))


def test_a_dataset_keeps_its_scenes_and_its_files_must_agree(tmp_path):
    rng = np.random.default_rng(0)
    scenes = [LabelledScene(rng.random((n, 30), np.float32), rng.random(n) < 0.5) for n in (5, 3)]
    write_dataset(tmp_path, scenes)
    for written, read in zip(scenes, read_dataset(tmp_path), strict=True):
        assert read.features == pytest.approx(written.features)
        assert read.labels.tolist() == written.labels.tolist()
    saved(tmp_path, "True\nFALSE\n", "comparisons.txt")
    with pytest.raises(LightkilnError, match=r"2 labels, but features\.txt has 8"):
        read_dataset(tmp_path)
    with pytest.raises(LightkilnError, match="line 2: expected True or False"):
        read_labels(saved(tmp_path, "True\nmaybe\n"))


def test_a_prefab_is_one_linked_object_with_the_probes(tmp_path):
    positions = np.array([[1, -2.5, 1e-7], [123456.5, 0, 3]])
    write_prefab(tmp_path / "héll {0} #1.prefab", positions)
    text = (tmp_path / "héll {0} #1.prefab").read_text("utf-8")
    assert text.startswith("%YAML 1.1\n%TAG !u! tag:unity3d.com,2011:\n")
    ids = dict(re.findall(r"--- !u!(\d+) &(\d+)", text))
    parts = list(yaml.safe_load_all(re.sub(r"--- !u!.*", "---", text)))
    owner, transform, group = parts[0]["GameObject"], parts[1]["Transform"], parts[2]
    assert owner["m_Name"] == "héll {0} #1"
    assert [str(c["component"]["fileID"]) for c in owner["m_Component"]] == [ids["4"], ids["220"]]
    for component in (transform, group["LightProbeGroup"]):
        assert component["m_GameObject"] == {"fileID": int(ids["1"])}
    assert group["LightProbeGroup"]["m_SourcePositions"][0] == {"x": 1, "y": -2.5, "z": 1e-7}
    assert read_probe_groups(tmp_path / "héll {0} #1.prefab") == pytest.approx(positions)


def test_a_group_is_read_in_world_space(tmp_path):
    # A quarter turn about Y takes Unity's +X to -Z, and +Z to +X.
    expected = np.array([[100, 10, -2], [106, 11, 0]])
    assert read_probe_groups(saved(tmp_path, NESTED)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (NESTED.replace("&-11", "&-11 stripped"), "unpack"),
        (NESTED + "    propertyPath: m_SourcePositions.Array.size\n", "unpack"),
        (NESTED.replace("LightProbeGroup", "Light"), "no LightProbeGroup"),
        (NESTED.replace("y: 0.5", "y: high"), "damaged"),
        (NESTED.replace("y: 0.5", "y: NaN"), "not finite"),
        (NESTED.replace("m_Father: {fileID: 0}", "m_Father: {fileID: 21}"), "own ancestor"),
        (NESTED[:-4], "damaged"),
        ("\0\0\0\0\0\0\0\x16", "Force Text"),
    ],
)
def test_a_group_that_cannot_be_placed_is_refused(tmp_path, text, cause):
    with pytest.raises(LightkilnError, match=f"file.txt.*{cause}"):
        read_probe_groups(saved(tmp_path, text))
