import numpy as np
import pytest

from lightkiln.maths.measures import energy_ratio, relative_l1


@pytest.mark.parametrize(("mode", "spp", "first"), [("surface", 16384, 6), ("sh", 32768, 3)])
def test_bakes_match_mitsubas_converged_values(cli, shared, tmp_path, mode, spp, first):
    points, baked = shared / "reference" / f"sponza-{mode}.csv", tmp_path / "baked.csv"
    options = ("--mode", mode, "--spp", spp, "--sky", "0.6,0.8,1.2", "--points", points)
    assert cli("bake", shared / "scenes" / "sponza.glb", "-o", baked, *options).returncode == 0
    got, reference = (np.loadtxt(path, delimiter=",", skiprows=1) for path in (baked, points))
    assert got[:, :3] == pytest.approx(reference[:, :3], abs=1e-5)
    figures = (
        relative_l1(got[:, first:], reference[:, first:]),
        energy_ratio(got[:, first:], reference[:, first:]),
    )
    print(mode, "relative L1 {:.4f}, energy ratio {:.4f}".format(*figures))
    assert figures[0] < 0.03
    assert figures[1] == pytest.approx(1, abs=0.01)
