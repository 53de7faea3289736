"""Finished feature structures, as a parse shows them."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

from subg.structures.arguments import check_width, chosen_format
from subg.structures.copying import Linked
from subg.structures.graphs import Atom, Graph, Parts, Ref, Slot, flatten, same_graph
from subg.structures.sequences import TupleOrSet
from subg.support.recursion import Recursive, run


class FeatureStructure(Linked, Mapping[str, "Value"]):
    """Attributes and their values. A value that two places share is one object, and cycles can occur.

    A set has `members`, and may have attributes too. What the constructor is given, it copies.
    """

    def __init__(self, source: Mapping[str, Any] | str | None = None, /, **values: Any) -> None:
        self.arcs: dict[str, Value] = {}
        self.members: tuple[Value, ...] = ()
        if values:
            if isinstance(source, str):
                source = FeatureStructure.fromstring(source)
            both = FeatureStructure()
            if source is not None:
                attributes, members = _parts(_mapping(source))
                both.arcs, both.members = dict(attributes), tuple(members)
            both.arcs.update(values)
            source = both
        if source is not None:
            build(_graph(source), self)

    @classmethod
    def fromstring(cls, text: str, format: str | None = None) -> Self:
        """Read `[NUM=sg, AGR=[PER=3]]` ("nltk"), or what `to_json` writes ("json")."""
        build(_read(text, format), result := cls())
        return result

    @classmethod
    def from_nltk(cls, structure: Any) -> Self:
        from subg.structures.from_nltk import structure_graph

        build(structure_graph(structure, root_of), result := cls())
        return result

    def __getitem__(self, attribute: Any) -> Value:
        """The value of an attribute, or of a tuple of them taken as a path."""
        if not isinstance(attribute, tuple):
            return self.arcs[attribute]
        value: Value = self
        for step in attribute:
            if not isinstance(value, FeatureStructure) or step not in value.arcs:
                raise KeyError(attribute)
            value = value.arcs[step]
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self.arcs)

    def __len__(self) -> int:
        return len(self.arcs)

    def __bool__(self) -> bool:
        return bool(self.arcs or self.members)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FeatureStructure):
            return same_graph(graph_of([self])[0], graph_of([other])[0])
        return not self.members and self.arcs == other

    def __repr__(self) -> str:
        return f"<FeatureStructure {self.to_json()}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles from earlier releases have another name for the arcs."""
        vars(self).update({"arcs" if name == "_values" else name: each for name, each in state.items()})

    def unify(self, other: Any) -> FeatureStructure | None:
        """A new structure with all that both say, or None if they clash. `other` may be a dict or a string."""
        from subg.structures.unification import unify

        graph = unify(_graph(self), _graph(other))
        return None if graph is None else build(graph)[0]

    def subsumes(self, other: Any) -> bool:
        """Whether the other says all that this one does, sharing included. It may be a dict or a string."""
        from subg.structures.subsumption import subsumes

        return subsumes(_graph(self), _graph(other))

    def tags(self) -> dict[int, int]:
        """A number for each structure in this one that is reached more than once, by its `id`."""
        return _tags(self, itemized=False)

    def to_nltk(self) -> Any:
        """An `nltk.FeatStruct`."""
        from subg.structures.to_nltk import nltk_structure

        return nltk_structure(_graph(self._as_plain()))

    def to_text(self, width: int | None = None) -> str:
        """A matrix in brackets, or an outline if that would be wider than `width` columns."""
        from subg.pictures.plain import matrix_text

        return matrix_text(self._as_plain(), check_width(width))

    def to_svg(self) -> str:
        from subg.pictures.matrices import draw_matrix

        return draw_matrix(self).to_svg()

    _repr_svg_ = to_svg

    def to_latex(self) -> str:
        """A matrix for text or mathematics, which needs no package."""
        from subg.pictures.latex import matrix_latex

        return matrix_latex(self)

    def to_json(self) -> str:
        """A shared structure has `"$id": n` at first, and is `{"$ref": n}` after that.

        A set is a list; if it has attributes or is shared, its members stand under `"$members"`.
        """
        return json_of(self)

    def _as_plain(self) -> FeatureStructure:
        """A subclass may say more than its arcs do, such as types, and its JSON has that as attributes."""
        return self if type(self) is FeatureStructure else FeatureStructure.fromstring(self.to_json(), "json")


Value = str | int | bool | FeatureStructure


