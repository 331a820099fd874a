from pathlib import Path
from typing import Annotated

import typer

from lightkiln.errors import LightkilnError
from lightkiln.progress import say


def command(
    output: Annotated[Path, typer.Option("--output", "-o", help="An .onnx file.")],
    model: Annotated[
        Path | None, typer.Option(help="A placer from `place-train`, in place of the shipped one.")
    ] = None,
) -> None:
    """Export an LPNN probe placer to ONNX for Sentis: `pts` [B, N, 30] to `scores` [B, N, 1]."""
    from lightkiln.probes.model import read_placer
    from lightkiln.probes.onnx_export import write_onnx

    if output.suffix.lower() != ".onnx":
        raise LightkilnError(f"{output}: expected a name that ends in .onnx")
    write_onnx(output, read_placer(model))
    say(f"wrote {output}")
