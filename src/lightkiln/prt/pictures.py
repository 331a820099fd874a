"""A time-of-day strip: traced direct light, and everything else from the relit probes."""

from functools import partial
from pathlib import Path

import numpy as np

from lightkiln.formats.images import write_png
from lightkiln.prt.daylight import at_hour
from lightkiln.prt.lighting import lighting_of
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import irradiance_at
from lightkiln.prt.transfer_file import describe_transfer
from lightkiln.render.cameras import cameras_for
from lightkiln.render.names import safe_names
from lightkiln.render.panels import side_by_side
from lightkiln.render.tonemap import auto_exposure, tonemap
from lightkiln.render.view import trace_view
from lightkiln.report.page import Figure, Page, Picture
from lightkiln.trace.tracer import Tracer

_HOURS = (7, 9, 12, 15, 17)
_WIDTH = 288
_MOST_CAMERAS = 4


def write_pictures(folder: Path, name: str, tracer: Tracer, relighter: Relighter) -> None:
    """`CAMERA.day.png` for each camera, and `index.html`."""
    transfer = relighter.transfer
    cameras = cameras_for(tracer, "unity" if transfer.unity_axes else "source")[:_MOST_CAMERAS]
    day = []
    for hour in _HOURS:
        lit = at_hour(tracer, hour, mirrored=transfer.unity_axes)
        coefficients = relighter.converge(lighting_of(lit.scene.lights, lit.sky))
        day.append((lit, partial(irradiance_at, transfer, coefficients)))

    page = Page("Time of day", name)
    counts = describe_transfer(transfer).items()
    page.figures([Figure(what.replace("_", " ").capitalize(), f"{n:,}") for what, n in counts])
    stems = safe_names([camera.name for camera in cameras], "camera")
    for camera, stem in zip(cameras, stems, strict=True):
        whole, relit = [], []
        for lit, irradiance in day:
            view = trace_view(lit, camera, _WIDTH)
            relit.append(view.reflect(view.evaluate(irradiance)))
            whole.append(view.compose(relit[-1]))
        exposure = auto_exposure(np.stack(whole))
        panels = [
            (f"{hour:02}:00{suffix}", tonemap(picture, exposure))
            for suffix, pictures in (("", whole), (", probes alone", relit))
            for hour, picture in zip(_HOURS, pictures, strict=True)
        ]
        strip = side_by_side(panels, columns=len(_HOURS))
        write_png(folder / f"{stem}.day.png", strip)
        page.image(Picture(strip, camera.name))
    page.write(folder / "index.html")
