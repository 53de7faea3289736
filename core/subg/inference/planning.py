"""Predicting what an elimination will cost, before any table is made."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from subg.inference.ordering import DependencyGraph, Ordering, elimination_order
from subg.support.errors import LimitError


class Plan(NamedTuple):
    order: list[int]
    cliques: list[frozenset[int]]
    """The variables of the table that each step makes; last, of the table that is left."""
    rows: list[int]
    """The rows of each of those tables, if no row is ruled out."""
    cutset: tuple[int, ...] = ()
    """Variables that are fixed to each of their values in turn, and so are in no table."""

    @property
    def width(self) -> int:
        return max([len(self.cliques[-1]), *(len(clique) - 1 for clique in self.cliques)])


def plan(
    scopes: Sequence[Sequence[int]], sizes: Sequence[int], ordering: Ordering, kept: Collection[int] = ()
) -> Plan:
    return _simulate(scopes, sizes, elimination_order(DependencyGraph.of(scopes, sizes, kept), ordering), ())


def _simulate(
    scopes: Sequence[Sequence[int]], sizes: Sequence[int], order: list[int], cutset: tuple[int, ...]
) -> Plan:
    order = [variable for variable in order if variable not in cutset]
    turn, last = {variable: index for index, variable in enumerate(order)}, len(order)
    cliques: list[set[int]] = [*({variable} for variable in order), set()]

    def file(variables: set[int]) -> None:
        cliques[min([turn.get(variable, last) for variable in variables], default=last)] |= variables

    for scope in scopes:
        file(set(scope).difference(cutset))
    for variable, clique in zip(order, cliques, strict=False):
        file(clique - {variable})
    rows = [math.prod([sizes[variable] for variable in clique]) for clique in cliques]
    return Plan(order, list(map(frozenset, cliques)), rows, cutset)


def with_cutset(
    whole: Plan,
    scopes: Sequence[Sequence[int]],
    sizes: Sequence[int],
    fits: Callable[[Plan], bool],
    most_work: int,
) -> Plan | None:
    """Condition on the variables of the largest tables until the plan fits, unless that takes too much work."""
    current = whole
    while not fits(current):
        weights: Counter[int] = Counter()
        for clique, rows in zip(current.cliques, current.rows, strict=True):
            weights.update(dict.fromkeys(sorted(clique), rows))
        candidates = [variable for variable in current.order if sizes[variable] > 1]
        if not candidates:
            return None
        current = _simulate(
            scopes, sizes, whole.order, (*current.cutset, max(candidates, key=weights.__getitem__))
        )
        if math.prod(sizes[variable] for variable in current.cutset) * sum(current.rows) > most_work:
            return None
    return current


class TooWideError(LimitError):
    """An elimination that was refused before it began."""

    width = 0
    rows = 0


def refusal(whole: Plan, limit: str, size: int) -> TooWideError:
    rows = max(whole.rows)
    message = (
        f"elimination would have width {whole.width}, with a table of about 10^{math.log10(rows):.0f} rows"
    )
    hint = f"try --ordering best-of-n, give evidence, or raise it with --limit {limit}=N"
    error = TooWideError(f"{message}, which passes the {limit} limit of {size:,}", hint=hint)
    error.width, error.rows = whole.width, rows
    return error
