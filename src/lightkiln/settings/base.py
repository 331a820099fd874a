"""What all settings share: unknown names and bad values are refused by name."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Self, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from lightkiln.errors import LightkilnError


def numbers(form: str) -> BeforeValidator:
    """Accept `1,2,3` as well as a list, with as many numbers as `form` shows."""

    def split(value: Any) -> Any:
        parts = value.split(",") if isinstance(value, str) else value
        if not isinstance(parts, list | tuple) or len(parts) != len(form.split(",")):
            raise ValueError(f"expected the numbers {form}")
        return parts

    return BeforeValidator(split)


def _ordered(corners: tuple[float, ...]) -> tuple[float, ...]:
    if any(low > high for low, high in zip(corners[:3], corners[3:], strict=True)):
        raise ValueError("the minimum corner must come first")
    return corners


_Light = Annotated[float, Field(ge=0, le=1e12)]
Point = Annotated[tuple[float, float, float], numbers("X,Y,Z")]
Colour = Annotated[tuple[_Light, _Light, _Light], numbers("R,G,B")]
Bounds = Annotated[tuple[float, ...], numbers("X0,Y0,Z0,X1,Y1,Z1"), AfterValidator(_ordered)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]


class Settings(BaseModel):
    """A field's description is its help text, and its name with hyphens is its flag."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    def parse(
        cls, values: Mapping[str, Any], spell: Callable[[str], str] = lambda name: name
    ) -> Self:
        """Validate `values`; `spell` words a setting's dotted name as the user wrote it."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            faults = [_describe(cls, fault, spell) for fault in error.errors()]
            raise LightkilnError("; ".join(dict.fromkeys(faults))) from None

    @field_validator("*", mode="before")
    @classmethod
    def _read_as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[info.field_name or ""].annotation
        kinds = (annotation, *get_args(annotation))
        if isinstance(value, bool) and bool not in kinds:
            raise ValueError("true and false are not values of this setting")
        if value is None and get_origin(annotation) in (list, dict):
            return [] if get_origin(annotation) is list else {}
        if isinstance(value, str) and Path in kinds and not Path(value).exists():
            # A project written on Windows must run on a Linux build agent.
            return value.replace("\\", "/")
        return value


def _describe(root: type[Settings], fault: Mapping[str, Any], spell: Callable[[str], str]) -> str:
    path = [part for part in fault["loc"] if isinstance(part, str)]
    name = spell(".".join(path))
    if fault["type"] == "extra_forbidden":
        close = get_close_matches(str(fault["loc"][-1]), _names_beside(root, path), n=1)
        return f"{name}: unknown setting" + (f" (did you mean {close[0]}?)" if close else "")
    cause = fault["msg"].removeprefix("Value error, ")
    cause = cause[0].lower() + cause[1:]
    if not isinstance(fault["input"], Mapping):
        cause += f", got {fault['input']!r}"
    return f"{name}: {cause}" if name else cause


def _names_beside(root: type[Settings], path: list[str]) -> list[str]:
    model = root
    for part in path[:-1]:
        if part in model.model_fields:
            annotation = model.model_fields[part].annotation
            for candidate in (annotation, *get_args(annotation)):
                if isinstance(candidate, type) and issubclass(candidate, Settings):
                    model = candidate
    return list(model.model_fields)
