from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.progress import say
from lightkiln.settings.importing import ImportSettings
from lightkiln.settings.prt import PrtSettings


@with_settings
def command(
    scene: Annotated[Path, typer.Argument(help="A glTF, GLB or OBJ file.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The transfer file to write.")],
    settings: PrtSettings,
    importing: ImportSettings,
    pictures: Annotated[
        Path | None,
        typer.Option(help="A folder for pictures of the scene at several times of day."),
    ] = None,
) -> None:
    """Bake a scene so that it can be relit under any sun and sky.

    This fills the scene with a grid of light probes, and records which surfaces and how much sky
    each one sees. Surfaces are stored as small patches called surfels, in groups called bricks. The
    result is a transfer file, which `lightkiln relight` and the Unity package can read. PRT stands
    for precomputed radiance transfer.
    """
    from lightkiln.formats.atomic import check_not_an_input, check_writable
    from lightkiln.level.housings import with_lamps_let_out
    from lightkiln.prt.bake import bake_transfer
    from lightkiln.prt.transfer_file import describe_transfer, write_transfer
    from lightkiln.scene.load import import_scene
    from lightkiln.trace.tracer import Tracer

    check_writable(output)
    check_not_an_input(output, scene)
    if pictures:
        check_writable(pictures / "index.html")
    # A transfer holds no sky: that is given when it is relit.
    tracer = with_lamps_let_out(Tracer(import_scene(scene, importing)))
    transfer = bake_transfer(tracer, settings, unity_axes=importing.axes == "unity")
    write_transfer(output, transfer)
    counts = (f"{n:,} {what.replace('_', ' ')}" for what, n in describe_transfer(transfer).items())
    say(f"wrote {output} ({output.stat().st_size / 2**20:.1f} MiB): {', '.join(counts)}")
    if pictures:
        from lightkiln.prt.pictures import write_pictures
        from lightkiln.prt.relight import Relighter

        write_pictures(pictures, scene.name, tracer, Relighter(transfer))
        say(f"wrote {pictures / 'index.html'}")
