import json
import runpy
from pathlib import Path

import numpy as np
import onnxruntime
import pytest
from PIL import Image
from scipy.spatial import Delaunay
from support.probe_scoring import blend, random_free_points, regular_grid
from support.rooms import (
    floor,
    grey,
    quad,
    room,
    scene_of,
    solid,
    two_rooms,
    uniform_sky,
    write_obj,
)

from lightkiln.errors import LightkilnError
from lightkiln.formats.table import read_columns
from lightkiln.maths.box import Box
from lightkiln.maths.measures import relative_l1
from lightkiln.probes.dataset import read_dataset
from lightkiln.probes.features import features_of
from lightkiln.probes.labelling import cells_holding
from lightkiln.probes.place import place
from lightkiln.probes.polish import polish
from lightkiln.probes.probe_group import read_probe_groups
from lightkiln.probes.survey import bake_probes, is_free, survey_scene
from lightkiln.probes.teacher import teach
from lightkiln.scene.model import Material
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import PlaceSettings
from lightkiln.trace.tracer import Tracer

REPOSITORY = Path(__file__).resolve().parents[2]
LIGHTING = LightingSettings(bounces=1)
BLOCK = Box((1, -0.1, -1), (3, 2, 1))
QUICK = ("--cell-size", 1, "--spp", 8, "--bounces", 1)


def furnished(walls=room, shift=0.0):
    return scene_of(
        (walls((-4, 0, -2), (4, 3, 2)) + shift, grey(0.6)),
        (solid(BLOCK.minimum, BLOCK.maximum) + shift, grey(0.6)),
        (quad((-2, 2.99, 0), (0.5, 0, 0), (0, 0, 0.5)) + shift, grey(0.0, glow=20.0)),
    )


def placed(scene, sky=None, **settings):
    settings = PlaceSettings(**{"cell_size": 0.7, "spp": 8, **settings})
    return place(Tracer(scene, sky), LIGHTING, settings).positions


@pytest.fixture
def obj(tmp_path):
    return write_obj(tmp_path / "room.obj", furnished())


@pytest.mark.parametrize("method", ["refined", "teacher", "network"])
def test_probes_stay_out_of_geometry_and_cover_the_room(method):
    probes = placed(furnished(), count=30, method=method)
    assert Box((-4, 0, -2), (4, 3, 2)).grown(-1e-3).contains(probes).all()
    assert not BLOCK.grown(1e-3).contains(probes).any()
    mesh = Delaunay(probes)
    assert len(np.unique(mesh.simplices)) == len(probes) == 30
    points = np.random.default_rng(0).uniform((-4, 0, -2), (4, 3, 2), (2000, 3))
    assert (mesh.find_simplex(points) >= 0).mean() > 0.85


def test_the_default_beats_a_grid_at_points_that_it_never_saw():
    tracer = Tracer(two_rooms())
    points = random_free_points(tracer, tracer.scene.box, 300, np.random.default_rng(7))
    truth = bake_probes(tracer, LIGHTING, points, 512, seed=70)

    def error(probes):
        light = bake_probes(tracer, LIGHTING, probes, 512, seed=71)
        return relative_l1(blend(probes, light, points), truth)

    grids = [regular_grid(tracer, tracer.scene.box, 60, inset) for inset in (0.5, 0.1)]
    assert error(placed(two_rooms(), count=60, spp=32, cell_size=0.5)) < 0.8 * min(
        map(error, grids)
    )


def test_a_point_under_a_double_sided_roof_is_free():
    roof = quad((0, 2, 0), (0, 0, 40), (40, 0, 0)), Material(double_sided=True)
    tracer = Tracer(scene_of((floor(), grey(0.5)), roof), uniform_sky(1, 1, 1))
    assert tracer.intersect(np.array([[0, 1.9, 0]]), np.array([0, 1, 0])).backface.all()
    assert is_free(tracer, np.array([[39.0, 1.9, 0]])).all()


