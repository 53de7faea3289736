"""Signatures and their typed feature structures, as users hold them.

The two classes share a module because each hands out the other. The work is done below them, on a
`Hierarchy` and on `Graph`s.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, cast

from subg.formalisms.hpsg.arguments import require, require_path
from subg.formalisms.hpsg.checks import doubts
from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.hierarchy import Finding, Hierarchy
from subg.formalisms.hpsg.notations import Description, notation_of
from subg.structures.features import FeatureStructure
from subg.support.errors import DataError, GrammarError
from subg.support.files import Source, StrPath, read_source
from subg.support.resources import own_or_bundled


class Signature:
    """ALE's names are spelt as in Prolog, in quotes where they need them. A TDL string is in double quotes."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        if not isinstance(hierarchy, Hierarchy):
            raise TypeError("a Signature is made by load_signature(path)")
        self.hierarchy = hierarchy
        self.root = hierarchy.root
        """The most general type."""
        self.types = hierarchy.types
        self.attributes = hierarchy.attributes

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Signature) and self.hierarchy.content() == other.hierarchy.content()

    def __hash__(self) -> int:
        return hash((self.root, self.attributes))

    def __repr__(self) -> str:
        return f"<Signature of {len(self.types)} types and {len(self.attributes)} attributes>"

    @property
    def errors(self) -> list[GrammarError]:
        """Cycles and appropriateness conflicts."""
        return [each.problem for each in self.hierarchy.faults]

    @property
    def warnings(self) -> list[GrammarError]:
        """Pairs with no unique meet, and other things that subg can work with but that may be slips."""
        return [each.problem for each in self._doubts]

    def subtypes(self, type: str) -> tuple[str, ...]:
        """The direct ones. A type that has none is maximal."""
        return self.hierarchy.subtypes(known_type(self, type))

    def appropriate(self, type: str) -> Mapping[str, str]:
        """Each attribute of the type, inherited or its own, with the most general value that it may have."""
        return MappingProxyType(self.hierarchy.appropriate(known_type(self, type)))

    def subsumes(self, general: str, specific: str) -> bool:
        return self.hierarchy.order.subsumes(known_type(self, general), known_type(self, specific))

    def meet(self, first: str, second: str) -> str | None:
        """The most general common subtype, if there is any. Where there are several, it is named `a, b`."""
        return self.hierarchy.order.meet(known_type(self, first), known_type(self, second))

    def parse(self, description: str) -> TypedStructure:
        """The most general well-typed structure that satisfies a description."""
        require("description", description, str, "a string")
        found = descriptions(self, Source("description", description))
        if len(found) != 1:
            raise DataError(f"expected one description, and found {len(found)}")
        return satisfy(self, found[0])

    def read(self, path: StrPath) -> list[TypedStructure]:
        """The structures of a file of descriptions, each of which ends with a period."""
        require_path(path)
        return [satisfy(self, each) for each in descriptions(self, read_source(own_or_bundled(path)))]

    @cached_property
    def _doubts(self) -> list[Finding]:
        return list(doubts(self.hierarchy))


