from dataclasses import replace

import numpy as np
import pytest
from support.rooms import grey, two_rooms

from lightkiln.bake import bake as baking
from lightkiln.bake.checkpoint import discard_checkpoint
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer

LIGHTING = LightingSettings(bounces=3)
SETTINGS = BakeSettings(samples=1000, spp=8)


def as_bytes(samples):
    return b"".join(c.tobytes() for c in (*samples.columns().values(), samples.variance))


@pytest.fixture
def interrupted(tmp_path, monkeypatch):
    """A checkpoint of a bake that stopped after three of its ten blocks, and a log of tracing."""
    monkeypatch.setattr(baking, "PATHS_A_BLOCK", 800)
    traced, trace = [], baking.trace_block

    def logged(*arguments):
        traced.append(arguments[-1])
        if len(traced) == 4 and not stopped:
            raise KeyboardInterrupt
        return trace(*arguments)

    monkeypatch.setattr(baking, "trace_block", logged)
    stopped = False
    with pytest.raises(KeyboardInterrupt):
        baking.bake(Tracer(two_rooms()), LIGHTING, SETTINGS, tmp_path / "checkpoint")
    stopped = True
    traced.clear()
    return tmp_path / "checkpoint", traced


@pytest.mark.parametrize("mode", ["surface", "sh"])
def test_shards_join_into_the_whole_bake(mode):
    tracer, settings = Tracer(two_rooms()), SETTINGS.model_copy(update={"mode": mode})
    points = baking.prepared_points(tracer, LIGHTING, settings)
    cuts = [slice(0, 1), slice(1, 333), slice(333, 1000)]
    shards = [baking.trace_block(tracer, points.take(c), LIGHTING, 8, 0, c.start)[0] for c in cuts]
    joined = points.as_planned(np.concatenate(shards))
    assert joined.tobytes() == baking.bake(tracer, LIGHTING, settings).values.tobytes()


def test_a_stopped_bake_resumes_to_the_same_bytes(interrupted):
    folder, traced = interrupted
    resumed = baking.bake(Tracer(two_rooms()), LIGHTING, SETTINGS, folder)
    assert len(traced) == 7
    assert as_bytes(resumed) == as_bytes(baking.bake(Tracer(two_rooms()), LIGHTING, SETTINGS))
    discard_checkpoint(folder)
    assert not folder.exists()


@pytest.mark.parametrize("change", ["material", "bounces", "seed"])
def test_a_checkpoint_of_other_inputs_is_not_used(interrupted, change):
    folder, traced = interrupted
    scene = two_rooms()
    if change == "material":
        scene = replace(scene, materials=(grey(0.59), *scene.materials[1:]))
    lighting = LightingSettings(bounces=4) if change == "bounces" else LIGHTING
    settings = SETTINGS.model_copy(update={"seed": int(change == "seed")})
    baking.bake(Tracer(scene), lighting, settings, folder)
    assert len(traced) == 10


def test_damaged_blocks_are_baked_again(interrupted):
    folder, traced = interrupted
    flipped, cut, _ = sorted(folder.iterdir())
    data = bytearray(flipped.read_bytes())
    data[400] ^= 1
    flipped.write_bytes(data)
    cut.write_bytes(cut.read_bytes()[:300])
    baking.bake(Tracer(two_rooms()), LIGHTING, SETTINGS, folder)
    assert len(traced) == 9
