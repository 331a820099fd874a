import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay
from support.probe_scoring import blend

from lightkiln.maths.box import Box
from lightkiln.probes import layout as layout_module
from lightkiln.probes.candidates import anchors_of, grid_points
from lightkiln.probes.interpolate import interpolate
from lightkiln.probes.layout import Layout, judged, point_weights
from lightkiln.probes.mesh import NONE
from lightkiln.probes.refine import refine
from lightkiln.probes.survey import Survey
from lightkiln.probes.teacher import teach

MIX = np.random.default_rng(0).uniform(0.1, 1, (3, 9))


def slope(points):
    return (5 + points @ (0.3, -0.2, 0.1))[:, None, None] * MIX


def lamp(points):
    return (0.1 + np.exp(-np.square(points - (1, 1, 1)).sum(axis=1) * 2))[:, None, None] * MIX


def survey_of(field, size=(4, 3, 3), cell=1.0, seed=0, points=1500):
    rng, boxes = np.random.default_rng(seed), (Box.of((0, 0, 0), size),)
    positions, points = grid_points(boxes, cell, rng), rng.random((points, 3)) * size
    anchors = anchors_of(positions, boxes, cell)
    return Survey(positions, field(positions), anchors, points, field(points), boxes, cell)


def plain_error(survey, chosen):
    truth = judged(survey.point_light)
    got = interpolate(survey.positions[chosen], judged(survey.light[chosen]), survey.points)
    return point_weights(truth) @ np.abs(got - truth).sum(axis=1)


@pytest.fixture
def no_penalty(monkeypatch):
    monkeypatch.setattr(layout_module, "OUTSIDE_PENALTY", 0.0)


@given(st.integers(0, 10**6), st.lists(st.integers(0, 79), max_size=150))
def test_local_changes_leave_the_tetrahedra_that_qhull_finds(seed, toggles):
    layout = Layout(survey_of(lamp, seed=seed, points=50), np.arange(0, 80, 2))
    for probe in toggles:
        assert len(layout.toggle(probe))
    mesh = layout._mesh
    ours = np.delete(mesh.tetrahedra, mesh.free_rows[: mesh.free_count[0]], axis=0)
    present = np.flatnonzero(mesh.first_corner != NONE)
    theirs = present[Delaunay(mesh.positions[present]).simplices]
    assert sorted(np.sort(ours).tolist()) == sorted(np.sort(theirs).tolist())


def test_the_running_error_and_each_forecast_match_a_fresh_interpolation(no_penalty):
    survey = survey_of(lamp)
    layout = Layout(survey, np.arange(0, 80, 3))
    for probe in np.random.default_rng(1).integers(80, size=25):
        forecast = layout.error + layout.effects([probe])[0]
        layout.toggle(probe)
        assert layout.error == pytest.approx(forecast)
        assert layout.error == pytest.approx(plain_error(survey, layout.kept), rel=1e-5)


def test_it_removes_what_a_teacher_that_starts_afresh_each_time_would(no_penalty):
    survey = survey_of(lamp, size=(2, 2, 2), points=400)
    kept = set(range(27))
    while len(kept) > 14:
        removable = kept - set(survey.anchors)
        kept.remove(min(removable, key=lambda probe: plain_error(survey, sorted(kept - {probe}))))
    assert set(teach(survey, 14)) == kept


def test_linear_light_needs_only_the_corners():
    survey = survey_of(slope)
    assert set(teach(survey, 8, max_error=1e-6)) == set(survey.anchors)


def test_an_error_limit_is_kept_and_used(no_penalty):
    survey = survey_of(lamp, cell=0.5)
    full = plain_error(survey, slice(None))
    tight, loose = (teach(survey, 8, limit) for limit in (0.01, 0.05))
    assert 8 < len(loose) < len(tight) < len(survey.positions)
    for chosen, limit in ((tight, 0.01), (loose, 0.05)):
        assert plain_error(survey, chosen) <= full + limit
        assert plain_error(survey, teach(survey, len(chosen) - 1)) > full + limit


def test_colour_counts_where_brightness_is_even():
    def tinted(points):
        light = np.ones((len(points), 3, 9))
        light[:, 0] += 0.8 * lamp(points)[:, 0] / MIX[0]
        light[:, 2] -= 0.8 * lamp(points)[:, 0] / MIX[0]
        return light

    survey = survey_of(tinted, size=(6, 3, 3), cell=0.6)
    assert np.ptp(judged(survey.light)[:, :9], axis=0).max() < 1e-12
    free = np.setdiff1d(teach(survey, 30), survey.anchors)
    distances = np.linalg.norm(survey.positions - (1, 1, 1), axis=1)
    assert np.median(distances[free]) < np.quantile(distances, 0.25)


def test_refining_beats_its_start_and_keeps_the_count_and_anchors():
    survey = survey_of(lamp, cell=0.5)
    others = np.setdiff1d(np.arange(len(survey.positions)), survey.anchors)
    start = np.union1d(survey.anchors, others[::14])
    refined = refine(survey, start)
    assert len(refined) == len(start)
    assert set(survey.anchors) <= set(refined)
    assert plain_error(survey, refined) < 0.5 * plain_error(survey, start)


@pytest.mark.parametrize("count", [4, 5, 8, 79, 80])
def test_any_count_spans_a_volume_even_in_the_dark(count):
    survey = survey_of(lambda points: np.zeros((len(points), 3, 9)), points=100)
    chosen = refine(survey, teach(survey, count))
    assert len(np.unique(Delaunay(survey.positions[chosen]).simplices)) == count


def test_interpolation_is_exact_for_linear_light_and_projects_from_outside():
    corners = np.indices((2, 2, 2)).reshape(3, -1).T + np.random.default_rng(0).random((8, 3)) / 1e4
    points = np.array([[0.3, 0.6, 0.2], [1.5, 0.25, 0.5], [0.5, -0.4, 0.75]])
    for method, tolerance in ((interpolate, 0.02), (blend, 1e-3)):
        got = method(corners, corners, points)
        assert got[0] == pytest.approx(points[0])
        assert got == pytest.approx(np.clip(points, 0, 1), abs=tolerance)


@given(
    st.lists(st.tuples(*[st.floats(-3, 3)] * 3, *[st.floats(0, 3)] * 3), min_size=1, max_size=3),
    st.floats(0.5, 5),
)
def test_the_grid_encloses_every_box_and_overshoots_by_under_a_cell(rows, cell):
    boxes = [Box.of(row[:3], np.add(row[:3], row[3:])) for row in rows]
    grid = grid_points(boxes, cell, np.random.default_rng(0))
    steps = (grid - grid[0]) / cell
    assert np.abs(steps - np.rint(steps)).max() <= 0.02
    assert len(np.unique(np.rint(steps), axis=0)) == len(grid)
    near = np.array([box.grown(1.011 * cell).contains(grid) for box in boxes])
    assert near.any(axis=0).all()
    for box, own in zip(boxes, near, strict=True):
        assert (grid[own].min(axis=0) <= np.add(box.minimum, 0.011 * cell)).all()
        assert (grid[own].max(axis=0) >= np.subtract(box.maximum, 0.011 * cell)).all()
    assert np.linalg.matrix_rank(np.diff(grid[anchors_of(grid, boxes, cell)[:4]], axis=0)) == 3
