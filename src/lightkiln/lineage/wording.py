"""A comparison as titled tables of text, which the terminal, Markdown and HTML all show."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


def headline(facts: dict[str, Any]) -> str:
    return (
        f"The light changed by {facts['relative_l1']:.2%} (relative L1), by "
        f"{facts['mean_point_error']:.2%} at the mean point, and its total by "
        f"{facts['energy_ratio'] - 1:+.2%}, at {facts['measured_at']}."
    )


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
    lines = ["### Lighting", "", headline(facts)]
    for table in tables(facts):
        lines += [
            "",
            f"**{table.title}**",
            "",
            f"| {' | '.join(table.header)} |",
            "|---" * len(table.header) + "|",
        ]
        lines += [f"| {' | '.join(map(_code_span, row))} |" for row in table.rows]
    return "\n".join(lines)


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
