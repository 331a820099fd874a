"""Scheduled runs where a repository has several projects, or a branch has several agents."""

import json
import shutil

from support.project import Project

from lightkiln.lineage.revisions import scheduled_branch
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.project.params import read_scene
from lightkiln.runs.checkout import own_checkout
from lightkiln.runs.record import BRANCH, last_good, record


def night(project, error):
    source = Snapshot.at(project.root, "HEAD")
    with own_checkout(source) as checkout:
        (checkout / "metrics/quality.json").write_text(json.dumps({"relative_l1": error}))
        return record(checkout, source, passed=True)


def last_error(project):
    return last_good(Snapshot.at(project.root, "HEAD")).metrics["quality.relative_l1"]


def within_one_repository(built_project, top, *folders):
    projects = [built_project.copy(top / folder) for folder in folders]
    for project in projects:
        shutil.rmtree(project.root / ".git")
    Project(top).git("init", "--quiet")
    Project(top).commit("Projects")
    return projects


def test_projects_of_one_repository_keep_their_results_apart(built_project, tmp_path):
    projects = within_one_repository(built_project, tmp_path, "a/b", "a-b", "A b")
    commits = [night(project, error) for error, project in enumerate(projects)]
    assert [last_error(project) for project in projects] == [0, 1, 2]
    assert [Snapshot.at(project.root, BRANCH).commit for project in projects] == commits
    assert scheduled_branch(projects[1].root) == "lightkiln/scheduled-a-b"


def test_an_absolute_path_does_not_lead_a_run_to_uncommitted_edits(built_project, tmp_path):
    (project,) = within_one_repository(built_project, tmp_path, "lighting")
    shutil.move(project.root / "scenes", tmp_path / "art")
    project.set(scene={"path": str(tmp_path / "art/two rooms.obj")})
    project.commit("As 0.1.0 wrote it")
    committed = (tmp_path / "art/two rooms.obj").read_bytes()
    (tmp_path / "art/two rooms.obj").write_text("an edit in progress")
    with own_checkout(Snapshot.at(project.root, "HEAD")) as checkout:
        assert read_scene(checkout)[0].read_bytes() == committed


def test_a_scene_that_git_does_not_hold_is_named_in_the_record(project, tmp_path):
    project.edit("inputs/bake.json", "scenes/two rooms.obj", (tmp_path / "x.obj").as_posix())
    project.commit("A scene outside")
    assert "Outside the repository: " in project.git("log", "-1", night(project, 0.1))


def test_a_fork_of_the_results_branch_is_joined_again(project, tmp_path):
    night(project, 0.1)
    agent = project.clone(tmp_path / "agent")
    assert last_error(agent) == 0.1
    forks = night(project, 0.2), night(agent, 0.3)
    agent.git("fetch", "--quiet")
    night(agent, 0.4)
    agent.git("push", "--quiet", "origin", BRANCH)
    assert set(forks) <= set(project.git("rev-list", BRANCH).split())
