"""Both Unity backends under real `dvc repro`, with the double as the Editor."""

import os
from pathlib import Path

import pytest
from ruamel.yaml import YAML
from support.project import TINY, Project
from unity.made_up_project import MadeUpProject, yaml_naming

from lightkiln.formats.sample_files import read_samples


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    parent = tmp_path_factory.mktemp("dvc")
    game, project = MadeUpProject(parent), Project(parent / "Licht für Spiel")
    project.root.mkdir()
    project.lightkiln("init", project.root, "--scene", game.scene)
    assert YAML().load(project.read("params.yaml"))["scene"]["sky"] is None, "the scene has its own"
    project.set(**TINY)
    project.set(
        scene={"path": Path(os.path.relpath(game.scene, project.root)).as_posix()},
        bake={"backend": "unity", "samples": 1000},
        train={"steps": 10},
        capture={"backend": "unity"},
        unity={"editor": str(game.editor)},
    )
    project.repro("capture")
    return game, project


def test_a_run_exports_bakes_and_captures_in_unity(both):
    game, project = both
    assert [run["task"] for run in game.runs()][:6:2] == ["Export", "Bake", "Capture"]
    samples = read_samples(project.root / "data/bake.parquet")
    assert samples.provenance["backend"] == "unity"
    assert samples.values[:, 0] == pytest.approx(5 + samples.positions[:, 0], rel=0.01)
    assert project.metrics("bake")["paths"] == 1000 * 16
    assert "flip" in project.metrics("capture")["weights"]["weights"]
    assert (project.root / "outputs/screenshots/Eye.weights.compare.png").is_file()


def test_only_what_a_stage_reads_marks_it_as_changed(both):
    game, project = both

    def inputs():
        project.run("python", "stages/check.py")
        return {path.stem: path.read_bytes() for path in (project.root / "inputs").iterdir()}

    first = inputs()
    game.write("Library/ArtifactDB", "imported")
    game.asset("Assets/unused.png", "png")
    game.asset("Assets/URP.asset", yaml_naming(extra="weights: assigned"))
    project.set(unity={"timeout": 99})
    assert {name for name, data in inputs().items() if data != first[name]} == {"capture"}


def test_a_failure_stops_the_pipeline_and_only_changed_light_is_baked_again(both):
    game, project = both
    game.asset("Assets/Wände.mat", yaml_naming(extra="_BaseColor: {r: 0.5}\n_Smoothness: 1"))
    assert project.repro("bake") == {"convert"}
    game.asset("Assets/Wände.mat", yaml_naming(extra="_BaseColor: {r: 0.9}"))
    game.behave("no graphics")
    output = project.dvc("repro", "bake", fails=True)
    assert "Unity has no graphics device" in output and "Traceback" not in output
    project.set(bake={"backend": "embedded"})
    assert project.repro("bake") == {"bake"}
    assert read_samples(project.root / "data/bake.parquet").provenance["axes"] == "unity"
