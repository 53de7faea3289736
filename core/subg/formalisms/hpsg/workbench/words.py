"""Why a token gives no word: it has no entry, an affix rejects its stem, or a filter removes it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from subg.chart.tokens import Token, peeled
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.parsing.lookup import Form, Found
from subg.formalisms.hpsg.parsing.rules import Lexeme
from subg.formalisms.hpsg.tdl.compiled import GENERIC_ENTRY
from subg.formalisms.hpsg.workbench.clashes import Comparer, Miss, diagnose
from subg.formalisms.hpsg.workbench.inflection import Chain, Inflection, Stage
from subg.formalisms.hpsg.workbench.phrases import Attempt
from subg.formalisms.hpsg.workbench.reports import Reporter, indented
from subg.support.errors import CURLY_CAUSE, CURLY_QUOTE, did_you_mean

_MOST_NAMED = 3


class WordFaults:
    def __init__(
        self, engine: Engine, index: Mapping[str, list[int]], found: Found, report: Reporter
    ) -> None:
        self._rules, self._index, self._found, self._report = engine.rules, index, found, report
        self._morphology = engine.words.morphology
        self._inflection = Inflection(engine.rules, engine.words, index)
        self._compare = Comparer(engine.rules.heap)

    def unknown(self, token: Token) -> list[str]:
        form = next(each for each in self._found.forms if each.text == token.text)
        heading = f"unknown word {str(token)!r}"
        if token.tag and (chains := self._inflection.chains(token.text)):
            entries = (each for chain in chains for each in self._index[chain.stem])
            types = dict.fromkeys(self._rules.grammar.instance(each).type for each in entries)
            if token.tag.lower() not in types:
                cause = "without token mapping a tag is a lexical type"
                return [f"{heading}: {cause}, and its entries have {', '.join(list(types)[:_MOST_NAMED])}"]
        if lines := self.fault([form]):
            return [f"{heading}: {lines[0]}", *indented(lines[1:])]
        hints = [f"it has {CURLY_CAUSE}"] if CURLY_QUOTE.search(token.text) else []
        if self._rules.tokens_path and self._rules.grammar.having(GENERIC_ENTRY):
            hints.append("no generic entry accepts its token")
        hints += filter(None, [self._within(token.text) or self._spelling(token.text)])
        return ["; ".join([heading, *hints])]

    def _within(self, text: str) -> str:
        stems = {each.stem for each in self._inflection.stripped(text)}
        longer = [each for each in self._index if " " in each and not stems.isdisjoint(each.split(" "))]
        return f"it is only a part of {' or '.join(map(repr, longer[:_MOST_NAMED]))}" if longer else ""

    def _spelling(self, text: str) -> str:
        """A large lexicon is sifted first, since comparing spellings is slow."""
        letters = set((text := peeled(text) or text).lower())
        known = {*self._index, *(form for form, _, _ in self._rules.grammar.irregular)}
        return did_you_mean(text, (each for each in known if len(letters.symmetric_difference(each)) <= 3))

    def fault(self, row: Sequence[Form]) -> list[str]:
        """A clause that says what stops the likeliest analysis, and lines of detail. Nothing if there is none."""
        chains = self._inflection.chains(" ".join(each.text for each in row))
        tried = [(chain, self._inflection.stages(chain, row)) for chain in chains]
        whole = (chain for chain, stages in tried if stages and stages[-1].next is None)
        if causes := list(dict.fromkeys(filter(None, map(self._barred, whole)))):
            return [", and ".join(causes[:_MOST_NAMED])]
        stuck = [stages[-1] for _, stages in tried if stages and stages[-1].next is not None]
        if stuck:
            stage = min(stuck, key=lambda each: (bool(each.chain.blocked), len(each.chain.rules) - each.done))
            if miss := self.nearest([stage], stage.chain.rules[stage.done]):
                return [f"it is spelt as {self._spelt(stage.chain)}, which fails", *self._report.miss(miss)]
        for chain, stages in tried:
            if not stages:
                return [self._refused(self._inflection.lexemes(chain.stem, row)[0])]
        return []

    def _spelt(self, chain: Chain) -> str:
        return " + ".join([repr(chain.stem), *map(self._report.name, chain.rules)])

    def _barred(self, chain: Chain) -> str:
        if chain.blocked:
            rule, stem = self._rules.all[chain.blocked[0]], chain.blocked[1].rpartition(" ")[2]
            forms = [form for form, *made in self._rules.grammar.irregular if made == [rule.instance, stem]]
            return f"the irregular form {' or '.join(map(repr, forms))} blocks the regular {rule.name} of {stem!r}"
        if len(chain.rules) > self._morphology.most:
            return f"{self._spelt(chain)} has more affixes than ortho-max-rules allows"
        return ""

    def _refused(self, lexeme: Lexeme) -> str:
        return self._report.at(
            f"the entry {self._report.name(lexeme)} does not unify with its token", lexeme.instance
        )

    def stages(self, rule: int, start: int, end: int) -> list[Stage]:
        """Those over a span at which a lexical rule may be tried."""
        rows: list[tuple[Form, ...]] = [(each,) for each in self._found.forms]
        rows += [each.forms for each in self._found.matches if len(each.forms) > 1]
        return [
            stage
            for row in dict.fromkeys(rows)
            if (row[0].start, row[-1].end) == (start, end)
            for chain in self._inflection.chains(" ".join(each.text for each in row))
            if not self._barred(chain)
            for stage in self._inflection.stages(chain, row)
            if rule == stage.next or rule not in self._morphology.rules
        ]

    def nearest(self, stages: Sequence[Stage], rule: int) -> Miss | None:
        attempts = (Attempt(rule, [each]) for stage in stages for each in stage.phrases)
        misses = filter(None, (diagnose(self._rules, self._compare, each) for each in attempts))
        return min(misses, key=lambda each: each.gravity, default=None)
