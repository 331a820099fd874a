"""The `place` stages."""

from pathlib import Path
from typing import Any

from lightkiln.pipeline.scene import open_scene
from lightkiln.probes.outputs import SUFFIXES, write_placement
from lightkiln.probes.place import place
from lightkiln.project.params import read_section
from lightkiln.settings.place import PlaceSettings


def place_probes(job: str, folder: Path) -> dict[str, Any]:
    """Write the probes of a job under `place` into `folder`; returns its metrics."""
    settings = read_section(f"place.{job}", PlaceSettings)
    tracer, lighting = open_scene()
    placement = place(tracer, lighting, settings)
    for suffix in SUFFIXES:
        write_placement(folder / f"probes{suffix}", placement, tracer.scene, lighting.axes)
    return placement.metrics()
