"""inputs/ must be the same in every clone and on every system, or each would bake again."""

import ast
import json
import subprocess
import sys
from contextlib import chdir
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.project import Project

from lightkiln.project import code_digest, inputs
from lightkiln.project.check import check_project
from lightkiln.project.file_identity import FileIdentities, content_digest, has_digest
from lightkiln.settings.scene import SceneParams


def checked(project):
    with chdir(project.root):
        check_project()
    return {path.name: path.read_bytes() for path in (project.root / "inputs").iterdir()}


@pytest.mark.parametrize("autocrlf", ["true", "false", "input"])
def test_a_crlf_scene_is_the_same_in_every_clone(tmp_path, autocrlf):
    origin = Project.unbaked(tmp_path / "origin")
    for file in (origin.root / "scenes").iterdir():
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    before = checked(origin)
    origin.commit("A scene from Windows")
    origin.git("clone", "--quiet", f"--config=core.autocrlf={autocrlf}", ".", tmp_path / "clone")
    clone = Project(tmp_path / "clone")
    assert clone.read("scenes/two rooms.obj") == origin.read("scenes/two rooms.obj")
    assert clone.read("inputs/bake.json") == before["bake.json"]
    assert checked(clone) == before and clone.git("status", "--short") == ""


@given(st.lists(st.text("ab #", max_size=5), min_size=2), st.sampled_from([".obj", ".hdr"]))
def test_line_endings_count_only_in_binary_files(tmp_path_factory, lines, suffix):
    file, digests = tmp_path_factory.getbasetemp() / f"endings{suffix}", []
    for ending in ("\n", "\r\n"):
        file.write_bytes(ending.join(lines).encode())
        digests.append(content_digest(file))
    assert (digests[0] == digests[1]) == (suffix == ".obj")
    assert has_digest(file, file.read_bytes(), digests[0]) == (suffix == ".obj")
    assert not has_digest(file, file.read_bytes() + b"a", digests[0])


def test_files_are_listed_in_one_order_and_one_spelling(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a").mkdir()
    for name in ("a/b", "a-b", "B", "e\u0301"):
        Path(name).write_text(name, "utf-8")
    listed = FileIdentities().of(map(Path, ["e\u0301", "a/../a/b", tmp_path / "a-b", "B"]))
    assert list(listed) == ["B", "a-b", "a/b", "\u00e9"]


def test_a_windows_path_is_recorded_with_forward_slashes():
    scene = SceneParams().model_copy(update={"path": PureWindowsPath(r"scenes\cave.glb")})
    assert inputs._some(scene)["path"] == "scenes/cave.glb"


def test_stray_files_beside_the_library_do_not_count(tmp_path):
    for folder in ("clean", "browsed"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "page.css").write_text("p {}")
    for stray in (".DS_Store", "Thumbs.db", "desktop.ini", "page.css~"):
        (tmp_path / "browsed" / stray).write_text("stray")
    clean, browsed = (code_digest._data_digests(tmp_path / name) for name in ("clean", "browsed"))
    assert clean == browsed and len(clean) == 1


def test_python_3_12s_empty_parts_of_an_f_string_do_not_count():
    plain, padded = (ast.parse("f'{error:.{digits}%}'") for _ in range(2))
    trees = [ast.Assign([], tree.body[0].value) for tree in (plain, padded)]
    trees[1].value.values[0].format_spec.values.append(ast.Constant(""))
    assert list(code_digest._meaning(trees[0])) == list(code_digest._meaning(trees[1]))


def test_remembered_digests_never_hide_a_change(tmp_path):
    project = Project.unbaked(tmp_path / "project")

    def digest():
        subprocess.run([sys.executable, "stages/check.py"], cwd=project.root, check=True)
        return json.loads(project.read("inputs/export.json"))["code"]["export.py"]

    before = json.loads(checked(project)["export.json"])["code"]["export.py"]
    project.edit("stages/export.py", "size.json", "SIZE.json")
    assert digest() != before
