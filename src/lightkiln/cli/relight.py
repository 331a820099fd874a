import sys
from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.errors import LightkilnError
from lightkiln.progress import say
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.prt import RelightSettings


@with_settings
def command(
    file: Annotated[Path, typer.Argument(metavar="TRANSFER", help="A file from `lightkiln prt`.")],
    settings: RelightSettings,
    points: Annotated[
        Path | None,
        typer.Option(
            help="A CSV file of the points to print the light at, with positions as x,y,z and "
            "normals as nx,ny,nz."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="Write the probes as .bin, .parquet or .csv bake data."
        ),
    ] = None,
) -> None:
    """Work out the light of a scene from `lightkiln prt` under a new sun and sky.

    It prints the irradiance at the points that you list, which is the amount of light that falls on
    a surface there after all of its bounces. It can also write the light probes as bake data, for
    `lightkiln train`.

    As in a bake, the direct light of the sun and lamps is left to the engine.
    """
    from lightkiln.bake.points import read_points
    from lightkiln.formats.atomic import check_not_an_input
    from lightkiln.formats.sample_files import check_samples_output, print_samples, write_samples
    from lightkiln.formats.samples import Samples
    from lightkiln.maths.box import vector
    from lightkiln.prt.lighting import lighting_of, sun, with_sun
    from lightkiln.prt.relight import Relighter
    from lightkiln.prt.sample import irradiance_at, probe_samples, warn_of_stray_points
    from lightkiln.prt.transfer_file import read_transfer
    from lightkiln.trace.setup import load_sky

    if points is None and output is None:
        raise LightkilnError("give --points to print irradiance, or --output to write the probes")
    if output:
        check_samples_output(output)
        check_not_an_input(output, file, points)
    sky = load_sky(LightingSettings.parse({"sky": settings.sky, "envmap": settings.envmap}))
    transfer = read_transfer(file)
    asked = read_points(points, "surface") if points else None
    lights = transfer.lights
    if settings.sun:
        lights = with_sun(lights, sun(vector(settings.sun[:3]), vector(settings.sun[3:])))
    if not (lights or sky is not None or len(transfer.probe_glow)):
        raise LightkilnError(f"{file}: the scene has no light of its own; give --sun or --sky")

    coefficients = Relighter(transfer).converge(lighting_of(lights, sky))
    if output:
        probes = probe_samples(transfer, coefficients)
        write_samples(output, probes)
        say(f"wrote {output}: {len(probes):,} SH probes")
    if asked is not None and asked.normals is not None:
        warn_of_stray_points(transfer, asked.positions, asked.normals)
        values = irradiance_at(transfer, coefficients, asked.positions, asked.normals)
        print_samples(sys.stdout, Samples(asked.positions, asked.normals, values, asked.box))
