"""The tree that a derivation spells."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping

from subg.forest.fragments import Phrase, Word
from subg.forest.graph import Derivation
from subg.forest.pieces import holds_pieces, piece_steps
from subg.structures.features import FeatureStructure
from subg.structures.tree import Tree, bare


def _steps(derivation: Derivation) -> Iterator[tuple[int, Hashable, int]]:
    for place, (children, fragments, *_) in enumerate(derivation.alternatives):
        yield place, derivation.graph.fragments[fragments[0]] if fragments else None, len(children)


def _node(category: str, children: Iterable[Tree | str], features: FeatureStructure | None) -> Tree:
    label = bare(category)
    return Tree(label, tuple(children), features, category[len(label) :])


def tree_of(derivation: Derivation, features: Mapping[int, FeatureStructure]) -> Tree | None:
    """The tree that a derivation's fragments spell. `features` go by the alternative's place, or the piece's node."""
    steps = piece_steps(derivation) if holds_pieces(derivation.graph) else _steps(derivation)
    stack: list[list[Tree | str]] = []
    for place, fragment, arity in steps:
        first = len(stack) - arity
        below = [item for items in stack[first:] for item in items]
        del stack[first:]
        match fragment:
            case Word("", text):
                below = [text]
            case Word(category, text):
                below = [_node(category, text.split(" "), features.get(place))]
            case Phrase(category):
                below = [_node(category, below, features.get(place))]
        stack.append(below)
    top = stack[0] if stack else []
    return top[0] if len(top) == 1 and isinstance(top[0], Tree) else None
