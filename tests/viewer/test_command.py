import base64
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from support.made_up import random_weights
from support.rooms import camera_at, floor, grey, room, scene_of, write_obj
from support.viewer import Viewer, leaning_light

from lightkiln.formats.architecture import Architecture, TriplaneEncoding
from lightkiln.formats.images import decode_image
from lightkiln.formats.weights import read_weights, write_weights
from lightkiln.maths.box import Box
from lightkiln.scene.model import Light, Material, Texture
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.view import ViewSettings
from lightkiln.trace.tracer import Tracer
from lightkiln.viewer import checks, lights, materials, page
from lightkiln.viewer.blobs import Blobs
from lightkiln.viewer.networks import Network

ROOM = scene_of((room((0, 0, 0), (4, 3, 4)), grey(0.5, glow=1)))
NO_WEBGL2 = "HTMLCanvasElement.prototype.getContext = () => null;"


def content_of(path):
    found = re.search(r'id="content"[^>]*>(.*?)</script>', path.read_text("utf-8"), re.DOTALL)
    return json.loads(found[1])


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_obj(tmp_path / "room.obj", ROOM)
    # In a closed room that glows evenly, the irradiance is π × glow / (1 - albedo).
    write_weights(tmp_path / "a.bin", leaning_light(ROOM.box, 2 * np.pi / 1.7))
    write_weights(tmp_path / "dim.bin", leaning_light(ROOM.box, 0.1))
    write_weights(tmp_path / "other.bin", leaning_light(Box.of((9, 9, 9), (99, 99, 99))))
    (tmp_path / "cut.bin").write_bytes((tmp_path / "a.bin").read_bytes()[:-2])
    (tmp_path / "page.html").write_text("earlier")
    return tmp_path


def test_files_give_a_page_and_without_webgl2_a_plain_message(cli, files, tab):
    view = "door, west,1,1,1,2,1,1,50"
    result = cli("view", "room.obj", "a.bin", "dim.bin", "-o", "page.html", "--view", view)
    assert (result.returncode, "warning" in result.stderr) == (0, False)
    content = content_of(files / "page.html")
    assert [network["name"] for network in content["networks"]] == ["a.bin", "dim.bin"]
    assert content["cameras"][-1]["name"] == "door, west"

    tab.open(files / "page.html", 400, 300, NO_WEBGL2)
    tab.wait_for('document.body.dataset.state === "failed"', 60)
    assert tab.evaluate("document.body.innerText").startswith("This page needs WebGL2")


def test_a_surface_network_warns_of_the_sphere_and_a_lost_device_is_explained(cli, files, tab):
    surface = Architecture("surface", TriplaneEncoding(4, 2), 8, 2)
    write_weights(files / "surface.bin", random_weights(surface, box=ROOM.box))
    cli("view", "room.obj", "surface.bin", "-o", "page.html")
    viewer = Viewer(tab, files / "page.html", 16, 16)
    assert viewer.ask("wipe", "hidden")
    tab.press("b")
    tab.wait_for("!document.getElementById('surfaces-only').hidden", 60)
    viewer.settle()
    viewer.ask("picture", "getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()")
    tab.wait_for("document.body.innerText.startsWith('The graphics device gave up')", 60)
    tab.faults = [fault for fault in tab.faults if "CONTEXT_LOST" not in fault]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("room.obj cut.bin -o page.html", "cut.bin: truncated"),
        ("room.obj gone.bin -o page.html", "gone.bin"),
        ("gone.glb a.bin -o page.html", "gone.glb"),
        ("room.obj a.bin -o room.mtl", "room.mtl: is an input too"),
        ("room.obj a.bin", "give the page to write"),
        ("room.obj a.bin -o page.html --level cave", "is not in a project"),
        ("a.bin -o page.html", "is not in a project"),
        ("", "is not in a project"),
        ("room.obj a.bin -o page.html --view x,1,1,1,1,1,1,50", "look_at must differ"),
        ("room.obj a.bin -o page.html --view x,1,2", "--view: expected a name"),
    ],
)
def test_bad_input_gets_one_message_and_the_earlier_page_stays(cli, files, arguments, message):
    result = cli("view", *arguments.split())
    assert result.returncode == 1
    assert message in result.stderr
    assert (files / "page.html").read_text() == "earlier"


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (checks, "MAX_STORED_TRIANGLES", "room.obj: has 12 triangles, and the viewer's limit is 9"),
        (checks, "MAX_DRAWN_TRIANGLES", "12 triangles with every instance counted"),
        (page, "MAX_PAGE_BYTES", "page.html: not written: the page would take"),
    ],
)
def test_past_a_limit_the_command_says_so(cli, files, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 9)
    assert message in cli("view", "room.obj", "a.bin", "-o", "page.html").stderr
    assert (files / "page.html").read_text() == "earlier"


