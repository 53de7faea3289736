"""Rules that can never apply, words and rules that no parse can use, and unary cycles.

A rule stands for all its mothers by the one that it has over unknown daughters. That subsumes the others, so what
it cannot feed, none of them can.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from subg.chart.findings import Finding
from subg.formalisms.hpsg.kernels.copying import without_daughters
from subg.formalisms.hpsg.kernels.steps import WHOLE
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.parsing.rules import Lexeme
from subg.formalisms.hpsg.tdl.compiled import ENTRY, GENERIC_ENTRY
from subg.formalisms.hpsg.workbench.phrases import slots
from subg.support.errors import GrammarError

# In a larger lexicon, each lexical type stands for its entries.
_MOST_ENTRIES = 2000
_LONGEST_CYCLE = 3
_MOST_CYCLES_TRIED = 3000
_TURNS = 4


class Feeding:
    def __init__(self, engine: Engine, roots: Sequence[int]) -> None:
        rules, self._roots = engine.rules, roots
        self._rules = rules
        self._affixing = engine.words.morphology.rules
        self._heap, self._grammar = heap, grammar = rules.heap, rules.grammar
        self._words: dict[int, list[int]] = {}
        """The entries that each item stands for."""
        entries = [
            *(each for each in grammar.having(ENTRY) if grammar.stems[each]),
            *grammar.having(GENERIC_ENTRY),
        ]
        for each in entries:
            if len(entries) > _MOST_ENTRIES:
                heap.clear()
                item = heap.intern(heap.leaf(grammar.type_numbers[grammar.instance(each).type]))
            else:
                item = rules.lexeme_item(Lexeme(each), WHOLE)
            self._words.setdefault(item, []).append(each)
        self._demands: dict[int, list[int]] = {each: [rules.structure(each)] for each in roots}
        self._mothers: dict[int, int] = {}
        for number in range(rules.lexical.stop):
            self._mothers[number] = rules.apply(number, [0] * rules.all[number].arity, WHOLE)
            heap.clear()
            self._demands[number] = list(map(heap.intern, slots(rules, number)[1]))
        self._live: dict[int, None] = {}
        """The rules that may apply."""

    def _unify(self, demand: int, offer: int) -> bool:
        self._heap.clear()
        return self._heap.unify(self._heap.load(demand), self._heap.load(offer))

    def _makers(self, rule: int) -> list[int]:
        """A lexical rule takes no phrase."""
        return [each for each in self._live if rule not in self._rules.lexical or each in self._rules.lexical]

    def _is_fed(self, rule: int, demand: int) -> bool:
        offers = (*(self._mothers[each] for each in self._makers(rule)), *self._words)
        return any(self._unify(demand, each) for each in offers)

    def _finding(self, kind: str, instance: int, message: str, is_note: bool = False) -> Finding:
        return Finding(kind, GrammarError(message, self._grammar.locate(instance)), is_note)

    def findings(self) -> Iterator[Finding]:
        yield from self._unfed()
        yield from self._unused()
        yield from self._cycles()

    def _unfed(self) -> Iterator[Finding]:
        rules = self._rules
        numbers = [*rules.lexical, *range(rules.lexical.start)]
        lacking = {each: list(enumerate(self._demands[each], 1)) for each in numbers}
        offers = [(True, each) for each in self._words]
        for is_word, offer in offers:
            for rule in [each for each in lacking if is_word or each not in rules.lexical]:
                lacking[rule] = [each for each in lacking[rule] if not self._unify(each[1], offer)]
                if not lacking[rule]:
                    del lacking[rule]
                    self._live[rule] = None
                    offers.append((rule in rules.lexical, self._mothers[rule]))
        for rule, ((place, _), *_) in sorted(lacking.items()):
            instance, name, arity, *_ = rules.all[rule]
            daughter = f"daughter {place}" if arity > 1 else "daughter"
            yield self._finding(
                "unfed", instance, f"{name} never applies, as no word or phrase fits its {daughter}"
            )
        for root in self._roots:
            if not any(self._unify(rules.structure(root), self._mothers[each]) for each in self._live):
                instance, name, *_ = rules.all[root]
                yield self._finding("unfed", instance, f"no rule builds anything that fits the root {name}")

    def _unused(self) -> Iterator[Finding]:
        rules = self._rules
        demands = [(rule, each) for rule in (*self._roots, *self._live) for each in self._demands[rule]]

        def is_taken(offer: int, is_word: bool, maker: int | None) -> bool:
            for place, (rule, demand) in enumerate(demands):
                is_allowed = (is_word or rule not in rules.lexical) and (
                    maker is not None or rules.all[rule].arity
                )
                if is_allowed and self._unify(demand, offer):
                    demands.insert(0, demands.pop(place))
                    return True
            return False

        for rule in sorted(self._live):
            if not is_taken(self._mothers[rule], rule in rules.lexical, rule):
                instance, name, *_ = rules.all[rule]
                yield self._finding(
                    "unreachable", instance, f"what {name} builds fits no root and no rule that applies"
                )
        for item, entries in self._words.items():
            if not is_taken(item, True, None):
                first = self._grammar.instance(entries[0])
                others = f", or the other {len(entries) - 1:,} of the type {first.type}" * (len(entries) > 1)
                yield self._finding(
                    "unreachable", entries[0], f"no rule takes the entry {first.name}{others}"
                )

    def _cycles(self) -> Iterator[Finding]:
        """An affix consumes letters, so its rule is in no cycle."""
        rules, blamed = self._rules, set[int]()
        unary = sorted(
            each for each in self._live if rules.all[each].arity == 1 and each not in self._affixing
        )
        takers = {
            rule: [
                each
                for each in unary
                if (each in rules.lexical) == (rule in rules.lexical)
                and self._unify(self._demands[each][0], self._mothers[rule])
            ]
            for rule in unary
        }
        paths: list[tuple[int, ...]] = [(each,) for each in unary]
        for path in islice(paths, _MOST_CYCLES_TRIED):
            if not blamed.isdisjoint(path):
                continue
            if path[0] in takers[path[-1]] and self._repeats(path):
                blamed.update(path)
                names = " -> ".join(rules.all[each].name for each in (*path, path[0]))
                yield self._finding(
                    "cycle", rules.all[path[0]].instance, f"the unary rules {names} can apply without end"
                )
            elif len(path) < _LONGEST_CYCLE:
                paths += [(*path, each) for each in takers[path[-1]] if each > path[0] and each not in path]

    def _repeats(self, cycle: Sequence[int]) -> bool:
        """Whether one more turn asks nothing more of the first daughter. A rule that uses up a list always does."""
        heap, demand = self._heap, 0
        for _ in range(_TURNS):
            before = demand
            for rule in reversed(cycle):
                heap.clear()
                root, (daughter,) = slots(self._rules, rule)
                if demand and not heap.unify(without_daughters(heap.memory, root), heap.load(demand)):
                    return False
                if (demand := heap.intern(daughter)) < 0:
                    return False
            if demand == before:
                return self._is_fed(cycle[0], demand)
        return False
