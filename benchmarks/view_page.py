"""The viewer in headless Chromium: `python benchmarks/view_page.py FOLDER [PART...]`.

The parts are networks, atrium and sponza.
Weights, pages and pictures go into FOLDER, and weights that are there already are used again.
"""

import sys
from importlib import import_module
from pathlib import Path
from subprocess import run
from typing import Any

from lightkiln.formats.images import read_image, write_png
from lightkiln.render.compare import compare
from lightkiln.scene.load import load_scene

ROOT = Path(__file__).resolve().parents[1]
SCENES = {
    "atrium": ROOT / "scenes" / "atrium.glb",
    "sponza": ROOT.parent / "shared" / "scenes" / "sponza.glb",
}
SKY = "--sky", "0.6,0.8,1.2"
WIDTH, HEIGHT = 640, 360


def lightkiln(*arguments: object) -> None:
    run([sys.executable, "-m", "lightkiln", *map(str, arguments)], check=True)


def networks(tab: Any, folder: Path) -> None:
    tests = import_module("viewer.test_network")
    for device in ("software", "graphics card"):
        script = tests.DEVICES[device][0]
        errors = tests.errors_on(tab, folder / "networks.html", script, list(tests.NETWORKS))
        worst = max(errors.values())
        print(f"{device}: {len(errors)} networks, largest error {worst:.1e}", flush=True)


def pictures(tab: Any, folder: Path, name: str) -> None:
    scene, weights, page = SCENES[name], folder / f"{name}.bin", folder / f"{name}.html"
    if not weights.exists():
        samples = folder / f"{name}.parquet"
        amount = "--mode", "volume", "--samples", 400_000, "--spp", 24
        lightkiln("bake", scene, "-o", samples, *SKY, *amount)
        training = "--max-mb", 1, "--steps", 1500, "--batch-size", 32768
        lightkiln("train", "-i", samples, "-o", weights, *training)
    lightkiln("view", scene, weights, "-o", page, *SKY)
    size = "--width", WIDTH, "--height", HEIGHT
    lightkiln("render", scene, weights, "-o", folder / name, *SKY, *size, "--reference-spp", 0)
    print(f"{name}: the page takes {page.stat().st_size / 1e6:.1f} MB")
    viewer = import_module("support.viewer").Viewer(tab, page, WIDTH, HEIGHT)
    for number, camera in enumerate(load_scene(scene).cameras, 1):
        tab.press(str(number))
        frame = viewer.picture()
        write_png(folder / name / f"{camera.name}.viewer.png", frame)
        capture = read_image(folder / name / f"{camera.name}.{name}.png")[..., :3]
        flip = compare(capture, frame).flip
        print(f"{name}, {camera.name}: FLIP {flip:.3f}; {viewer.text('frame-time')}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.path.insert(0, str(ROOT / "tests"))
    folder = Path(sys.argv[1])
    chromium = import_module("support.browser").find_chromium() or sys.exit("needs Chromium")
    with import_module("support.live_browser").open_tab(chromium) as tab:
        for part in sys.argv[2:] or ("networks", *SCENES):
            networks(tab, folder) if part == "networks" else pictures(tab, folder, part)
        print("requests, errors and warnings:", tab.faults or "none")
