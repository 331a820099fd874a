import numpy as np
from scipy.stats import chisquare
from support.rooms import floor, grey, scene_of

from lightkiln.level.surfaces import Surfaces
from lightkiln.maths.box import Box


def test_a_small_region_of_a_huge_ground_gets_its_points_evenly_and_by_area():
    scene = scene_of((floor(1000), grey(0.5)), (floor(2, height=1), grey(0.5)))
    region = Box.of((-3, 0, -4), (7, 3, 6))
    positions, normals, _ = Surfaces(scene, region).draw(100_000, np.random.default_rng(0))
    inside = positions[region.contains(positions)]
    assert len(inside) > 10_000
    assert (normals[:, 1] == 1).all()
    ground = inside[inside[:, 1] < 0.5]
    assert abs(len(ground) / len(inside) - 100 / 116) < 0.01
    counts = np.histogram2d(ground[:, 0], ground[:, 2], 5, [(-3, 7), (-4, 6)])[0]
    assert chisquare(counts.ravel()).pvalue > 0.001
