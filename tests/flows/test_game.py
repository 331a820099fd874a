"""A game of three levels, one with two skies, through real git, DVC, Prefect and Dask."""

import hashlib
import json
import re
import shutil
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from ruamel.yaml import YAML
from support.project import Project
from support.rooms import floor, grey, scene_of, solid, write_obj
from unity.made_up_project import MadeUpProject

from lightkiln.runs.record import BRANCH

QUICK = {"baseline.enabled": "false", "capture.reference_spp": 0, "scene.axes": "unity"}
LEVELS = ["cave", "yard", "yard-night"]


@contextmanager
def webhook():
    posts = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            posts.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/hook", posts
        listener.shutdown()


@pytest.fixture(scope="module")
def game(built_project, tmp_path_factory, server, scheduler):
    """An artist bakes every level and pushes; then darkens the night, and leaves that to an agent.

    The agent's first run also meets a level whose scene was never committed.
    """
    folder = tmp_path_factory.mktemp("game")
    artist = built_project.copy(folder / "artist")
    yard = scene_of((floor(4), grey(0.5)), (solid((0, 0, 0), (1, 2, 1)), grey(0.5)))
    write_obj(artist.root / "scenes/yard.obj", yard)
    shutil.copy(artist.root / "scenes/two rooms.obj", artist.root / "scenes/cave.obj")
    quick = [f"--set={name}={value}" for name, value in QUICK.items()]
    artist.lightkiln("add", "cave", "--scene", "scenes/cave.obj", *quick)
    for name, sky in (("yard", "1,1,1"), ("yard-night", "0.2,0.2,0.2")):
        artist.lightkiln("add", name, "--scene", "scenes/yard.obj", "--sky", sky, *quick)
    artist.dvc("remote", "add", "--default", "store", folder / "store")
    first = artist.lightkiln("flow", "--scheduler", scheduler, "--push", **server.environment)
    baked = artist.commit("Every level")
    artist.git("clone", "--quiet", "--bare", ".", folder / "origin.git")
    artist.git("remote", "add", "origin", folder / "origin.git")
    origin = Project(folder / "origin.git")
    agent = origin.clone(folder / "agent")

    artist.set(**{"levels.yard-night.scene": {"sky": [0.1, 0.1, 0.1]}})
    darker = artist.commit("A darker night, not baked")
    artist.set(**{"levels.lost.scene": {"path": "scenes/@everyone <b>.obj"}})
    artist.commit("A level without its scene")
    artist.git("push", "--quiet", "origin", "HEAD:refs/heads/work")
    with webhook() as (url, posts):
        options = ("--rev", "origin/work", "--sync", "--push", "--max-regression", 1)
        night = agent.lightkiln(
            "flow", *options, "--alert-url", url, fails=True, **server.environment
        )
    artist.git("reset", "--quiet", "--hard", darker)
    artist.git("push", "--quiet", "origin", "HEAD")
    artist.git("fetch", "--quiet")
    return SimpleNamespace(**locals())


@pytest.fixture
def artist(game, tmp_path, monkeypatch):
    copy = game.artist.copy(tmp_path / "artist")
    monkeypatch.chdir(copy.root)
    return copy


def states(cli):
    return {row["level"]: row["state"] for row in json.loads(cli("status", "--json").stdout)}


def test_workers_bake_the_added_levels_to_the_bytes_of_a_local_run(game, artist):
    assert sorted(artist.ran(game.first)) == LEVELS
    assert not list(artist.root.glob("levels/*/.lightkiln/checkpoints")), "these ran elsewhere"
    assert artist.git("status", "--short") == ""
    before = artist.read("levels/yard/data/bake.parquet")
    Project(artist.root / "levels/yard").run("python", "../../stages/bake.py")
    assert artist.read("levels/yard/data/bake.parquet") == before


