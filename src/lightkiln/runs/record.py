"""Recording scheduled results on a branch of their own, and holding them to a quality limit."""

from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.project.git import find_commit, git, try_git
from lightkiln.settings.flow import RunSettings

BRANCH = "lightkiln/scheduled"
_REF = f"refs/heads/{BRANCH}"
_PASSED, _REGRESSED = "Quality: passed", "Quality: regressed"
_ERROR, _POINT_ERROR = "quality.relative_l1", "quality.mean_point_error"
_IDENTITY = {
    f"GIT_{role}_{field}": value
    for role in ("AUTHOR", "COMMITTER")
    for field, value in (("NAME", "lightkiln"), ("EMAIL", "lightkiln@localhost"))
}


def last_good(source: Snapshot) -> Snapshot:
    """The newest scheduled run that passed; before there is one, the source's own record."""
    found = try_git(
        source.root, "log", "-1", "--first-parent", "--format=%H", f"--grep=^{_PASSED}$", _REF, "--"
    )
    return Snapshot.at(source.root, found.decode().strip()) if found else source


def regression(result: Snapshot, good: Snapshot, limits: RunSettings) -> str | None:
    """What is wrong with the result's quality, if anything."""
    if _ERROR not in result.metrics:
        return "the run has no metrics/quality.json to judge it by"
    gates = (
        ("relative L1", _ERROR, limits.max_error, limits.max_regression),
        ("mean point error", _POINT_ERROR, limits.max_point_error, limits.max_point_regression),
    )
    faults = []
    for name, metric, most, most_rise in gates:
        if (error := result.metrics.get(metric)) is None:
            continue
        before = good.metrics.get(metric, error)
        if most is not None and error > most:
            faults.append(f"{name} is {error:.2%}, above the limit of {most:.2%}")
        elif most_rise is not None and error > before + most_rise:
            faults.append(
                f"{name} rose from {before:.2%} ({good.name}) to {error:.2%}, "
                f"by more than the limit of {most_rise:.2%}"
            )
    if len(faults) == 1 and faults[0].startswith("relative") and _POINT_ERROR in result.metrics:
        faults.append(f"mean point error is {result.metrics[_POINT_ERROR]:.2%}")
    return "; ".join(faults) or None


def record(root: Path, source: Snapshot, passed: bool) -> str:
    """Commit the results in `root` unless the branch has them already; returns the commit."""
    git(root, "add", "--all", "--", ".")
    tree, previous = git(root, "write-tree"), find_commit(root, _REF)
    verdict = _PASSED if passed else _REGRESSED
    recorded = git(root, "log", "-1", "--format=%T%n%B", previous).splitlines() if previous else []
    if previous and recorded[0] == tree and verdict in recorded:
        return previous
    if f"branch {_REF}" in git(root, "worktree", "list", "--porcelain").splitlines():
        raise LightkilnError(f"the branch {BRANCH} is checked out; switch away so runs can record")
    parents = [part for commit in (previous, source.commit) if commit for part in ("-p", commit)]
    message = ("-m", f"Bake {source.name}: {source.subject}", "-m", verdict)
    commit = git(
        root, "commit-tree", "--no-gpg-sign", tree, *parents, *message, environment=_IDENTITY
    )
    git(root, "update-ref", _REF, commit, previous or "", environment=_IDENTITY)
    return commit


def check_remote(root: Path, settings: RunSettings) -> None:
    """Refuse a push that cannot work before the bake, not after it."""
    from dvc.config import Config

    config = Config(str(root / ".dvc"))
    name = settings.remote or config["core"].get("remote")
    if settings.pushes and (name or "").lower() not in config["remote"]:
        wanted = f"remote {name}" if name else "default remote"
        raise LightkilnError(f"{root}: there is no DVC {wanted} to push to; see `dvc remote add`")
