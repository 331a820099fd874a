"""Real key, mouse and touch events, in a room whose geometry and light have closed forms."""

import json
import math
from functools import partial

import numpy as np
import pytest
from ruamel.yaml import YAML
from support.rooms import camera_at, grey, room, scene_of
from support.viewer import Viewer, leaning_light

from lightkiln.maths.vectors import unit
from lightkiln.network.query import query_irradiance
from lightkiln.render.cameras import cameras_for
from lightkiln.render.tonemap import auto_exposure, tonemap
from lightkiln.render.view import camera_rays, trace_view
from lightkiln.scene.model import Camera, Light
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.view import ViewSettings
from lightkiln.trace.tracer import Tracer
from lightkiln.viewer.networks import Network
from lightkiln.viewer.page import write_viewer

MARKUP = """<b>"x"</b>' onload='alert(1)' </title></script><!--{{ 7 * 7 }}&amp;é"""
WIDTH, HEIGHT, DENSITY = 1200, 800, 1 / 20
MIDDLE = WIDTH // 2, HEIGHT // 2
FREE = 800, 400
"""Clear of the panel and the wipe."""
EYE = np.array([11.0, 1.5, 3.0])
SCENE = scene_of(
    (room((6, 0, -4), (16, 4, 5)), grey(0.5)),
    cameras=(camera_at(*EYE), Camera(MARKUP, (8, 2, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1))),
    lights=(Light("point", (4, 3, 2), (12, 3, 0), range=6),),
    player_height=1.8,
)
BEFORE, AFTER = leaning_light(SCENE.box, 0.5), leaning_light(SCENE.box, 0.625)
KEPT = {"name": "kept", "position": [7, 1, 0], "look_at": [7, 0, 0], "fov": 40}


@pytest.fixture(scope="module")
def tracer():
    return Tracer(SCENE)


@pytest.fixture(scope="module")
def opened(shared_tab, tracer, tmp_path_factory):
    page = tmp_path_factory.mktemp("viewer") / "page.html"
    networks = [Network("before", BEFORE), Network(MARKUP, AFTER), Network("whole", AFTER, True)]
    settings = ViewSettings(exposure=0, views=[KEPT], viewpoints=[(7, 1, 1)])
    write_viewer(page, tracer, LightingSettings(), networks, settings, MARKUP)
    return Viewer(shared_tab, page, WIDTH, HEIGHT, density=DENSITY)


@pytest.fixture
def viewer(opened, tab):
    tab.press("1")
    return opened


def beside(point, right, down):
    return point[0] + right, point[1] + down


def numbers(text):
    return np.array(text.split(","), float)


def moved_by(viewer, action, shown="camera-position"):
    before, changed = viewer.numbers(shown), viewer.differs(shown)
    action(changed)
    viewer.tab.wait_for(changed, 60)
    return viewer.numbers(shown) - before


def saved_lines(viewer):
    viewer.click("save-view")
    lines = [viewer.ask(name, "value") for name in ("views-text", "viewpoints-text")]
    viewer.click("close-saving")
    return [YAML(typ="safe").load(line) for line in lines]


def pose(viewer):
    view = saved_lines(viewer)[0]["views"][-1]
    return np.array(view["position"]), unit(np.subtract(view["look_at"], view["position"]))


@pytest.mark.parametrize(
    ("key", "way"),
    [("w", (0, 0, -1)), ("s", (0, 0, 1)), ("a", (-1, 0, 0)), ("d", (1, 0, 0)), ("e", (0, 1, 0))],
)
def test_keys_walk(viewer, tab, key, way):
    step = moved_by(viewer, lambda changed: tab.press(key, until=changed))
    np.testing.assert_allclose(unit(step), way)


def test_walking_stays_level_and_follows_the_view(viewer, tab):
    tab.drag(FREE, beside(FREE, 100, -50), beside(FREE, 200, -100), button="right")
    position, forward = pose(viewer)
    np.testing.assert_allclose(position, EYE)
    yaw, pitch = 0.5, 0.25
    expected = np.array([math.sin(yaw), math.tan(pitch), -math.cos(yaw)])
    np.testing.assert_allclose(forward, unit(expected), atol=1e-3)
    step = moved_by(viewer, lambda _: tab.press("w"))
    np.testing.assert_allclose(unit(step), unit(expected * (1, 0, 1)), atol=0.01)


