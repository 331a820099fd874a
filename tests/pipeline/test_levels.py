"""Adding levels, what they inherit, and the pipeline that each is given."""

import json
import shutil

import pytest
from support.project import Project

from lightkiln.errors import LightkilnError
from lightkiln.project.bundled import bundled_path
from lightkiln.project.check import check_project
from lightkiln.project.level_graph import level_graph
from lightkiln.project.params import read_params, read_scene
from lightkiln.project.validation import valid_params

TEMPLATE = read_params(bundled_path("params.yaml"))
OWN_STAGE = """
  count:
    cmd: python stages/count.py notes/heading.txt
    deps: [inputs/count.json, outputs/weights.bin, notes/heading.txt]
    params: [custom.unit]
    outs: [outputs/count.txt]

plots:
"""
OWN_SCRIPT = """
import pathlib, sys
from lightkiln.pipeline import paths, read_params, read_weights, stage
with stage():
    count = read_weights(paths.WEIGHTS).architecture.parameters
    words = pathlib.Path(sys.argv[1]).read_text(), str(count), read_params()["custom"]["unit"]
    (paths.OUTPUTS / "count.txt").write_text(" ".join(words))
"""


def level(own, **project):
    sections = {name: TEMPLATE[name] | changes for name, changes in project.items()}
    return valid_params(TEMPLATE | sections | {"levels": {"cave": own}}, "cave")


@pytest.fixture
def unbaked(tmp_path, monkeypatch):
    project = Project.unbaked(tmp_path / "game")
    monkeypatch.chdir(project.root)
    return project


def test_a_level_inherits_all_but_what_it_overrides():
    cave = level({"bake": {"spp": 7}}, bake={"samples": 123})
    assert (cave.bake.spp, cave.bake.samples) == (7, 123)
    assert level(None).model_dump() == valid_params(TEMPLATE).model_dump()


def test_an_override_displaces_an_inherited_setting_that_would_clash_with_it():
    assert level({"scene": {"envmap": "dusk.hdr"}}).scene.sky is None
    assert level({"train": {"preset": "tp-small"}}).train.max_mb is None
    assert level({"train": {"encoding": "triplane"}}).train.max_mb is None
    assert level({"train": {"steps": 5}}).train.max_mb == TEMPLATE["train"]["max_mb"]
    jobs = {"a": {"count": 50}, "b": {}}
    cave = level({"place": {"a": {"threshold": 0.5}, "b": None}}, place=jobs)
    assert list(cave.place) == ["a"] and cave.place["a"].count is None


def test_places_are_inherited_only_with_the_scene_that_they_are_in():
    places = {"bake": {"viewpoints": [[1, 2, 3]]}, "capture": {"cameras": ["Hall"]}}
    night = level({"scene": {"path": "./" + TEMPLATE["scene"]["path"]}}, **places)
    cave = level({"scene": {"path": "cave.glb"}}, **places)
    assert (night.bake.viewpoints, night.capture.cameras) == ([(1, 2, 3)], ["Hall"])
    assert (cave.bake.viewpoints, cave.capture.cameras) == ([], [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["main"], "the project's own scene"),
        (["NIGHT"], "a level called night already"),
        (["aux"], "Windows does not allow"),
        (["../up"], "letters, digits"),
        (["a b"], "letters, digits"),
        (["cave", "--scene", "absent.glb"], "absent.glb: no such file"),
        (["cave", "--envmap", "absent.hdr"], "absent.hdr: no such file"),
        (["cave", "--set", "train.stpes=5"], "levels.cave.train.stpes: unknown setting"),
        (["cave", "--set", "steps"], "expected SECTION.SETTING=VALUE"),
    ],
)
def test_a_level_that_cannot_work_is_refused_and_nothing_is_written(
    cli, unbaked, arguments, message
):
    unbaked.set(levels={"night": {}})
    before = unbaked.read("params.yaml")
    assert message in cli("add", *arguments).stderr
    assert unbaked.read("params.yaml") == before and not (unbaked.root / "levels").exists()


