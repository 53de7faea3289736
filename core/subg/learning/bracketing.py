"""The brackets of a forest's parses as their trees show them, which a `Phrase` does not always tell.

A phrase of nothing but words that its rule spells out is a preterminal. And a stored forest counts tokens,
which need not be its trees' leaves: XLE gives a word and its period one token, for example.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from subg.forest.fragments import Daughter, TreeFragment, Word
from subg.forest.pieces import Piece, holds_pieces, piece_steps
from subg.forest.refine import refine
from subg.inference.forest import Forest, derived
from subg.learning.brackets import Bracket, Reference


@dataclass(frozen=True, slots=True)
class Counted:
    """The fragment which says that a parse has this bracket."""

    bracket: Bracket


def bracketed(forest: Forest, reference: Reference) -> tuple[Forest, Callable[[Any], Bracket | None]]:
    """The same parses, and the bracket of each of their fragments."""
    fragments = forest.packed.fragments
    words = [each for each in fragments if isinstance(each, Word)]
    # In a forest of pieces, words may overlap or leave gaps.
    is_aligned = all(each.end - each.start == _leaves(each) for each in words) and not any(
        isinstance(each, Piece) for each in fragments
    )
    if is_aligned and all(each.category for each in words):
        return forest, reference.bracket_of
    starts = {each: each.start for each in words} if is_aligned else _starts(forest, words, reference)

    def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, Counted | None]:
        """A summary has whether there is a node of the tree, and the leaves' start and end if there are any."""
        if isinstance(fragment, Word):
            return (bool(fragment.category), (starts[fragment], starts[fragment] + _leaves(fragment))), None
        has_node = any(each[0] for each in below if each)
        spans = [each[1] for each in below if each and each[1]]
        span = (spans[0][0], spans[-1][1]) if spans else None
        if isinstance(fragment, Daughter):
            return (has_node, span), None
        bracket = reference.bracket(fragment.category, *span) if has_node and span else None
        return (True, span), Counted(bracket) if bracket else None

    return (
        derived(forest, refine(forest.packed.graph, summarize)),
        lambda each: each.bracket if isinstance(each, Counted) else None,
    )


def _leaves(word: Word) -> int:
    return word.text.count(" ") + 1 if word.category else 1


def _starts(forest: Forest, words: Sequence[Word], reference: Reference) -> dict[Word, int]:
    """How many leaves precede each word. Where parses differ in their words, the one nearest the label decides."""
    known = {each.casefold() for each in reference.tree.leaves()}

    def fit(fragment: Hashable) -> float:
        leaves = fragment.text.casefold().split(" ") if isinstance(fragment, Word) else ()
        return sum(1.0 if each in known else -1.0 for each in leaves)

    derivation = forest.weighted(fit).best().pick.derivation
    is_pieced = holds_pieces(derivation.graph)
    in_order = [step[1] for step in piece_steps(derivation)] if is_pieced else derivation.fragments()
    chosen = [each for each in in_order if isinstance(each, Word)]
    places = {(each.start, each.end, each.text): place for place, each in enumerate(chosen)}

    def start(word: Word) -> int:
        place = places.get((word.start, word.end, word.text))
        before = [each for each in chosen if each.start < word.start] if place is None else chosen[:place]
        return sum(map(_leaves, before))

    return {each: start(each) for each in words}
