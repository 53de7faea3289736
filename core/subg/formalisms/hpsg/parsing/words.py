"""Lexical parsing: applying lexical rules to entries until nothing is new, and then filtering."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from subg.formalisms.hpsg.kernels.steps import RESTRICTING, WHOLE
from subg.formalisms.hpsg.parsing import mapping
from subg.formalisms.hpsg.parsing.edges import Edge, Way
from subg.formalisms.hpsg.parsing.lookup import Match
from subg.formalisms.hpsg.parsing.morphology import Analyses, Morphology
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.formalisms.hpsg.tdl.compiled import LEXICAL_FILTERING
from subg.support.limits import check_time, enforce, in_force


class _Spelling(NamedTuple):
    """All that a derivation may spell so far. It is a set, so that two routes to one form make one reading."""

    forms: frozenset[str]
    affixes: int


class Words:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self.morphology = Morphology(rules.grammar, rules.numbers, self._followers)
        self.affixless = array("i", (each for each in rules.lexical if each not in self.morphology.rules))
        self._filter = mapping.Mapper(rules, LEXICAL_FILTERING)
        self._next: dict[int, list[int]] = {}
        self._following: dict[int, set[int]] = {}
        self.forget()

    def forget(self) -> None:
        self._mothers: dict[int, list[tuple[int, int]]] = {}

    def _followers(self, first: int) -> set[int]:
        if first not in self._following:
            rules, affixing = self._rules, self.morphology.rules
            agenda, seen = [first], set()
            for rule in agenda:
                if rule not in self._next:
                    mothers = (mother for _, mother in rules.unary(0, array("i", [rule])))
                    self._next[rule] = [
                        each
                        for mother in mothers
                        for each, _ in rules.unary(mother, array("i", rules.lexical))
                    ]
                fresh = [each for each in self._next[rule] if each not in seen]
                seen.update(fresh)
                agenda += [each for each in fresh if each not in affixing]
            self._following[first] = seen & affixing
        return self._following[first]

    def __call__(self, matches: Sequence[Match]) -> list[Edge]:
        """The edges whose affixes are all accounted for. Their items are restricted."""
        return self.sifted(matches)[0]

    def sifted(self, matches: Sequence[Match]) -> tuple[list[Edge], dict[Edge, int]]:
        """Those edges, and the ones that were filtered out, each with the instance that removed it."""
        by_tokens: dict[Hashable, list[Match]] = {}
        for match in matches:
            by_tokens.setdefault(
                (match.forms[0].start, match.forms[-1].end, match.analyses.surface), []
            ).append(match)
        finished = [each for listed in by_tokens.values() for each in self._grow(listed)]
        if not self._filter:
            return [edge for edge, _ in finished], {}
        heap = self._rules.heap
        offered = {
            mapping.Edge((each.start, 0), (each.end, 0), heap.bytes_of(whole)): each
            for each, whole in finished
        }
        removed: dict[mapping.Edge, int] = {}
        kept = [offered[each] for each in self._filter(list(offered), removed)]
        return kept, {offered[each]: rule for each, rule in removed.items()}

    def _grow(self, matches: list[Match]) -> Iterator[tuple[Edge, int]]:
        """A filter must see each word whole, so where there is one no words are packed."""
        rules, analyses = self._rules, matches[0].analyses
        span = matches[0].forms[0].start, matches[0].forms[-1].end
        edges: dict[Hashable, Edge] = {}
        agenda: list[tuple[Edge, _Spelling, int]] = []

        def add(item: int, spelling: _Spelling, whole: int, way: Way) -> None:
            key = len(agenda) if self._filter else (item, spelling, not way.daughters)
            if key not in edges:
                edges[key] = Edge(item, *span)
                agenda.append((edges[key], spelling, whole))
            edges[key].ways.append(way)

        for match in matches:
            whole = rules.lexeme_item(match.lexeme, WHOLE) if self._filter else 0
            add(rules.lexeme_item(match.lexeme, RESTRICTING), _Spelling(match.stems, 0), whole, Way(match))
        moves: dict[_Spelling, dict[int, _Spelling]] = {}
        for edge, spelling, whole in agenda:
            check_time()
            enforce(in_force(), "edges", len(agenda), f"the number of lexical edges for {analyses.surface!r}")
            if analyses.surface in spelling.forms:
                yield edge, whole
            if spelling not in moves:
                moves[spelling] = self._moves(spelling, analyses)
            if edge.item not in self._mothers:
                self._mothers[edge.item] = rules.unary(edge.item, self.affixless)
            affixed = rules.unary(edge.item, array("i", moves[spelling])) if moves[spelling] else ()
            for rule, item in (*self._mothers[edge.item], *affixed):
                if (mother := whole and rules.apply(rule, [whole], WHOLE)) >= 0:
                    add(item, moves[spelling].get(rule, spelling), mother, Way(rule, (edge,)))

    def _moves(self, spelling: _Spelling, analyses: Analyses) -> dict[int, _Spelling]:
        left = self.morphology.most - spelling.affixes
        after: dict[int, set[str]] = {}
        for form in spelling.forms:
            for rule, forms in analyses.onward.get(form, {}).items():
                after.setdefault(rule, set()).update(
                    each for each in forms if analyses.distances[each] < left
                )
        return {
            rule: _Spelling(frozenset(after[rule]), spelling.affixes + 1)
            for rule in sorted(after)
            if after[rule]
        }
