"""The `capture` section of params.yaml."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from lightkiln.settings.capture import CaptureSettings


class CaptureParams(CaptureSettings):
    backend: Literal["embedded", "unity"] = Field(
        "embedded",
        description="`embedded` draws the screenshots on the CPU, without Unity. `unity` draws "
        "them in the Editor.",
    )
    also: list[Path] = Field(
        default_factory=list,
        description="More weight files, or folders of them, to take screenshots with.",
    )
