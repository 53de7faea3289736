"""Reading NLTK's objects by their shape, without importing NLTK."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from subg.structures.graphs import LENGTH, MEMBERS, NAMELESS, SLASH, TYPE, Atom, Graph, Parts, Slot, flatten
from subg.structures.sequences import spell_sequence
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


def structure_graph(structure: object) -> Graph:
    if not isinstance(structure, Mapping | list) or is_tree(structure):
        raise TypeError(f"expected an NLTK feature structure, not {type(structure).__name__}")
    return flatten([structure], _view)[0]


def label_graph(labels: Iterable[Mapping[Any, Any]]) -> tuple[Graph, list[Slot]]:
    """The features of the labels, without their names."""
    return flatten(map(_features, labels), _view)


def _features(label: Mapping[Any, Any]) -> Mapping[Any, Any]:
    features = {key: value for key, value in label.items() if str(key) != TYPE}
    original: Mapping[Any, Any] | None = getattr(label, ORIGINAL, None)
    if original is None or original.keys() != features.keys():
        return features
    return original if all(original[key] is value for key, value in features.items()) else features


def _view(value: Any) -> Atom | Parts:
    if isinstance(value, list):
        return [*((str(place), each) for place, each in enumerate(value)), (LENGTH, len(value))], ()
    if not isinstance(value, Mapping):
        return run(_atom(value))
    # NLTK's special features print between stars, as subg spells them.
    arcs = {str(key): each for key, each in value.items()}
    if arcs.get(SLASH) is False:
        del arcs[SLASH]
    members = arcs.pop(MEMBERS) if isinstance(arcs.get(MEMBERS), list) else getattr(value, "members", ())
    return arcs.items(), members


def _atom(value: Any) -> Recursive[Atom]:
    if isinstance(value, str | int):
        return value
    kinds = {each.__name__ for each in type(value).__mro__}
    if value is None or kinds & {"Variable", "Expression"}:
        return str(value)
    if not isinstance(value, tuple | frozenset | set):
        raise DataError(f"a feature structure cannot hold the {type(value).__name__} {value!r:.60}")
    items = []
    for each in value:
        items.append((yield _atom(each)))
    joined = bool(kinds & {"FeatureValueConcat", "FeatureValueUnion"})
    return spell_sequence(items, ordered=isinstance(value, tuple), joined=joined)
