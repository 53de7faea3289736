"""The characters that each relation stands for: those of the word or the phrase that brought it in."""

from __future__ import annotations

from functools import lru_cache

from subg.formalisms.hpsg.cells import Cells, Kinds
from subg.formalisms.hpsg.parsing.analysis import Analysis
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.semantics.extraction import Semantics, Span

# The best parses of a sentence have most of their phrases in common.
_MOST_REMEMBERED = 512


class Spans:
    def __init__(self, engine: Engine, kinds: Kinds, semantics: Semantics) -> None:
        self._engine, self._kinds, self._semantics = engine, kinds, semantics
        self._origins = lru_cache(_MOST_REMEMBERED)(self._find_origins)

    def __call__(self, analysis: Analysis) -> list[Span]:
        """For the relations of the whole parse, in their order."""
        characters: list[Span] = []
        spans: list[list[Span]] = []
        for node, edge in zip(analysis.nodes, analysis.edges, strict=True):
            if isinstance(node.owner, int):
                own = characters[node.daughters[0]][0], characters[node.daughters[-1]][1]
                origins = self._origins(node.owner, *(analysis.edges[each] for each in node.daughters))
                spans.append([spans[node.daughters[each[0]]][each[1]] if each else own for each in origins])
            else:
                own = node.owner.forms[0].characters[0], node.owner.forms[-1].characters[1]
                spans.append([own] * len(self._semantics.relations(Cells(self._kinds, edge).node())))
            characters.append(own)
        return spans[-1]

    def _find_origins(self, rule: int, *daughters: bytes) -> list[tuple[int, int] | None]:
        """For each relation of the mother, the daughter that has it and its place there; None if the rule adds it."""
        rules, heap, relations = self._engine.rules, self._engine.rules.heap, self._semantics.relations
        # Once it is in the rule, a daughter's open list may go on into her sister's.
        sizes = [len(relations(Cells(self._kinds, each).node())) for each in daughters]
        with self._engine.lock:
            heap.clear()
            root = heap.load(rules.structure(rule))
            for place, daughter in zip(rules.daughters(root), daughters, strict=True):
                heap.unify(place, heap.put(daughter))
            mother = Cells(self._kinds, heap.take(root) or b"").node()
        origins = {
            relation: (number, place)
            for number, daughter in enumerate(mother.arcs()["ARGS"].members())
            for place, relation in enumerate(relations(daughter)[: sizes[number]])
        }
        return list(map(origins.get, relations(mother)))
