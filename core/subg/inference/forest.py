"""The forest as users meet it: a packed set of weighted parses that answers questions exactly."""

from __future__ import annotations

import copy
import math
import random
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Self, TypeVar

from subg.components import Choice, Given, Option
from subg.forest.conditioning import with_condition
from subg.forest.conditions import Condition, Variable, check_condition
from subg.forest.graph import Graph
from subg.inference.decoding import decoded
from subg.inference.packed import Packed, PackedGraph, Score
from subg.inference.packed_cycles import PackedCycles
from subg.inference.parse import Decoded, Parse, Pick
from subg.plugins import Deferred, Plugins, or_installed
from subg.structures.tree import Tree
from subg.support.arguments import expect_count, wrong
from subg.support.errors import NoParseError
from subg.support.limits import applying, check_time, timed
from subg.support.pickling import Shipped


class Forest(Shipped):
    """All parses, packed. No query lists them.

    Where the grammar ranks by optimality marks, queries concern the optimal parses alone.
    """

    def __init__(self, packed: Packed, sentence: str = "") -> None:
        self.packed = packed
        self.sentence = sentence
        """The words that were parsed, if there are any."""

    # The packed representation

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The context variables. Each assignment that breaks no no-good is exactly one parse."""
        return self.packed.plain.variables

    @property
    def no_goods(self) -> tuple[Condition, ...]:
        """The conditions that no parse meets."""
        return self.packed.plain.no_goods

    @property
    def conditions(self) -> tuple[tuple[Hashable, Condition], ...]:
        """Each occurrence of a fragment, with the condition under which a parse has it."""
        return self.packed.plain.conditions

    @property
    def fragments(self) -> tuple[Hashable, ...]:
        """The distinct fragments."""
        return tuple(dict.fromkeys(self.packed.used_fragments()))

    @property
    def width(self) -> int:
        """The most variables that elimination leaves together in a table."""
        return self.packed.width

    # Queries

    @property
    def problem(self) -> str | None:
        """Why there is no parse, if there is none."""
        return None if self else "the forest is unsatisfiable: it has no parse"

    @property
    def infinite(self) -> bool:
        """Whether a cycle of rules gives infinitely many parses."""
        return self.packed.is_infinite

    def count(self) -> int:
        """The exact number of parses, whatever their weights. If they are `infinite`, a `LimitError`."""
        return self.packed.count

    def count_suboptimal(self) -> int:
        """The number of further parses that optimality marks rank lower."""
        return self.packed.full_circuit.count() - self.count() if self.packed.cost else 0

    def log_z(self) -> float:
        """The natural logarithm of the total weight of the parses."""
        return self.packed.log_z

    def best(self) -> Parse:
        """The most probable parse."""
        listed = self._listed()
        require_weight(listed)
        return next(listed.parses())

    def parses(self) -> Iterator[Parse]:
        """The parses from the most probable down, each unpacked only when it is asked for.

        Of infinitely many parses without weights, those that have no cycle.
        """
        if (listed := self._listed()) is not self:
            return listed.parses()
        return map(self._parse, self.packed.best_first())

    def _listed(self) -> Self:
        return self.without_cycles() if self.infinite and self.packed.score is None else self

    def sample(self, count: int, *, seed: int = 0) -> list[Parse]:
        """Parses drawn independently, each with exactly its probability."""
        expect_count(count, "count")
        require_weight(self)
        generator = random.Random(seed)
        return [self._parse(self.packed.scored.sample(generator)) for _ in range(count)]

    def minimum_risk(self) -> Parse:
        """The parse whose labelled brackets differ least, on average, from those of a random parse."""
        require_weight(self)
        return self._parse(self.packed.least_risky())

    def decode(
        self, decoder: Given, count: int = 1, *, plugins: Plugins | None = None, **options: Option
    ) -> list[Decoded]:
        """Up to `count` parses, as a decoder chooses them."""
        expect_count(count, "count", 1)
        choice = Choice.read(decoder, "decoder")
        choice = replace(choice, options={**choice.options, **options})
        chosen = Deferred(plugins_of(self) if plugins is None else or_installed(plugins), "decoder", choice)
        chosen.settled()
        require_weight(self)
        with timed(self.packed.limits):
            return decoded(chosen(self, count), count, self.log_z(), choice.name)

    def probability(self, tree: Tree) -> float:
        """The share of the forest's weight that the parses with this tree have together."""
        tree = Tree.from_nltk(tree)
        require_weight(self)
        return min(1.0, math.exp(self.packed.log_weight(tree) - self.log_z()))

    def entropy(self) -> float:
        """The entropy of the distribution over parses, in nats."""
        require_weight(self)
        scored = self.packed.scored
        pairs = zip(scored.scores, scored.expectations, strict=True)
        return max(0.0, self.log_z() - math.fsum(score * expected for score, expected in pairs if expected))

    def marginals(self) -> dict[Variable, list[float]]:
        """The probability of each value of each of `variables`.

        Infinitely many parses have none of those. They get a variable for each constituent, named as in
        `NP 0-2`, whose value is 1 in a parse that has it, and otherwise 0.
        """
        require_weight(self)
        if isinstance(self.packed, PackedCycles):
            chances = enumerate(self.packed.constituent_marginals().items())
            return {
                Variable(number, f"{category} {start}-{end}", 2): [1 - chance, chance]
                for number, ((category, start, end), chance) in chances
            }
        packed, graph = self.packed, self.packed.plain.graph
        is_same = isinstance(packed, PackedGraph) and graph.nodes == packed.graph.nodes
        plain = packed if is_same else packed.over(graph)
        found = {variable: [0.0] * variable.size for variable in self.variables}
        for (_, subject, value), expected in plain.label_expectations():
            if isinstance(subject, Variable):
                found[subject][value] += expected
            elif subject is not None and (choice := graph.nodes[subject][value].choice):
                found[choice[0]][choice[1]] += expected
        for variable, unused in packed.unused().items():
            if (rest := 1 - sum(found[variable])) > 1e-12:
                found[variable][unused] += rest
        return found

    def expectations(self) -> dict[Hashable, float]:
        """How often each fragment occurs in a parse, on average: its marginal, if it never occurs twice."""
        require_weight(self)
        return self.packed.expectations()

    # Other forests

    def given(self, condition: Condition) -> Self:
        """The parses in which a condition on `variables` holds. The variables stay the same."""
        packed = self.packed
        with applying(packed.limits):
            check_condition(condition, set(self.variables), "forest")
        forest = derived(self, graph := with_condition(packed.plain.graph, condition, packed.unused()))
        forest.packed.plain = replace(packed.plain, no_goods=(*self.no_goods, ~condition), graph=graph)
        return forest

    def containing(self, fragment: Hashable | Callable[[Any], bool]) -> Self:
        """The parses that have this fragment; or, given a function, some fragment that it accepts."""
        return _over(self, self.packed.with_fragment(_test_for(self.packed.fragments, fragment), True))

    def lacking(self, fragment: Hashable | Callable[[Any], bool]) -> Self:
        """The parses that `containing` leaves out."""
        return _over(self, self.packed.with_fragment(_test_for(self.packed.fragments, fragment), False))

    def without_cycles(self) -> Self:
        """The parses in which no phrase lies below itself. They are never infinitely many."""
        return _over(self, self.packed.without_cycles()) if self.infinite else self

    def flattened(self) -> Self:
        """The same parses in the plain form, where elimination does all the work and there are no trees."""
        forest = derived(self, self.packed.plain.unshared())
        forest.packed.solver = None
        return forest

    def weighted(self, score: Score) -> Self:
        """The same parses, with `score(fragment)` as the log weight of each fragment."""
        if not callable(score):
            raise wrong("score", "a function from a fragment to a number", score)
        return _over(self, self.packed.weighted(score))

    def __iter__(self) -> Iterator[Parse]:
        return self.parses()

    def __bool__(self) -> bool:
        return bool(self.packed)

    def __repr__(self) -> str:
        if self.infinite:
            return "<Forest of infinitely many parses>"
        return f"<Forest of {self.count()} parse{'' if self.count() == 1 else 's'}>"

    def _parse(self, terms: list[int]) -> Parse:
        check_time()
        scores = self.packed.scored.scores
        return Parse(Pick(self.packed, terms), math.fsum([scores[term] for term in terms]), self.log_z())


F = TypeVar("F", bound=Forest)


def derived(forest: F, graph: Graph) -> F:
    """A forest like this one, over some of its parses."""
    return _over(forest, forest.packed.over(graph))


def _over(forest: F, packed: Packed) -> F:
    result = copy.copy(forest)
    result.packed = packed
    return result


def plugins_of(forest: Forest) -> Plugins:
    """Those that it was made with."""
    return ordering.plugins if isinstance(ordering := forest.packed.ordering, Deferred) else Plugins()


def require_weight(forest: Forest) -> None:
    if forest.problem:
        raise NoParseError(forest.problem)
    if forest.log_z() == -math.inf:
        raise NoParseError("every parse has a weight of zero")


def _test_for(
    fragments: Sequence[Hashable], wanted: Hashable | Callable[[Any], bool]
) -> Callable[[Any], bool]:
    if isinstance(wanted, Tree | Parse) and wanted not in fragments:
        raise wrong("the argument", "a fragment, such as subg.Phrase('NP', 2, 7), or a function", wanted)
    wanted = getattr(wanted, "fragment", wanted) if isinstance(wanted, tuple) else wanted  # A discriminant.
    return wanted if callable(wanted) else lambda fragment: bool(fragment == wanted)
