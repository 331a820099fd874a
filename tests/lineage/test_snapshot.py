from lightkiln.lineage.snapshot import Snapshot

LOCK = """
stages:
  bake: {params: {params.yaml: {scene: {bounces: 2}}}}
  capture: {params: {params.yaml: {scene: {bounces: 8}, capture: {width: 64}}}}
"""


def test_a_stage_that_was_not_rerun_does_not_hide_what_the_bake_used(tmp_path):
    (tmp_path / "dvc.lock").write_text(LOCK)
    assert Snapshot(tmp_path).parameters == {"scene.bounces": 2, "capture.width": 64}
