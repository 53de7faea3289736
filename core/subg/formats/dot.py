"""Forests and their dependency graphs in Graphviz's DOT."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations

from subg.forest.graph import Graph
from subg.forest.pieces import Equation, Piece


def quoted(*lines: str) -> str:
    escaped = (
        line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", " ")
        for line in lines
    )
    return '"' + "\\n".join(escaped) + '"'


def describe(fragment: Hashable) -> str:
    if not dataclasses.is_dataclass(fragment):
        return str(fragment)
    values = (getattr(fragment, field.name) for field in dataclasses.fields(fragment))
    return " ".join([type(fragment).__name__, *(str(value) for value in values if value != "")])


def dependency_dot(names: Sequence[str], scopes: Iterable[Sequence[int]]) -> str:
    """The variables, with an edge between any two that share a factor."""
    edges = sorted({pair for scope in scopes for pair in combinations(sorted(scope), 2)})
    lines = [f"  v{number} [label={quoted(name)}];" for number, name in enumerate(names)]
    return "\n".join(["graph variables {", *lines, *(f"  v{a} -- v{b};" for a, b in edges), "}"])


def forest_dot(graph: Graph) -> str:
    """Each node is a circle, and each of its alternatives a box with its fragments and context."""
    lines = []
    for node, alternatives in enumerate(graph.nodes):
        lines.append(f"  n{node} [shape=circle, label={quoted(f'N{node}')}];")
        for number, (children, fragments, context, *_) in enumerate(alternatives):
            text = [describe(graph.fragments[place]) for place in fragments]
            if context:
                text += [f"{variable} has {variable.size} values" for variable in context.variables]
                text += [f"no-good: {condition}" for condition in context.no_goods]
                shown = ((graph.fragments[place], condition) for place, condition in context.fragments)
                text += [
                    f"{describe(each)} if {condition}"
                    for each, condition in shown
                    if not isinstance(each, Piece | Equation)
                ]
            lines += [
                f"  a{node}_{number} [shape=box, label={quoted(*text)}];",
                f"  n{node} -> a{node}_{number};",
            ]
            lines += [f"  a{node}_{number} -> n{child};" for child in children]
    return "\n".join(["digraph forest {", "  ordering=out;", *lines, "}"])
