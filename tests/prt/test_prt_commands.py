import io
import json
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from support.rooms import floor, grey, scene_of, write_obj

from lightkiln.formats.images import read_image
from lightkiln.formats.sample_files import read_samples
from lightkiln.maths import sh
from lightkiln.prt import pictures, score
from lightkiln.prt.transfer_file import read_transfer, write_transfer

STAGE = Path(__file__).parents[2] / "stages" / "prt.py"


@pytest.fixture
def ground(cli, tmp_path, monkeypatch):
    """A transfer whose scene is gone, and two points above it."""
    monkeypatch.chdir(tmp_path)
    scene = write_obj(Path("ground.obj"), scene_of((floor(), grey(0.5))))
    assert cli("prt", scene, "-o", "ground.bytes", "--bounds", "-1,0,-1,1,2,1").returncode == 0
    scene.unlink()
    Path("points.csv").write_text("x,y,z,nx,ny,nz\n0,1,0,0,2,0\n0,1,0,0,-1,0\n")
    return ("relight", "ground.bytes", "--points", "points.csv")


def light_of(result):
    assert result.stdout.startswith("x,y,z,nx,ny,nz,r,g,b\n"), result.stderr
    return np.loadtxt(io.StringIO(result.stdout), delimiter=",", skiprows=1)[:, 6:]


def test_relight_prints_the_suns_bounce_but_not_the_sun(cli, ground):
    up, down = light_of(cli(*ground, "--sun", "-3,4,0,10,5,0"))
    assert down == pytest.approx([4, 2, 0], rel=0.02)
    assert up.max() < 0.05


def test_the_sun_replaces_the_scenes_own(cli, ground, transfer):
    write_transfer(Path("ground.bytes"), transfer)
    own = light_of(cli(*ground))
    assert light_of(cli(*ground, "--sun", "0.4,1,-0.2,6,5,4")) == pytest.approx(own, rel=1e-3)
    assert 0 < light_of(cli(*ground, "--sun", "0,1,0,0,0,0")).sum() < 0.6 * own.sum()


def test_probes_are_written_as_version_2_bake_data(cli, ground):
    assert cli(*ground[:2], "--sky", "1,2,3", "-o", "probes.bin").stdout == ""
    assert Path("probes.bin").read_bytes()[28:32] == b"\2\0\0\0"
    probes = read_samples(Path("probes.bin"))
    assert len(probes) == 48 and (probes.positions[:, 1] > 0).all()
    from_above = sh.l1_irradiance(probes.values, np.array([0.0, 1, 0]))
    assert from_above == pytest.approx(np.tile([1, 2, 3], (48, 1)) * np.pi, rel=0.03)


def test_points_outside_the_volume_are_reported(cli, ground):
    Path("points.csv").write_text("x,y,z,nx,ny,nz\n50,1,0,0,1,0\n0,-9,0,0,1,0\n")
    assert "2 points lie outside" in cli(*ground, "--sky", "1,1,1").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("relight ground.bytes --points points.csv", "give --sun or --sky"),
        ("relight ground.bytes --sky 1,1,1", "give --points"),
        ("relight ground.bytes --points points.csv --sun 0,0,0,1,1,1", "--sun: the direction"),
        ("relight ground.bytes --points points.csv --sun 0,1,0,1,-1,1", "--sun: the irradiance"),
        ("relight ground.bytes --points points.csv --sun 0,1,0", "X,Y,Z,R,G,B"),
        ("relight ground.bytes --points points.csv --sky 1,1,1 --envmap a.hdr", "not both"),
        ("relight ground.bytes --points points.csv -o points.csv", "is an input too"),
        ("relight points.csv --points points.csv", "points.csv: not a transfer file"),
        ("prt absent.glb -o ground.bytes", "absent.glb: no such file"),
        ("prt absent.glb -o ground.bytes --spacing 0", "--spacing"),
        ("prt absent.glb -o ground.bytes --pictures points.csv", "is a file, not a folder"),
    ],
)
def test_bad_input_is_one_message_and_spoils_nothing(cli, ground, arguments, message):
    before = Path("ground.bytes").read_bytes()
    result = cli(*arguments.split())
    assert (result.returncode, result.stdout) == (1, "")
    assert message in result.stderr and result.stderr.count("\n") == 1
    assert Path("ground.bytes").read_bytes() == before


def test_the_stage_writes_a_transfer_metrics_and_a_strip(court, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["prt.py", "yard"])
    monkeypatch.setattr(pictures, "_WIDTH", 48)
    monkeypatch.setattr(score, "_PATHS", 128)
    write_obj(Path("court.obj"), court.scene)
    Path("params.yaml").write_text("scene: {path: court.obj, axes: unity}\nprt: {yard: {seed: 3}}")
    runpy.run_path(str(STAGE))

    folder, metrics = (
        Path("outputs/prt/yard"),
        json.loads(Path("metrics/prt-yard.json").read_text()),
    )
    transfer = read_transfer(folder / "transfer.bytes")
    assert transfer.unity_axes and metrics["bricks"] == len(transfer.bricks)
    assert all(0 < metrics[hour]["free_space"]["relative_l1"] < 0.25 for hour in score.HOURS)
    assert len(read_samples(folder / "probes.bin")) == metrics["probes"] - metrics["buried_probes"]
    dawn, _, noon, _, _ = np.array_split(read_image(min(folder.glob("*.day.png"))), 5, axis=1)
    assert noon[..., 2].mean() > dawn[..., 2].mean() + 5
    assert "Time of day" in (folder / "index.html").read_text("utf-8")
