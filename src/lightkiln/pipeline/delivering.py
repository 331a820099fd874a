"""The `deliver` stages."""

from pathlib import Path

from lightkiln.lineage.delivery import deliver
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.project.params import read_section
from lightkiln.settings.deliver import DeliverSettings


def deliver_job(job: str) -> None:
    """Put every level's weights into the Unity project of a job under `deliver`."""
    settings, project = read_section(f"deliver.{job}", DeliverSettings), Snapshot(Path.cwd())
    deliver(project, project.levels, settings.project, settings.folder)
