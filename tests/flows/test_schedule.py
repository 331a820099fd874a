import json
import os
import signal
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import psutil
import pytest
from support.project import LIGHTKILN

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.runs.checkout import RunNotNeeded, own_checkout
from lightkiln.runs.record import BRANCH, last_good, record, regression
from lightkiln.runs.stages import TransientError, may_pass, run_stage
from lightkiln.settings.flow import RunSettings


@pytest.mark.skipif(sys.platform == "win32", reason="stops the schedule with a POSIX signal")
def test_a_real_server_fires_a_run_that_records_pushes_and_publishes(
    cli, project, server, tmp_path
):
    project.set(train={"seed": 1})
    project.commit("Another seed, not yet trained")
    project.dvc("remote", "add", "--local", "--default", "store", tmp_path / "remote")
    project.set(bake={"spp": "an edit in progress"})
    before = (
        project.git("status", "--short"),
        project.read("outputs/weights.bin"),
        project.read("dvc.lock"),
    )

    options = (
        "--cron",
        "* * * * * */10",
        "--timezone",
        "Asia/Tokyo",
        "--push",
        "--max-regression",
        1,
    )
    with project.start(*LIGHTKILN, "schedule", *options, **server.environment) as schedule:
        try:

            def ended():
                assert schedule.poll() is None, schedule.stdout.read()
                ends = {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}}
                return server.ask(
                    "flow_runs", flow_runs=ends, deployments={"name": {"like_": "clairage"}}
                )

            run = server.until(ended)[0]
        finally:
            os.killpg(schedule.pid, signal.SIGKILL)
    assert run["state"]["type"] == "COMPLETED", run["state"]["message"]
    assert run["auto_scheduled"]
    ours = server.ask("deployments", deployments={"name": {"like_": "clairage"}})
    assert ours[0]["schedules"][0]["schedule"]["timezone"] == "Asia/Tokyo"
    server.post(f"deployments/{ours[0]['id']}/pause_deployment")

    of_run = {"flow_runs": {"id": {"any_": [run["id"]]}}}
    artifacts = {
        artifact["key"]: artifact["data"] for artifact in server.ask("artifacts", **of_run)
    }
    outcomes = {row["stage"]: row["outcome"] for row in json.loads(artifacts["lightkiln-stages"])}
    assert (outcomes["bake"], outcomes["train"]) == ("cached", "ran")
    states = {task["name"]: task["state_name"] for task in server.ask("task_runs", **of_run)}
    assert (states["bake"], states["train"]) == ("Cached", "Completed")
    logs = server.ask("logs", logs={"flow_run_id": {"any_": [run["id"]]}})
    assert any("Running stage 'train'" in line["message"] and line["task_run_id"] for line in logs)
    assert "quality.relative_l1" in artifacts["lightkiln-metrics"]
    assert any(data.startswith("data:image/jpeg") for data in artifacts.values())

    version = json.loads(artifacts["lightkiln-versions"])[0]
    assert version["commit"] == project.git("rev-parse", BRANCH)
    assert (tmp_path / "remote/files/md5" / version["md5"][:2] / version["md5"][2:]).is_file()
    assert json.loads(cli("diff", "HEAD", BRANCH, "--json").stdout)["relative_l1"] > 0
    assert (
        project.git("status", "--short"),
        project.read("outputs/weights.bin"),
        project.read("dvc.lock"),
    ) == before


def test_a_regression_fails_the_flow_and_is_still_recorded(project, server):
    project.set(train={"steps": 1})
    project.commit("Train less")
    output = project.lightkiln("flow", "--rev", "HEAD", fails=True, **server.environment)
    assert "error: quality regressed: relative L1 rose from" in output
    assert "Traceback" not in output
    assert "Quality: regressed" in project.git("log", "-1", BRANCH)


