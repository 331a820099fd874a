"""Where `init` finds a scene, and how params.yaml then names it."""

import pytest
from support.project import Project
from support.rooms import two_rooms, write_obj
from unity.made_up_project import MadeUpProject

from lightkiln.project.params import read_params


def scene_of(root):
    return read_params(root / "params.yaml")["scene"]


def a_scene(folder):
    folder.mkdir(parents=True, exist_ok=True)
    return write_obj(folder / "level.obj", two_rooms())


def test_a_scene_elsewhere_in_the_repository_gets_a_relative_path(cli, tmp_path):
    Project(tmp_path).git("init", "--quiet")
    result = cli("init", tmp_path / "tools/lighting", "--scene", a_scene(tmp_path / "art"))
    assert scene_of(tmp_path / "tools/lighting")["path"] == "../../art/level.obj"
    assert "warning" not in result.stderr and not (tmp_path / "tools/lighting/.git").exists()


def test_a_scene_outside_the_repository_is_warned_of_or_copied_in(cli, tmp_path):
    scene = a_scene(tmp_path / "art")
    assert "Give --copy" in cli("init", tmp_path / "linked", "--scene", scene).stderr
    assert "warning" not in cli("init", tmp_path / "whole", "--scene", scene, "--copy").stderr
    copy = tmp_path / "whole" / scene_of(tmp_path / "whole")["path"]
    assert copy == tmp_path / "whole/scenes/level/level.obj"
    assert copy.with_suffix(".mtl").read_bytes() == scene.with_suffix(".mtl").read_bytes()


def test_a_copy_never_replaces_another_scene_of_the_same_name(cli, tmp_path, monkeypatch):
    cli("init", tmp_path / "game", "--scene", a_scene(tmp_path / "first"), "--copy")
    other = a_scene(tmp_path / "second")
    other.write_text(other.read_text() + "# another\n")
    monkeypatch.chdir(tmp_path / "game")
    for name in ("day", "night"):
        assert cli("add", name, "--scene", other, "--copy").returncode == 0
    paths = {level["scene"]["path"] for level in read_params()["levels"].values()}
    assert paths == {"scenes/level-2/level.obj"}
    assert "another" not in (tmp_path / "game/scenes/level/level.obj").read_text()


@pytest.mark.parametrize(
    ("within", "options", "axes"),
    [(True, (), "unity"), (True, ("--axes", "source"), "source"), (False, (), "source")],
)
def test_within_a_unity_project_the_axes_are_unitys(cli, tmp_path, within, options, axes):
    root = (MadeUpProject(tmp_path).root if within else tmp_path) / "Lighting"
    assert cli("init", root, "--scene", a_scene(root), *options).returncode == 0
    assert scene_of(root)["axes"] == axes
