"""Three real commits, pushed to a folder remote and read from a fresh clone."""

import hashlib
import json
import re
import shutil

import pytest
from support.browser import Browser, find_chromium
from support.project import Project

from lightkiln.lineage.comparison import compare
from lightkiln.lineage.diff_page import views
from lightkiln.lineage.diff_scene import own_scenes

NASTY = '<b>"x"</b> | `y` @z'


@pytest.fixture(scope="module")
def origin(built_project, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lineage")
    project = built_project.copy(folder / "origin")
    weights = [project.read("outputs/weights.bin")]
    project.edit("scenes/two rooms.mtl", "Ke 20.0 20.0 20.0", "Ke 30 30 30")
    project.repro("evaluate")
    project.commit(NASTY)
    weights.append(project.read("outputs/weights.bin"))
    project.set(
        train={"max_mb": None, "encoding": "triplane", "plane_res": 16, "features_per_plane": 4}
    )
    project.repro("evaluate")
    project.dvc("remote", "add", "--default", "store", folder / "remote")
    project.commit("Try planes")
    # Two of the commits are older than the remote, and `dvc push --all-commits` would skip them.
    project.lightkiln("push")
    return project, [*weights, project.read("outputs/weights.bin")]


@pytest.fixture
def clone(origin, tmp_path, monkeypatch):
    origin[0].git("clone", "--quiet", ".", tmp_path / "clone")
    monkeypatch.chdir(tmp_path / "clone")
    return Project(tmp_path / "clone")


def test_a_lamp_half_as_bright_again(cli, clone):
    facts = json.loads(cli("diff", "HEAD~2", "HEAD~1", "--json").stdout)
    assert facts["relative_l1"] == pytest.approx(0.5, abs=0.05)
    assert facts["energy_ratio"] == pytest.approx(1.5, abs=0.05)
    assert list(facts["changes"]["files"]) == ["scenes/two rooms.mtl"]
    assert facts["changes"]["parameters"] == facts["changes"]["code"] == {}
    assert all(region["centre"][0] < 0 for region in facts["regions"])
    assert clone.git("status", "--short") == ""
    assert not (clone.root / "outputs").exists()


def test_other_encodings_compare_by_their_light(cli, clone):
    facts = json.loads(cli("diff", "HEAD~1", "--json").stdout)
    assert 0 < facts["relative_l1"] < 0.25
    assert facts["changes"]["parameters"]["train.encoding"] == ["hash", "triplane"]
    assert "size.bytes" in facts["changes"]["metrics"]


def test_the_gate(cli, clone):
    assert cli("diff", "--fail-above", 0).returncode == 0
    result = cli("diff", "HEAD~2", "HEAD~1", "--fail-above", 0.2)
    assert result.returncode == 1
    assert "more than 20.00%" in result.stderr
    assert "two rooms.mtl" in result.stdout


def test_users_text_stays_text_in_markdown(cli, clone):
    assert '`` <b>"x"</b> \\| `y` @z ``' in cli("diff", "HEAD~2", "HEAD~1", "--markdown").stdout


def test_the_page_works_offline_and_keeps_text_as_text(cli, clone, require):
    browser = Browser(require(find_chromium(), "chromium"))
    assert cli("diff", "HEAD~2", "HEAD~1", "--html", "diff.html").returncode == 0
    bold, text, sliders, widths = browser.evaluate(
        clone.root / "diff.html",
        """return [[...document.querySelectorAll('b')].map(b => b.textContent),
            document.body.textContent,
            document.querySelectorAll('input[type=range]').length,
            [...document.images].filter(i => i.src).map(i => i.naturalWidth)]""",
    )
    assert '"x"' not in bold and NASTY in text
    assert sliders >= 1 and all(widths)
    assert f"lightkiln view {clone.git('rev-parse', 'HEAD~2')[:10]}" in text


def test_versions_and_restore(cli, clone, origin):
    versions = json.loads(cli("versions", "--json").stdout)
    assert [v["md5"] for v in versions] == [hashlib.md5(w).hexdigest() for w in origin[1][::-1]]
    assert all(0 < v["metrics"]["quality.relative_l1"] < 1 for v in versions)
    assert len(json.loads(cli("versions", "bake", "--json").stdout)) == 2
    assert cli("restore", versions[2]["commit"]).returncode == 0
    assert clone.read("outputs/weights.bin") == origin[1][0]
    cli("restore", "HEAD", "screenshots", "-o", "shots")
    assert clone.read("shots/index.html") == origin[0].read("outputs/screenshots/index.html")


def test_restore_never_loses_a_file_that_dvc_does_not_have(cli, clone):
    clone.dvc("pull")
    (clone.root / "outputs/weights.bin").write_bytes(b"tuned by hand")
    assert "would be lost" in cli("restore", "HEAD~1").stderr
    assert clone.read("outputs/weights.bin") == b"tuned by hand"


def test_a_file_copied_into_a_game_is_traced_by_content(cli, clone, origin, tmp_path):
    (tmp_path / "level1.bytes").write_bytes(origin[1][1])
    found = json.loads(cli("lineage", tmp_path / "level1.bytes", "--json").stdout)
    assert found["commit"] == clone.git("rev-parse", "HEAD~1")
    assert found["scene"] == "scenes/two rooms.obj"
    assert found["bake"] == hashlib.md5(origin[0].read("data/bake.parquet")).hexdigest()
    assert found["parameters"]["train.encoding"] == "hash"
    assert found["lightkiln"] == cli("--version").stdout.split()[1]
    short, whole = (cli("lineage", tmp_path / "level1.bytes", *o).stdout for o in ((), ["--all"]))
    assert len(short.splitlines()) <= 15 and found["commit"] in short and "relative L1" in short
    assert "train.lr_network" in whole and "train.lr_network" not in short
    (tmp_path / "level1.bytes").write_bytes(origin[1][1] + b"!")
    assert "no commit" in cli("lineage", tmp_path / "level1.bytes").stderr


def test_the_advice_for_a_version_that_is_nowhere_works(cli, clone, origin, tmp_path, monkeypatch):
    baker = origin[0].copy(tmp_path / "baker")
    for project in (baker, clone):
        (project.root / ".dvc/config.local").write_text(
            f"[core]\nremote = empty\n['remote \"empty\"']\nurl = {tmp_path / 'empty'}\n"
        )
    message = cli("diff", "HEAD~2", "HEAD~1").stderr
    assert "is not in the DVC cache" in message
    with monkeypatch.context() as there:
        there.chdir(baker.root)
        assert cli(*re.search("Run `lightkiln (.*?)`", message)[1].split()).returncode == 0
    assert cli("diff", "HEAD~2", "HEAD~1").returncode == 0
    assert "neither a file nor a git revision" in cli("diff", "no-such-branch").stderr


def test_each_side_is_drawn_with_its_own_materials(clone):
    """The weights are the same, so only the walls' colour can tell the pictures apart."""
    clone.edit("scenes/two rooms.mtl", "Kd 0.6 0.6 0.6", "Kd 0.6 0 0")
    clone.commit("Red walls")
    clone.edit("scenes/two rooms.mtl", "Kd 0.6 0 0", "Kd 0 0 0.6")
    comparison = compare("HEAD~1", "HEAD")
    _, grey, red = next(views(comparison, own_scenes(comparison), 1))
    assert grey.mean(axis=(0, 1)) == pytest.approx([grey.mean()] * 3, rel=0.05)
    assert grey.mean() > 30 and red[..., 0].mean() > 5 * red[..., 2].mean()


def test_two_files_outside_any_project(cli, origin, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(origin[0].root / "scenes", tmp_path / "scenes")
    for name, data in zip("ab", origin[1], strict=False):
        (tmp_path / name).write_bytes(data)
    same = cli("diff", "a", "a", "--json", "--html", "slices.html")
    assert json.loads(same.stdout)["relative_l1"] == 0
    assert "give --scene or --points" in same.stderr
    facts = json.loads(cli("diff", "a", "b", "--json", "--scene", "scenes/two rooms.obj").stdout)
    assert facts["energy_ratio"] == pytest.approx(1.5, abs=0.05)
