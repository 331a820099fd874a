from itertools import combinations
from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.envmap import EnvmapTraining


@with_settings
def command(
    file: Annotated[
        Path, typer.Argument(help="A panorama (.hdr or .exr) that is twice as wide as it is high.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The weight file to write.")],
    settings: EnvmapTraining,
    onnx: Annotated[Path | None, typer.Option(help="Write the network as ONNX too.")] = None,
    coreml: Annotated[
        Path | None,
        typer.Option(
            help="Write the network as a Core ML .mlpackage too. This needs the coremltools "
            "package."
        ),
    ] = None,
    metal: Annotated[
        Path | None, typer.Option(help="Write the network as Metal source too, for shaders.")
    ] = None,
    pictures: Annotated[
        Path | None,
        typer.Option(
            help="A folder for pictures of lit spheres, which show the network's error and how it "
            "improved in training."
        ),
    ] = None,
) -> None:
    """Train a small network to give the light of an environment map.

    The network takes a normal, which is the direction that a surface faces. It gives the
    irradiance, which is the amount of the map's light that falls on that surface.
    """
    from lightkiln.envmap.coreml_export import check_coreml_output, write_coreml
    from lightkiln.envmap.fit import fit, read_map, score, summary
    from lightkiln.envmap.metal_export import write_metal
    from lightkiln.errors import LightkilnError
    from lightkiln.formats.atomic import check_not_an_input, check_writable
    from lightkiln.formats.weights import write_weights

    for target in filter(None, (output, onnx, metal, pictures and pictures / "index.html")):
        check_writable(target)
        check_not_an_input(target, file)
    targets = {"--output": output, "--onnx": onnx, "--metal": metal, "--coreml": coreml}
    given = [(option, path) for option, path in targets.items() if path]
    for (first, path), (second, other) in combinations(given, 2):
        if path.resolve() == other.resolve():
            raise LightkilnError(f"{other}: {second} and {first} need different names")
    if coreml:
        for path in filter(None, (file, output, onnx, metal, pictures)):
            if path.resolve().is_relative_to(coreml.resolve()):
                raise LightkilnError(
                    f"{path}: would be lost when {coreml} is written; choose a place outside that "
                    "folder"
                )
        check_coreml_output(coreml)
    sky = read_map(file)
    fitted = fit(sky, settings)
    write_weights(output, fitted.weights)
    scores = score(sky, fitted.weights)
    say(f"wrote {output}; {summary(scores)}")
    if onnx:
        from lightkiln.envmap.onnx_export import write_onnx

        write_onnx(onnx, fitted.weights)
        say(f"wrote {onnx}")
    for export, write in ((coreml, write_coreml), (metal, write_metal)):
        if export:
            write(export, fitted.weights)
            say(f"wrote {export}")
    if pictures:
        from lightkiln.envmap.pictures import write_pictures

        write_pictures(pictures, file.name, sky, fitted, scores)
        say(f"wrote {pictures / 'index.html'}")
