"""What the flows stand on: running DVC stages, a checkout of their own, Prefect and Dask."""
