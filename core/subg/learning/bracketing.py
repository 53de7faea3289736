"""The brackets of a forest's parses as their trees show them, which a `Phrase` does not always tell.

A phrase of nothing but words that its rule spells out is a preterminal. And a stored forest counts tokens,
which need not be its trees' leaves: XLE gives a word and its period one token, for example.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from subg.forest.fragments import Daughter, Summarizer, TreeFragment, Word
from subg.forest.graph import Graph
from subg.forest.pieces import Piece, holds_pieces, piece_steps
from subg.forest.refine import refine
from subg.inference.forest import Forest, derived
from subg.learning.brackets import Bracket, Reference

LeafSpans = dict[Word, tuple[int, int]]


@dataclass(frozen=True, slots=True)
class Counted:
    """The fragment which says that a parse has this bracket."""

    bracket: Bracket


def bracketed(forest: Forest, reference: Reference) -> tuple[Forest, Callable[[Any], Bracket | None]]:
    """The same parses, and the bracket of each of their fragments. Any new fragments come after the old."""
    places = leaf_spans(forest, reference)
    if places is None and all(each.category for each in _words(forest)):
        return forest, reference.bracket_of

    def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, Counted | None]:
        """A summary says whether there is a node of the tree."""
        if isinstance(fragment, Word):
            return bool(fragment.category), None
        if isinstance(fragment, Daughter):
            return any(below), None
        bracket = reference.bracket_of(fragment) if any(below) else None
        return True, Counted(bracket) if bracket else None

    return (
        derived(forest, refine_over(places, forest.packed.graph, summarize)),
        lambda each: each.bracket if isinstance(each, Counted) else None,
    )


def refine_over(
    places: LeafSpans | None,
    graph: Graph,
    summarize: Summarizer,
    keep: Callable[[Any], bool] = lambda _: True,
) -> Graph:
    """As `refine`, but the fragments that `summarize` sees count the label's leaves."""
    if places is None:
        return refine(graph, summarize, keep)

    def placed(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, Hashable | None] | None:
        """A summary has the start and the end, if there are any words, and then the summary of `summarize`."""
        parts = [each or (None, None) for each in below]
        spans = [places[fragment]] if isinstance(fragment, Word) else [span for span, _ in parts if span]
        whole = (spans[0][0], spans[-1][1]) if spans else None
        start, end = (parts[-1][0] if parts and isinstance(fragment, Daughter) else whole) or (0, 0)
        result = summarize(replace(fragment, start=start, end=end), tuple(inner for _, inner in parts))
        return result and ((whole, result[0]), result[1])

    return refine(graph, placed, lambda summary: keep(summary and summary[1]))


def leaf_spans(forest: Forest, reference: Reference) -> LeafSpans | None:
    """Which of the label's leaves each word covers. None if its own start and end say so."""
    words, leaves = _words(forest), [each.casefold() for each in reference.tree.leaves()]
    # In a forest of pieces, words may overlap or leave gaps.
    is_regular = not any(isinstance(each, Piece) for each in forest.packed.fragments) and all(
        each.end - each.start == _leaves(each) for each in words
    )
    if not forest or (
        is_regular and all(each.text.casefold() == " ".join(leaves[each.start : each.end]) for each in words)
    ):
        return None
    chosen, letters = _nearest_words(forest, set(leaves)), list(map(_letters, leaves))
    # The label may split the same text at other places. If it spells it otherwise, leaves can only be counted.
    is_same_text = "".join(_letters(each.text) for each in chosen) == (text := "".join(letters))
    if is_regular and not is_same_text:
        return None
    beginnings = list(accumulate(map(len, letters), initial=0))
    order = {(each.start, each.end, each.text): place for place, each in enumerate(chosen)}

    def span(word: Word) -> tuple[int, int]:
        place = order.get((word.start, word.end, word.text))
        before = [each for each in chosen if each.start < word.start] if place is None else chosen[:place]
        if not is_same_text:
            return (start := sum(map(_leaves, before))), start + _leaves(word)
        own, guess = _letters(word.text), sum(len(_letters(each.text)) for each in before)
        # Another parse's word lies where its letters come nearest to the guess.
        found = (at for at in range(len(text)) if text.startswith(own, at))
        start = min(found, key=lambda at: abs(at - guess), default=guess)
        return bisect_left(beginnings, start), bisect_left(beginnings, start + len(own))

    return {each: span(each) for each in words}


def _words(forest: Forest) -> list[Word]:
    return [each for each in forest.packed.fragments if isinstance(each, Word)]


def _leaves(word: Word) -> int:
    return word.text.count(" ") + 1 if word.category else 1


def _letters(text: str) -> str:
    return text.casefold().replace(" ", "")


def _nearest_words(forest: Forest, known: set[str]) -> list[Word]:
    """Where parses differ in their words, the one nearest the label decides."""

    def fit(fragment: Hashable) -> float:
        leaves = fragment.text.casefold().split(" ") if isinstance(fragment, Word) else ()
        return sum(1.0 if each in known else -1.0 for each in leaves)

    derivation = forest.weighted(fit).best().pick.derivation
    is_pieced = holds_pieces(derivation.graph)
    in_order = [step[1] for step in piece_steps(derivation)] if is_pieced else derivation.fragments()
    return [each for each in in_order if isinstance(each, Word)]
