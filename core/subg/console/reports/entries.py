"""A sentence as a report shows it. It holds no forest, so a long batch fits in memory."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, NamedTuple

from subg.console.output import plural
from subg.console.results import Result, flag, infinitely_many
from subg.structures.analysed import parts_of

if TYPE_CHECKING:
    from subg.pictures.shapes import Part


class Ranked(NamedTuple):
    parts: list[Part]
    probability: float
    label: str
    """The rank and the probability, or nothing for an only parse."""


class Entry(NamedTuple):
    sentence: str
    is_ok: bool
    verdict: str
    details: str
    parses: list[Ranked]


def entry_of(result: Result, first: int = 1) -> Entry:
    """`first` is the rank of the first of its parses."""
    verdict, _, details = (result.problem or "").partition("\n")
    if result.status == "unknown-word":
        verdict, details = "no parse", result.problem or ""
    if result.count or result.infinite:
        verdict = infinitely_many(result.count) if result.infinite else plural(result.count, "parse")
        verdict += f" and {result.suboptimal:,} suboptimal" if result.suboptimal else ""
        verdict += " in fragments" if result.status == "fragments" else ""
        verdict += " after pruning" if result.pruned else ""
        verdict += flag(result.ungrammatical)
    parses = [
        Ranked(
            parts_of(parse.tree, result.view),
            parse.probability,
            _label(rank, parse.probability) if result.count > 1 or len(result.parses) > 1 else "",
        )
        for rank, parse in enumerate(result.parses, first)
        if parse.tree
    ]
    return Entry(result.sentence, result.status == "ok", verdict, textwrap.dedent(details), parses)


def _label(rank: int, probability: float) -> str:
    return f"Parse {rank}: {probability:{'.1%' if probability >= 0.001 else '.1e'}}"
