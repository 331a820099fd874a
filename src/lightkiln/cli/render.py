from pathlib import Path
from typing import Annotated, Any

import typer

from lightkiln.cli.options import with_settings
from lightkiln.cli.tables import print_table
from lightkiln.progress import say
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings


@with_settings
def command(
    scene: Annotated[Path, typer.Argument(help="A glTF, GLB or OBJ file.")],
    weights: Annotated[list[Path], typer.Argument(help="Weight files, or folders of them.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the pictures.")],
    settings: CaptureSettings,
    lighting: LightingSettings,
) -> None:
    """Take screenshots of a scene lit by a network, and compare them with path-traced pictures.

    The path-traced pictures are called the reference. Give the same lighting options, such as
    --sky, as you gave to the bake.
    """
    from lightkiln.formats.atomic import check_writable
    from lightkiln.formats.weights import read_weights_header
    from lightkiln.render.capture import capture
    from lightkiln.trace.setup import open_tracer

    # Loading a large scene is long work too.
    check_writable(output / "index.html")
    for path in weights:
        if not path.is_dir():
            read_weights_header(path)
    tracer = open_tracer(scene, lighting, needs_light=False)
    scores = capture(tracer, lighting, weights, settings, output)
    if "reference_noise" in scores:
        _print_scores(scores)
    say(f"wrote {output}; open {output / 'index.html'}")


def _print_scores(scores: dict[str, Any]) -> None:
    rows = []
    for shot, camera in scores["cameras"].items():
        for name, s in {**camera["weights"], "(noise)": camera["reference_noise"]}.items():
            energy = f"{s['energy_ratio']:.3f}" if "energy_ratio" in s else ""
            rows.append((shot, name, f"{s['flip']:.4f}", f"{s['psnr']:.1f}", energy))
    print_table(("camera", "weights", "FLIP", "PSNR", "energy"), rows)
