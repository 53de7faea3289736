"""Hierarchies and graphs in ALE's notation, so that they read back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from subg.formalisms.hpsg.ale.descriptions import EMPTY_LIST, FIRST, LIST_CELL, REST
from subg.formalisms.hpsg.declarations import ATOM
from subg.formalisms.hpsg.graphs import Graph, write_nodes
from subg.formalisms.hpsg.hierarchy import Hierarchy


def write_clauses(hierarchy: Hierarchy) -> Iterator[str]:
    """The attributes come last, one a clause, to keep their order."""
    for name, children in hierarchy.children.items():
        if children or name == hierarchy.root:
            yield f"{name} sub [{', '.join(children)}]."
    for owner, attribute, value in hierarchy.declared.restrictions:
        yield f"{owner} intro [{write_restriction(attribute, value)}]."


def write_restriction(attribute: str, value: str) -> str:
    return f"{attribute}:({value})" if value.startswith(ATOM) else f"{attribute}:{value}"


def write_description(graph: Graph) -> str:
    tags = graph.tags()
    return write_nodes(
        lambda node: _as_list(graph, node, tags) or _as_conjunction(graph, node, tags),
        lambda node: f"X{tags[node]}",
    )


def _as_list(graph: Graph, node: int, tags: Mapping[int, int]) -> list[int | str]:
    """Text, and the nodes that go between it; or nothing, if brackets cannot show this node."""
    types, arcs = graph
    pieces: list[int | str] = []
    while types[node] == LIST_CELL and arcs[node].keys() == {FIRST, REST} and node not in tags:
        pieces += [", " if pieces else "[", arcs[node][FIRST]]
        node = arcs[node][REST]
    if not pieces:
        return []
    is_end = types[node] == EMPTY_LIST and not arcs[node] and node not in tags
    return [*pieces, "]"] if is_end else [*pieces, " | ", node, "]"]


def _as_conjunction(graph: Graph, node: int, tags: Mapping[int, int]) -> list[int | str]:
    type = graph.types[node]
    pieces: list[int | str] = [f"X{tags[node]}, {type}" if node in tags else type]
    for attribute, value in graph.arcs[node].items():
        pieces += [f", {attribute}:", value]
    is_word = pieces == [type] and ", " not in type and not type.startswith(ATOM)
    return pieces if node == 0 or is_word else ["(", *pieces, ")"]
