from typing import Annotated

import typer

from lightkiln.progress import say


def command(
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")
    ] = False,
    diff: Annotated[bool, typer.Option("--diff", help="Show every changed line.")] = False,
) -> None:
    """Bring a project's pipeline files up to the installed version of lightkiln.

    These are dvc.yaml and the scripts in stages/ and flows/. Your settings and your edits are kept.
    """
    from lightkiln.project.layout import project_root
    from lightkiln.upgrade.plan import plan_upgrade

    plan = plan_upgrade(project_root())
    if not dry_run:
        plan.carry_out()
    for name in sorted(plan.files):
        lines = plan.difference(name)
        added, removed = (sum(line[0] == sign for line in lines[2:]) for sign in "+-")
        verb = "updated" if name in plan.present else "added"
        print("\n".join(lines) if diff else f"{verb:8}{name} (+{added} -{removed})")
    for note in plan.notes:
        print(note)
    if dry_run:
        say("nothing was changed, because of --dry-run")
    elif plan.files:
        say("check the changes with `git diff`, run `lightkiln repro`, and commit")
    else:
        say("the project's files are up to date")
