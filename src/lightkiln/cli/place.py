from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import PlaceSettings


@with_settings
def command(
    scene: Annotated[Path, typer.Argument(help="A glTF, GLB or OBJ file.")],
    outputs: Annotated[
        list[Path],
        typer.Option(
            "--output",
            "-o",
            help="A file to write: a .csv of x,y,z, a .prefab with a LightProbeGroup, or a .png "
            "picture of the layout. Give as many as you like.",
        ),
    ],
    settings: PlaceSettings,
    lighting: LightingSettings,
) -> None:
    """Place light probes where they best capture a scene's light.

    lightkiln measures the light at a grid of possible places, called candidates, and keeps the ones
    that matter most.

    A prefab always lines up with the scene as Unity imports it, whatever --axes is.
    """
    from lightkiln.formats.atomic import check_not_an_input
    from lightkiln.probes.outputs import check_placement_output, write_placement
    from lightkiln.probes.place import place
    from lightkiln.trace.setup import open_tracer

    for output in outputs:
        check_placement_output(output)
        check_not_an_input(output, scene, settings.model)
    tracer = open_tracer(scene, lighting)
    placement = place(tracer, lighting, settings)
    survey = placement.survey
    say(
        f"kept {len(placement.chosen):,} of {len(survey.positions):,} candidate places for "
        f"probes, at a cell size of {survey.cell_size:g}"
    )
    for output in outputs:
        write_placement(output, placement, tracer.scene, lighting.axes)
        say(f"wrote {output}")
