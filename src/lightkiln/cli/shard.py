from lightkiln.cli.options import with_settings
from lightkiln.settings.flow import ClusterSettings


@with_settings
def command(cluster: ClusterSettings) -> None:
    """Run the bake stage in shards on Dask workers; `dvc repro` then carries on from it."""
    from lightkiln.project.layout import project_root
    from lightkiln.runs.server import run_flow

    run_flow(project_root(), "sharded_bake", cluster=cluster)
