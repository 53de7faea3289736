"""The wording of a miss."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from subg.chart.findings import Witness
from subg.formalisms.hpsg.parsing.rules import Lexeme, Rules
from subg.formalisms.hpsg.workbench.clashes import Miss
from subg.formalisms.hpsg.workbench.phrases import Phrase, instance_of
from subg.formalisms.hpsg.workbench.sources import Assembly

_MOST_CLASHES = 3


def indented(lines: Iterable[object]) -> list[str]:
    return [f"  {line}" for line in lines]


class Reporter:
    def __init__(self, rules: Rules, words: Sequence[str]) -> None:
        self._rules, self._words = rules, words

    def name(self, owner: int | Lexeme) -> str:
        return self._rules.grammar.names[instance_of(self._rules, owner)]

    def text(self, start: int, end: int) -> str:
        return " ".join(filter(None, self._words[start:end]))

    def bracket(self, phrase: Phrase) -> str:
        return f"[{self.name(phrase.owner)} {self.text(phrase.start, phrase.end)}]"

    def path(self, features: Iterable[int]) -> str:
        return ".".join(self._rules.heap.tables.features[each] for each in features) or "the top"

    def at(self, text: str, instance: int) -> str:
        return str(Witness(text, [self._rules.grammar.locate(instance)]))

    def miss(self, miss: Miss) -> list[str]:
        rule, daughters = self._rules.all[miss.attempt.rule], miss.attempt.daughters
        heading = f"The {'rule' if rule.arity else 'root'} {rule.name} rejects {' '.join(map(self.bracket, daughters))}"
        whose = f"daughter {miss.place + 1}" if len(daughters) > 1 else "it"
        lines = self._clashes(miss, whose)
        if failure := miss.failure:
            where = f"{'.'.join(failure.path) or 'the top'} of {whose if miss.is_in_daughter else 'the rule'}"
            where = where.removesuffix(" of it")
            if failure.types:
                cause = "through a coreference or the constraint of a common subtype"
                lines.append(f"{' and '.join(failure.types)} clash at {where}, {cause}")
            else:
                lines.append(f"the value at {where} would contain itself")
        return [self.at(heading, rule.instance), *indented(lines)]

    def _clashes(self, miss: Miss, whose: str) -> list[str]:
        distinct = [each for each in miss.clashes if each.gravity]
        if not (shown := distinct[:_MOST_CLASHES]):
            return []
        heap, daughters = self._rules.heap, miss.attempt.daughters
        daughter = daughters[miss.place]
        offer = Assembly(self._rules, daughter.owner, dict(enumerate(daughter.daughters)))
        found = offer.sources([heap.follow(offer.root, each.path) for each in shown])
        demand = Assembly(self._rules, miss.attempt.rule, {place: daughters[place] for place in miss.taken})
        wanted = demand.sources([heap.follow(demand.slots[miss.place], each.path) for each in shown])
        lines = []
        for clash, own, others in zip(shown, found, wanted, strict=True):
            has, needs = heap.name(clash.found), heap.name(clash.wanted)
            lines.append(f"{whose} has {has} at {self.path(clash.path)}, where {needs} is needed")
            lines += indented([*own, *others])
        more = len(distinct) - len(shown)
        return lines + [f"and {more} more clash{'es' * (more > 1)}"] * bool(more)
