"""A forest as variables, no-goods and fragments under conditions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from rich.console import RenderableType

from subg.console.output import plural
from subg.console.views.tables import table
from subg.forest.conditions import FALSE, TRUE
from subg.forest.fragments import Daughter, Phrase, Valued, Word
from subg.forest.simplify import tidied
from subg.inference.census import census_of
from subg.inference.forest import Forest
from subg.workbench.discriminants import describer


class _Name(NamedTuple):
    """How a fragment is shown. The span tells apart two phrases with the same words."""

    text: str
    span: str = ""


def draw_packed(forest: Forest, most: int | None) -> Iterator[RenderableType]:
    """Tables of at most so many rows. With no limit, they include the fragments that all parses share."""
    if forest.infinite:
        yield from _constituents(forest, most)
        return
    census = census_of(forest, partial(_name, describer(forest)))
    varying = [each for each in census.names if len(set(census.times(each))) > 1]
    constant = [each for each in census.names if len(set(census.times(each))) == 1]
    listed = varying if most else varying + constant
    conditions = {each: census.condition(each) for each in listed[:most]}
    fragments = [
        (*each, _times(*census.times(each)), "always" if condition == TRUE else condition)
        for each, condition in conditions.items()
    ]
    marginals = forest.marginals()
    # The variables that the conditions mention must not be the ones that are cut off.
    mentioned = {variable for condition in conditions.values() for variable in condition.variables()}
    variables = [
        (each.name, " ".join(f"{value:.3f}" for value in marginals[each]))
        for each in sorted(marginals, key=lambda each: each not in mentioned)[:most]
    ]
    no_goods = [each for each in map(tidied, forest.no_goods) if each != FALSE]
    yield from _section(["Variable", "Marginals"], variables, len(marginals))
    yield from _section(["No-good"], [[each] for each in no_goods[:most]], len(no_goods))
    yield from _section(["Fragment", "Span", "Times", "Condition"], fragments, len(listed))
    yield (
        f"{plural(len(marginals), 'variable')}, {plural(len(no_goods), 'no-good')}, "
        f"{plural(len(census.names), 'fragment')} ({len(constant):,} the same in every parse)"
    )


def _constituents(forest: Forest, most: int | None) -> Iterator[RenderableType]:
    """The most probable come first."""
    chances = sorted(forest.marginals().items(), key=lambda each: -round(each[1][1], 9))
    rows = [(variable.name, f"{chance:.3f}") for variable, (_, chance) in chances[:most]]
    yield from _section(["Constituent", "Marginal"], rows, len(chances))
    yield f"{plural(len(chances), 'constituent')} in infinitely many parses"


def _section(headings: list[str], rows: Sequence[Sequence[object]], total: int) -> Iterator[RenderableType]:
    if rows:
        yield table(headings, rows)
        yield f"… and {total - len(rows):,} more; :packed all shows them\n" if total > len(rows) else ""


def _name(describe: Callable[[Hashable], str], fragment: Hashable) -> _Name | None:
    if isinstance(fragment, Valued):
        return None
    text = describe(fragment)
    if isinstance(fragment, Phrase | Word | Daughter):
        return _Name(text, f"{fragment.start}-{fragment.end}")
    return _Name(text)


def _times(fewest: int, most: int) -> str:
    """Nothing for a fragment that never repeats, since its condition says it all."""
    return "" if most == 1 else str(most) if fewest == most else f"{fewest} to {most}"
