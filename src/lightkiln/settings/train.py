"""Which network is trained, and how."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from lightkiln.settings.base import Seed, Settings

Preset = Literal["tp-small", "tp-medium", "tp-large", "hash-small", "hash-medium", "hash-large"]
Backend = Literal["auto", "fused", "torch", "tcnn"]
HIDDEN_WIDTHS = (32, 64, 128)


class TrainSettings(Settings):
    """`preset`, `max_mb` or a cheap `shader` decides the architecture; else its own options do."""

    preset: Preset | None = Field(
        None,
        description="Trains a ready-made kind of network, in place of `encoding` and its "
        "settings. The names that start with `tp` are tri-planes.",
    )
    max_mb: float | None = Field(
        None,
        ge=0.01,
        le=4096,
        description="Picks the best network whose file is at most this many MiB, in place of "
        "`encoding` and its settings.",
    )

    shader: Literal["full", "cheap"] = Field(
        "full",
        description="`cheap` trains a small network that takes a GPU about a sixth of the work "
        "and is a little less accurate. It fits `max_mb`, or else 1 MiB.",
    )

    encoding: Literal["hash", "triplane", "frequency"] = Field(
        "hash",
        description="How the network stores detail about each place: in a `hash` grid, in three "
        "planes (`triplane`), or in its neurons alone (`frequency`).",
    )
    hidden_dim: int = Field(
        64,
        description="The number of neurons in each hidden (inner) layer of the network: 32, 64 or "
        "128.",
    )
    hidden_layers: int = Field(
        2, ge=2, le=4, description="The number of hidden layers, from 2 to 4."
    )
    n_levels: int = Field(
        16, ge=1, le=32, description="The number of levels of detail in a hash grid."
    )
    log2_hashmap_size: int = Field(
        19,
        ge=4,
        le=24,
        description="Sets how much each level of a hash grid can store: 2 to this power entries. "
        "Adding 1 can double the file's size.",
    )
    base_resolution: int = Field(
        16,
        ge=1,
        le=65536,
        description="The number of cells along a side of a hash grid's coarsest level.",
    )
    max_resolution: int = Field(
        2048,
        ge=1,
        le=65536,
        description="The number of cells along a side of a hash grid's finest level.",
    )
    plane_res: int = Field(
        128,
        ge=2,
        le=4096,
        description="The number of texels along a side of each plane of a tri-plane.",
    )
    features_per_plane: int = Field(
        16, ge=1, le=64, description="How many values each texel of a tri-plane stores."
    )
    n_frequencies: int = Field(
        10,
        ge=0,
        le=20,
        description="The number of waves, each twice as fine as the last, with which the "
        "`frequency` encoding describes a position.",
    )
    include_identity: bool = Field(
        False,
        description="With the `frequency` encoding, gives the network the plain position as well "
        "as the waves.",
    )

    steps: int = Field(
        5000,
        ge=1,
        le=10_000_000,
        description="The most training steps to take. Training ends sooner if nothing improves.",
    )
    batch_size: int = Field(
        65536, ge=1, le=1 << 22, description="The most samples that one step learns from."
    )
    lr_encoding: float = Field(
        0.01, gt=0, le=1e30, description="Scales how fast the grid or planes learn."
    )
    lr_network: float = Field(
        0.001, gt=0, le=1e30, description="Scales how fast the neurons learn."
    )
    backend: Backend = Field(
        "auto",
        description="What does the training. `fused` uses the CPU. `torch` uses PyTorch, on an "
        "NVIDIA or Apple GPU where there is one. `tcnn` uses tiny-cuda-nn. `auto` "
        "picks the fastest that this machine has.",
    )
    seed: Seed = Field(
        0, description="Chooses the random numbers. The same seed gives the same file."
    )

    @field_validator("hidden_dim")
    @classmethod
    def _width_is_supported(cls, width: int) -> int:
        if width not in HIDDEN_WIDTHS:
            raise ValueError("must be 32, 64 or 128")
        return width

    @model_validator(mode="after")
    def _architecture_is_sound(self) -> Self:
        if self.preset is not None and self.max_mb is not None:
            raise ValueError("preset and max_mb each choose the network; give only one")
        if self.preset is not None and self.shader == "cheap":
            raise ValueError("preset and a cheap shader each decide the network; give only one")
        if self.decider:
            return self
        if self.encoding == "hash" and self.base_resolution > self.max_resolution:
            raise ValueError(
                f"base_resolution ({self.base_resolution}) must not exceed "
                f"max_resolution ({self.max_resolution})"
            )
        if self.encoding == "frequency" and not (self.n_frequencies or self.include_identity):
            raise ValueError(
                "with n_frequencies 0 the network is told nothing of position; raise it, or turn "
                "on include_identity"
            )
        return self

    @property
    def decider(self) -> str | None:
        """The setting that chooses the whole architecture, if one does."""
        given = {"preset": self.preset, "max_mb": self.max_mb, "shader": self.shader == "cheap"}
        return next((name for name, value in given.items() if value), None)

    def overridden_options(self) -> list[str]:
        """Architecture options moved from their defaults that `decider` overrides."""
        if not self.decider:
            return []
        names, fields = list(TrainSettings.model_fields), TrainSettings.model_fields
        options = names[names.index("encoding") : names.index("steps")]
        return [name for name in options if getattr(self, name) != fields[name].default]