def test_a_level_reads_its_own_settings_from_its_own_folder(cli, unbaked, monkeypatch):
    before = unbaked.read("params.yaml").decode().removesuffix("levels: {}\n")
    monkeypatch.chdir("scenes")
    assert cli("add", "2", "--scene", "two rooms.obj", "--sky", "1,2,3").returncode == 0
    assert unbaked.read("params.yaml").decode().startswith(before)
    monkeypatch.chdir("../levels/2")
    path, lighting = read_scene()
    assert path.samefile(unbaked.root / "scenes/two rooms.obj") and lighting.sky == (1, 2, 3)
    assert "2" in [row["level"] for row in json.loads(cli("status", "--json").stdout)]


def test_an_edit_reaches_only_the_levels_that_it_touches(cli, unbaked):
    for suffix in ("obj", "mtl"):
        shutil.copy(f"scenes/two rooms.{suffix}", f"scenes/cave.{suffix}")
    unbaked.edit("scenes/cave.obj", "two rooms.mtl", "cave.mtl")
    cli("add", "cave", "--scene", "scenes/cave.obj")
    cli("add", "night", "--set", "bake.spp=3")

    def touched():
        check_project()
        names = unbaked.git("diff", "--name-only", "--", "inputs", "levels").splitlines()
        unbaked.commit("An edit")
        return {name.split("/")[1] if name.startswith("levels") else "main" for name in names}

    touched()
    unbaked.edit("scenes/cave.mtl", "Ke 20.0", "Ke 30.0")
    assert touched() == {"cave"}
    unbaked.set(bake={"spp": 5})
    assert touched() == {"main", "cave"}
    unbaked.set(sweep={"small": {"seed": [1, 2]}})
    assert touched() == set()


def test_check_names_a_bad_level_and_a_pipeline_that_dvc_read_too_early(unbaked):
    unbaked.set(levels={"good": {}})
    with pytest.raises(LightkilnError, match=r"good/dvc\.yaml was out of date"):
        check_project()
    check_project()
    unbaked.set(levels={"bad": {"scene": {"path": "absent.glb"}}})
    with pytest.raises(LightkilnError, match=r"level bad: absent\.glb: no such file"):
        check_project()
    unbaked.edit("params.yaml", "  bad:\n    scene:\n      path: absent.glb\n", "")
    check_project()
    assert not (unbaked.root / "levels/bad/dvc.yaml").exists()


def test_a_levels_stages_come_in_an_order_that_can_be_run():
    graph = read_params(bundled_path("dvc.yaml"))
    graph["stages"] = dict(reversed(graph["stages"].items()))
    lines = level_graph(graph, TEMPLATE | {"prt": {"day": {}}}).splitlines()
    order = [line.split(":")[0].strip() for line in lines if line.startswith("  ")]
    chain = ["convert", "bake", "smooth", "jitter", "train", "export", "baseline", "evaluate"]
    assert [name for name in order if name in chain] == chain
    assert "prt" in order and not {"check", "level", "deliver", "place"} & set(order)


def test_plain_dvc_runs_every_level_a_stage_of_ones_own_and_the_delivery(cli, project, tmp_path):
    """A twin of `main` costs little, since DVC's cache of runs is shared by all the levels."""
    (project.root / "notes").mkdir()
    (project.root / "notes/heading.txt").write_text("It has")
    (project.root / "stages/count.py").write_text(OWN_SCRIPT)
    project.edit("dvc.yaml", "\nplots:\n", OWN_STAGE)
    project.set(custom={"unit": "numbers"}, deliver={"game": {"project": "../Game"}})
    (tmp_path / "Game/ProjectSettings").mkdir(parents=True)
    (tmp_path / "Game/ProjectSettings/ProjectVersion.txt").write_text("m_EditorVersion: 6000.0.1f1")
    assert cli("add", "twin", "--set", "custom.unit=weights").returncode == 0

    output = project.dvc("repro", "--keep-going", fails=True)
    count = project.metrics("size")["parameters"]
    assert project.read("outputs/count.txt").decode() == f"It has {count} numbers"
    assert project.read("levels/twin/outputs/count.txt").decode() == f"It has {count} weights"
    assert project.read("levels/twin/outputs/weights.bin") == project.read("outputs/weights.bin")
    assert project.ran(output)["main"] == {"count", "deliver@game"}
    assert "level twin was not delivered: its weights were baked in the scene file's own" in output
    assert "levels/twin/metrics/quality.json" in project.dvc("metrics", "show", "--json")
