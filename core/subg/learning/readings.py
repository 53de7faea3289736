"""The parses that disagree least with a tree's function tags and traces, found without unpacking."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from subg.forest.fragments import Daughter, Function, Phrase, TreeFragment
from subg.forest.graph import Graph
from subg.forest.pieces import holds_pieces
from subg.forest.tallies import Tally, tallied
from subg.inference.cheapest import cheapest
from subg.inference.forest import Forest
from subg.learning.bracketing import LeafSpans, leaf_spans, refine_over
from subg.learning.brackets import Bracket, Reference
from subg.structures.tree import Tree

F = TypeVar("F", bound=Forest)


class Claim(NamedTuple):
    """A parse should have this phrase, with one of the functions or, unless `is_allowed`, with none of them."""

    category: str
    start: int
    end: int
    functions: tuple[str, ...]
    is_allowed: bool


@dataclass(frozen=True, slots=True)
class Disagreements:
    """The fragment that adds to a parse's disagreements. Each claim that is met takes one away."""

    number: int


class Reading(NamedTuple):
    """What a tree says of grammatical functions."""

    claims: tuple[Claim, ...]
    gaps: tuple[tuple[str, int], ...]
    """Some functions, each with how often the f-structure should have it without a daughter that bears it."""

    def nearest(self, forest: F, tree: Tree) -> F:
        """The parses with the fewest disagreements. `tree` is the tidied one."""
        if forest.count() < 2:
            return forest
        places = leaf_spans(forest, reference := Reference(tree))
        return cheapest(
            forest, lambda graph: self._with_gaps(self._with_claims(graph, reference, places)), _cost
        )

    def _with_claims(self, graph: Graph, reference: Reference, places: LeafSpans | None) -> Graph:
        # Partial labels let punctuation stand anywhere, so phrases are compared without it.
        bracket = reference.bracket
        claims: dict[Bracket | None, list[tuple[int, Claim]]] = {}
        for number, claim in enumerate(self.claims):
            claims.setdefault(bracket(claim.category, claim.start, claim.end), []).append((number, claim))
        claims.pop(None, None)
        spans = {number: key[1:] for key, own in claims.items() if key for number, _ in own}
        nothing: frozenset[int] = frozenset()

        # A summary has the claims that are met over the same words, so that a unary chain meets each once.
        def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, Hashable | None]:
            own = bracket(fragment.category, fragment.start, fragment.end)
            if isinstance(fragment, Phrase) and own and below:
                return frozenset(number for number in below[0] if spans[number] == own[1:]), None
            if not isinstance(fragment, Daughter):
                return nothing, None
            if not own:
                return below[0] if len(below) > 1 else nothing, None
            met = {
                number
                for number, claim in claims.get(own, ())
                if (fragment.function in claim.functions) == claim.is_allowed and number not in below[-1]
            }
            return below[-1] | met, Disagreements(-len(met)) if met else None

        return refine_over(places, graph, summarize) if claims else graph

    def _with_gaps(self, graph: Graph) -> Graph:
        # A forest of XLE's is one node, which would be split once for each combination of its conditions.
        if not self.gaps or holds_pieces(graph):
            return graph

        def amount(fragment: Hashable) -> Tally:
            if isinstance(fragment, Daughter):
                return tuple(-(fragment.function.rpartition(" ")[2] == name) for name, _ in self.gaps)
            return tuple(int(fragment == Function(name)) for name, _ in self.gaps)

        def verdict(found: Tally) -> Disagreements:
            return Disagreements(
                sum(abs(each - due) for each, (_, due) in zip(found, self.gaps, strict=True))
            )

        return tallied(graph, list(map(amount, graph.fragments)), verdict)


def _cost(fragment: Hashable) -> int:
    return fragment.number if isinstance(fragment, Disagreements) else 0
