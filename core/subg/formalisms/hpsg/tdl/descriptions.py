"""Structures in TDL: what stands to the right of `:=`, read and written."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from subg.formalisms.hpsg.graphs import Graph, write_nodes
from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy
from subg.formalisms.hpsg.tdl.syntax import Definition, Reader, clauses
from subg.support.errors import DataError, GrammarError, Location
from subg.support.files import Source


class Description(NamedTuple):
    """It is parsed apart from the others, so that a bad one spoils nothing else."""

    source: Source
    start: int
    end: int

    @property
    def location(self) -> Location:
        return self.source.locate(self.start)

    def definition(self) -> Definition:
        try:
            return Reader(*self).description()
        except GrammarError as error:
            raise DataError(error.message, error.location, error.hint) from None


def descriptions(source: Source) -> list[Description]:
    return [Description(source, start, end) for start, end in clauses(source)]


def write_description(hierarchy: GrammarHierarchy, graph: Graph) -> str:
    tags, roles = graph.tags(), (hierarchy.role("cons"), hierarchy.role("null"))

    def spell(node: int) -> list[int | str]:
        pieces = _as_list(graph, node, tags, *roles) or _as_matrix(graph, node)
        return [f"#{tags[node]} & ", *pieces] if node in tags else pieces

    return write_nodes(spell, lambda node: f"#{tags[node]}")


def _as_list(graph: Graph, node: int, tags: Mapping[int, int], cons: str, null: str) -> list[int | str]:
    """Text, and the nodes that go between it; or nothing, if brackets cannot show this node."""
    types, arcs = graph
    pieces: list[int | str] = []
    while types[node] == cons and arcs[node].keys() == {"FIRST", "REST"} and not (pieces and node in tags):
        pieces += [", " if pieces else "< ", arcs[node]["FIRST"]]
        node = arcs[node]["REST"]
    if not pieces:
        return []
    is_end = types[node] == null and not arcs[node] and node not in tags
    return [*pieces, " >"] if is_end else [*pieces, " . ", node, " >"]


def _as_matrix(graph: Graph, node: int) -> list[int | str]:
    pieces: list[int | str] = []
    for feature, value in graph.arcs[node].items():
        pieces += [f"{', ' if pieces else ' & [ '}{feature} ", value]
    return [graph.types[node], *pieces, " ]"] if pieces else [graph.types[node]]