def _visits(root: FeatureStructure, itemized: bool) -> Iterator[Value]:
    """Each value as often as it is reached. If `itemized`, tuples and sets are entered too."""
    entered: set[int] = set()
    stack: list[Value] = [root]
    while stack:
        yield (value := stack.pop())
        if isinstance(value, FeatureStructure) and id(value) not in entered:
            entered.add(id(value))
            stack += reversed([*value.values(), *value.members])
        elif itemized and isinstance(value, TupleOrSet):
            stack += reversed(value.items)


def _tags(root: FeatureStructure, itemized: bool) -> dict[int, int]:
    visits = Counter(id(each) for each in _visits(root, itemized) if isinstance(each, FeatureStructure))
    shared = [key for key, count in visits.items() if count > 1]
    return {key: number for number, key in enumerate(shared, 1)}


def has_items(structure: FeatureStructure) -> bool:
    return any(isinstance(each, TupleOrSet) for each in _visits(structure, itemized=False))


def json_of(root: FeatureStructure, itemized: bool = False) -> str:
    """If `itemized`, a tuple is `{"$tuple": [...]}` in place of its string, and a set `{"$set": [...]}`."""
    tags = _tags(root, itemized)
    written: set[int] = set()

    def write_all(values: Sequence[Value]) -> Recursive[str]:
        texts = []
        for value in values:
            texts.append((yield write(value)))
        return f"[{', '.join(texts)}]"

    def write(value: Value) -> Recursive[str]:
        if itemized and isinstance(value, TupleOrSet):
            return f'{{"${"tuple" if value.ordered else "set"}": {(yield write_all(value.items))}}}'
        if not isinstance(value, FeatureStructure):
            return json.dumps(value, ensure_ascii=False)
        tag = tags.get(id(value))
        if id(value) in written:
            return f'{{"$ref": {tag}}}'
        written.add(id(value))
        fields = [f'"$id": {tag}'] if tag else []
        for attribute, inner in value.items():
            fields.append(f"{json.dumps(attribute, ensure_ascii=False)}: {(yield write(inner))}")
        if value.members:
            members: str = yield write_all(value.members)
            if not fields:
                return members
            fields.append(f'"$members": {members}')
        return f"{{{', '.join(fields)}}}"

    return run(write(root))


def root_of(graph: Graph) -> FeatureStructure:
    return build(graph)[0]


def graph_of(structures: Sequence[FeatureStructure]) -> tuple[Graph, list[Slot]]:
    """One graph for them all, and the place of each in it."""
    return flatten(
        structures,
        lambda value: (value.arcs.items(), value.members) if isinstance(value, FeatureStructure) else value,
    )


def build(graph: Graph, root: FeatureStructure | None = None) -> list[FeatureStructure]:
    """A structure for each node. `root` is filled in as the first."""
    structures = [FeatureStructure() for _ in graph]
    if root is not None:
        structures[0] = root

    def value(slot: Slot) -> Value:
        return structures[slot.node] if isinstance(slot, Ref) else slot

    for structure, node in zip(structures, graph, strict=True):
        structure.arcs.update((attribute, value(slot)) for attribute, slot in node.arcs.items())
        structure.members = tuple(map(value, node.members))
    return structures


def _read(text: str, format: str | None) -> Graph:
    from subg.structures.json_notation import looks_like_json, read_json
    from subg.structures.nltk_notation import read_nltk

    format = chosen_format(text, format, ("nltk", "json")) or ("json" if looks_like_json(text) else "nltk")
    return read_json(text) if format == "json" else read_nltk(text, root_of)


def _graph(source: object) -> Graph:
    return _read(source, None) if isinstance(source, str) else flatten([_mapping(source)], _view)[0]


def _mapping(source: object) -> Mapping[str, Any]:
    if not isinstance(source, Mapping):
        raise TypeError(f"expected a feature structure, a dict or a string, not {type(source).__name__}")
    return source


def _view(value: object) -> Atom | Parts:
    if isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return _parts(value)
    raise TypeError(
        f"a value must be a string, an integer, a truth value or a mapping, not {type(value).__name__}"
    )


def _parts(mapping: Mapping[str, Any]) -> Parts:
    if isinstance(mapping, FeatureStructure):
        if type(mapping).unify is not FeatureStructure.unify:
            raise TypeError(f"a {type(mapping).__name__} cannot be used as a plain feature structure")
        return mapping.arcs.items(), mapping.members
    for attribute in mapping:
        if not isinstance(attribute, str):
            raise TypeError(f"an attribute must be a string, not {type(attribute).__name__}")
    return mapping.items(), ()
