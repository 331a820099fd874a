"""The whole of params.yaml."""

from typing import Annotated, Any

from pydantic import Field, StringConstraints

from lightkiln.settings.bake import BakeParams
from lightkiln.settings.base import Settings
from lightkiln.settings.deliver import DeliverSettings
from lightkiln.settings.envmap import EnvmapSettings
from lightkiln.settings.evaluate import BaselineSettings, ReferenceSettings
from lightkiln.settings.pipeline_capture import CaptureParams
from lightkiln.settings.place import PlaceSettings
from lightkiln.settings.prepare import JitterSettings, SmoothSettings, SplitSettings
from lightkiln.settings.prt import PrtSettings
from lightkiln.settings.scene import SceneParams
from lightkiln.settings.sweep import Grid
from lightkiln.settings.train import TrainSettings
from lightkiln.settings.unity import UnitySettings

# A name becomes part of a command and of a path.
Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]{0,63}$")]


class Params(Settings):
    scene: SceneParams
    bake: BakeParams
    split: SplitSettings
    smooth: SmoothSettings
    jitter: JitterSettings
    train: TrainSettings
    reference: ReferenceSettings
    baseline: BaselineSettings
    capture: CaptureParams
    unity: UnitySettings = Field(default_factory=UnitySettings)
    sweep: dict[Name, Grid] = Field(default_factory=dict)
    place: dict[Name, PlaceSettings]
    prt: dict[Name, PrtSettings]
    envmap: dict[Name, EnvmapSettings]
    deliver: dict[Name, DeliverSettings] = Field(default_factory=dict)
    levels: dict[str, Any] = Field(
        default_factory=dict,
        description="Added levels by name. Each has the sections above, with only the settings "
        "in which it differs from the project.",
    )
    custom: dict[str, Any] = Field(
        default_factory=dict, description="Settings of your own stages. They are not checked."
    )