@pytest.mark.parametrize("how", ["mouse", "finger", "key"])
def test_orbits_keep_the_middle_of_the_picture(viewer, tab, how):
    actions = {
        "mouse": lambda _: tab.drag(FREE, beside(FREE, -80, 30)),
        "finger": lambda _: tab.touch([FREE], [beside(FREE, -80, 30)]),
        "key": lambda changed: tab.press("ArrowRight", "ArrowRight", changed),
    }
    tab.press("m")
    assert moved_by(viewer, actions[how])[0] > 0
    tab.press("m")
    position, forward = pose(viewer)
    np.testing.assert_allclose(position + 7 * forward, (11, 1.5, -4), atol=0.01)


def test_the_wheel_and_a_pinch_go_forward_and_a_slide_keeps_its_grip(viewer, tab):
    assert moved_by(viewer, lambda _: tab.wheel(FREE, 1))[2] < -0.4
    spread = [[beside(FREE, -gap, 0), beside(FREE, gap, 0)] for gap in (30, 60)]
    assert moved_by(viewer, lambda _: tab.touch(*spread))[2] < -0.4
    held = numbers(viewer.read_at(FREE)["Position"])
    moved_by(viewer, lambda _: tab.drag(FREE, beside(FREE, 90, -40), button="middle"))
    after = numbers(viewer.read_at(beside(FREE, 90, -40), finger=True)["Position"])
    np.testing.assert_allclose(after, held, atol=0.005)


def test_a_number_jumps_to_that_camera(viewer, tab):
    tab.press("2")
    np.testing.assert_allclose(pose(viewer), [(8, 2, 0), (1, 0, 0)])
    assert viewer.ask("camera", "selectedOptions[0].text") == MARKUP


@pytest.mark.parametrize("point", [(800, 300), (1000, 700), (400, 40)])
def test_a_click_reads_the_light_that_the_tracer_and_numpy_find(viewer, tracer, point):
    rows = viewer.read_at(beside(point, 0.5, 0.5))
    rays = camera_rays(SCENE.cameras[0], WIDTH, HEIGHT, rows=range(point[1], point[1] + 1))
    hit = tracer.intersect(*(array[point[0]] for array in rays))
    np.testing.assert_allclose(numbers(rows["Position"]), hit.position[0], atol=2e-3)
    np.testing.assert_allclose(numbers(rows["Normal"]), hit.normal[0], atol=2e-3)
    for name, expected in {
        "before": query_irradiance(BEFORE, hit.position, hit.normal),
        MARKUP: query_irradiance(AFTER, hit.position, hit.normal),
        "Direct light": tracer.direct_irradiance(hit.position, hit.normal),
    }.items():
        np.testing.assert_allclose(numbers(rows[name]), expected[0], rtol=0.005)
    assert rows["Change"] == "25.0%, brighter"


def test_the_sphere_moves_and_takes_the_light_of_the_air(viewer, tab):
    viewer.click("sphere")
    tab.wait_for("document.getElementById('sphere-position').textContent", 60)
    grip, shown = beside(MIDDLE, 30, 0), "sphere-position"
    slid = moved_by(viewer, lambda _: tab.drag(grip, beside(grip, 200, -100)), shown)
    np.testing.assert_allclose(slid, np.array([200, 100, 0]) * 2.7 * math.tan(0.5) / 400, atol=2e-3)

    rows = viewer.read_at(beside(grip, 190, -120))
    position, normal = numbers(rows["Position"]), numbers(rows["Normal"])
    np.testing.assert_allclose(position - 0.252 * normal, viewer.numbers(shown), atol=3e-3)
    expected = query_irradiance(BEFORE, position[None], normal[None])[0]
    np.testing.assert_allclose(numbers(rows["before"]), expected, rtol=0.005)

    assert moved_by(viewer, lambda _: tab.wheel(beside(grip, 190, -100), 1), shown)[2] < 0
    step = moved_by(viewer, lambda changed: tab.press("j", until=changed), shown)
    np.testing.assert_allclose(unit(step), (-1, 0, 0))
    np.testing.assert_allclose(viewer.numbers("camera-position"), EYE)
    assert viewer.ask("surfaces-only", "hidden")
    tab.press("b")
    assert viewer.text(shown) == ""