def test_polishing_lowers_the_error_at_fresh_points_and_leaves_the_anchors():
    tracer, settings = Tracer(furnished()), PlaceSettings(count=30, cell_size=1.2, spp=128)
    survey = survey_scene(tracer, LIGHTING, settings)
    chosen = teach(survey, 30)
    moved = polish(tracer, LIGHTING, settings, survey, chosen).positions
    assert np.array_equal(moved[survey.anchors], survey.positions[survey.anchors])
    points = random_free_points(tracer, tracer.scene.box, 300, np.random.default_rng(7))
    truth = bake_probes(tracer, LIGHTING, points, 256, seed=70)
    before, after = (
        relative_l1(blend(probes, bake_probes(tracer, LIGHTING, probes, 512, 71), points), truth)
        for probes in (survey.positions[chosen], moved[chosen])
    )
    assert after < 0.98 * before


def test_open_boxes_are_enclosed_and_the_gap_between_them_is_left_empty():
    bounds = [(0, 1, 0, 2, 2, 2), (6, 1, 0, 8, 3, 5)]
    probes = placed(scene_of((floor(), grey(0.5))), uniform_sky(1, 1, 1), bounds=bounds, count=20)
    assert not ((probes[:, 0] > 2.71) & (probes[:, 0] < 5.29)).any()
    corners = [np.where(np.indices((2, 2, 2)).reshape(3, -1).T, box[3:], box[:3]) for box in bounds]
    assert (Delaunay(probes).find_simplex(np.vstack(corners)) >= 0).all()


@pytest.mark.parametrize(
    ("scene", "settings"),
    [
        (furnished(shift=1e5), {}),
        (furnished(walls=solid), {"bounds": [(-4, 0, -2, 4, 3, 2)]}),
        (furnished(), {"bounds": [(-3, 1, -1, 0, 1, 1)]}),
        (furnished(), {"cell_size": 4}),
    ],
    ids=["far from the origin", "faces outward", "flat bounds", "huge cells"],
)
def test_awkward_inputs_still_give_tetrahedra(scene, settings):
    probes = placed(scene, count=6, **settings)
    assert len(np.unique(Delaunay(probes - probes.mean(axis=0)).simplices)) == 6
    assert scene.box.contains(probes).all()


def test_bounds_inside_a_solid_are_refused():
    with pytest.raises(LightkilnError, match="inside or behind geometry"):
        placed(furnished(), bounds=[(1.2, 0.2, -0.8, 2.8, 1.8, 0.8)])


def test_features_have_their_closed_forms():
    tracer = Tracer(scene_of((floor(), grey(0.0))), uniform_sky(1, 2, 3))
    positions = np.array([[0, 0.5, 0], [3, 5, 0], [0, 5, 4], [1, 30, 1]], float)
    values = features_of(tracer, positions, bake_probes(tracer, LIGHTING, positions, 4096, 0))
    shares = np.array([0.5, 0.5, 1, 0, 0.5, 0.5])[:, None]
    assert values[1, :24].reshape(6, 4) == pytest.approx(
        np.column_stack([shares * (1, 2, 3), np.ones(6)]), abs=0.03
    )
    # Facing outward on a sphere, the share of sky is even from 0 to 1, with a variance of 1/12.
    assert values[1, 24] == pytest.approx((0.2126 + 2 * 0.7152 + 3 * 0.0722) ** 2 / 12, rel=0.05)
    assert values[1, 27:] == pytest.approx(np.array([1, 4, 9]) / 12, rel=0.05)
    assert values[:, 25] == pytest.approx(0, abs=1e-6)
    assert values[:, 26] == pytest.approx([0.475, 0.25, 0.25, 0], abs=0.02)

    wall = quad((0.5, 0, 0), (0, 0, 9), (0, 9, 0))
    corner = Tracer(scene_of((floor(), grey(0.5)), (wall, grey(0.5))))
    values = features_of(corner, positions, np.zeros((4, 3, 9)))
    assert values[:, 25] == pytest.approx([1 - 0.5**0.5, 0, 0, 0], abs=0.01)


def test_a_label_is_true_where_a_probe_lies_in_the_cell():
    centres = np.array([[0, 0, 0], [2, 0, 0], [4, 0, 0]])
    probes = np.array([[0.95, -0.95, 0.95], [4, 1.2, 0]])
    assert cells_holding(centres, 2, probes).tolist() == [True, False, False]


