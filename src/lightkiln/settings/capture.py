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
        description="Use only the camera of this name; may be repeated.",
        json_schema_extra={"flags": ["--camera"]},
    )
    views: SavedViews = Field([])
    width: int = Field(960, ge=16, le=8192, description="Picture width in pixels.")
    height: int | None = Field(
        None, ge=16, le=8192, description="Picture height; by default from the camera, else 16:9."
    )
    antialias: int = Field(6, ge=1, le=64, description="Camera rays a pixel.")
    spheres: int = Field(
        0, ge=0, le=16, description="Test spheres in the air of each view, lit as moving objects."
    )
    exposure: float | None = Field(
        None, ge=-60, le=60, description="Scale radiance by 2 to this power; by default metered."
    )
    reference_spp: int = Field(
        12, ge=0, le=1 << 20, description="Paths a pixel in the reference; 0 for no reference."
    )
    denoiser: Literal["oidn", "blur"] = Field(
        "oidn", description="What cleans the reference: Open Image Denoise, or a blur."
    )
    reference_blur: int = Field(
        4,
        ge=0,
        le=16,
        description="The blur's radius in pixels. With either denoiser, 0 leaves the reference "
        "as it was traced: unbiased and noisy.",
    )
    debug: list[DebugView] = Field(
        [], description="Add a view: depth, raw, hidden, unclamped or position; may be repeated."
    )
