"""The samples that a project's stages train on and score against."""

from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.samples import Coverage, Samples
from lightkiln.prepare.coverage import covers_the_air
from lightkiln.prepare.jitter import with_copies
from lightkiln.prepare.split import split
from lightkiln.project import layout
from lightkiln.project.params import read_section
from lightkiln.settings.prepare import SplitSettings

Split = tuple[Samples, Samples | None]


def split_bake() -> Split:
    return split(read_samples(layout.BAKE), read_section("split", SplitSettings))


def smoothed_split() -> Split:
    training, validation = split_bake()
    smoothed = read_samples(layout.SMOOTHED)
    return smoothed if len(smoothed) else training, validation


def training_split() -> Split:
    training, validation = smoothed_split()
    return with_copies(training, read_samples(layout.JITTERED)), validation


def best_truth() -> tuple[Samples, str]:
    """The most honest samples that there are to score against, and what they are."""
    reference = read_samples(layout.REFERENCE)
    if len(reference):
        return reference, "a converged reference"
    training, validation = split_bake()
    if validation is not None:
        return validation, "held-out labels, whose own noise counts as error"
    return training, "the training labels, as none were held out"


def coverage() -> Coverage:
    """For the plan of the level. A surface network is not held to points in the air."""
    bake, truth = read_samples(layout.BAKE), read_samples(layout.KINDS_REFERENCE)
    if bake.mode == "surface" and not covers_the_air(bake):
        truth = truth.take(slice(2 * len(truth) // 3))
    return Coverage(bake.positions, "Where the bake's samples went", truth)
