"""What a revision's name means: a git revision, a DVC experiment, or the scheduled results."""

import hashlib
import re
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.project.git import find_commit, git

SCHEDULED = "lightkiln/scheduled"


def resolve(root: Path, revision: str) -> str:
    tips = scheduled_tips(root) if revision == SCHEDULED else []
    commit = (tips[0] if tips else find_commit(root, revision)) or _experiment(root, revision)
    if commit is None:
        raise LightkilnError(
            f"{revision}: neither a file nor a git revision nor a DVC experiment of {root}"
        )
    return commit


def scheduled_branch(root: Path) -> str:
    """Each project of a repository has a branch of its own, named after its folder."""
    folder = git(root, "rev-parse", "--show-prefix").rstrip("/")
    if not folder:
        return SCHEDULED
    name = re.sub(r"[^a-z0-9_-]+", "-", folder.lower()).strip("-")
    if name != folder:
        name += "-" + hashlib.sha256(folder.encode()).hexdigest()[:6]
    return f"{SCHEDULED}-{name}"


def scheduled_tips(root: Path) -> list[str]:
    """The newest scheduled result, here or fetched; several, newest first, if they have forked."""
    branch = scheduled_branch(root)
    patterns = f"refs/heads/{branch}", f"refs/remotes/*/{branch}"
    options = "--sort=-committerdate", "--format=%(objectname)"
    tips = list(dict.fromkeys(git(root, "for-each-ref", *options, *patterns).split()))
    if len(tips) < 2:
        return tips
    independent = git(root, "merge-base", "--independent", *tips).split()
    return [tip for tip in tips if tip in independent]


def _experiment(root: Path, name: str) -> str | None:
    """DVC keeps each under refs/exps/<the commit it began from>/<name>."""
    listed = git(root, "for-each-ref", "--format=%(objectname) %(refname)", "refs/exps/??/*/*")
    found = {
        "".join(ref.split("/")[2:4]): commit
        for commit, ref in map(str.split, listed.splitlines())
        if ref.rpartition("/")[2] == name
    }
    if len(found) < 2:
        return next(iter(found.values()), None)
    if commit := found.get(find_commit(root, "HEAD") or ""):
        return commit
    commits = ", ".join(commit[:10] for commit in found.values())
    raise LightkilnError(f"{name}: several experiments have this name; give one of {commits}")
