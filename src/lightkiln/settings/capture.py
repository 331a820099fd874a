"""How screenshots are taken and what they are compared with."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from lightkiln.settings.base import Point, Settings

DebugView = Literal["depth", "raw", "hidden", "unclamped", "position"]

# The settings that path-traced references depend on; changing another does not retrace them.
REFERENCE_SETTINGS = (
    "cameras",
    "views",
    "width",
    "height",
    "antialias",
    "spheres",
    "reference_spp",
    "reference_blur",
    "denoiser",
)


class SavedView(Settings):
    """A camera that is kept in params.yaml, not in the scene's file."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: str = Field(min_length=1, description="What its pictures are called.")
    position: Point = Field(description="Where the camera is.")
    look_at: Point = Field(description="A point in the middle of the picture.")
    fov: float = Field(60, gt=0, lt=180, description="The vertical field of view, in degrees.")

    @model_validator(mode="before")
    @classmethod
    def _from_one_line(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        name, *numbers = value.rsplit(",", 7)
        if len(numbers) != 7:
            raise ValueError("expected a name, X,Y,Z of the camera, X,Y,Z to look at, and degrees")
        return {"name": name, "position": numbers[:3], "look_at": numbers[3:6], "fov": numbers[6]}

    @model_validator(mode="after")
    def _looks_somewhere(self) -> Self:
        if self.position == self.look_at:
            raise ValueError(f"{self.name}: look_at must differ from position")
        return self


SavedViews = Annotated[
    list[SavedView],
    Field(
        description="More cameras, as `lightkiln view` saves them. Each has a name, a position, a "
        "point to look at (look_at) and a vertical field of view in degrees (fov). As an option: "
        "NAME,X,Y,Z,X,Y,Z,DEGREES; may be repeated.",
        json_schema_extra={"flags": ["--view"]},
    ),
]


class CaptureSettings(Settings):
    cameras: list[str] = Field(
        [],
        description="Uses only the camera of this name. Give as many as you like.",
        json_schema_extra={"flags": ["--camera"]},
    )
    views: SavedViews = Field([])
    width: int = Field(960, ge=16, le=8192, description="The width of each picture, in pixels.")
    height: int | None = Field(
        None,
        ge=16,
        le=8192,
        description="The height of each picture, in pixels. Without it, the picture has the "
        "camera's own shape, or else 16:9.",
    )
    antialias: int = Field(
        6,
        ge=1,
        le=64,
        description="The number of camera rays for each pixel. More give smoother edges.",
    )
    spheres: int = Field(
        0,
        ge=0,
        le=16,
        description="The number of test spheres to float in each view, lit as moving objects "
        "would be.",
    )
    exposure: float | None = Field(
        None,
        ge=-60,
        le=60,
        description="The exposure in stops: each 1 doubles the brightness. Without it, each view "
        "is exposed automatically.",
    )
    reference_spp: int = Field(
        12,
        ge=0,
        le=1 << 20,
        description="The number of light paths for each pixel of the reference, which is the "
        "path-traced picture that a screenshot is compared with. 0 makes no reference.",
    )
    denoiser: Literal["oidn", "blur"] = Field(
        "oidn",
        description="What removes the noise from the reference: `oidn` is Open Image Denoise, and "
        "`blur` is a simple blur.",
    )
    reference_blur: int = Field(
        4,
        ge=0,
        le=16,
        description="The blur's radius in pixels. 0 turns off either denoiser, and leaves the "
        "reference as it was traced, with its noise.",
    )
    debug: list[DebugView] = Field(
        [],
        description="Adds a picture for finding faults. `depth` shows distance from the camera, "
        "and `position` the place that the network is given. `raw` and `hidden` show the "
        "network's last layer and the one before it. `unclamped` marks negative light in magenta. "
        "Give as many as you like.",
    )
