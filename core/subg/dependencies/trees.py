"""The dependency tree of one parse, or of a sentence that has none."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from subg.dependencies.attaching import Attacher
from subg.dependencies.mapping import UNSPECIFIED, DependencyMapping, is_punctuation
from subg.forest.fragments import TreeFragment, Word
from subg.formats.conllu import ROOT, Line
from subg.inference.parse import Parse
from subg.structures.tree import bare

_Arcs = tuple[tuple[int, int, str], ...]


class _EveryArc:
    def entry(self, word: int, governor: int, relation: str) -> _Arcs:
        return ((word, governor, relation),)

    def total(self, entries: Iterable[_Arcs]) -> _Arcs:
        return tuple(chain.from_iterable(entries))

    def stand_in(self, word: int, start: int) -> int:
        return word

    def may_govern(self, word: int, start: int) -> bool:
        return True


def dependency_tree(
    parse: Parse, mapping: DependencyMapping, forms: Sequence[str] | None = None
) -> list[Line]:
    """A line for each token. Without `forms`, the tokens are those of the parse, however the text was split."""
    derivation, attacher = parse.pick.derivation, Attacher(mapping, _EveryArc())
    stack: list[Any] = []
    arcs: dict[int, tuple[int, str]] = {}
    tokens: list[tuple[str, Word]] = []
    for children, places, *_ in derivation.alternatives:
        first = len(stack) - len(children)
        below, fragment = tuple(stack[first:]), derivation.graph.fragments[places[0]] if places else None
        del stack[first:]
        if not isinstance(fragment, TreeFragment):
            stack.append(below[0] if below else None)
            continue
        if isinstance(fragment, Word):
            texts = fragment.text.split() if forms is None else forms[fragment.start : fragment.end]
            fragment = replace(fragment, start=len(tokens), end=len(tokens) + len(texts))
            tokens += [(text, fragment) for text in texts]
        summary, final = attacher.step(fragment, below)
        arcs |= {word: (governor + 1, relation) for word, governor, relation in final}
        stack.append(summary)
    if forms is not None and len(tokens) != len(forms):  # A rule has taken parts of words as daughters.
        return guessed_tree(forms)
    lines = []
    for at, (form, word) in enumerate(tokens):
        head, relation = arcs.get(at, (0, ROOT))
        upos = mapping.upos(mapping.kind(word.category, word.text, word.predicate), relation)
        lemma = word.predicate if word.end - word.start == 1 else ""
        lines.append(Line(form, head, relation, lemma, upos, bare(word.category)))
    return lines


def guessed_tree(forms: Sequence[str]) -> list[Line]:
    """Each word hangs from the next, and punctuation from the last word."""
    words = [number for number, form in enumerate(forms, 1) if not is_punctuation(form)] or [1]
    heads = dict(zip(words, [*words[1:], 0], strict=True))
    lines = []
    for number, form in enumerate(forms, 1):
        head, is_mark = heads.get(number, words[-1]), is_punctuation(form)
        relation = ROOT if not head else "punct" if is_mark else UNSPECIFIED
        lines.append(Line(form, head, relation, upos="PUNCT" if is_mark else "X"))
    return lines
