"""Splitting the nodes of a forest by how many fragments of some kinds lie below them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import product

from subg.forest.graph import Alternative, Graph
from subg.support.limits import check_time

Tally = tuple[int, ...]


def tallied(graph: Graph, amounts: Sequence[Tally], verdict: Callable[[Tally], Hashable]) -> Graph:
    """The same parses, each with one more fragment: the `verdict` on the sum of its fragments' amounts.

    `amounts` go by place in `Graph.fragments`, and have one length.
    """
    zero = (0,) * len(amounts[0]) if amounts else ()
    split = Graph(fragments=list(graph.fragments), variables=graph.variables)
    tallies: list[Tally] = []
    copies: list[range] = []
    for node, alternatives in enumerate(graph.nodes):
        groups: dict[Tally, list[Alternative]] = {}
        for alternative in alternatives:
            for case, own in _cases(alternative, amounts):
                check_time()
                for picked in product(*(copies[child] for child in case.children)):
                    parts = zero, *own, *(tallies[child] for child in picked)
                    total = tuple(map(sum, zip(*parts, strict=True)))
                    groups.setdefault(total, []).append(case._replace(children=picked))
        if node == len(graph.nodes) - 1:
            top = []
            for total, group in groups.items():
                place = split.add_fragment(verdict(total))
                top += [each._replace(fragments=(*each.fragments, place)) for each in group]
            split.nodes.append(top)
            return split.rooted_at(len(split.nodes) - 1)
        copies.append(range(len(split.nodes), len(split.nodes) + len(groups)))
        split.nodes += groups.values()
        tallies += groups
        if node in graph.shared:
            split.shared.update(dict.fromkeys(copies[-1], graph.shared[node]))
    return graph


def _cases(alternative: Alternative, amounts: Sequence[Tally]) -> Iterator[tuple[Alternative, list[Tally]]]:
    """A copy for each way that the conditions of its counted fragments can go, with its amounts."""
    certain = [amounts[place] for place in alternative.fragments]
    context = alternative.context
    counted = [each for each in context.fragments if any(amounts[each[0]])] if context else []
    if not context or not counted:
        yield alternative, certain
        return
    conditions = list(dict.fromkeys(condition for _, condition in counted))
    for truths in product((False, True), repeat=len(conditions)):
        holds = dict(zip(conditions, truths, strict=True))
        no_goods = (*context.no_goods, *(~each if holds[each] else each for each in conditions))
        present = [amounts[place] for place, condition in counted if holds[condition]]
        yield alternative._replace(context=context._replace(no_goods=no_goods)), certain + present
