"""The c-structure facts of a packed parse."""

from __future__ import annotations

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import NamedTuple

from subg.forest.conditions import TRUE, Condition, all_of, any_of
from subg.forest.fragments import Daughter, Phrase, TreeFragment, Word
from subg.forest.pieces import PROJECTS, Equation, Piece
from subg.formats.prolog.structures import Held, Structures
from subg.formats.prolog.terms import Term
from subg.inference.builder import ForestBuilder


class _Subtree(NamedTuple):
    category: str
    left: str | None
    right: str
    condition: Condition


class Trees:
    """Adds the pieces of the c-structure. The parts of a word are left out, as they are in parsing."""

    def __init__(self, builder: ForestBuilder, facts: dict[str, list[Held]], structures: Structures) -> None:
        self.builder = builder
        self.structures = structures
        self.subtrees: dict[str, list[_Subtree]] = {}
        self.phi: dict[str, list[tuple[int, Condition]]] = {}
        for fact, condition in facts.get("subtree", ()):
            node, category, left, right = (each.name for each in fact.unpack(4))
            self.subtrees.setdefault(node, []).append(
                _Subtree(category, None if left == "-" else left, right, condition)
            )
        for fact, condition in facts.get("phi", ()):
            self.phi.setdefault(fact.unpack(2)[0].name, []).append(
                (structures.number(fact.arguments[1]), condition)
            )
        surface = {
            each[0].name: (each[1].name, _offset(each[2]))
            for fact, _ in facts.get("surfaceform", ())
            for each in [fact.unpack(4)]
        }
        starts = sorted({start for _, start in surface.values()})
        self.words: dict[str, tuple[str, int, int]] = {}
        for fact, _ in facts.get("terminal", ()):
            terminal, stem, tokens = fact.unpack(3)
            found = [surface[each.name] for each in tokens.arguments if each.name in surface]
            places = [starts.index(start) for _, start in found] or [0]
            self.words[terminal.name] = (
                " ".join(text for text, _ in found) or stem.name,
                min(places),
                max(places) + 1,
            )
        self.terminals = set(self.words)
        self.predicates = {
            fact.unpack(4)[1].name: structures.forms.get(fact.arguments[0].name, "")
            for fact, _ in facts.get("semform_data", ())
        }
        try:
            below = {
                node: [child for each in ways for child in (each.left, each.right) if child]
                for node, ways in self.subtrees.items()
            }
            self.order = [node for node in TopologicalSorter(below).static_order() if node in self.subtrees]
        except CycleError:
            raise facts["subtree"][0][0].error("the subtrees form a cycle") from None
        self.numbers: dict[tuple[str, bool], int] = {}

    def add(self) -> None:
        spans = {node: word[1:] for node, word in self.words.items()}
        daughters = {each.right for ways in self.subtrees.values() for each in ways}
        partial = {each.left for ways in self.subtrees.values() for each in ways}
        for node in self.order:
            ways = [each for each in self.subtrees[node] if each.right in spans]
            if not ways:
                continue
            start, end = spans[node] = (
                spans.get(ways[0].left or "", spans[ways[0].right])[0],
                spans[ways[0].right][1],
            )
            inside_word = [each for each in ways if each.right in self.terminals and not each.left] + [
                each
                for each in ways
                if each.right in self.subtrees and self.subtrees[each.right][0].category.endswith("_BASE")
            ]
            for way in inside_word:
                self.words.setdefault(node, self.words.get(way.right, ("", start, end)))
                self.predicates[node] = next(
                    filter(None, (self.predicates.get(each or "") for each in (node, way.left, way.right))),
                    "",
                )
            others = [each for each in ways if each not in inside_word]
            for way in others:
                self._add_daughter(node, way, spans[way.right])
            is_whole = (node in daughters or node not in partial) and not ways[0].category.endswith("_BASE")
            if is_whole and others:
                self._add_piece(
                    (node, True),
                    Phrase(ways[0].category, start, end),
                    [(node, False)],
                    any_of(each.condition for each in others),
                )
            if is_whole and inside_word:
                word = Word(ways[0].category, self.words[node][0], start, end, self.predicates[node])
                self._add_piece((node, True), word, [], any_of(each.condition for each in inside_word))
            for structure, condition in self.phi.get(node, ()) if (node, True) in self.numbers else ():
                self.builder.fragment(Equation(self.numbers[node, True], PROJECTS, structure), condition)
        for node in self.order:
            if node not in daughters and node not in partial and (node, True) in self.numbers:
                self._add_piece(
                    ("", True), None, [(node, True)], any_of(each.condition for each in self.subtrees[node])
                )

    def _add_daughter(self, node: str, way: _Subtree, span: tuple[int, ...]) -> None:
        children = [*([(way.left, False)] if way.left else []), (way.right, True)]
        if way.right not in self.subtrees:
            self._add_piece(
                (way.right, True), Word("", self.words[way.right][0], span[0], span[1]), [], way.condition
            )
        category = self.subtrees[way.right][0].category if way.right in self.subtrees else ""
        options: dict[str, list[Condition]] = {}
        mothers = self.phi.get(node) or self._phi_above(node)
        for (mother, first), (daughter, second) in product(mothers, self.phi.get(way.right, ())):
            for function, held in self.structures.functions(mother, daughter):
                options.setdefault(function, []).append(all_of([first, second, held]))
        # Where the function depends on the parse, the first that holds is taken, and the last otherwise.
        remaining = way.condition
        for place, (function, conditions) in enumerate((options or {"": []}).items(), 1):
            held = any_of(conditions) if place < len(options) else TRUE
            self._add_piece(
                (node, False), Daughter(category, span[0], span[1], function), children, remaining & held
            )
            remaining &= ~held

    def _phi_above(self, node: str) -> list[tuple[int, Condition]]:
        """A partial subtree may have no f-structure of its own: it has that of the whole."""
        nodes = [node]
        for each in nodes:
            nodes += [
                other
                for other, ways in self.subtrees.items()
                if other not in nodes and any(way.left == each for way in ways)
            ]
        return [pair for each in nodes for pair in self.phi.get(each, ())]

    def _add_piece(
        self,
        key: tuple[str, bool],
        fragment: TreeFragment | None,
        children: Sequence[tuple[str, bool]],
        condition: Condition,
    ) -> None:
        below = tuple(self.numbers[child] for child in children if child in self.numbers)
        self.builder.fragment(
            Piece(self.numbers.setdefault(key, len(self.numbers)), fragment, below), condition
        )
        if fragment:
            self.builder.fragment(fragment, condition)


def _offset(term: Term) -> int:
    if not term.name.removeprefix("-").isdecimal():
        raise term.error("expected a number")
    return int(term.name[:18])