def test_a_fresh_clone_bakes_only_the_edit_and_a_bad_level_stops_nothing(game):
    assert list(game.agent.ran(game.night)) == ["yard-night"]
    assert "1 of 5 levels failed" in game.night and "Traceback" not in game.night
    verdicts = game.origin.git("log", "-1", "--format=%b", BRANCH).splitlines()
    assert {"Quality: failed", "Level lost: failed", "Level yard-night: passed"} <= set(verdicts)


def test_the_failure_is_posted_as_plain_text(game):
    (post,) = game.posts
    assert "level lost: scenes/@everyone &lt;b&gt;.obj: no such file" in post["text"]
    assert post["allowed_mentions"] == {"parse": []}


def test_a_work_pool_on_a_second_clone_bakes_nothing_and_continues_the_branch(game, server):
    """The commands are those of docs/how-to/bake-every-night.md."""
    second = game.origin.clone(game.folder / "second")
    last_night = second.git("rev-parse", f"origin/{BRANCH}")
    quiet = {"PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false", **server.environment}

    def prefect(command, *more):
        return second.run(sys.executable, "-m", "prefect", *command.split(), *more, **quiet)

    prefect("work-pool create bakers --type process")
    prefect(
        "deploy flows/pipeline.py:pipeline --name nightly --pool bakers --param revision=HEAD "
        "--concurrency-limit 1 --collision-strategy CANCEL_NEW",
        *("--cron", "0 2 * * *", "--param", f"project={second.root}"),
    )
    (deployment,) = server.ask("deployments", deployments={"name": {"any_": ["nightly"]}})
    run = server.post(f"deployments/{deployment['id']}/create_flow_run")
    output = prefect("worker start --pool bakers --run-once")

    (run,) = server.ask("flow_runs", flow_runs={"id": {"any_": [run["id"]]}})
    assert run["state"]["type"] == "COMPLETED", output
    assert "Running stage 'check'" in output and second.ran(output) == {}
    assert second.git("rev-parse", f"{BRANCH}^") == last_night
    lock = "levels/yard-night/dvc.lock"
    assert second.git("show", f"{BRANCH}:{lock}") == second.git("show", f"{last_night}:{lock}")


def test_diff_covers_every_level(cli, game, artist):
    result = cli("diff", game.baked, "HEAD", "--fail-above", 0.9)
    assert result.stderr.startswith("error: level yard-night: HEAD is stale: scene.sky changed")

    levels = json.loads(cli("diff", game.baked, BRANCH, "--json").stdout)["levels"]
    assert levels["yard-night"]["energy_ratio"] == pytest.approx(0.5, abs=0.03)
    assert [levels[name]["relative_l1"] for name in ("main", "cave", "yard")] == [0, 0, 0]
    assert levels["lost"]["change"] == "added" and levels["lost"]["after"]["stale"]
    one = cli("diff", game.baked, BRANCH, "--level", "yard-night", "--fail-above", 0.4)
    assert "more than 40.00%" in one.stderr
    assert "did you mean yard-night?" in cli("diff", "--level", "yard-nite").stderr


def test_a_nightly_result_is_adopted_and_delivered(cli, game, artist, tmp_path):
    assert states(cli) == {"main": "fresh", "cave": "fresh", "yard": "fresh", "yard-night": "stale"}
    unity = MadeUpProject(tmp_path).root
    refusal = cli("deliver", unity).stderr
    assert "level main was not delivered" in refusal and "level yard-night is stale" in refusal
    assets = unity / "Assets/Lightkiln"
    assert sorted(path.stem for path in assets.glob("*.bytes")) == LEVELS
    metas = {path.name: path.read_text() for path in unity.glob("Assets/**/*.meta")}
    guids = {YAML().load(metas[f"{name}.bytes.meta"])["guid"] for name in LEVELS}
    assert len(guids) == 3 and "folderAsset: yes" in metas["Lightkiln.meta"]
    before = (assets / "yard-night.bytes").read_bytes()

    assert cli("adopt").returncode == 0
    assert set(states(cli).values()) == {"fresh"}
    adopted = artist.commit("Adopt the night")
    assert "there was nothing to bake" in artist.lightkiln("repro")
    assert artist.git("status", "--short") == ""
    (assets / "yard-night.bytes.meta").unlink()
    assert "updated" in cli("deliver", unity, "--level", "yard-night").stderr
    after = (assets / "yard-night.bytes").read_bytes()
    assert before != after == artist.read("levels/yard-night/outputs/weights.bin")
    assert {path.name: path.read_text() for path in unity.glob("Assets/**/*.meta")} == metas

    origin = json.loads(cli("lineage", assets / "yard-night.bytes", "--json").stdout)
    assert (origin["level"], origin["parameters"]["scene.sky"]) == ("yard-night", [0.1] * 3)
    versions = json.loads(cli("versions", "--level", "yard-night", "--json").stdout)
    assert [v["md5"] for v in versions] == [hashlib.md5(w).hexdigest() for w in (after, before)]
    assert cli("restore", f"{adopted}~1", "--level", "yard-night").returncode == 0
    assert artist.read("levels/yard-night/outputs/weights.bin") == before


