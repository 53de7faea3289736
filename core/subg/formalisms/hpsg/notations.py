"""What differs between the structures of an ALE signature and those of a TDL grammar."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple, Protocol

from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.support.errors import Location
from subg.support.files import Source


class Description(Protocol):
    @property
    def location(self) -> Location: ...


class Notation(NamedTuple):
    """All but the first two take the hierarchy first."""

    comment: str
    """What begins one."""
    descriptions: Callable[[Source], Sequence[Description]]
    write: Callable[[Any, Graph], str]
    satisfy: Callable[[Any, Any], Graph]
    unify: Callable[[Any, Graph, Graph], Graph]
    subsumes: Callable[[Any, Graph, Graph], bool]


def notation_of(hierarchy: Hierarchy) -> Notation:
    """Only the one that is needed is imported."""
    return _tdl() if hierarchy.is_tdl else _ale()


@cache
def _ale() -> Notation:
    from subg.formalisms.hpsg.ale.descriptions import descriptions
    from subg.formalisms.hpsg.ale.unification import satisfy, subsumes, unify
    from subg.formalisms.hpsg.ale.writing import write_description

    return Notation("%", descriptions, lambda _, graph: write_description(graph), satisfy, unify, subsumes)


@cache
def _tdl() -> Notation:
    from subg.formalisms.hpsg.tdl.descriptions import descriptions, write_description
    from subg.formalisms.hpsg.tdl.unification import satisfy, subsumes, unify

    return Notation(";", descriptions, write_description, satisfy, unify, subsumes)
