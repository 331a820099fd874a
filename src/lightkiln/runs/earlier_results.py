"""Taking a level's recorded results from another commit: for a scheduled run, or to adopt them."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.lineage.revisions import scheduled_tips
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import changes_since_run
from lightkiln.project import layout
from lightkiln.project.git import git

RESULTS = (layout.LOCK, layout.METRICS, layout.INPUTS)
"""What git keeps of a run."""


def start_from_earlier_results(root: Path) -> None:
    """In a fresh checkout, give each level the last scheduled results if less is then left to do.

    The commit being baked often records an older bake than last night's.
    """
    checkout = Snapshot(root)
    for tip in (Snapshot.at(root, commit) for commit in scheduled_tips(root)):
        for name in checkout.levels:
            ours, theirs = Snapshot(root).of(name), tip.of(name)
            if theirs.read(layout.LOCK) not in (None, ours.read(layout.LOCK)):
                with suppress(LightkilnError):  # `check` will report a level's bad settings.
                    if _work_left(theirs, checkout) <= _work_left(ours, checkout):
                        take_results(theirs)


def take_results(level: Snapshot) -> None:
    """Write a commit's lock file, metrics and inputs/ into the working tree."""
    wanted = [level.path(path).as_posix() for path in RESULTS]
    summaries = (layout.METRICS / layout.LEVELS).as_posix()
    wanted += [f"{summaries}/{level.level}.json"]
    held = git(level.root, "ls-tree", "--name-only", str(level.commit), "--", *wanted).split()
    # These summarise the other levels, each of which is taken, or not, by itself.
    others = [f":(exclude){summaries}"] * (level.level == layout.MAIN)
    git(level.root, "restore", f"--source={level.commit}", "--", *held, *others)


def _work_left(record: Snapshot, sources: Snapshot) -> tuple[bool, bool, int]:
    baking = ["bake"] if "bake" in record.stages else []
    return (
        not baking or bool(changes_since_run(record, baking, sources)),
        record.hash_of(layout.WEIGHTS) is None,
        len(changes_since_run(record, list(own_stages_of(record)), sources)),
    )


def own_stages_of(record: Snapshot) -> dict[str, Any]:
    """The project's lock file also has stages that are no part of `main`."""
    shared = ("check", "level", "deliver")
    return {name: s for name, s in record.stages.items() if name.partition("@")[0] not in shared}
