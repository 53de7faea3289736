"""Taking the answers to questions down a finished chart, which settles every proviso."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from subg.chart.chart import Edge
from subg.formalisms.lfg.cells import ABSENT
from subg.formalisms.lfg.formulas import evaluated
from subg.formalisms.lfg.verdict import Proviso, fragment_of
from subg.support.limits import check_time

Answers = tuple[bool | str, ...]


def answered(top: Edge) -> Edge:
    """The same parses, with a copy of each edge for each series of answers that it can get."""
    copies: dict[tuple[Edge, Answers], Edge] = {}
    agenda: list[tuple[Edge, Answers, Edge]] = []

    def copy(edge: Any, answers: Answers) -> Any:
        if not isinstance(edge, Edge):
            return edge
        if (found := copies.get((edge, answers))) is None:
            found = copies[edge, answers] = Edge(edge.item, edge.start, edge.end)
            agenda.append((edge, answers, found))
        return found

    result: Edge = copy(top, ())
    known: dict[tuple[Any, Answers], Any] = {}
    for edge, answers, into in agenda:
        check_time()
        for move, origin, daughter in edge.ways:
            below: Sequence[Answers] = (), ()
            if proviso := move.source.proviso:
                if (key := (move.source, answers)) not in known:
                    known[key] = _settled(proviso, tuple([answers[place] for place in move.source.places]))
                if known[key] is None:
                    continue
                fragments, below = known[key]
                move = move._replace(fragments=move.fragments + fragments) if fragments else move
            into.ways.append((move, copy(origin, below[0]), copy(daughter, below[1])))
    return result


def _settled(proviso: Proviso, answers: Answers) -> tuple[tuple[Any, ...], list[Answers]] | None:
    """The further fragments of a step, and its answers to its daughters. None if it is ill formed."""

    def value(formula: Any) -> Any:
        return formula if isinstance(formula, str) else evaluated(formula, lambda each: answers[each.number])  # type: ignore[union-attr, arg-type, return-value]

    if not value(proviso.requirement) or any(
        answers[arc.question] != ABSENT for arc in proviso.arcs if not arc.is_allowed
    ):
        return None
    fragments = (fragment_of(arc.attribute, str(answers[arc.question])) for arc in proviso.arcs)
    return tuple(filter(None, fragments)), [tuple(map(value, each)) for each in proviso.answers]
