"""Comparing two revisions of a whole game, and holding the result to a limit."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lightkiln.lineage.comparison import Comparison
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.lineage.staleness import changes_since_bake
from lightkiln.lineage.wording import stale_sides
from lightkiln.project import layout

Facts = dict[str, Any]


@dataclass
class GameComparison:
    """`levels` has every level's facts. Those without a `relative_l1` could not be compared."""

    levels: dict[str, Facts] = field(default_factory=dict)
    compared: dict[str, Comparison] = field(default_factory=dict)

    def add(self, level: str, comparison: Comparison) -> None:
        facts = comparison.facts()
        changed = facts["relative_l1"] > 0 or any(facts["changes"].values())
        self.levels[level] = {"change": "changed" if changed else "unchanged", **facts}
        self.compared[level] = comparison


def levels_of(root: Path, before: str, after: str) -> dict[str, Facts | None]:
    """Every level of either revision; with its facts, if they are clear without its weights."""
    old, new = Snapshot.at(root, before), Snapshot.at(root, after)
    found: dict[str, Facts | None] = {}
    for name in dict.fromkeys([*new.levels, *old.levels]):
        sides = {"before": (before, old.of(name)), "after": (after, new.of(name))}
        hashes = [
            s.hash_of(layout.WEIGHTS) if name in s.levels else None for _, s in sides.values()
        ]
        if all(hashes) and (hashes[0] != hashes[1] or name == layout.MAIN):
            found[name] = None
            continue
        facts: Facts = {
            side: {"label": label, "stale": changes_since_bake(s) if name in s.levels else []}
            for side, (label, s) in sides.items()
        }
        if name not in old.levels or name not in new.levels:
            found[name] = {"change": "added" if name in new.levels else "removed", **facts}
        elif not all(hashes):
            found[name] = {"change": "not baked", **facts}
        elif facts["before"]["stale"] or facts["after"]["stale"]:
            found[name] = None
        else:
            same = {"relative_l1": 0.0, "mean_point_error": 0.0, "energy_ratio": 1.0}
            found[name] = {"change": "unchanged", **same, **facts}
    return found


def gate(facts: Facts, most: float | None, most_at_a_point: float | None) -> list[str]:
    """Why one level's change is not acceptable. A stale side's figures say nothing, so it fails."""
    if most is None and most_at_a_point is None:
        return []
    faults = [f"{side}. Run `lightkiln repro` there, and commit" for side in stale_sides(facts)]
    limits = (
        ("the light", "relative_l1", most),
        ("the light at the average point", "mean_point_error", most_at_a_point),
    )
    return faults + [
        f"{what} changed by {facts[name]:.2%}, more than {limit:.2%}"
        for what, name, limit in limits
        if limit is not None and facts.get(name, 0) > limit
    ]
