"""Placing light probes, and training the network that scores them."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from lightkiln.settings.base import Bounds, Seed, Settings

FEWEST_PROBES = 4
DEFAULT_THRESHOLD = 0.9


class SurveySettings(Settings):
    """Where the candidates are, and how they are baked."""

    bounds: list[Bounds] = Field(
        default_factory=list,
        description="Adds a box to fill with probes, as its corners X0,Y0,Z0,X1,Y1,Z1. Give as "
        "many as you like. Without it, the whole level is filled.",
    )
    cell_size: float | None = Field(
        None,
        ge=1e-9,
        le=1e9,
        description="The distance between candidates, which are the places where a probe may go. "
        "Without it, there are about 3,000 candidates, or ten for each probe if that is more.",
    )
    spp: int = Field(
        512, ge=1, le=1 << 20, description="The number of light paths traced from each candidate."
    )
    seed: Seed = Field(
        0, description="Chooses the random numbers. The same seed gives the same probes."
    )


class AmountSettings(SurveySettings):
    """How many of the candidates are kept."""

    count: int | None = Field(
        None, ge=FEWEST_PROBES, le=50_000, description="The number of probes to place."
    )
    threshold: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The share of the candidates to drop: 0.9 keeps the best tenth. It is "
        f"{DEFAULT_THRESHOLD} unless you give a count or an error limit.",
    )
    max_error: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Places as few probes as it can, while adding at most this much error to that "
        "of a probe at every candidate. It is a share of the light, so 0.05 is 5%.",
    )

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        if sum(value is not None for value in (self.count, self.threshold, self.max_error)) > 1:
            raise ValueError("give only one of count, threshold and max error")
        return self


class PlaceSettings(AmountSettings):
    method: Literal["refined", "teacher", "network"] = Field(
        "refined",
        description="How the probes are chosen. `network` asks a trained network. `teacher` "
        "chooses them by measuring the error. `refined` starts from the network's layout, and "
        "improves it by measuring the error.",
    )
    polish: bool = Field(
        True,
        description="Lets the `refined` method move probes off the grid of candidates, which is "
        "slower and more accurate.",
        json_schema_extra={"flags": ["--polish/--no-polish"]},
    )
    lpnn: bool = Field(
        False,
        description="Uses LPNN, a network that scores every candidate once, in place of the usual "
        "network, which adds probes a few at a time.",
    )
    model: Path | None = Field(
        None,
        description="Uses an LPNN network that you made with `place-train`, in place of those "
        "that come with lightkiln.",
    )
    spread: bool = Field(
        True,
        description="Makes LPNN avoid places near the probes that it has already chosen, so that "
        "it leaves fewer gaps. Turning this off also turns on `lpnn`.",
        json_schema_extra={"flags": ["--spread/--no-spread"]},
    )

    @property
    def uses_lpnn(self) -> bool:
        return self.lpnn or self.model is not None or not self.spread

    @model_validator(mode="after")
    def _suits_method(self) -> Self:
        if self.method == "network" and self.max_error is not None:
            raise ValueError(
                "the method `network` measures no error, so it cannot keep to a max error; give a "
                "count or a threshold, or choose another method"
            )
        if self.method == "teacher" and (self.lpnn or self.model is not None):
            raise ValueError(
                "the method `teacher` uses no model; leave out lpnn and model, or choose the "
                "method `refined` or `network`"
            )
        return self


class PlacerTrainSettings(Settings):
    epochs: int = Field(
        30,
        ge=1,
        le=100_000,
        description="The number of times that training goes through the examples.",
    )
    hold_out: float = Field(
        0.2, ge=0, lt=1, description="The share of scenes kept out of training, to score on."
    )
    seed: Seed = Field(
        0,
        description="Chooses the random numbers. On one machine, the same seed gives the same "
        "file.",
    )


class GeneratedSettings(Settings):
    """The random scenes that the shipped placer learns from."""

    scenes: int = Field(ge=1, description="How many to generate.")
    candidates: int = Field(ge=100, description="The mean number of grid points in a scene.")
    threshold: float = Field(ge=0, le=1, description="The teacher keeps 1 - threshold of them.")
    spp: int = Field(ge=1, description="Paths for each candidate.")
    bounces: int = Field(ge=0, le=256, description="Most reflections on a path.")
    seed: Seed = Field(description="Scene i depends on this and on i alone.")