def test_the_wipe_the_exposure_and_the_heat_map(viewer, tab, tracer):
    view = trace_view(tracer, SCENE.cameras[0], 60, 40)
    lit = [view.shade(partial(query_irradiance, w)) for w in (BEFORE, AFTER)]

    def assert_wiped_at(column, exposure):
        expected = tonemap(np.hstack([lit[0][:, :column], lit[1][:, column:]]), exposure)
        assert np.median(np.abs(viewer.picture() - 1.0 * expected), axis=(0, 2)).max() <= 2

    assert_wiped_at(30, 0)
    tab.drag(viewer.middle_of("wipe"), (900, 400))
    assert_wiped_at(45, 0)
    tab.touch([viewer.middle_of("wipe")], [(480, 400)])
    tab.press(".", "Period")
    tab.press("-", "Minus")
    assert_wiped_at(27, -0.5)
    np.testing.assert_allclose(viewer.numbers("camera-position"), EYE)

    for _ in range(3):
        tab.press("v")
    viewer.choose("hottest", 3)
    # A quarter more light is half way to 50%.
    assert np.abs(viewer.picture() - np.array([183, 55, 121])).max() < 10
    tab.press("v")

    changed = viewer.differs("exposure-value")
    viewer.click("fit-exposure")
    tab.wait_for(changed, 60)
    assert float(viewer.text("exposure-value")) == pytest.approx(auto_exposure(lit[0]), abs=0.1)


def test_direct_light_is_not_added_to_a_network_that_holds_it(viewer, tracer):
    view = trace_view(tracer, SCENE.cameras[0], 60, 40)
    light = view.shade(partial(query_irradiance, AFTER), includes_direct=True)
    viewer.choose("left", 2)
    viewer.choose("right", 2)
    picture = viewer.picture()
    viewer.choose("left", 0)
    viewer.choose("right", 1)
    assert np.quantile(np.abs(picture - 1.0 * tonemap(light, 0)), 0.9) <= 1


def test_a_copied_view_stays_in_the_lines_that_follow(viewer, tab):
    tab.press("2")
    viewer.click("save-view")
    viewer.click("copy-views")
    viewer.click("close-saving")
    tab.press("1")
    views = saved_lines(viewer)[0]["views"]
    assert [view["name"] for view in views] == ["kept", "view-1", "view-2"]
    assert views[1]["position"] == [8, 2, 0]


def test_a_saved_view_is_the_same_camera_in_params(viewer, tab, tracer):
    tab.drag(FREE, beside(FREE, 150, 60))
    seen = numbers(viewer.read_at(beside(FREE, 0.5, 0.5))["Position"])
    viewer.click("save-view")
    tab.call("Input.insertText", text=MARKUP[:40])
    lines = [viewer.ask(name, "value") for name in ("views-text", "viewpoints-text")]
    viewer.click("close-saving")

    capture, bake = (YAML(typ="safe").load(line) for line in lines)
    _, _, kept, *_, camera = cameras_for(tracer, views=CaptureSettings.parse(capture).views)
    assert (kept.name, kept.forward, camera.name) == ("kept", (0, -1, 0), MARKUP[:40])
    assert np.linalg.det([kept.right, kept.up, kept.forward]) == -1
    rays = camera_rays(camera, WIDTH, HEIGHT, rows=range(FREE[1], FREE[1] + 1))
    hit = tracer.intersect(*(array[FREE[0]] for array in rays))
    np.testing.assert_allclose(hit.position[0], seen, atol=0.005)
    assert RegionSettings.parse(bake).viewpoints == [(7, 1, 1), tuple(EYE)]


def test_names_stay_text(viewer, tab):
    texts = "[document.title, ...[...document.querySelectorAll(%s)].map((e) => e.textContent)]"
    assert tab.evaluate(texts % json.dumps("h1, #right-name")) == [MARKUP] * 3
    assert tab.evaluate("document.querySelectorAll('[onload], :not(#saving > p) > b').length") == 0


def test_a_slow_device_draws_fewer_pixels_while_moving(viewer, tab):
    """The page's clock is made to run a hundred times too fast."""
    tab.evaluate("performance.now = () => 100 * Performance.prototype.now.call(performance)")
    tab.press("q", until="/at 8 × 5, lowered/.test(self['frame-time'].textContent)")
    viewer.settle()
    tab.evaluate("delete performance.now")
    assert viewer.text("frame-time").endswith("ms a frame at 60 × 40")
