"""Making a scheduled run's results those of the working tree."""

from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import changes_since_bake, in_words
from lightkiln.progress import say
from lightkiln.project import layout
from lightkiln.project.dvc_library import read_config
from lightkiln.project.git import git
from lightkiln.runs.earlier_results import own_stages_of, take_results
from lightkiln.runs.record import PASSED, verdict_on
from lightkiln.runs.stages import prepare, run_dvc, run_in_order, target


def adopt(source: Snapshot, levels: list[str], force: bool) -> None:
    """A level that cannot be adopted is left as it was, and does not stop the others."""
    root, adopted, refused = source.root, [], []
    if source.commit is None:
        raise LightkilnError(
            "workspace: give a revision to adopt results from, such as lightkiln/scheduled"
        )
    for level in map(source.of, levels):
        if fault := _why_not(level, force):
            refused.append(f"level {level.level} was not adopted: {fault}")
        elif own_stages_of(level) != own_stages_of(Snapshot(root).of(level.level)):
            adopted.append(level)
    for level in adopted:
        take_results(level)
        say(f"adopted level {level.level} from {source.name}")
    if adopted:
        _fetch_files(root, [level.level for level in adopted])
        say("commit the changed files to keep these results")
    elif not refused:
        say(f"your project has the results of {source.name} already")
    if refused:
        raise LightkilnError("\n".join(refused))


def _why_not(level: Snapshot, force: bool) -> str | None:
    if changes := changes_since_bake(level, Snapshot(level.root)):
        return (
            f"it was not baked from the scene and settings that you have now: {in_words(changes)}"
        )
    if force:
        return None
    if (verdict := verdict_on(level)) not in (None, PASSED):
        return f"that run {verdict}; --force adopts it all the same"
    here = Snapshot(level.root).of(level.level)
    lock = level.path(layout.LOCK).as_posix()
    differs = here.hash_of(layout.WEIGHTS) not in (None, level.hash_of(layout.WEIGHTS))
    if differs and git(level.root, "status", "--porcelain", "--", lock):
        return f"{lock} records a bake that is not committed; --force replaces it"
    return None


def _fetch_files(root: Path, levels: list[str]) -> None:
    prepare(root)
    verb = "pull" if read_config(root)["core"].get("remote") else "checkout"
    try:
        run_dvc(root, [verb, *(target("", level) for level in levels)], lambda _: None)
    except LightkilnError as error:
        raise LightkilnError(
            f"the results are adopted, but `dvc {verb}` could not bring their files: {error}. "
            "Run `lightkiln push` in the clone that baked them, then `dvc pull` here"
        ) from None
    if summaries := [target(f"level@{name}") for name in levels if name != layout.MAIN]:
        run_in_order(root, summaries, lambda _: None)