@pytest.mark.parametrize(
    ("weights", "message"), [("dim.bin", "times the light"), ("other.bin", "does not fit")]
)
def test_weights_of_another_bake_get_a_warning(cli, files, weights, message):
    assert message in cli("view", "room.obj", weights, "-o", "page.html").stderr


def test_screenshots_take_a_saved_view_and_point_to_the_viewer(cli, files):
    options = "--view door,1,1,1,2,1,1,50 --camera door --width 16 --reference-spp 0"
    assert cli("render", "room.obj", "a.bin", "-o", "shots", *options.split()).returncode == 0
    assert (files / "shots" / "door.a.png").is_file()
    assert "lightkiln view" in (files / "shots" / "index.html").read_text("utf-8")


def test_the_page_opens_where_players_go(files):
    tracer = Tracer(replace(ROOM, cameras=(camera_at(2, 1, 9), camera_at(2, 1, 3))))
    networks = [Network("a", read_weights("a.bin"))]
    page.write_viewer(files / "page.html", tracer, LightingSettings(), networks, ViewSettings())
    assert content_of(files / "page.html")["firstCamera"] == 1


def test_shrunk_textures_keep_their_light_and_stay_in_budget(monkeypatch, capsys):
    stripes = np.full((64, 64, 4), 255, np.uint8)
    stripes[::2, :, :3] = 0
    scene, blobs = scene_of((floor(), Material(base_texture=Texture(stripes)))), Blobs()
    monkeypatch.setattr(materials, "MAX_TEXELS", 300)
    materials.pack_materials(scene, 32, blobs)
    shrunk = Texture(decode_image(base64.b64decode(blobs.texts[0]), "texture"))
    assert shrunk.pixels.shape == (16, 16, 4)
    np.testing.assert_allclose(shrunk.mean()[:3], 0.5, atol=0.01)
    assert "at 16 pixels a side" in capsys.readouterr().err


def test_of_too_many_lights_the_brightest_are_drawn(capsys):
    suns = tuple(Light("directional", (power,) * 3) for power in (3, 1, 5, 0, 4, 2))
    packed = lights.pack_lights(replace(ROOM, lights=suns), np.zeros(3))
    assert [sun["intensity"][0] for sun in packed["suns"]] == [5, 4, 3, 2]
    assert "has 5 directional lights" in capsys.readouterr().err


def test_a_project_opens_its_result_and_compares_revisions(cli, project, monkeypatch):
    opened = []
    monkeypatch.setenv("BROWSER", "none")
    monkeypatch.setattr("webbrowser.open", lambda address: opened.append(address) or True)
    view = {"name": "door", "position": [-2, 1, 0], "look_at": [0, 1, 0], "fov": 50}
    project.set(capture={"views": [view]})
    project.commit("Save a view")
    assert cli("view").returncode == 0
    kept = project.root / ".lightkiln" / "view" / "main.html"
    assert opened == [kept.as_uri()]
    assert project.git("status", "--porcelain") == ""
    assert content_of(kept)["saved"] == {"views": [view], "viewpoints": [[-2, 1.5, 0]]}

    weights = project.root / "outputs" / "weights.bin"
    committed, changed = read_weights(weights), project.root / "page.html"
    write_weights(weights, leaning_light(committed.box))
    assert cli("view", "HEAD", "workspace", "-o", changed, "--sky", "2,2,2").returncode == 0
    content = content_of(changed)
    shown = [(network["name"], network["encoding"]["kind"]) for network in content["networks"]]
    assert shown == [("HEAD", committed.architecture.encoding.name), ("workspace", "frequency")]
    assert content["sky"]["scale"] * 60_000 == pytest.approx(2)
    assert len(opened) == 1

    project.edit("scenes/two rooms.mtl", "Ke 20.0", "Ke 10.0")
    assert "its lights differ in HEAD" in cli("view", "HEAD", "workspace", "-o", changed).stderr
    assert "cave" in cli("view", "--level", "cave").stderr
    assert "no-such-branch" in cli("view", "HEAD", "no-such-branch").stderr
