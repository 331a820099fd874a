"""Recording scheduled results on a branch of their own, and holding them to a quality limit."""

from collections.abc import Mapping
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.lineage.revisions import SCHEDULED, scheduled_branch, scheduled_tips
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.progress import warn
from lightkiln.project import layout
from lightkiln.project.dvc_library import read_config
from lightkiln.project.git import find_commit, git
from lightkiln.settings.flow import RunSettings

BRANCH = SCHEDULED
"""Of a project at the top of its repository; `scheduled_branch` gives any project's."""
PASSED, REGRESSED, FAILED = "passed", "regressed", "failed"
_ERROR, _POINT_ERROR = "quality.relative_l1", "quality.mean_point_error"
_IDENTITY = {
    f"GIT_{role}_{field}": value
    for role in ("AUTHOR", "COMMITTER")
    for field, value in (("NAME", "lightkiln"), ("EMAIL", "lightkiln@localhost"))
}


def last_good(source: Snapshot) -> Snapshot:
    """The level's newest scheduled run that passed; before there is one, the source's record."""
    lines = [f"Level {source.level}: {PASSED}"]
    lines += [f"Quality: {PASSED}"] * (source.level == layout.MAIN)
    options = ("-1", "--first-parent", "--format=%H", *(f"--grep=^{line}$" for line in lines))
    tips = scheduled_tips(source.root)
    found = tips and git(source.root, "log", *options, *tips, "--")
    return Snapshot.at(source.root, found).of(source.level) if found else source


def verdict_on(level: Snapshot) -> str | None:
    """What the scheduled run that made a commit said of a level; None for any other commit."""
    lines = git(level.root, "log", "-1", "--format=%b", level.commit or "HEAD").splitlines()
    said = dict(line.split(": ", 1) for line in lines if ": " in line)
    return said.get(f"Level {level.level}") or said.get("Quality")


def regression(result: Snapshot, good: Snapshot, limits: RunSettings) -> str | None:
    """What is wrong with the result's quality, if anything."""
    if _ERROR not in result.metrics:
        return "the run has no metrics/quality.json to judge it by"
    gates = (
        ("relative L1", _ERROR, limits.max_error, limits.max_regression),
        ("mean point error", _POINT_ERROR, limits.max_point_error, limits.max_point_regression),
    )
    faults = {}
    for name, metric, most, most_rise in gates:
        if (error := result.metrics.get(metric)) is None:
            continue
        before = good.metrics.get(metric, error)
        if most is not None and error > most:
            faults[metric] = f"{name} is {error:.2%}, above the limit of {most:.2%}"
        elif most_rise is not None and error > before + most_rise:
            faults[metric] = (
                f"{name} rose from {before:.2%} ({good.name}) to {error:.2%}, "
                f"by more than the limit of {most_rise:.2%}"
            )
    if faults and _POINT_ERROR in result.metrics:
        faults.setdefault(_POINT_ERROR, f"mean point error is {result.metrics[_POINT_ERROR]:.2%}")
    return "; ".join(faults.values()) or None


def record(
    root: Path, source: Snapshot, passed: bool, verdicts: Mapping[str, str] | None = None
) -> str:
    """Commit the results in `root` unless the branch has them already; returns the commit."""
    branch = scheduled_branch(root)
    ref, tips = f"refs/heads/{branch}", scheduled_tips(root)
    git(root, "add", "--all", "--", ".")
    tree, verdicts = git(root, "write-tree"), verdicts or {}
    overall = PASSED if passed else FAILED if FAILED in verdicts.values() else REGRESSED
    body = [f"Quality: {overall}"]
    body += [f"Level {name}: {said}" for name, said in verdicts.items() if len(verdicts) > 1]
    for name in _baked_from_outside(root):
        warn(f"{name} is outside the repository, so this run baked it as it was, committed or not")
        body.append(f"Outside the repository: {name}")

    recorded = git(root, "log", "-1", "--format=%T%n%b", tips[0]).splitlines() if tips else []
    if len(tips) == 1 and recorded == [tree, *body]:
        commit = tips[0]
    else:
        # With every fork as a parent, the new commit can be pushed over any of them.
        parents = [part for commit in (*tips, source.commit) if commit for part in ("-p", commit)]
        message = ("-m", f"Bake {source.name}: {source.subject}", "-m", "\n".join(body))
        commit = git(
            root, "commit-tree", "--no-gpg-sign", tree, *parents, *message, environment=_IDENTITY
        )
    if commit != (previous := find_commit(root, ref)):
        if f"branch {ref}" in git(root, "worktree", "list", "--porcelain").splitlines():
            raise LightkilnError(
                f"the branch {branch} is checked out, so the run cannot record its results there; "
                "switch to another branch"
            )
        git(root, "update-ref", ref, commit, previous or "", environment=_IDENTITY)
    return commit


def _baked_from_outside(root: Path) -> list[str]:
    """The first such file of each level."""
    top, project = Path(git(root, "rev-parse", "--show-toplevel")).resolve(), Snapshot(root)
    found = []
    for level in map(project.of, project.levels):
        records = (level.read_json(layout.INPUTS / f"{name}.json") for name in ("convert", "bake"))
        files = (name for inputs in records for name in inputs.get("files", ()))
        found += [name for name in files if not (root / name).resolve().is_relative_to(top)][:1]
    return list(dict.fromkeys(found))


def fetch_branches(root: Path) -> None:
    _with_the_git_remote(root, "fetch")


def push_branch(root: Path) -> None:
    _with_the_git_remote(root, "push", f"refs/heads/{scheduled_branch(root)}")


def _with_the_git_remote(root: Path, verb: str, *arguments: str) -> None:
    remotes = git(root, "remote").split()
    if "origin" not in remotes and len(remotes) != 1:
        raise LightkilnError(f"{root}: --sync needs a git remote called origin")
    remote = "origin" if "origin" in remotes else remotes[0]
    git(root, verb, "--quiet", remote, *arguments, environment={"GIT_TERMINAL_PROMPT": "0"})


def check_remote(root: Path, settings: RunSettings) -> None:
    """Refuse a push that cannot work before the bake, not after it."""
    if not settings.pushes:
        return
    config = read_config(root)
    name = settings.remote or config["core"].get("remote")
    if (name or "").lower() not in config["remote"]:
        wanted = f"remote {name}" if name else "default remote"
        raise LightkilnError(f"{root}: there is no DVC {wanted} to push to; see `dvc remote add`")
