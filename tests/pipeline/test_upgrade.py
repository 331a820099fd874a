"""What `upgrade` makes of a project's edits. tests/flows/test_first_release.py runs one."""

import subprocess
from pathlib import Path

import pytest
from support.first_release import COMMIT, FILES, first_release_project
from support.project import Project

from lightkiln.project import template
from lightkiln.project.dvc_library import upstream_stages
from lightkiln.project.level_graph import dependencies, outputs
from lightkiln.project.params import read_params
from lightkiln.project.validation import read_valid_params

OWN_STAGE = (
    "  # Ours.\n  notes:\n    cmd: echo done\n    deps: [outputs/weights.bin]\n\nplots:\n  - Tr"
)


@pytest.fixture
def old(tmp_path, monkeypatch):
    project = first_release_project(tmp_path / "old")
    monkeypatch.chdir(project.root)
    return project


def test_the_shipped_copy_of_the_first_release_is_that_commits():
    def committed(name):
        command = ["git", "show", f"{COMMIT}:{name}"]
        return subprocess.run(command, cwd=Path(__file__).parent, capture_output=True)

    if committed("dvc.yaml").returncode:
        pytest.skip(f"this clone lacks the commit {COMMIT}")
    assert {name: committed(name).stdout.decode() for name in FILES} == FILES


def test_untouched_files_become_the_template_and_settings_keep_their_meaning(cli, old):
    before = read_valid_params().model_dump()
    assert "+levels: {}" in cli("upgrade", "--dry-run", "--diff").stdout
    assert "run `lightkiln upgrade` first" in cli("add", "night").stderr
    assert old.git("status", "--short") == ""

    result = cli("upgrade")
    assert "updated stages/bake.py" in result.stdout and "added   stages/level.py" in result.stdout
    assert "bake.mode: volume (yours is surface)" in result.stdout
    for name, text in template.installed().items():
        assert name == "params.yaml" or old.read(name).decode() == text, name
    assert read_valid_params().model_dump() == before
    assert "  up: null " in old.read("params.yaml").decode()
    old.commit("Upgraded")
    assert "up to date" in cli("upgrade").stderr and old.git("status", "--short") == ""
    assert cli("add", "night").returncode == 0


def test_edits_are_kept(cli, old):
    old.edit("dvc.yaml", "plots:\n  - Tr", OWN_STAGE)
    old.edit(
        "dvc.yaml",
        "data/scene, data/reference_pictures]",
        "data/scene, data/reference_pictures, x]",
    )
    old.edit("stages/train.py", "    write_model", "    print('ours')\n    write_model")
    old.edit("params.yaml", "split:\n", "# Our note.\nsplit:\n")
    old.edit(".gitignore", "/data/\n", "/data/\n/secret/\n")
    script = old.read("stages/train.py")

    assert "stages/train.py has your edits, so it is kept" in cli("upgrade").stdout
    stages = read_params(Path("dvc.yaml"))["stages"]
    assert {"notes", "level"} <= set(stages) and "# Ours." in old.read("dvc.yaml").decode()
    assert {"x", "data/reference_kinds.parquet"} <= set(stages["capture"]["deps"])
    assert upstream_stages(old.root)["notes"] == ["export"]
    assert old.read("stages/train.py") == script
    assert "# Our note." in old.read("params.yaml").decode()
    assert {"/secret/", "/dvc_plots/"} <= set(old.read(".gitignore").decode().split())

    Path("stages/train.py.new").replace("stages/train.py")
    old.edit("stages/train.py", "    write_model", "    print('ours')\n    write_model")
    assert cli("upgrade").stdout.count("is kept") == 0
    assert "print('ours')" in old.read("stages/train.py").decode()


def test_stages_that_need_what_a_kept_script_does_not_make_wait_with_it(cli, old):
    old.edit("stages/reference.py", "    write_samples", "    print('ours')\n    write_samples")
    assert "stages/evaluate.py goes with a script" in cli("upgrade").stdout
    assert old.read("stages/evaluate.py").decode() == FILES["stages/evaluate.py"]
    stages = read_params(Path("dvc.yaml"))["stages"]
    made = {path for stage in stages.values() for path in outputs(stage)}
    needed = {path for stage in stages.values() for path in dependencies(stage)}
    assert {path for path in needed if path.startswith("data/")} <= made
    assert "data/reference_kinds.parquet" not in made

    Path("stages/reference.py.new").replace("stages/reference.py")
    assert "is kept" not in cli("upgrade").stdout
    assert (
        "data/reference_kinds.parquet"
        in read_params(Path("dvc.yaml"))["stages"]["reference"]["outs"]
    )
    assert old.read("stages/evaluate.py").decode() == template.installed()["stages/evaluate.py"]


def test_an_absolute_path_into_the_repository_becomes_relative(cli, old):
    old.set(scene={"path": str(old.root / "scenes/two rooms.obj")})
    assert "scene.path becomes scenes/two rooms.obj" in cli("upgrade").stdout
    assert read_params()["scene"]["path"] == "scenes/two rooms.obj"


def test_a_later_change_to_a_script_is_merged_with_the_users(cli, tmp_path, monkeypatch):
    project = Project.unbaked(tmp_path / "new")
    monkeypatch.chdir(project.root)
    project.edit("stages/bake.py", "metrics)\n", "metrics)\n    print('ours')\n")
    later = template.installed()
    later["stages/bake.py"] = later["stages/bake.py"].replace("Bake the scene", "Bake it")
    monkeypatch.setattr(template, "installed", lambda: later)
    cli("upgrade")
    assert all(words in project.read("stages/bake.py").decode() for words in ("Bake it", "ours"))
