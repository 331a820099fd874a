import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    weights: Annotated[Path, typer.Argument(help="A weight file.")],
    points: Annotated[
        Path,
        typer.Option(
            help="A CSV file with the columns x,y,z. Unless the network was baked in sh mode, it "
            "also needs each point's normal as nx,ny,nz."
        ),
    ],
) -> None:
    """Print the light that a network gives at the points that you list, as CSV.

    Most networks give irradiance, which is the amount of light that falls on a surface. One that
    was baked in sh mode gives spherical harmonics (SH), the numbers that a light probe stores.
    """
    from lightkiln.bake.points import read_points
    from lightkiln.formats.sample_files import print_samples
    from lightkiln.formats.samples import Samples
    from lightkiln.formats.weights import read_weights
    from lightkiln.network.query import query

    network = read_weights(weights)
    asked = read_points(points, network.architecture.mode)
    values = query(network, asked.positions, asked.normals)
    print_samples(sys.stdout, Samples(asked.positions, asked.normals, values, asked.box))
