"""The c-structure facts that a forest's steps state.

A step is told from above which tree node it builds, so that its facts need no context but its own.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate
from typing import NamedTuple

from subg.forest.fragments import Daughter, Phrase, Word
from subg.formats.prolog.facts import LIST, Name, Space, Statement
from subg.formats.prolog.steps import Step, Steps
from subg.support.errors import DataError


class Target(NamedTuple):
    """The tree node that a step builds."""

    node: Name | None
    """None for the root."""
    category: str | None = None
    """If the step is to give daughters, that of their mother. Otherwise it is to give a word or a phrase."""
    word: Word | None = None
    """If the step is only a part of a word, that word. It then adds nothing to the tree."""


class Built(NamedTuple):
    node: Name | None
    facts: list[Statement]
    below: list[Target | None]
    """For each child, unless it leaves no trace in the tree."""
    within: Target | None = None
    """The word that the step builds, or is a part of."""


def treeless() -> DataError:
    return DataError("cannot write this forest in XLE's Prolog format: its parses are not trees")


class Subtrees:
    def __init__(self, steps: Steps, sentence: str, by_spans: bool) -> None:
        """If `by_spans`, all phrases with one category and span are one tree node. `fit_together` checks that."""
        self._by_spans = by_spans
        self._offsets = list(accumulate((len(word) + 1 for word in sentence.split(" ")), initial=1))
        self._silent: set[int] = set()
        for node, alternatives in steps.items():
            if all(not each.in_tree and not self._in_tree(each) for each in alternatives):
                self._silent.add(node)

    def build(self, step: Step, target: Target | None, structure: Name | None) -> Built:
        fragment, children = step.in_tree, self._in_tree(step)
        if target is None or target.word:
            return Built(None, [], [target] * len(step.alternative.children), target)
        name = target.node or Name(Space.NODE, ("root", fragment and fragment.category))
        facts: list[Statement] = []
        targets: list[Target | None]
        within = None
        match fragment, target.category, len(children):
            case None, _, 1:
                targets = [target]
            case Word(category, text, start, end), None, _ if category or target.node:
                within = Target(name, word=fragment)
                facts, targets = self._word(name, category, text, start, end), [within] * len(children)
            case Phrase(category, start, end), None, 0:
                facts, targets = self._word(name, category, "", start, end), []
            case Phrase(category), None, 1:
                targets = [Target(name, category)]
            case Daughter(category, start, end), str(mother), 1 | 2:
                right = self._name((category, start, end), children[-1], start == end)
                left = self._partial(name, mother, start, children[0], start == end) if children[1:] else None
                facts = [("subtree", name, mother, left, right)]
                targets = [Target(left, mother), Target(right)] if left else [Target(right)]
            case _:
                raise treeless()
        if structure:
            facts += [("phi", fact[1], structure) for fact in facts if fact[0] in ("subtree", "terminal")]
        by_child = dict(zip(children, targets, strict=True))
        below = [by_child.get(child, within) for child in step.alternative.children]
        return Built(name if fragment else None, facts, below, within)

    def stretch(self, start: int, end: int) -> tuple[int, int]:
        """From tokens to characters, which XLE counts from 1."""
        offsets = self._offsets
        while len(offsets) <= end:  # Another way to divide the sentence may give more tokens.
            offsets.append(offsets[-1] + 2)
        return offsets[start], max(offsets[start], offsets[end] - 1)

    def _in_tree(self, step: Step) -> list[int]:
        return [child for child in step.alternative.children if child not in self._silent]

    def _name(self, span: tuple[str, int, int], node: int, is_empty: bool) -> Name:
        """One parse may have several empty phrases that are alike."""
        return Name(Space.NODE, span if self._by_spans and not is_empty else ("whole", node))

    def _partial(self, whole: Name, category: str, end: int, node: int, is_empty: bool) -> Name:
        """The daughters before the one that starts at `end`."""
        mother: Hashable = whole.key
        match mother:
            case (_, int(start), int()) | ("partial", _, int(start), int()):
                pass
            case ("root", _):
                start = 0
            case _:
                start = end
        if self._by_spans and not is_empty and start < end:
            return Name(Space.NODE, ("partial", category, start, end))
        return Name(Space.NODE, ("daughters", category, node))

    def _word(self, name: Name, category: str, text: str, start: int, end: int) -> list[Statement]:
        """An empty phrase has a terminal without text, so that every subtree has a right daughter."""
        words = text.split(" ")
        spans = [(start + place, start + place + 1) for place in range(len(words))]
        if len(words) != end - start or not all(words):
            words, spans = [text], [(start, end)]
        tokens = [(word, *self.stretch(*span)) for word, span in zip(words, spans, strict=True)]
        forms = [Name(Space.NODE, ("token", *token)) for token in tokens]
        terminal = (
            Name(Space.NODE, ("terminal", text, start, end if start < end else name)) if category else name
        )
        facts: list[Statement] = [("subtree", name, category, None, terminal)] if category else []
        facts.append(("terminal", terminal, text, (LIST, *forms)))
        return facts + [("surfaceform", form, *token) for form, token in zip(forms, tokens, strict=True)]


def fit_together(facts: Iterable[Statement]) -> bool:
    """Whether the subtrees of all parses form no cycle, and a terminal is nothing else in any parse."""
    below: dict[Name, list[Name]] = {}
    terminals = []
    for kind, node, *rest in facts:
        if kind == "subtree":
            below.setdefault(node, []).extend(filter(None, rest[1:]))
        elif kind == "terminal":
            terminals.append(node)
    try:
        TopologicalSorter(below).prepare()
    except CycleError:
        return False
    return len(set(terminals) - below.keys()) == len(terminals)
