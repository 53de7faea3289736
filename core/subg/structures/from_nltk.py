"""Reading NLTK's objects by their shape, without importing NLTK."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from subg.structures.graphs import (
    LENGTH,
    MEMBERS,
    NAMELESS,
    SLASH,
    TYPE,
    Atom,
    Finish,
    Graph,
    Parts,
    Slot,
    flatten,
)
from subg.structures.sequences import tuple_or_set
from subg.structures.spelling import read_label, unescape
from subg.support.errors import DataError
from subg.support.files import normalize
from subg.support.recursion import Recursive, run

ORIGINAL = "subg_original"
"""The Python attribute in which a label from `to_nltk` remembers the structure that it is a copy of."""


def is_tree(value: object) -> bool:
    return callable(getattr(value, "label", None)) and isinstance(value, Iterable)


def label_name(label: Any, is_root: bool) -> str:
    if isinstance(label, Mapping):
        name = next((value for key, value in label.items() if str(key) == TYPE), NAMELESS)
    else:
        name = label.symbol() if callable(getattr(label, "symbol", None)) else label
    if name == "" and not is_root:
        raise DataError("a node inside this tree has no label")
    return read_label(normalize(str(name)))


def leaf_parts(leaf: object) -> tuple[str, str | None]:
    """A word, and its tag if it has one."""
    match leaf:
        case str():
            return unescape(normalize(leaf)), None
        case (str(word), str(tag)) if tag:
            return unescape(normalize(word)), label_name(tag, is_root=False)
    raise DataError(f"a leaf must be a word or a (word, tag) pair, not {leaf!r:.60}")


def structure_graph(structure: object, finish: Finish) -> Graph:
    if not isinstance(structure, Mapping | list) or is_tree(structure):
        raise TypeError(f"expected an NLTK feature structure, not {type(structure).__name__}")
    return _flattened([structure], finish)[0]


def label_graph(labels: Iterable[Mapping[Any, Any]], finish: Finish) -> tuple[Graph, list[Slot]]:
    """The features of the labels, without their names."""
    return _flattened(list(map(_features, labels)), finish)


def _features(label: Mapping[Any, Any]) -> Mapping[Any, Any]:
    features = {key: value for key, value in label.items() if str(key) != TYPE}
    original: Mapping[Any, Any] | None = getattr(label, ORIGINAL, None)
    if original is None or original.keys() != features.keys():
        return features
    return original if all(original[key] is value for key, value in features.items()) else features


def _flattened(roots: Sequence[Any], finish: Finish) -> tuple[Graph, list[Slot]]:
    """Tuples and sets are made first, from the inside out, since each is spelt from its finished items."""
    made: dict[int, Atom] = {}
    seen: set[int] = set()

    def view(value: Any) -> Atom | Parts:
        return made[id(value)] if id(value) in made else _view(value)

    def visit(value: Any) -> Recursive[None]:
        if id(value) in seen or not isinstance(value, Mapping | list | tuple | frozenset | set):
            return
        seen.add(id(value))
        for each in value.values() if isinstance(value, Mapping) else value:
            yield visit(each)
        if not isinstance(value, Mapping | list):
            items = [
                finish(flatten([each], view)[0]) if isinstance(each, Mapping | list) else view(each)
                for each in value
            ]
            joined = bool(_kinds(value) & {"FeatureValueConcat", "FeatureValueUnion"})
            made[id(value)] = tuple_or_set(items, ordered=isinstance(value, tuple), joined=joined)

    for root in roots:
        run(visit(root))
    return flatten(roots, view)


def _view(value: Any) -> Atom | Parts:
    if isinstance(value, list):
        return [*((str(place), each) for place, each in enumerate(value)), (LENGTH, len(value))], ()
    if not isinstance(value, Mapping):
        return _atom(value)
    # NLTK's special features print between stars, as subg spells them.
    arcs = {str(key): each for key, each in value.items()}
    if arcs.get(SLASH) is False:
        del arcs[SLASH]
    members = arcs.pop(MEMBERS) if isinstance(arcs.get(MEMBERS), list) else getattr(value, "members", ())
    return arcs.items(), members


def _atom(value: Any) -> Atom:
    if isinstance(value, str | int):
        return value
    if value is None or _kinds(value) & {"Variable", "Expression"}:
        return str(value)
    raise DataError(f"a feature structure cannot hold the {type(value).__name__} {value!r:.60}")


def _kinds(value: object) -> set[str]:
    return {each.__name__ for each in type(value).__mro__}