def test_a_result_of_other_settings_is_not_adopted(cli, artist):
    artist.set(**{"levels.yard-night.bake": {"spp": 5}})
    assert "bake.spp changed" in cli("adopt").stderr
    assert artist.git("status", "--short") == "M params.yaml"


def test_the_page_shows_every_level(cli, artist):
    assert cli("status", "--html", "levels.html").returncode == 0
    page = artist.read("levels.html").decode()
    assert all(name in page for name in LEVELS) and "scene.sky changed" in page
    assert len(re.findall("data:image", page)) == 4


@pytest.mark.skipif(sys.platform == "win32", reason="the workflow's steps are written for bash")
def test_the_pull_request_workflow_bakes_the_change_and_posts_it(cli, game, tmp_path, monkeypatch):
    runner = game.origin.clone(tmp_path / "runner")
    runner.git("checkout", "--quiet", game.baked)
    runner.set(**{"levels.cave.train": {"steps": 5}})
    change = runner.commit("Train the cave less")
    runner.git("checkout", "--quiet", game.baked)
    runner.git("merge", "--quiet", "--no-ff", "--no-gpg-sign", "--no-edit", change)
    monkeypatch.chdir(runner.root)
    assert cli("workflow", "--install", "tools/lightkiln", "--fail-above", 0.05).returncode == 0

    job = YAML().load(runner.read(".github/workflows/lighting.yml"))["jobs"]["light"]
    fetch, bake, compare, post = [step["run"] for step in job["steps"] if "run" in step][1:]
    github = {"RUNNER_TEMP": str(tmp_path), "GITHUB_STEP_SUMMARY": str(tmp_path / "summary")}
    gh = 'gh() { echo "gh $1 $2 $3"; cat "$5"; }\n'
    baked = runner.run("bash", "-ec", f"{fetch}\n{bake}")
    assert runner.ran(baked) == {"cave": {"train", "export", "evaluate", "capture"}}
    assert "level cave: the light changed" in runner.run(
        "bash", "-ec", compare, fails=True, **github
    )
    comment = runner.run("bash", "-ec", gh + post, NUMBER="7", **github)
    assert comment.startswith("gh pr comment 7\n### Lighting") and "`train.steps`" in comment
    assert b"lightkiln view --level cave" in (tmp_path / "diff.html").read_bytes()


def test_a_level_is_swept_and_promoted_by_itself(cli, artist, server, scheduler):
    artist.set(sweep={"one": {"steps": 1}})
    options = ("one", "--level", "yard")
    output = artist.lightkiln("sweep", *options, "--scheduler", scheduler, **server.environment)
    assert artist.ran(output) == {} and "params.yaml" in output.splitlines()[-2]
    assert "params.yaml is unchanged" in cli("promote", *options).stderr
    assert "the error does not fall" in cli("promote", *options, "--entry", "steps=1").stderr
    assert [name for name, state in states(cli).items() if state == "stale"] == LEVELS[1:]
    assert "levels/yard/sweeps" in cli("lineage", "levels/yard/sweeps/one/steps=1.bin").stdout
