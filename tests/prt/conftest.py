import numpy as np
import pytest
from support.rooms import floor, grey, quad, scene_of, solid, uniform_sky

from lightkiln.maths.vectors import unit
from lightkiln.prt.bake import bake_transfer
from lightkiln.scene.model import Light, Material
from lightkiln.settings.prt import PrtSettings
from lightkiln.trace.tracer import Tracer


@pytest.fixture(scope="session")
def court():
    """Ground, a red wall, a block and a canopy, with one light of every kind."""
    aim = tuple(unit(np.array([0.2, -1, 0.1])))
    scene = scene_of(
        (floor(4), grey(0.6)),
        (solid((-3, 0, -3), (-2.7, 3, 3)), Material(base_colour=(0.8, 0.2, 0.1))),
        (solid((0.8, 0, 0.8), (2.9, 2.2, 2.9)), grey(0.5)),
        (solid((-2.7, 2.6, -3), (0, 2.8, 0)), grey(0.7)),
        (quad((-1.5, 2.5, -1.5), (0.2, 0, 0), (0, 0, 0.2)), grey(0.0, glow=5.0)),
        lights=(
            Light("point", (3, 2, 1), (-1, 1.5, -2), range=9),
            Light("directional", (6, 5, 4), direction=tuple(unit(np.array([-0.4, -1, 0.2])))),
            Light("spot", (4, 8, 12), (2, 2.5, -2), aim, cos_inner=0.9, cos_outer=0.6),
        ),
    )
    return Tracer(scene, uniform_sky(0.3, 0.4, 0.6))


@pytest.fixture(scope="session")
def transfer(court):
    return bake_transfer(court, PrtSettings(spacing=0.8, correction_samples=32))
