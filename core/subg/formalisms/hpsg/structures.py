"""Typed feature structures: comparing them and writing them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from subg.formalisms.hpsg.ale.descriptions import EMPTY_LIST, FIRST, LIST_CELL, REST
from subg.formalisms.hpsg.ale.lexical import ATOM
from subg.structures.features import FeatureStructure

if TYPE_CHECKING:
    from subg.formalisms.hpsg.signature import Signature


class TypedStructure(FeatureStructure):
    """A well-typed feature structure. Every value is one too, and `str` gives a description that reads back."""

    def __init__(self, signature: Signature, type: str) -> None:
        super().__init__()
        self.signature = signature
        self.type = type
        self._arcs: dict[str, TypedStructure] = {}
        self.arcs = self._arcs  # type: ignore[assignment]

    def __getitem__(self, attribute: str) -> TypedStructure:
        return self._arcs[attribute]

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TypedStructure) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __repr__(self) -> str:
        return f"<TypedStructure {self}>"

    def __str__(self) -> str:
        return self._description

    @cached_property
    def _description(self) -> str:
        tags, written = self.tags(), set()
        pieces: list[str] = []
        stack: list[TypedStructure | str] = [self]
        while stack:
            if isinstance(node := stack.pop(), str):
                pieces.append(node)
            elif id(node) in written:
                pieces.append(f"X{tags[id(node)]}")
            else:
                written.add(id(node))
                stack += reversed(node._spelt(tags, bare=node is self))
        return "".join(pieces)

    @property
    def is_total(self) -> bool:
        """Whether it is totally well-typed: every node has all the attributes that are appropriate to it."""
        return all(len(node) == len(self.signature.appropriate(node.type)) for node in self._nodes())

    @property
    def is_complete(self) -> bool:
        """Whether it is totally well-typed, and all its types are maximal."""
        return self.is_total and all(self.signature._is_maximal(node.type) for node in self._nodes())

    def subsumes(self, other: TypedStructure | str) -> bool:
        """Whether the other has all the paths and sharing of this one, with types at least as specific."""
        images: dict[int, TypedStructure] = {}
        pairs = [(self, adopt(self.signature, other))]
        for general, specific in pairs:
            if id(general) in images:
                if images[id(general)] is not specific:
                    return False
                continue
            if not self.signature.subsumes(general.type, specific.type) or general.keys() - specific.keys():
                return False
            images[id(general)] = specific
            pairs += [(value, specific[attribute]) for attribute, value in general._arcs.items()]
        return True

    def unify(self, other: TypedStructure | str) -> TypedStructure:
        """The most general well-typed structure that both subsume. If there is none, a `DataError` says why."""
        from subg.formalisms.hpsg.unification import unify

        return unify(self, adopt(self.signature, other))

    def to_json(self) -> str:
        """As for any structure, with each type under `"$type"`. A lone type that is not shared is a string."""
        return self._untyped("$type").to_json()

    def to_svg(self) -> str:
        return self._untyped().to_svg()

    _repr_svg_ = to_svg

    def to_latex(self) -> str:
        return self._untyped().to_latex()

    def _nodes(self) -> list[TypedStructure]:
        """Each node once, depth first."""
        found: dict[int, TypedStructure] = {}
        stack = [self]
        while stack:
            if id(node := stack.pop()) not in found:
                found[id(node)] = node
                stack += reversed(node._arcs.values())
        return list(found.values())

    def _untyped(self, label: str = "TYPE") -> FeatureStructure:
        """With the type as a first attribute, which lets every view of plain structures draw it."""
        tags, nodes = self.tags(), self._nodes()
        plain = {
            id(node): FeatureStructure() for node in nodes if node._arcs or id(node) in tags or node is self
        }
        for node in nodes:
            if id(node) in plain:
                values = {
                    attribute: plain.get(id(value), value.type) for attribute, value in node._arcs.items()
                }
                plain[id(node)].arcs = {label: node.type, **values}
        return plain[id(self)]

    def _spelt(self, tags: Mapping[int, int], bare: bool) -> list[TypedStructure | str]:
        pieces: list[TypedStructure | str] = []
        node = self
        while node.type == LIST_CELL and node.keys() == {FIRST, REST} and id(node) not in tags:
            pieces += [", " if pieces else "[", node[FIRST]]
            node = node[REST]
        if pieces:
            is_end = node.type == EMPTY_LIST and not node._arcs and id(node) not in tags
            return [*pieces, "]"] if is_end else [*pieces, " | ", node, "]"]
        pieces = [f"X{tags[id(self)]}, {self.type}" if id(self) in tags else self.type]
        for attribute, value in self._arcs.items():
            pieces += [f", {attribute}:", value]
        is_word = pieces == [self.type] and ", " not in self.type and not self.type.startswith(ATOM)
        return pieces if bare or is_word else ["(", *pieces, ")"]


def adopt(signature: Signature, structure: TypedStructure | str) -> TypedStructure:
    """A structure of this very signature, from a description or from a structure of a like one."""
    if isinstance(structure, TypedStructure) and structure.signature is signature:
        return structure
    return signature.parse(str(structure))


def assemble(
    signature: Signature, types: Sequence[str], arcs: Sequence[Mapping[str, int]]
) -> list[TypedStructure]:
    """Nodes from their numbers. Attributes go in the signature's order, so that equal structures read alike."""
    nodes = [TypedStructure(signature, name) for name in types]
    for node, values in zip(nodes, arcs, strict=True):
        for attribute in sorted(values, key=signature._ranks.__getitem__):
            node._arcs[attribute] = nodes[values[attribute]]
    return nodes


def numbered(structure: TypedStructure) -> tuple[list[str], list[dict[str, int]]]:
    """The reverse of `assemble`. The root is node 0, and the order is depth first."""
    nodes = structure._nodes()
    numbers = {id(node): number for number, node in enumerate(nodes)}
    arcs = [{attribute: numbers[id(value)] for attribute, value in node._arcs.items()} for node in nodes]
    return [node.type for node in nodes], arcs
