from lightkiln.cli.level_option import LevelOption, of_level
from lightkiln.cli.options import with_settings
from lightkiln.settings.flow import ClusterSettings


@with_settings
def command(cluster: ClusterSettings, level: LevelOption = None) -> None:
    """Run the bake stage in shards on Dask workers; `lightkiln repro` then carries on from it."""
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    root = project_root()
    run_flow(root, "sharded_bake", cluster=cluster, **of_level(root, level))
