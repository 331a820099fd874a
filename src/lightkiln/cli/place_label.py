from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.errors import LightkilnError
from lightkiln.progress import say
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.place import AmountSettings


@with_settings
def command(
    scene: Annotated[Path, typer.Argument(help="A glTF, GLB or OBJ file.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", help="The folder in which to write features.txt and comparisons.txt."
        ),
    ],
    settings: AmountSettings,
    lighting: LightingSettings,
    reference: Annotated[
        Path | None,
        typer.Option(
            help="Your own layout of probes: a .unity or .prefab file with a LightProbeGroup, or "
            "a .csv of x,y,z. Without it, lightkiln chooses a layout by measuring the error."
        ),
    ] = None,
    append: Annotated[
        bool, typer.Option("--append", help="Add this scene to those in the folder.")
    ] = False,
) -> None:
    """Turn a scene and a layout of light probes into examples for `place-train`.

    For each possible place, called a candidate, it writes numbers that describe the light and
    shapes nearby, and a label that says whether a probe belongs there.
    """
    from lightkiln.formats.atomic import check_writable
    from lightkiln.probes.dataset import FEATURES_FILE, LABELS_FILE, read_dataset, write_dataset
    from lightkiln.probes.labelling import label_scene, read_reference
    from lightkiln.trace.setup import open_tracer

    if reference and settings.model_fields_set & {"count", "threshold", "max_error"}:
        raise LightkilnError("--count, --threshold and --max-error do not apply with --reference")
    for name in (FEATURES_FILE, LABELS_FILE):
        check_writable(output / name)
    earlier = read_dataset(output) if append and (output / FEATURES_FILE).exists() else []
    probes = None if reference is None else read_reference(reference, lighting.axes)
    labelled = label_scene(open_tracer(scene, lighting), lighting, settings, probes)
    if not labelled.labels.any():
        raise LightkilnError(
            f"{reference}: none of its probes is in the free space of the bounds; check --bounds "
            "and --axes"
        )
    write_dataset(output, [*earlier, labelled])
    say(
        f"wrote {output}: scene {len(earlier) + 1}, with {labelled.labels.sum():,} of "
        f"{len(labelled.labels):,} points labelled as places for a probe"
    )
