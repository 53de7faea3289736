"""The parses of a forest that meet a condition, still packed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from subg.forest.conditions import (
    FALSE,
    TRUE,
    Condition,
    Is,
    Junction,
    Variable,
    all_of,
    any_of,
    literals_of,
    parts_of,
)
from subg.forest.graph import Alternative, Context, Graph

Events = frozenset[int]
Signal = Callable[[Alternative], Iterable[tuple[int, Condition]]]
"""The events that an alternative brings about, each under a condition on its context."""

_ACCEPTED: Events = frozenset({-1})


def with_fragment(graph: Graph, test: Callable[[Any], bool], present: bool) -> Graph:
    """The parses that have some fragment which passes the test, or those that have none."""
    passing = {place for place, fragment in enumerate(graph.fragments) if test(fragment)}

    def signal(alternative: Alternative) -> list[tuple[int, Condition]]:
        if not passing.isdisjoint(alternative.fragments):
            return [(0, TRUE)]
        conditional = alternative.context.fragments if alternative.context else ()
        return [(0, any_of(condition for place, condition in conditional if place in passing))]

    return _select(
        graph, signal, lambda events, final: present if events else (not present) if final else None
    )


def with_condition(graph: Graph, condition: Condition, unused: Mapping[Variable, int]) -> Graph:
    """`unused` gives the value that a variable has in a parse that does not come by it."""
    if graph.nodes and all(
        each.context and set(condition.variables()) <= set(each.context.variables) for each in graph.nodes[-1]
    ):
        top = [_forbidding(each, [~condition]) for each in graph.nodes[-1]]
        return Graph([*graph.nodes[:-1], top], graph.fragments, graph.variables, graph.shared)
    for part in parts_of(condition, conjunctive=True):
        graph = _with_part(graph, part, unused)
    return graph


def _with_part(graph: Graph, condition: Condition, unused: Mapping[Variable, int]) -> Graph:
    """An event is a literal that is not as it would be if its variable were unused."""
    literals = literals_of(condition)
    usual = [unused[literal.variable] in literal.values for literal in literals]

    def signal(alternative: Alternative) -> Iterable[tuple[int, Condition]]:
        for event, literal in enumerate(literals):
            if alternative.choice and alternative.choice[0] == literal.variable:
                yield event, TRUE if (alternative.choice[1] in literal.values) != usual[event] else FALSE
            elif alternative.context and literal.variable in alternative.context.variables:
                yield event, ~literal if usual[event] else literal

    def judge(events: Events, final: bool) -> bool | None:
        known = range(len(literals)) if final else events
        return _truth(condition, {literals[event]: usual[event] != (event in events) for event in known})

    return _select(graph, signal, judge)


def _truth(condition: Condition, known: Mapping[Is, bool]) -> bool | None:
    if isinstance(condition, Is):
        return known.get(condition)
    assert isinstance(condition, Junction)
    values = {_truth(part, known) for part in condition.parts}
    decisive = not condition.conjunctive
    if decisive in values:
        return decisive
    return None if None in values else not decisive


def _forbidding(alternative: Alternative, no_goods: Sequence[Condition]) -> Alternative:
    if not no_goods:
        return alternative
    context = alternative.context or Context()
    return alternative._replace(context=context._replace(no_goods=(*context.no_goods, *no_goods)))


def _select(graph: Graph, signal: Signal, judge: Callable[[Events, bool], bool | None]) -> Graph:
    """Split each node by the events below it. `judge` may decide early, which keeps the split small."""
    result = Graph(fragments=graph.fragments, variables=graph.variables)
    verdicts: dict[Events, bool | None] = {}
    summaries: list[Events] = []
    copies: list[range] = []
    for node, alternatives in enumerate(graph.nodes):
        groups: dict[Events, list[Alternative]] = {}
        for alternative in alternatives:
            signals = [(event, condition) for event, condition in signal(alternative) if condition != FALSE]
            for truths in product(
                *([True] if condition == TRUE else [True, False] for _, condition in signals)
            ):
                pairs = list(zip(signals, truths, strict=True))
                own = frozenset(event for (event, _), holds in pairs if holds)
                case = all_of(condition if holds else ~condition for (_, condition), holds in pairs)
                split = _forbidding(alternative, [] if case == TRUE else [~case])
                for picked in product(*[copies[child] for child in alternative.children]):
                    events = own.union(*[summaries[copy] for copy in picked])
                    if events not in verdicts:
                        verdicts[events] = events >= _ACCEPTED or judge(events, False)
                    if (verdict := verdicts[events]) is not False:
                        groups.setdefault(_ACCEPTED if verdict else events, []).append(
                            split._replace(children=picked)
                        )
        copies.append(range(len(summaries), len(summaries) + len(groups)))
        result.nodes.extend(groups.values())
        summaries.extend(groups)
        if node in graph.shared:
            result.shared.update(dict.fromkeys(copies[-1], graph.shared[node]))
    tops = copies[-1] if copies else ()
    return result.joined([top for top in tops if summaries[top] == _ACCEPTED or judge(summaries[top], True)])
