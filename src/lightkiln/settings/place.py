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
        description="X0,Y0,Z0,X1,Y1,Z1 of a box to cover. Repeatable. Default: the level.",
    )
    cell_size: float | None = Field(
        None,
        ge=1e-9,
        le=1e9,
        description="Spacing of the candidates. Default: about 3,000 of them, or ten a probe.",
    )
    spp: int = Field(512, ge=1, le=1 << 20, description="Paths for each candidate.")
    seed: Seed = Field(0, description="The same seed gives the same probes.")


class AmountSettings(SurveySettings):
    """How many of the candidates are kept."""

    count: int | None = Field(None, ge=FEWEST_PROBES, le=50_000, description="Probes to keep.")
    threshold: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Keep the best 1 - threshold of the candidates. "
        f"Default: {DEFAULT_THRESHOLD}, without a count or an error limit.",
    )
    max_error: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Keep as few probes as add at most this error to the full grid's, "
        "as a share of the light (0.05 is 5%).",
    )

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        if sum(value is not None for value in (self.count, self.threshold, self.max_error)) > 1:
            raise ValueError("give only one of count, threshold and max error")
        return self


class PlaceSettings(AmountSettings):
    method: Literal["refined", "teacher", "network"] = Field(
        "refined",
        description="network: a trained network places the probes. teacher: they are chosen by "
        "measuring the error. refined: the network's layout, improved by the teacher.",
    )
    polish: bool = Field(
        True,
        description="Let refined probes move off the candidates' grid. Slower, and more accurate.",
        json_schema_extra={"flags": ["--polish/--no-polish"]},
    )
    lpnn: bool = Field(
        False, description="Use the shipped LPNN network, in place of the growing network."
    )
    model: Path | None = Field(
        None, description="An LPNN network from `place-train`, in place of the shipped ones."
    )
    spread: bool = Field(
        True,
        description="Discount LPNN's scores near probes already chosen, to close gaps. "
        "Turning this off selects LPNN.",
        json_schema_extra={"flags": ["--spread/--no-spread"]},
    )

    @property
    def uses_lpnn(self) -> bool:
        return self.lpnn or self.model is not None or not self.spread

    @model_validator(mode="after")
    def _suits_method(self) -> Self:
        if self.method == "network" and self.max_error is not None:
            raise ValueError("the network measures no error; use a count or a threshold")
        if self.method == "teacher" and (self.lpnn or self.model is not None):
            raise ValueError("the teacher uses no model; choose the method refined or network")
        return self


class PlacerTrainSettings(Settings):
    epochs: int = Field(30, ge=1, le=100_000, description="Passes over the training points.")
    hold_out: float = Field(
        0.2, ge=0, lt=1, description="The share of scenes kept out of training, to score on."
    )
    seed: Seed = Field(0, description="The same seed gives the same model on one machine.")


class GeneratedSettings(Settings):
    """The random scenes that the shipped placer learns from."""

    scenes: int = Field(ge=1, description="How many to generate.")
    candidates: int = Field(ge=100, description="The mean number of grid points in a scene.")
    threshold: float = Field(ge=0, le=1, description="The teacher keeps 1 - threshold of them.")
    spp: int = Field(ge=1, description="Paths for each candidate.")
    bounces: int = Field(ge=0, le=256, description="Most reflections on a path.")
    seed: Seed = Field(description="Scene i depends on this and on i alone.")
