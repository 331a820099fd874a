"""The stages and flows that 0.1.0 handed out, unedited, on today's library."""

import ast
import json
import sys
from importlib import import_module

import pytest
from support.first_release import FILES, first_release_project

# One process for all three, since Prefect takes seconds to load.
EVERY_FLOW = """
import pathlib, sys
from lightkiln.runs.server import run_flow
root, cluster = pathlib.Path.cwd(), {"scheduler": sys.argv[1]}
run_flow(root, "sharded_bake", cluster=cluster)
print("swept", run_flow(root, "sweep", grid="one", cluster=cluster)[0]["name"])
print("recorded", run_flow(root, "pipeline", revision="HEAD"))
"""


@pytest.fixture(scope="module")
def nightly(tmp_path_factory, server, scheduler):
    project = first_release_project(tmp_path_factory.mktemp("old") / "project")
    project.set(sweep={"one": {"seed": 1}})
    project.commit("A grid")
    output = project.run(sys.executable, "-c", EVERY_FLOW, scheduler, **server.environment)
    return project, output


def test_every_name_that_its_files_import_is_still_there():
    scripts = [text for name, text in FILES.items() if name.endswith(".py")]
    nodes = [n for text in scripts for n in ast.walk(ast.parse(text)) if type(n) is ast.ImportFrom]
    ours = [node for node in nodes if node.module.startswith("lightkiln")]
    assert len({node.module for node in ours}) > 55
    for node in ours:
        for name in (alias.name for alias in node.names):
            assert hasattr(import_module(node.module), name) or import_module(
                f"{node.module}.{name}"
            )


def test_it_runs_unedited_then_upgrades_and_keeps_its_versions(cli, nightly, monkeypatch):
    project, output = nightly
    monkeypatch.chdir(project.root)
    assert "swept seed=1" in output
    assert f"recorded {project.git('rev-parse', 'lightkiln/scheduled')}" in output
    assert project.ran(output)["main"] >= {"bake", "train", "baseline", "evaluate", "capture"}
    assert cli("adopt", "--force").returncode == 0
    old, weights = project.commit("Baked by the old files"), project.read("outputs/weights.bin")
    assert project.metrics("quality")["relative_l1"] < 0.25

    assert cli("upgrade").returncode == 0
    project.set(train={"seed": 2})
    project.repro("export")
    project.commit("Upgraded")
    result = cli("diff", old, "HEAD", "--json", "--fail-above", 0.3)
    assert result.returncode == 0 and json.loads(result.stdout)["relative_l1"] > 0
    assert len(json.loads(cli("versions", "--json").stdout)) == 2
    assert cli("restore", old).returncode == 0
    assert project.read("outputs/weights.bin") == weights
