"""Telling a volume bake from a surface bake, whose files have the same columns."""

import numpy as np

from lightkiln.formats.samples import Samples

_ASKED, _NEIGHBOURS, _MOST_SEARCHED = 2048, 12, 1 << 18
_SHARE_IN_THE_AIR = 0.1


def covers_the_air(samples: Samples) -> bool:
    """Whether many samples are off the surfaces, facing every way.

    Only Parquet records the mode. Otherwise it shows in the normals: on a wall, in a corner or
    on both sides of a sheet, neighbours share a few directions, and in the air they share none.
    """
    if "mode" in samples.provenance and not samples.provenance.get("given_points"):
        return bool(samples.provenance["mode"] == "volume")
    if samples.normals is None or len(samples) < 8 * _NEIGHBOURS:
        return False
    from scipy.spatial import KDTree

    samples = samples.take(slice(None, None, -(-len(samples) // _MOST_SEARCHED)))
    assert samples.normals is not None
    asked = samples.positions[:: -(-len(samples) // _ASKED)]
    near = samples.normals[KDTree(samples.positions).query(asked, _NEIGHBOURS)[1]]
    spread = np.linalg.eigvalsh(near.transpose(0, 2, 1) @ near / _NEIGHBOURS)[:, 0]
    every_way = (spread > 0.15) & (np.linalg.norm(near.mean(axis=1), axis=1) < 0.3)
    return bool(every_way.mean() > _SHARE_IN_THE_AIR)
