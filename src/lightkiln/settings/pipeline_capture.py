"""The `capture` section of params.yaml."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from lightkiln.settings.capture import CaptureSettings


class CaptureParams(CaptureSettings):
    backend: Literal["embedded", "unity"] = Field("embedded", description="Which renderer draws.")
    also: list[Path] = Field(
        default_factory=list, description="Further weight files, or folders of them, to picture."
    )
