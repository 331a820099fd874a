from pathlib import Path
from typing import Annotated

import typer

from lightkiln.errors import LightkilnError
from lightkiln.progress import say


def command(
    output: Annotated[Path, typer.Option("--output", "-o", help="The .onnx file to write.")],
    model: Annotated[
        Path | None,
        typer.Option(
            help="A network from `place-train`. Without it, the one that comes with lightkiln is "
            "exported."
        ),
    ] = None,
) -> None:
    """Export a network that places light probes as an ONNX file, which Unity's Sentis can run.

    The network is of the kind that `place-train` makes, called LPNN. Its input `pts` has the shape
    [B, N, 30], which is B batches of N points with 30 numbers each. Its output `scores` has the
    shape [B, N, 1], and is higher where a probe is more useful.
    """
    from lightkiln.probes.model import read_placer
    from lightkiln.probes.onnx_export import write_onnx

    if output.suffix.lower() != ".onnx":
        raise LightkilnError(f"{output}: expected a name that ends in .onnx")
    write_onnx(output, read_placer(model))
    say(f"wrote {output}")
