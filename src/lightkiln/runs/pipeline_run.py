"""One run of the pipeline flow, in the steps that flows/pipeline.py takes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from prefect.artifacts import create_table_artifact
from prefect.runtime import flow_run

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.status import recorded_status
from lightkiln.project.git import find_commit
from lightkiln.runs import record as results
from lightkiln.runs.checkout import own_checkout
from lightkiln.runs.every_level import Outcome, by_level
from lightkiln.runs.tasks import bake_levels, dvc, publish
from lightkiln.settings.flow import ClusterSettings, RunSettings


class Run:
    def __init__(self, root: Path, source: Snapshot | None, settings: RunSettings) -> None:
        self.root = root
        """The folder that is baked: the project itself, or a checkout of the revision."""
        self._source, self._settings = source, settings
        self._outcome = Outcome([])
        self._regressions: dict[str, str] = {}
        self._commit: str | None = None

    def bake(self, cluster: ClusterSettings | None = None) -> None:
        """Bring every level up to date; with `cluster`, the added ones on Dask workers."""
        self._outcome = bake_levels(self.root, cluster, self._settings.remote)

    def judge(self) -> None:
        """Hold each level to the settings' limits on its error."""
        has_commits = find_commit(self.root, "HEAD")
        committed = Snapshot.at(self.root, "HEAD" if has_commits else "workspace")
        for name in self._outcome.levels:
            if name not in self._outcome.faults:
                good = results.last_good(self._source.of(name)) if self._source else committed
                result = Snapshot(self.root).of(name)
                if fault := results.regression(result, good.of(name), self._settings):
                    self._regressions[name] = f"quality regressed: {fault}"

    def record(self) -> str | None:
        """Commit a revision's results to the scheduled branch; returns the commit."""
        verdicts = dict.fromkeys(self._outcome.levels, results.PASSED)
        verdicts |= dict.fromkeys(self._regressions, results.REGRESSED)
        verdicts |= dict.fromkeys(self._outcome.faults, results.FAILED)
        if self._source and set(verdicts.values()) != {results.FAILED}:
            self._commit = results.record(self.root, self._source, not self._faults, verdicts)
        return self._commit

    def publish(self) -> None:
        """Show levels, metrics, versions and pictures on the run's page in Prefect."""
        publish(self.root, self._outcome.stages, self._commit)
        faults, project = self._faults, Snapshot(self.root)
        statuses = (
            recorded_status(project.of(n), "failed" if n in faults else "fresh", faults.get(n, ""))
            for n in self._outcome.levels
        )
        shown = ("level", "state", "relative_l1", "mean_point_error", "bytes", "why")
        rows = [{name: asdict(status)[name] for name in shown} for status in statuses]
        create_table_artifact(rows, key="lightkiln-levels")

    def push(self) -> None:
        """The files go first, so that nobody fetches a commit whose files are missing."""
        settings = self._settings
        if settings.pushes:
            dvc(self.root, "push", *([f"--remote={settings.remote}"] if settings.remote else []))
        if settings.sync and self._commit:
            results.push_branch(self.root)

    def raise_faults(self) -> None:
        """Fail the flow if any level failed or regressed."""
        if self._faults:
            raise LightkilnError(by_level(self._faults, self._outcome.levels))

    @property
    def _faults(self) -> dict[str, str]:
        return self._outcome.faults | self._regressions


@contextmanager
def open_run(
    project: str | Path, revision: str | None = None, settings: RunSettings | None = None
) -> Iterator[Run]:
    """A run in the working tree, or on `revision` in a checkout of its own.

    Raises `RunNotNeeded` if another run of a revision is under way.
    """
    root, settings = Path(project).resolve(), settings or RunSettings()
    results.check_remote(root, settings)
    if settings.sync:
        results.fetch_branches(root)
    if revision is None:
        yield Run(root, None, settings)
        return
    source = Snapshot.at(root, revision)
    with own_checkout(source, due=flow_run.scheduled_start_time) as checkout:
        yield Run(checkout, source, settings)
