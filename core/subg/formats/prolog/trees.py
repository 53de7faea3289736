"""The c-structure facts of a packed parse.

`subtree(Node, Category, Left, Right)` says that a node has the daughters of the node Left, and then Right.
So a node gives two pieces: its sequence of daughters and, if it is a constituent, a phrase or a word.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import NamedTuple

from subg.forest.conditions import FALSE, TRUE, Condition, all_of, any_of
from subg.forest.fragments import Daughter, Phrase, TreeFragment, Word
from subg.forest.pieces import PROJECTS, Equation, Piece
from subg.formats.prolog.properties import is_morpheme
from subg.formats.prolog.structures import Facts, Structures
from subg.formats.prolog.words import Stretch, read_terminals
from subg.inference.builder import ForestBuilder

_Key = tuple[str, str]
"""`_WHOLE` or `_SEQUENCE`, and a node."""
_WHOLE, _SEQUENCE = "whole", "sequence"
_Options = list[tuple[str, Condition]]


class _Subtree(NamedTuple):
    left: str | None
    right: str
    category: str
    condition: Condition


class Trees:
    """Adds the pieces of the c-structure. The parts of a word are left out, as they are in parsing."""

    def __init__(
        self, builder: ForestBuilder, facts: Facts, structures: Structures, has_morphemes: bool
    ) -> None:
        self.has_morphemes = has_morphemes
        self.builder = builder
        self.structures = structures
        self.stretches = read_terminals(facts)
        self.numbers: dict[_Key, int] = {}

        self.categories: dict[str, str] = {}
        self.subtrees: dict[str, list[_Subtree]] = {}
        self.continuations: dict[str, list[str]] = {}
        for fact, condition in facts.get("subtree", ()):
            node, category, left, right = (each.name for each in fact.unpack(4))
            self.categories.setdefault(node, category)
            self.subtrees.setdefault(node, []).append(
                _Subtree(None if left == "-" else left, right, category, condition)
            )
            self.continuations.setdefault(left, []).append(node)
        self.daughters = {way.right for ways in self.subtrees.values() for way in ways}

        self.phi: dict[str, list[tuple[int, Condition]]] = {}
        for fact, condition in facts.get("phi", ()):
            source, structure = fact.unpack(2)
            self.phi.setdefault(source.name, []).append((structures.number(structure), condition))

        self.predicates: dict[str, _Options] = {}
        for fact, condition in facts.get("semform_data", ()):
            form, source, _, _ = fact.unpack(4)
            self.predicates.setdefault(source.name, []).append(
                (structures.forms.get(form.name, ""), condition)
            )

        below = {
            node: [child for way in ways for child in (way.left, way.right) if child]
            for node, ways in self.subtrees.items()
        }
        try:
            self.order = [node for node in TopologicalSorter(below).static_order() if node in below]
        except CycleError as error:
            culprit = next(fact for fact, _ in facts["subtree"] if fact.arguments[0].name in error.args[1])
            raise culprit.error("the subtrees form a cycle") from None

    def add(self) -> None:
        for node in self.order:
            if ways := [way for way in self.subtrees[node] if way.right in self.stretches]:
                self._add_node(node, ways)
        for node in self.order:
            if node not in self.daughters and (_WHOLE, node) in self.numbers:
                self._add_piece((_WHOLE, ""), None, [(_WHOLE, node)], _any_way(self.subtrees[node]))

    def _add_node(self, node: str, ways: list[_Subtree]) -> None:
        lexical = [way for way in ways if self._is_lexical(way)]
        phrasal = [way for way in ways if not self._is_lexical(way)]
        way = (lexical or phrasal)[0]
        text, start, end = self.stretches[way.right]
        if way.left in self.stretches:
            start = self.stretches[way.left].start
        self.stretches[node] = Stretch(text, start, end)
        self._inherit_predicates(node, lexical)
        # The first of several daughters may be a word that the rule spells out.
        spelt = [way for way in lexical if node in self.continuations and way.right not in self.subtrees]
        self._add_sequence(node, [*phrasal, *([] if self._is_morpheme(node) else spelt)])

        is_partial = node in self.continuations and node not in self.daughters
        if is_partial or self._is_morpheme(node):
            return
        key = _WHOLE, node
        for category in dict.fromkeys(way.category for way in phrasal):
            condition = _any_way(way for way in phrasal if way.category == category)
            self._add_piece(key, Phrase(category, start, end), [(_SEQUENCE, node)], condition)
        words: dict[tuple[str, str], list[_Subtree]] = {}
        for way in lexical:
            words.setdefault((way.category, self.stretches[way.right].text), []).append(way)
        for (category, text), alike in words.items():
            if not text:
                self._add_piece(key, Phrase(category, start, end), [], _any_way(alike))
                continue
            for predicate, condition in _first_that_holds(
                [*self.predicates[node], ("", TRUE)], _any_way(alike)
            ):
                self._add_piece(key, Word(category, text, start, end, predicate), [], condition)
        for structure, condition in self.phi.get(node, ()):
            self.builder.fragment(Equation(self.numbers[key], PROJECTS, structure), condition)

    def _is_morpheme(self, node: str) -> bool:
        return self.has_morphemes and is_morpheme(self.categories.get(node, ""))

    def _is_lexical(self, way: _Subtree) -> bool:
        """Whether this way builds a word, or a part of one."""
        return self._is_morpheme(way.right) or (way.right not in self.subtrees and way.left is None)

    def _inherit_predicates(self, node: str, lexical: list[_Subtree]) -> None:
        """A word has the predicates of its morphemes. Each holds only where its morpheme is used."""
        inherited = (
            self.predicates.get(child or "", ()) for way in lexical for child in (way.left, way.right)
        )
        options = [*self.predicates.get(node, ()), *(option for each in inherited for option in each)]
        self.predicates[node] = list(dict.fromkeys(options))

    def _add_sequence(self, node: str, ways: list[_Subtree]) -> None:
        # Words that a rule spells out go first, because children must have lower numbers.
        for way in ways:
            if way.right not in self.subtrees:
                self._add_piece((_WHOLE, way.right), Word("", *self.stretches[way.right]), [], way.condition)
        for way in ways:
            _, start, end = self.stretches[way.right]
            children = [(_SEQUENCE, way.left or ""), (_WHOLE, way.right)]
            for function, condition in _first_that_holds(self._functions(node, way.right), way.condition):
                daughter = Daughter(self.categories.get(way.right, ""), start, end, function)
                self._add_piece((_SEQUENCE, node), daughter, children, condition)

    def _functions(self, node: str, daughter: str) -> _Options:
        found = [
            (function, all_of([first, second, held]))
            for (outer, first), (inner, second) in product(self._structures(node), self.phi.get(daughter, ()))
            for function, held in self.structures.functions(outer, inner)
        ]
        return found or [("", TRUE)]

    def _structures(self, node: str) -> list[tuple[int, Condition]]:
        """A partial subtree may have no f-structure of its own: it has that of the whole."""
        if node in self.phi:
            return self.phi[node]
        nodes = [node]
        for each in nodes:
            nodes += [
                other for other in dict.fromkeys(self.continuations.get(each, ())) if other not in nodes
            ]
        return [pair for each in nodes for pair in self.phi.get(each, ())]

    def _add_piece(
        self, key: _Key, fragment: TreeFragment | None, children: Iterable[_Key], condition: Condition
    ) -> None:
        below = tuple(self.numbers[child] for child in children if child in self.numbers)
        self.builder.fragment(
            Piece(self.numbers.setdefault(key, len(self.numbers)), fragment, below), condition
        )
        if fragment:
            self.builder.fragment(fragment, condition)


def _any_way(ways: Iterable[_Subtree]) -> Condition:
    return any_of(way.condition for way in ways)


def _first_that_holds(options: _Options, within: Condition) -> Iterator[tuple[str, Condition]]:
    """Divide a condition among the options. The last takes whatever the others leave."""
    grouped: dict[str, list[Condition]] = {}
    for name, condition in options:
        grouped.setdefault(name, []).append(condition)
    for place, (name, conditions) in enumerate(grouped.items(), 1):
        held = any_of(conditions)
        if place == len(grouped) or held in (TRUE, within):
            yield name, within
            return
        if held != FALSE:
            yield name, within & held
            within &= ~held