def test_the_command_writes_each_output_and_repeats(cli, obj, tmp_path):
    csv, prefab, png = (tmp_path / f"probes.{kind}" for kind in ("csv", "prefab", "png"))
    done = cli("place", obj, "-o", csv, "-o", prefab, "-o", png, "--threshold", 0.8, *QUICK)
    assert (done.returncode, done.stdout) == (0, "")
    assert csv.read_text().startswith("x,y,z\n")
    probes = read_columns(csv, ("x", "y", "z"))
    assert len(probes) == round(0.2 * int(done.stderr.split(" of ")[1].split()[0]))
    assert read_probe_groups(prefab) == pytest.approx(probes * (-1, 1, 1), abs=1e-6)
    assert (np.asarray(Image.open(png).convert("RGB")) == (255, 77, 46)).all(axis=2).sum() > 200

    cli("place", obj, "-o", tmp_path / "again.csv", "--threshold", 0.8, *QUICK)
    assert (tmp_path / "again.csv").read_bytes() == csv.read_bytes()
    cli("place", obj, "-o", csv, "-o", prefab, "--axes", "unity", "--method", "teacher", *QUICK)
    assert read_probe_groups(prefab) == pytest.approx(read_columns(csv, ("x", "y", "z")), abs=1e-6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--count", 20, "--threshold", 0.5), "only one of"),
        (("--count", 3), "--count"),
        (("--count", 500, "--cell-size", 2), "too few for 500 probes"),
        (("--cell-size", 0.001), "raise --cell-size"),
        (("--method", "network", "--max-error", 0.1), "measures no error"),
        (("--model", "missing.bytes"), "missing.bytes: no such file"),
        (("-o", "probes.fbx"), "probes.fbx: probes are written as"),
    ],
)
def test_bad_options_leave_the_output_alone(cli, obj, tmp_path, options, cause):
    (tmp_path / "out.csv").write_text("earlier")
    done = cli("place", obj, "-o", tmp_path / "out.csv", *options)
    assert done.returncode and cause in done.stderr
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_a_user_can_label_pool_train_place_and_export(cli, obj, tmp_path):
    data, mine, model = tmp_path / "data", tmp_path / "mine.prefab", tmp_path / "mine.bytes"
    cli("place", obj, "-o", mine, "--count", 25, "--method", "teacher", *QUICK)
    assert not cli("place-label", obj, "-o", data, "--count", 25, *QUICK).returncode
    assert not cli(
        "place-label", obj, "-o", data, "--reference", mine, "--append", *QUICK
    ).returncode
    taught, referred = read_dataset(data)
    assert taught.labels.sum() == 25
    assert referred.labels.tolist() == taught.labels.tolist()

    fit = json.loads(cli("place-train", data, data, "-o", model, "--epochs", 12).stdout)
    assert (fit["training"]["scenes"], fit["held_out"]["scenes"]) == (3, 1)
    assert fit["training"]["auc"] > 0.7

    layouts = []
    for own in ((), ("--model", model)):
        cli(
            "place",
            obj,
            "-o",
            tmp_path / "p.csv",
            "--method",
            "network",
            "--no-spread",
            *own,
            *QUICK,
        )
        layouts.append((tmp_path / "p.csv").read_text())
    assert layouts[0] != layouts[1]
    cli("place-export", "-o", tmp_path / "mine.onnx", "--model", model)
    session = onnxruntime.InferenceSession(tmp_path / "mine.onnx")
    assert session.run(None, {"pts": taught.features[None]})[0].shape == (1, len(taught.labels), 1)


def test_the_stage_writes_a_jobs_files_and_metrics(obj, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["place.py", "hall"])
    job = {"count": 12, "cell_size": 1, "spp": 8}
    params = {"scene": {"path": obj.name, "bounces": 1}, "place": {"hall": job}}
    Path("params.yaml").write_text(json.dumps(params))
    runpy.run_path(str(REPOSITORY / "stages" / "place.py"))
    assert len(read_probe_groups(Path("outputs/place/hall/probes.prefab"))) == 12
    metrics = json.loads(Path("metrics/place-hall.json").read_text())
    assert metrics["probes"] == 12
    assert 0 < metrics["error"] < 1
