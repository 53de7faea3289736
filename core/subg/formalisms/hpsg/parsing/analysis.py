"""One parse, built again in full: the structure of each node of its derivation."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from subg.forest.fragments import Phrase, Word
from subg.forest.graph import Derivation
from subg.formalisms.hpsg.heap import PoolFullError
from subg.formalisms.hpsg.kernels.steps import WHOLE
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.parsing.forests import WordNote
from subg.support.errors import SubgError


class Node(NamedTuple):
    """Of a derivation."""

    place: int
    """In `Derivation.alternatives`."""
    name: str
    """That of its rule or entry."""
    start: int
    end: int
    owner: int | WordNote
    daughters: list[int]
    """Places in `Analysis.nodes`."""


class Analysis:
    def __init__(self, engine: Engine, roots: Sequence[int], derivation: Derivation) -> None:
        self.engine, self._roots = engine, roots
        self.nodes: list[Node] = []
        """Daughters come before their mothers."""
        stack: list[list[int]] = []
        for place, (children, fragments, _, note, _) in enumerate(derivation.alternatives):
            first = len(stack) - len(children)
            below = [each for listed in stack[first:] for each in listed]
            del stack[first:]
            fragment = derivation.graph.fragments[fragments[0]] if fragments else None
            if isinstance(fragment, Word | Phrase):
                name = fragment.predicate if isinstance(fragment, Word) else fragment.category
                self.nodes.append(Node(place, name, fragment.start, fragment.end, note, below))
                below = [len(self.nodes) - 1]
            stack.append(below)

    @cached_property
    def edges(self) -> list[bytes]:
        """The structure of each node, as it was when the node was built."""
        with self.engine.lock:
            self.engine.make_room()
            try:
                return self._build()
            except PoolFullError:
                self.engine.forget()
                return self._build()

    def _build(self) -> list[bytes]:
        rules = self.engine.rules
        items: list[int] = []
        for node in self.nodes:
            if isinstance(node.owner, int):
                items.append(rules.apply(node.owner, [items[each] for each in node.daughters], WHOLE))
            else:
                items.append(rules.lexeme_item(node.owner.lexeme, WHOLE))
            if items[-1] <= 0:
                raise SubgError(f"the forest holds a tree in which {node.name} fails; please report this")
        return list(map(rules.heap.bytes_of, items))

    @cached_property
    def root(self) -> str:
        """The first of the roots that the parse fits."""
        rules, heap, top = self.engine.rules, self.engine.rules.heap, self.edges[-1]
        with self.engine.lock:
            heap.clear()
            item = heap.intern(heap.put(top))
            return next(rules.all[each].name for each in self._roots if rules.apply(each, [item], WHOLE) > 0)

    @cached_property
    def finals(self) -> list[bytes]:
        """The structure of each node, with all that the nodes above have added to it."""
        rules, heap, finals = self.engine.rules, self.engine.rules.heap, list(self.edges)
        with self.engine.lock:
            for number, node in reversed(list(enumerate(self.nodes))):
                if isinstance(node.owner, int):
                    heap.clear()
                    root = heap.load(rules.structure(node.owner))
                    pairs = [*zip(rules.daughters(root), node.daughters, strict=True), (root, number)]
                    if all(heap.unify(place, heap.put(finals[each])) for place, each in pairs):
                        for place, each in pairs[:-1]:
                            finals[each] = heap.take(place) or finals[each]
        return finals
