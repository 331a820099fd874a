"""A job under `deliver` in params.yaml."""

from pathlib import Path

from pydantic import Field

from lightkiln.settings.base import Settings

DEFAULT_FOLDER = "Assets/Lightkiln"


class DeliverSettings(Settings):
    project: Path = Field(description="The Unity project that gets every level's weights.")
    folder: str = Field(DEFAULT_FOLDER, description="Where in that project the files go.")
