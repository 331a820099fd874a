"""The `scene` section of params.yaml."""

from pathlib import Path

from pydantic import Field

from lightkiln.settings.lighting import LightingSettings


class SceneParams(LightingSettings):
    path: Path | None = Field(None, description="A glTF, GLB, OBJ or .unity scene.")

    @property
    def is_unity(self) -> bool:
        return self.path is not None and self.path.suffix.lower() == ".unity"
