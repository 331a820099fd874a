"""A side whose weights were not baked from its own settings and scene must not pass a gate."""

import json
import shutil

import pytest

from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import changes_since_bake

MATERIALS = "scenes/two rooms.mtl"
EDITS = {
    "scene.sky": lambda project: project.set(scene={"sky": [1, 1, 1]}),
    "train.steps": lambda project: project.set(train={"steps": 151}),
    MATERIALS: lambda project: project.edit(MATERIALS, "Ke 20.0", "Ke 30.0"),
    "stages/train.py": lambda project: project.edit("stages/train.py", "losses)", "losses[:1])"),
}


def stale(project, revision="HEAD"):
    return changes_since_bake(Snapshot.at(project.root, revision))


@pytest.mark.parametrize("what", EDITS)
def test_an_edit_committed_without_baking_is_named_and_fails_the_gate(cli, project, what):
    EDITS[what](project)
    assert stale(project, "workspace") == [f"{what} changed"]
    project.commit("Not baked")
    result = cli("diff", "HEAD~1", "HEAD", "--fail-above", 0.05)
    assert result.returncode == 1
    assert f"HEAD is stale: {what} changed" in result.stderr
    assert result.stdout.startswith(f"HEAD is stale: {what} changed")


def test_a_stale_side_is_named_in_every_form_and_on_either_side(cli, project):
    EDITS["scene.sky"](project)
    project.commit("Not baked")
    assert cli("diff", "HEAD~1", "HEAD").returncode == 0
    assert cli("diff", "HEAD", "HEAD~1", "--fail-point-above", 1).returncode == 1
    assert "HEAD is stale" in cli("diff", "HEAD~1", "HEAD", "--markdown").stdout
    facts = json.loads(cli("diff", "HEAD~1", "HEAD", "--json").stdout)
    assert (facts["before"]["stale"], facts["after"]["stale"]) == ([], ["scene.sky changed"])


def test_what_cannot_change_the_weights_leaves_them_fresh(project):
    project.set(capture={"width": 64}, reference={"spp": 8})
    project.edit("stages/train.py", "with stage", "# A comment.\nwith stage")
    (project.root / MATERIALS).write_bytes(project.read(MATERIALS).replace(b"\n", b"\r\n"))
    project.commit("Nothing that matters")
    assert stale(project) == stale(project, "workspace") == []


def test_a_run_that_stopped_half_way_is_stale_and_is_not_delivered(cli, project, tmp_path):
    project.set(scene={"axes": "unity"})
    project.repro("bake")
    project.commit("Baked, but not trained")
    assert stale(project) == ["smooth has not run since data/bake.parquet changed"]
    (tmp_path / "ProjectSettings").mkdir()
    (tmp_path / "ProjectSettings/ProjectVersion.txt").write_text("m_EditorVersion: 6000.0.1f1")
    assert "would be mirrored" in cli("deliver", tmp_path).stderr
    assert not (tmp_path / "Assets").exists()


def test_a_scene_under_dvc_add_is_followed_too(project):
    project.git("rm", "-r", "--quiet", "--cached", "scenes")
    project.dvc("add", "scenes")
    project.commit("Keep the scenes in DVC")
    EDITS[MATERIALS](project)
    project.dvc("add", "scenes")
    project.commit("Not baked")
    shutil.rmtree(project.root / "scenes")
    assert (stale(project, "HEAD~1"), stale(project)) == ([], [f"{MATERIALS} changed"])


def test_status_agrees_with_dvc_about_a_later_stage(cli, project):
    def status():
        (main,) = json.loads(cli("status", "--json").stdout)
        return main

    assert (status()["state"], status()["subject"]) == ("fresh", "First light")
    assert status()["relative_l1"] == project.metrics("quality")["relative_l1"]
    assert cli("status", "--check").returncode == 0
    project.set(capture={"exposure": 1})
    assert (status()["state"], status()["why"]) == ("stale", "capture.exposure changed")
    assert cli("status", "--check").returncode == 1
    (project.root / MATERIALS).unlink()
    assert status()["state"] == "failed"
