"""What lies behind a forest of infinitely many parses."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any

from subg.forest.cyclic import CyclicGraph
from subg.forest.fragments import Phrase, Word
from subg.forest.graph import Derivation, Graph
from subg.forest.matching import with_tree
from subg.inference.circuit import Circuit, Label, read_derivation
from subg.inference.ordering import Ordering
from subg.inference.packed import Packed, PackedGraph
from subg.inference.scored import ScoredCircuit
from subg.inference.scored_cycles import ScoredCycles
from subg.structures.tree import Tree
from subg.support.collector import collecting_seldom
from subg.support.errors import CycleError
from subg.support.limits import Limits, enforce, timed


def packed_of(graph: Graph | CyclicGraph, ordering: Ordering, limits: Limits, **options: Any) -> Packed:
    if isinstance(graph, Graph):
        return PackedGraph(graph, ordering, limits, **options)
    return PackedCycles(graph, ordering, limits, **options)


class PackedCycles(Packed):
    """`graph` and `circuit` refuse, so that no pass which takes the parses for finite can give a wrong answer."""

    is_infinite = True

    def __init__(self, cyclic: CyclicGraph, ordering: Ordering, limits: Limits, **options: Any) -> None:
        super().__init__(ordering, limits, **options)
        self.cyclic = cyclic

    def _refusal(self) -> CycleError:
        return CycleError(
            f"there are infinitely many parses, because of the cycle {self.cyclic.cycle()}",
            hint="in Python, forest.without_cycles() has those that go round no cycle",
        )

    @property
    def graph(self) -> Graph:
        raise self._refusal()

    @property
    def full_circuit(self) -> Circuit:
        raise self._refusal()

    @property
    def fragments(self) -> Sequence[Hashable]:
        return self.cyclic.graph.fragments

    def used_fragments(self) -> Iterator[Hashable]:
        nodes = self.cyclic.graph.nodes
        return (self.fragments[place] for node in nodes for each in node for place in each.fragments)

    @property
    def width(self) -> int:
        return 0

    def __bool__(self) -> bool:
        return True

    @property
    def _weighed(self) -> Circuit:
        return self._circuit

    @cached_property
    @collecting_seldom()
    def _circuit(self) -> Circuit:
        """A chart's alternative has at most two children, so each is one term."""
        circuit = Circuit()
        for node, alternatives in enumerate(self.cyclic.graph.nodes):
            circuit.root = circuit.add(
                circuit.term(
                    circuit.add_label(Label(each.fragments, node, choice)),
                    [child + 1 for child in each.children],
                )
                for choice, each in enumerate(alternatives)
            )
        return circuit

    def derivation(self, terms: Sequence[int]) -> Derivation:
        return read_derivation(self.cyclic.graph, self._weighed, terms)

    @cached_property
    def scored(self) -> ScoredCircuit:
        if self.score is None:
            raise self._refusal()
        return ScoredCycles(self.cyclic, self._weighed, self._term_scores(), self.limits)

    @property
    def log_z(self) -> float:
        return self.scored.log_z

    def best_first(self) -> Iterator[list[int]]:
        """There is no last parse, so a limit stops the program that asks for them all."""
        size = 0
        for terms in super().best_first():
            enforce(self.limits, "table", size := size + len(terms), "listing infinitely many parses")
            yield terms

    def with_tree(self, tree: Tree) -> Graph:
        return with_tree(self.cyclic.to_depth(_longest_chain(tree)), tree)

    def constituent_marginals(self) -> dict[tuple[str, int, int], float]:
        """For each category over a span, the probability that a parse has it, once or more."""
        scored = self.scored
        assert isinstance(scored, ScoredCycles)
        builders: dict[tuple[str, int, int], dict[int, int]] = {}
        for node, alternatives in enumerate(self.cyclic.graph.nodes, 1):
            for term, each in zip(self._circuit.terms(node), alternatives, strict=True):
                fragment = self.fragments[each.fragments[0]] if each.fragments else None
                if isinstance(fragment, Phrase | Word) and fragment.category:
                    builders.setdefault((fragment.category, fragment.start, fragment.end), {})[term] = node
        with timed(self.limits):
            # Two phrases over the same words lie on one path, unless they have no words.
            return {
                key: scored.chance_of_any(builders[key], on_one_path=key[1] < key[2])
                for key in sorted(builders, key=lambda key: (key[1], -key[2], key[0]))
            }

    def with_fragment(self, test: Callable[[Any], bool], present: bool) -> Packed:
        graph = self.cyclic.with_fragment(test, present)
        return packed_of(graph, self.ordering, self.limits, score=self.score, solver=self.solver)

    def without_cycles(self) -> Packed:
        with timed(self.limits):
            return self.over(self.cyclic.without_cycles())


def _longest_chain(tree: Tree) -> int:
    """The most nodes on one path that cover the same words."""
    found: dict[int, tuple[int, int]] = {}
    for node in reversed(list(tree.subtrees())):
        below = [(1, 0) if isinstance(child, str) else found[id(child)] for child in node.children]
        words = sum(size for size, _ in below)
        found[id(node)] = words, 1 + max((chain for size, chain in below if size == words), default=0)
    return max(chain for _, chain in found.values())
