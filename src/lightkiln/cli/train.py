from pathlib import Path
from typing import Annotated

import typer

from lightkiln.cli.options import with_settings
from lightkiln.errors import LightkilnError
from lightkiln.progress import note, say
from lightkiln.settings.prepare import JitterSettings, SmoothSettings, SplitSettings
from lightkiln.settings.train import TrainSettings


@with_settings
def command(
    data: Annotated[
        Path,
        typer.Option("--input", "-i", help="The bake data to learn from: .bin, .parquet or .csv."),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The weight file to write.")],
    settings: TrainSettings,
    smoothing: Annotated[SmoothSettings, "smooth_"],
    jitter: Annotated[JitterSettings, "jitter_"],
    holding_out: SplitSettings,
    sh_mode: Annotated[
        bool,
        typer.Option(
            "--sh_mode",
            "--sh-mode",
            help="Stop unless the data holds spherical harmonics (SH), the numbers that light "
            "probes store. SH data is recognised without this option.",
        ),
    ] = False,
) -> None:
    """Train a network on bake data, and write its weights.

    The weights are the numbers that make up the trained network, stored as 16-bit floats. The main
    score that is printed is relative L1, which is the sum of the network's errors as a share of all
    the light.

    An interrupted run carries on when the same command is run again.
    """
    from lightkiln.evaluate.scores import score_weights, summary
    from lightkiln.formats.atomic import check_not_an_input, check_writable
    from lightkiln.formats.weights import SURFACES_ONLY, read_weights, write_weights
    from lightkiln.network.train import train
    from lightkiln.prepare.clean import read_clean_samples
    from lightkiln.prepare.jitter import jittered_copies, with_copies
    from lightkiln.prepare.smooth import smooth
    from lightkiln.prepare.split import split

    check_writable(output)
    check_not_an_input(output, data)
    seed = {"seed": settings.seed}
    training, validation = split(read_clean_samples(data), holding_out.model_copy(update=seed))
    if sh_mode and training.mode != "sh":
        raise LightkilnError(f"{data}: holds surface samples, but --sh_mode needs SH probes")
    training = smooth(training, smoothing)
    training = with_copies(training, jittered_copies(training, jitter.model_copy(update=seed)))
    checkpoint = output.with_name(f".{output.name}.checkpoint")
    write_weights(output, train(training, validation, settings, checkpoint=checkpoint).weights)

    exported = read_weights(output)
    architecture = exported.architecture
    say(
        f"wrote {output}: {architecture.encoding.name}, {exported.mode} mode, "
        f"{architecture.parameters:,} parameters, {architecture.file_bytes / 2**20:.2f} MiB"
    )
    if exported.mode == "surface":
        note(f"{output}: {SURFACES_ONLY}")
    if validation is not None:
        scores = summary(score_weights(exported, validation))
        print(
            f"{scores}, against {len(validation):,} held-out samples (kept out of training; their "
            "own noise counts as error)"
        )
