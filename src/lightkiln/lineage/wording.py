"""A comparison as titled tables of text, which the terminal, Markdown and HTML all show."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lightkiln.lineage.staleness import in_words

STALE_MEANS = "These figures leave out edits that have not been baked."
_LONGEST_COMMENT = 60_000  # GitHub refuses more than 65,536 characters.


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


def headline(facts: dict[str, Any]) -> str:
    return (
        f"The light changed by {facts['relative_l1']:.2%} (relative L1: the sum of the "
        "differences, as a share of all the light). The average point changed by "
        f"{facts['mean_point_error']:.2%}, and the total amount of light by "
        f"{facts['energy_ratio'] - 1:+.2%}. This was measured at {facts['measured_at']}."
    )


def stale_sides(facts: dict[str, Any]) -> list[str]:
    """A side is stale if its weights were not baked from its own settings and scene."""
    sides = {facts[side]["label"]: facts[side].get("stale") for side in ("before", "after")}
    return [f"{label} is stale: {in_words(why)}" for label, why in sides.items() if why]


def levels_table(levels: dict[str, dict[str, Any]]) -> Table:
    """Unchanged levels share one row."""
    rows, unchanged = [], []
    for name, facts in levels.items():
        if is_unchanged(facts):
            unchanged.append(name)
            continue
        figures = ["", "", ""]
        if "relative_l1" in facts:
            figures = [f"{facts[name]:.2%}" for name in ("relative_l1", "mean_point_error")]
            figures.append(f"{facts['energy_ratio'] - 1:+.2%}")
        rows.append((name, *figures, "; ".join(stale_sides(facts)) or facts["change"]))
    rows += [(in_words(unchanged), "0.00%", "0.00%", "+0.00%", "unchanged")] * bool(unchanged)
    return Table("Levels", ("Level", "Relative L1", "Mean point", "Total light", ""), rows)


def is_unchanged(facts: dict[str, Any]) -> bool:
    return facts["change"] == "unchanged" and not stale_sides(facts)


def in_detail(levels: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """The levels of which there is more to say than their row of the table."""
    return {
        n: facts for n, facts in levels.items() if "changes" in facts and not is_unchanged(facts)
    }


def tables(facts: dict[str, Any]) -> list[Table]:
    """Those with no rows are left out."""
    before, after, changes = facts["before"], facts["after"], facts["changes"]
    sides = ("label", "commit", "subject", "mode", "encoding", "parameters", "bytes")
    pairs = {name: [before[name], after[name]] for name in sides if before[name] or after[name]}
    if "commit" in pairs:
        pairs["commit"] = [commit and commit[:10] for commit in pairs["commit"]]
    regions = [
        (
            ", ".join(f"{value:.2f}" for value in region["centre"]),
            f"{region['share_of_change']:.0%}",
            f"{region['relative_l1']:.1%}",
            f"{region['energy_ratio'] - 1:+.1%}",
        )
        for region in facts["regions"]
    ]
    every = [
        _before_and_after("Versions", "", pairs),
        _before_and_after("Parameters", "Parameter", changes["parameters"]),
        _what_became_of("Scene and data", "File", changes["files"]),
        _what_became_of("Code", "Part", changes["code"]),
        Table(
            "Where it changed most",
            ("Around", "Share of the change", "Relative L1", "Brightness"),
            regions,
        ),
        _before_and_after("Metrics", "Metric", changes["metrics"]),
    ]
    return [table for table in every if table.rows]


def markdown(facts: dict[str, Any]) -> str:
    return "\n".join(["### Lighting", *_markdown_of_a_level(facts)])


def markdown_of_levels(levels: dict[str, dict[str, Any]]) -> str:
    lines = ["### Lighting", *_markdown_table(levels_table(levels))]
    for name, facts in in_detail(levels).items():
        more = ["", f"<details><summary>Level {name}</summary>", *_markdown_of_a_level(facts)]
        if sum(len(line) + 1 for line in lines + more) > _LONGEST_COMMENT:
            return "\n".join([*lines, "", "For the other levels, run `lightkiln diff --level`."])
        lines += [*more, "", "</details>"]
    return "\n".join(lines)


def _markdown_of_a_level(facts: dict[str, Any]) -> list[str]:
    lines = []
    for side in stale_sides(facts):
        lines += ["", f"**{STALE_MEANS}** {_code_span(side)}"]
    lines += ["", headline(facts)]
    return lines + [line for table in tables(facts) for line in _markdown_table(table)]


def _markdown_table(table: Table) -> list[str]:
    head = [f"| {' | '.join(table.header)} |", "|---" * len(table.header) + "|"]
    rows = [f"| {' | '.join(map(_code_span, row))} |" for row in table.rows]
    return ["", f"**{table.title}**", "", *head, *rows]


def _code_span(text: str) -> str:
    """Inside one, markup, links and @mentions are all plain text."""
    text = re.sub(r"(\\*)\|", r"\1\1\\|", " ".join(text.split()))
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`" if text else ""


def _before_and_after(title: str, subject: str, pairs: dict[str, list[Any]]) -> Table:
    rows = [(name, _value(old), _value(new)) for name, (old, new) in pairs.items()]
    return Table(title, (subject, "Before", "After"), rows)


def _what_became_of(title: str, subject: str, pairs: dict[str, list[Any]]) -> Table:
    rows = [
        (name, "added" if old is None else "removed" if new is None else "changed")
        for name, (old, new) in pairs.items()
    ]
    return Table(title, (subject, "Change"), rows)


def _value(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else f"{value:,}" if type(value) is int else str(value)