class TypedStructure(FeatureStructure):
    """A well-typed feature structure. Every value is one too, and `str` gives a description that reads back."""

    arcs: dict[str, TypedStructure]  # type: ignore[assignment]

    def __init__(self, signature: Signature, type: str) -> None:
        if not isinstance(signature, Signature):
            raise TypeError("a TypedStructure is made by Signature.parse(description)")
        super().__init__()
        self.signature = signature
        self.type = type

    def __getitem__(self, attribute: Any) -> TypedStructure:
        return cast(TypedStructure, super().__getitem__(attribute))

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TypedStructure) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        # Numbered nodes are flat, so that neither pickle nor deepcopy recurses along the arcs.
        return assemble, (self.signature, numbered(self))

    def __repr__(self) -> str:
        return f"<TypedStructure {self}>"

    def __str__(self) -> str:
        return self._description

    @cached_property
    def _description(self) -> str:
        return notation_of(hierarchy := self.signature.hierarchy).write(hierarchy, numbered(self))

    @property
    def is_total(self) -> bool:
        """Whether it is totally well-typed: every node has all the attributes that are appropriate to it."""
        return all(len(node) == len(self.signature.appropriate(node.type)) for node in nodes_of(self))

    @property
    def is_complete(self) -> bool:
        """Whether it is totally well-typed, and all its types are maximal."""
        return self.is_total and all(
            self.signature.hierarchy.is_maximal(node.type) for node in nodes_of(self)
        )

    def subsumes(self, other: TypedStructure | str) -> bool:
        """Whether the other has all the paths and sharing of this one, with types at least as specific."""
        hierarchy, specific = self.signature.hierarchy, numbered(adopt(self.signature, other))
        return notation_of(hierarchy).subsumes(hierarchy, numbered(self), specific)

    def unify(self, other: TypedStructure | str) -> TypedStructure:
        """The most general well-typed structure that both subsume. If there is none, a `DataError` says why."""
        hierarchy, second = self.signature.hierarchy, numbered(adopt(self.signature, other))
        return assemble(self.signature, notation_of(hierarchy).unify(hierarchy, numbered(self), second))

    def to_json(self) -> str:
        """As for any structure, with each type under `"$type"`. A lone type that is not shared is a string."""
        return untyped(self, "$type").to_json()

    def to_svg(self) -> str:
        return untyped(self).to_svg()

    _repr_svg_ = to_svg

    def to_text(self, width: int | None = None) -> str:
        return untyped(self).to_text(width)

    def to_latex(self) -> str:
        return untyped(self).to_latex()


def known_type(signature: Signature, type: str) -> str:
    require("a type", type, str, "named by a string")
    return signature.hierarchy.known(type)


def descriptions(signature: Signature, source: Source) -> Sequence[Description]:
    return notation_of(signature.hierarchy).descriptions(source)


def satisfy(signature: Signature, description: Description) -> TypedStructure:
    return assemble(signature, notation_of(signature.hierarchy).satisfy(signature.hierarchy, description))


def adopt(signature: Signature, structure: TypedStructure | str) -> TypedStructure:
    """A structure of this very signature, from a description or from a structure of a like one."""
    require("a structure", structure, TypedStructure | str, "a TypedStructure or a description")
    if isinstance(structure, TypedStructure) and structure.signature is signature:
        return structure
    if (
        isinstance(structure, TypedStructure)
        and signature.hierarchy.is_tdl
        and structure.signature == signature
    ):
        return assemble(signature, numbered(structure))
    return signature.parse(str(structure))


def assemble(signature: Signature, graph: Graph) -> TypedStructure:
    """Attributes go in the signature's order, so that equal structures read alike."""
    nodes = [TypedStructure(signature, name) for name in graph.types]
    for node, values in zip(nodes, graph.arcs, strict=True):
        for attribute in sorted(values, key=signature.hierarchy.ranks.__getitem__):
            node.arcs[attribute] = nodes[values[attribute]]
    return nodes[0]


def numbered(structure: TypedStructure, without: Container[str] = ()) -> Graph:
    """The reverse of `assemble`, perhaps without some attributes. The order is depth first."""
    nodes = nodes_of(structure, without)
    numbers = {id(node): number for number, node in enumerate(nodes)}
    arcs = [
        {name: numbers[id(value)] for name, value in node.arcs.items() if name not in without}
        for node in nodes
    ]
    return Graph([node.type for node in nodes], arcs)


def nodes_of(structure: TypedStructure, without: Container[str] = ()) -> list[TypedStructure]:
    """Each node once, depth first."""
    found: dict[int, TypedStructure] = {}
    stack = [structure]
    while stack:
        if id(node := stack.pop()) not in found:
            found[id(node)] = node
            stack += [value for name, value in reversed(node.arcs.items()) if name not in without]
    return list(found.values())


def untyped(structure: TypedStructure, label: str = "TYPE") -> FeatureStructure:
    """With the type as a first attribute, which lets every view of plain structures draw it."""
    types, arcs = graph = numbered(structure)
    tags = graph.tags()
    plain = {
        node: FeatureStructure() for node in range(len(types)) if arcs[node] or node in tags or node == 0
    }
    for node, matrix in plain.items():
        values = {attribute: plain.get(value, types[value]) for attribute, value in arcs[node].items()}
        matrix.arcs = {label: types[node], **values}
    return plain[0]
