"""The `prt` stages."""

from pathlib import Path
from typing import Any

from lightkiln.formats.sample_files import write_samples
from lightkiln.progress import say
from lightkiln.project.params import read_scene, read_section
from lightkiln.prt.bake import bake_transfer
from lightkiln.prt.lighting import lighting_of
from lightkiln.prt.pictures import write_pictures
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import probe_samples
from lightkiln.prt.score import score_day
from lightkiln.prt.transfer_file import describe_transfer, write_transfer
from lightkiln.settings.prt import PrtSettings
from lightkiln.trace.setup import open_tracer


def bake_relighting(job: str, folder: Path) -> dict[str, Any]:
    """Write the transfer and pictures of a job under `prt` into `folder`; returns its metrics."""
    settings = read_section(f"prt.{job}", PrtSettings)
    path, lighting = read_scene()
    tracer = open_tracer(path, lighting, needs_light=False)
    transfer = bake_transfer(tracer, settings, unity_axes=lighting.axes == "unity")
    write_transfer(file := folder / "transfer.bytes", transfer)

    relighter = Relighter(transfer)
    coefficients = relighter.converge(lighting_of(tracer.scene.lights, tracer.sky))
    write_samples(folder / "probes.bin", probe_samples(transfer, coefficients))
    scores = score_day(tracer, relighter, settings.bounds)
    for hour, places in scores.items():
        errors = (f"{place} {score['relative_l1']:.1%}" for place, score in places.items())
        say(f"{hour}, relative L1: {', '.join(errors)}")
    write_pictures(folder, path.name, tracer, relighter)
    return {"bytes": file.stat().st_size, **describe_transfer(transfer), **scores}
