"""One grid of the current project: what is left to train, and keeping what has been."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from lightkiln import __version__
from lightkiln.errors import LightkilnError
from lightkiln.evaluate.scores import score_weights
from lightkiln.formats.atomic import write_bytes
from lightkiln.formats.digest import file_digest
from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import read_weights
from lightkiln.lineage.origin import describe
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import changes_since_bake
from lightkiln.network.sizing import choose_architecture
from lightkiln.progress import progress, say, warn
from lightkiln.project import layout
from lightkiln.project.datasets import Split, best_truth, training_split
from lightkiln.project.git import find_commit
from lightkiln.project.levels import known_level
from lightkiln.project.sweep_records import OWN, Record, read_records, write_record
from lightkiln.project.validation import valid_params
from lightkiln.settings.sweep import grid_entries
from lightkiln.settings.train import TrainSettings
from lightkiln.sweep.results import write_results

_SPARE_BYTES = 64 << 20


class Sweep:
    """Holds the grid's folder against other sweeps until it is closed.

    Make it in the project's root, and use it in its level's folder.
    """

    def __init__(self, grid: str, steps: int | None = None, level: str = layout.MAIN) -> None:
        self._level = Snapshot(Path.cwd())
        self._level = self._level.of(known_level(level, self._level.levels))
        self._params = valid_params(self._level.declared, level)
        if grid not in self._params.sweep:
            known = ", ".join(self._params.sweep) or "none"
            raise LightkilnError(f"{layout.PARAMS}: sweep.{grid}: no such grid; there are: {known}")
        entries = grid_entries(grid, self._params.sweep[grid], self._params.train)
        changes = {"steps": steps} if steps else {}
        self._entries = {name: entry.model_copy(update=changes) for name, entry in entries.items()}
        self._folder = Path.cwd() / self._level.path(layout.SWEEPS) / grid
        self._failures: dict[str, str] = {}
        self._folder.mkdir(parents=True, exist_ok=True)
        self._lock = FileLock(Path.cwd() / self._level.path(layout.STATE) / f"sweep-{grid}.lock")
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise LightkilnError(f"{self._folder}: another sweep is writing here") from None

    def close(self) -> None:
        self._lock.release()

    @cached_property
    def samples(self) -> Split:
        return training_split()

    def pending(self) -> dict[str, TrainSettings]:
        """Entries with no finished file of these very inputs; refuses if they would not fit."""
        done = {record.name for record in self._finished()}
        pending = {name: entry for name, entry in self._entries.items() if name not in done}
        say(f"{len(self._entries)} entries, {len(done)} of them finished before")
        training = self.samples[0]
        sizes = (
            choose_architecture(entry, training.mode, len(training)) for entry in pending.values()
        )
        needed = sum(architecture.file_bytes for architecture in sizes) + _SPARE_BYTES
        if needed > (free := shutil.disk_usage(self._folder).free):
            raise LightkilnError(
                f"{self._folder}: the sweep needs {needed / 2**20:,.0f} MiB, "
                f"and {free / 2**20:,.0f} MiB are free"
            )
        return pending

    def keep(self, finished: Iterable[tuple[str, Any]], count: int) -> None:
        """Store each entry as it arrives: its file and seconds, or the error that ended it."""
        with progress("sweep", count) as advance:
            for name, outcome in finished:
                if isinstance(outcome, BaseException):
                    self._failures[name] = str(outcome) or type(outcome).__name__
                    warn(f"{name} failed: {self._failures[name]}")
                else:
                    self._store(name, *outcome)
                advance(1)

    def report(self) -> list[dict[str, Any]]:
        """Score afresh, since the reference may be newer than an entry, and write the results."""
        truth, against = best_truth()
        records = self._finished()
        for record in records:
            record.scores.update(_scores(self._folder / record.file_name, truth))
            write_record(self._folder, record)
        rows = write_results(
            self._folder, records, self._failures, against, self._params, self._own(truth)
        )
        say(f"wrote {self._folder / 'index.html'}")
        return rows

    def raise_failures(self) -> None:
        if self._failures:
            name, cause = next(iter(self._failures.items()))
            raise LightkilnError(
                f"{len(self._failures)} of {len(self._entries)} entries failed, "
                f"and the rest are ranked; {name}: {cause}"
            )

    def _store(self, name: str, data: bytes, seconds: float) -> None:
        path, entry = self._folder / f"{name}.bin", self._entries[name]
        write_bytes(path, data)
        settings = entry.model_dump(mode="json")
        md5 = file_digest(path, "md5")
        write_record(
            self._folder,
            Record(name, self._digest(entry), md5, settings, {"seconds": seconds}, self._origin),
        )

    def _own(self, truth: Samples) -> Record | None:
        """The project's own network, as a rival of the entries."""
        if not layout.WEIGHTS.is_file() or changes_since_bake(replace(self._level)):
            warn(
                "the project's own network is stale (something has changed since it was trained), "
                "so it is not ranked; run `lightkiln repro`"
            )
            return None
        settings, md5 = (
            self._params.train.model_dump(mode="json"),
            file_digest(layout.WEIGHTS, "md5"),
        )
        return Record(OWN, "", md5, settings, _scores(layout.WEIGHTS, truth), {})

    def _finished(self) -> list[Record]:
        return [
            record
            for record in read_records(self._folder)
            if record.name in self._entries
            and record.inputs == self._digest(self._entries[record.name])
            and (self._folder / record.file_name).is_file()
            and file_digest(self._folder / record.file_name, "md5") == record.md5
        ]

    def _digest(self, entry: TrainSettings) -> str:
        return hashlib.sha256((self._upstream + entry.model_dump_json()).encode()).hexdigest()

    @cached_property
    def _upstream(self) -> str:
        data = [file_digest(path) for path in (layout.BAKE, layout.SMOOTHED, layout.JITTERED)]
        code = json.loads((layout.INPUTS / "train.json").read_bytes())
        return json.dumps([data, code, self._params.split.model_dump()])

    @cached_property
    def _origin(self) -> dict[str, Any]:
        origin = describe(replace(self._level))
        subject = "a sweep, run in the working tree of this commit"
        return origin | {
            "commit": find_commit(Path.cwd(), "HEAD"),
            "subject": subject,
            "lightkiln": __version__,
            "metrics": {},
        }


def _scores(file: Path, truth: Samples) -> dict[str, float]:
    weights = read_weights(file)
    size = {"bytes": weights.architecture.file_bytes, "parameters": weights.architecture.parameters}
    return score_weights(weights, truth) | size
