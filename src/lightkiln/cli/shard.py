from lightkiln.cli.level_option import LevelOption, of_level
from lightkiln.cli.options import with_settings
from lightkiln.settings.flow import ClusterSettings


@with_settings
def command(cluster: ClusterSettings, level: LevelOption = None) -> None:
    """Share the work of one bake among several processes or machines.

    The bake's points are split into parts, called shards, and a tool called Dask hands them out to
    worker processes. Afterwards, run `lightkiln repro` to train on the finished bake.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    root = project_root()
    run_flow(root, "sharded_bake", cluster=cluster, **of_level(root, level))
