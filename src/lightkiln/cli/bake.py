from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings


@with_settings
def command(
    scene: Annotated[Path, typer.Argument(help="A glTF, GLB or OBJ file.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", help="The file of bake data to write: .bin, .parquet or .csv."
        ),
    ],
    settings: BakeSettings,
    lighting: LightingSettings,
    points: Annotated[
        Path | None, typer.Option(help="Bake at exactly the points of this CSV, in order.")
    ] = None,
) -> None:
    """Measure a scene's light at points on its surfaces and in its air.

    The bake traces paths of light to find the irradiance at each point, which is the amount of
    light that falls on a surface there. Each measured point is a sample, and the file of samples is
    the bake data that `lightkiln train` learns from.

    An interrupted bake carries on when the same command is run again.
    """
    from lightkiln.bake.bake import bake
    from lightkiln.bake.checkpoint import discard_checkpoint
    from lightkiln.bake.points import read_points
    from lightkiln.formats.atomic import check_not_an_input
    from lightkiln.formats.sample_files import check_samples_output, write_samples
    from lightkiln.trace.setup import open_tracer

    check_samples_output(output)
    check_not_an_input(output, scene, points)
    given = None if points is None else read_points(points, settings.mode)
    tracer = open_tracer(scene, lighting)
    checkpoint = output.with_name(f".{output.name}.checkpoint")
    samples = bake(tracer, lighting, settings, checkpoint, given)
    write_samples(output, samples)
    discard_checkpoint(checkpoint)
    kind = "SH probes" if settings.mode == "sh" else f"{settings.mode} samples"
    say(f"wrote {output}: {len(samples):,} {kind}, {settings.spp:,} paths each")
