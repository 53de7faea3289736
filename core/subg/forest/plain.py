"""The plain packed representation of Geman and Johnson, with no sharing of nodes."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from subg.forest.conditions import FALSE, TRUE, Condition, Variable, any_of
from subg.forest.graph import Alternative, Context, Graph
from subg.support.limits import check_time, enforce, in_force


@dataclass(frozen=True)
class PlainForm:
    """Each assignment under which no no-good holds is one parse, of the fragments whose conditions hold."""

    variables: tuple[Variable, ...]
    conditions: tuple[tuple[Hashable, Condition], ...]
    no_goods: tuple[Condition, ...]
    graph: Graph
    """The same parses with their nodes still shared, and with each alternative's `choice` filled in."""

    def unshared(self) -> Graph:
        """The plain form as a graph of one node."""
        places = {fragment: place for place, fragment in enumerate(dict(self.conditions))}
        fragments = tuple((places[fragment], condition) for fragment, condition in self.conditions)
        context = Context(self.variables, self.no_goods, fragments)
        return Graph([[Alternative((), (), context)]], list(places), list(self.variables))


def flatten(graph: Graph) -> PlainForm:
    """Turn the choice at each node into a variable. Whatever a parse does not use is pinned to one value."""
    if not graph.nodes:
        return PlainForm((), (), (TRUE,), graph)
    nodes, shared = without_repeats(graph)
    variables = list(graph.variables)
    conditions: list[tuple[Hashable, Condition]] = []
    no_goods: list[Condition] = []
    uses: list[list[Condition]] = [[] for _ in nodes]
    uses[-1].append(TRUE)
    introductions: dict[Variable, list[Condition]] = {variable: [] for variable in variables}

    for node in reversed(range(len(nodes))):
        used = any_of(uses[node])
        count = len(nodes[node])
        if count == 1 and len(uses[node]) == 1:
            choices = [used]
        else:
            # The last value means that the parse does not use the node.
            variable = Variable(len(variables), f"N{node}", count + (used != TRUE))
            variables.append(variable)
            choices = [variable.equals(value) for value in range(count)]
            nodes[node] = [each._replace(choice=(variable, value)) for value, each in enumerate(nodes[node])]
            if used != TRUE:
                no_goods += [used & variable.equals(count), ~used & ~variable.equals(count)]
        for chosen, (children, fragments, context, *_) in zip(choices, nodes[node], strict=True):
            for child in children:
                uses[child].append(chosen)
            conditions += [(graph.fragments[place], chosen) for place in fragments]
            if context:
                for variable in context.variables:
                    introductions[variable].append(chosen)
                no_goods += [chosen & no_good for no_good in context.no_goods]
                conditions += [(graph.fragments[place], chosen & held) for place, held in context.fragments]

    no_goods += [~any_of(places) & ~variable.equals(0) for variable, places in introductions.items()]
    marked = Graph(nodes, graph.fragments, graph.variables, shared)
    return PlainForm(
        tuple(variables), tuple(conditions), tuple(bad for bad in no_goods if bad != FALSE), marked
    )


def without_repeats(graph: Graph) -> tuple[list[list[Alternative]], dict[int, tuple[Variable, ...]]]:
    """Copy the nodes that can occur twice in a parse, since each occurrence needs a variable of its own."""
    below: list[int] = []
    repeated = 0
    for node, alternatives in enumerate(graph.nodes):
        reach = 1 << node
        for alternative in alternatives:
            seen = 0
            for child in alternative.children:
                repeated |= seen & below[child]
                seen |= below[child]
            reach |= seen
        below.append(reach)
    if not repeated:
        return list(graph.nodes), graph.shared

    # Copies are numbered from the root down, after all shared nodes, and then everything is reversed.
    order = [node for node in reversed(range(len(graph.nodes))) if not repeated >> node & 1]
    place = {node: index for index, node in enumerate(order)}
    copies: list[list[Alternative]] = []
    for node in order:
        check_time()
        enforce(in_force(), "chart", len(order), "the forest with its empty phrases copied")
        copies.append([])
        for alternative in graph.nodes[node]:
            children = []
            for child in alternative.children:
                children.append(place.get(child, len(order)))
                if child not in place:
                    order.append(child)
            copies[-1].append(alternative._replace(children=tuple(children)))
    last = len(order) - 1
    nodes = [
        [each._replace(children=tuple(last - child for child in each.children)) for each in alternatives]
        for alternatives in reversed(copies)
    ]
    return nodes, {last - place[node]: variables for node, variables in graph.shared.items()}
