import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    weights: Annotated[Path, typer.Argument(help="A weight file.")],
    points: Annotated[Path, typer.Option(help="A CSV with x,y,z, and nx,ny,nz in surface mode.")],
) -> None:
    """Print a network's values at given points, as CSV."""
    from lightkiln.bake.points import read_points
    from lightkiln.formats.sample_files import print_samples
    from lightkiln.formats.samples import Samples
    from lightkiln.formats.weights import read_weights
    from lightkiln.network.query import query

    network = read_weights(weights)
    asked = read_points(points, network.architecture.mode)
    values = query(network, asked.positions, asked.normals)
    print_samples(sys.stdout, Samples(asked.positions, asked.normals, values, asked.box))