def test_a_regression_does_not_become_the_next_runs_yardstick(project):
    source, limits = Snapshot.at(project.root, "HEAD"), RunSettings()

    def night(error):
        with own_checkout(source) as checkout:
            (checkout / "metrics/quality.json").write_text(json.dumps({"relative_l1": error}))
            fault = regression(Snapshot(checkout), last_good(source), limits)
            return fault, record(checkout, source, fault is None)

    first = night(0.01)
    assert first[0] is None
    assert night(0.01) == first
    assert "rose from 1.00%" in night(0.05)[0]
    assert "rose from 1.00%" in night(0.051)[0]
    assert night(0.015)[0] is None
    assert "above the limit" in regression(source, source, RunSettings(max_error=0))


HOLD = """
import pathlib, subprocess, sys, time
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.runs.checkout import own_checkout
from lightkiln.runs.orphans import adopted
with own_checkout(Snapshot.at(pathlib.Path.cwd(), "HEAD")) as checkout:
    stage = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    with adopted(checkout, stage.pid):
        print(stage.pid, flush=True)
        time.sleep(120)
"""


def test_runs_never_overlap_and_a_dead_one_frees_its_lock_and_its_stage(project):
    source = Snapshot.at(project.root, "HEAD")
    with subprocess.Popen([sys.executable, "-c", HOLD], stdout=subprocess.PIPE) as holder:
        stage = psutil.Process(int(holder.stdout.readline()))
        with pytest.raises(RunNotNeeded, match="under way"), own_checkout(source):
            pass
        holder.kill()
    with own_checkout(source):
        assert not stage.is_running() or stage.status() == psutil.STATUS_ZOMBIE


def test_runs_that_fell_due_while_one_was_waiting_do_not_pile_up(project):
    source, now = Snapshot.at(project.root, "HEAD"), datetime.now(UTC)
    with own_checkout(source, due=now - timedelta(days=2)):
        pass
    with (
        pytest.raises(RunNotNeeded, match="has begun"),
        own_checkout(source, due=now - timedelta(days=1)),
    ):
        pass


def test_a_scene_beside_the_repository_is_found_from_the_checkout(project):
    (project.root.parent / "beside.txt").write_text("here")
    project.set(scene={"path": "../beside.txt"})
    project.commit("Point outside")
    with own_checkout(Snapshot.at(project.root, "HEAD")) as checkout:
        assert (checkout / "../beside.txt").read_text() == "here"


@pytest.mark.parametrize(("code", "transient"), [(137, True), (1, False)])
def test_only_what_may_pass_is_marked_for_a_retry(project, code, transient):
    project.edit("dvc.yaml", "python stages/convert.py", f"exit {code}")
    with pytest.raises(LightkilnError) as failure:
        run_stage(project.root, "convert", print)
    assert isinstance(failure.value, TransientError) == transient


@pytest.mark.parametrize(
    ("code", "killed"),
    [(0xC000013A, True), (-1073741510, True), (0xFFFFFFFF, True), (-9, True), (1370, False)],
)
def test_a_killed_stage_is_known_by_windows_exit_codes_too(code, killed):
    assert may_pass(255, f"failed to run: python stages/bake.py, exited with {code}") == killed
    assert may_pass(code, "") == killed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--timezone", "Mars/Olympus"), "--timezone: expected an IANA"),
        (("--push",), "no DVC default remote"),
    ],
)
def test_a_schedule_that_cannot_work_is_refused_at_once(cli, project, options, message):
    assert message in cli("schedule", *options).stderr


def test_mean_point_error_is_reported_by_the_gate_and_can_be_gated():
    def run(l1, point):
        metrics = {"quality.relative_l1": l1, "quality.mean_point_error": point}
        return SimpleNamespace(metrics=metrics, name="abc")

    good = run(0.05, 0.06)
    assert regression(run(0.05, 0.5), good, RunSettings()) is None
    assert "mean point error is 50.00%" in regression(run(0.1, 0.5), good, RunSettings())
    for limit in ({"max_point_error": 0.4}, {"max_point_regression": 0.4}):
        assert "mean point error" in regression(run(0.05, 0.5), good, RunSettings(**limit))
