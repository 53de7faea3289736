"""Why a sentence has no parse, why a rule does not apply, and where a value came from."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, islice

from subg.chart.explainer import Constituents, Explainer
from subg.chart.interface import Input
from subg.formalisms.hpsg.heap import PoolFullError
from subg.formalisms.hpsg.parsing.coarse import CoarseChart, Span
from subg.formalisms.hpsg.parsing.edges import Edge, below
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.parsing.lookup import joins
from subg.formalisms.hpsg.parsing.signs import Sign
from subg.formalisms.hpsg.tdl.compiled import ENTRY
from subg.formalisms.hpsg.workbench import nearest, values
from subg.formalisms.hpsg.workbench.clashes import Comparer, Miss, diagnose
from subg.formalisms.hpsg.workbench.nearest import Search
from subg.formalisms.hpsg.workbench.phrases import Attempt, Builder, Phrase, mother
from subg.formalisms.hpsg.workbench.reports import Reporter, indented
from subg.formalisms.hpsg.workbench.words import WordFaults
from subg.structures.tree import Tree
from subg.support.errors import LimitError, SubgError, did_you_mean

_MOST_UNIFICATIONS = 3000
_MOST_TOPS = 12
_MOST_WORDS = 3
# One question at a prompt may take longer than each sentence of a batch.
_PATIENCE = 8


class HpsgExplainer(Explainer):
    def __init__(
        self, engine: Engine, index: Mapping[str, list[int]], roots: Sequence[int], input: Input
    ) -> None:
        self._engine, self._rules, self._roots, self._input = engine, engine.rules, roots, input
        self._index, self._found = index, engine.look_up(input.tokens)
        self._whole = 0, self._found.vertices - 1
        self.words = [""] * self._whole[1]
        reached = 0
        for form in self._found.forms:
            if form.start >= reached:
                self.words[form.start], reached = form.text, form.end
        self._report = Reporter(engine.rules, self.words)

    @cached_property
    def _faults(self) -> WordFaults:
        return WordFaults(self._engine, self._index, self._found, self._report)

    @cached_property
    def _compare(self) -> Comparer:
        return Comparer(self._rules.heap)

    @contextmanager
    def _working(self) -> Iterator[None]:
        with self._engine.lock:
            self._engine.make_room()
            try:
                yield
            except PoolFullError:
                self._engine.forget()
                raise

    def unknown_words(self) -> list[str]:
        lines = []
        for token in self._input.lattice.unknown:
            try:
                with self._working():
                    lines += self._faults.unknown(token)
            except LimitError:
                lines.append(f"unknown word {str(token)!r}")
        return lines

    def constituents(self) -> Constituents:
        found: Constituents = {}
        with self._working():
            chart, builder = self._chart(), Builder(self._rules, math.inf)
            for edge in below(chart.edges(list(chain(*nearest.filled(chart).values())))):
                names: dict[str, None] = {}
                for way in edge.ways:
                    name = self._report.name(way.owner if isinstance(way.owner, int) else way.owner.lexeme)
                    if name not in names and builder.holds(edge, way):
                        names[name] = None
                        counts = found.setdefault((edge.start, edge.end), {})
                        counts[name] = counts.get(name, 0) + 1
        return found

    def _chart(self) -> CoarseChart:
        return self._engine.chart(self._found, self._input.limits)

    def why_value(self, tree: Tree, path: Sequence[str]) -> list[str]:
        if not isinstance(tree.features, Sign):
            raise SubgError("this parse has no derivation to trace")
        root = tree.features.analysis.root
        with self._working():
            lines = values.why_value(self._rules, self._report, tree.features.analysis, path)
        return lines if path else [f"The parse fits the root {root}", *lines]

    # A sentence without a parse

    def why_not(self) -> list[str]:
        """A limit cuts the explanation short, since the sentence itself has been judged."""
        lines: list[str] = []
        try:
            with self._working():
                for line in self._why_not():
                    lines.append(line)
        except LimitError as error:
            lines.append(f"The explanation stops here: {error}")
        return indented(lines)

    def _why_not(self) -> Iterator[str]:
        if not self.words:
            yield "The sentence has no tokens"
            return
        chart, builder = self._chart(), Builder(self._rules, _MOST_UNIFICATIONS)
        words, removed = self._engine.words.sifted(self._found.matches)
        if lines := self._gaps(words, removed):
            yield from lines
            return
        if (tops := chart.accepted(self._roots)) and (lines := self._false_tops(tops, builder)):
            yield from lines
            return
        search = Search(self._rules, chart, builder, self._compare)
        at_root = search.over(self._whole, self._roots, nearest.MOST_WORK / 4)
        if at_root:
            yield from self._report.miss(at_root)
        else:
            yield "The largest constituents are"
            yield f"  {' '.join(self._cover(chart, search, builder))}"
        misses = search.anywhere()
        if at_root:  # The rule that built what the root rejects has not failed there.
            built = at_root.attempt.daughters[0].owner, at_root.attempt.width
            misses = [each for each in misses if (each.attempt.rule, each.attempt.width) != built]
            misses = [each for each in misses if each.gravity <= at_root.gravity]
        best: tuple[float, Miss | None] = (
            1 if at_root else math.inf,
            None if at_root else next(iter(misses), None),
        )
        for miss in misses if not tops else ():
            left = nearest.pieces_left(
                self._rules, miss, words, chart.vertices, self._roots, self._input.limits
            )
            best = (left, miss) if left < best[0] else best
            if not left:
                break
        yield from self._report.miss(best[1]) if best[1] else ()
        yield from self._filtered(words, removed)

    def _gaps(self, words: Sequence[Edge], removed: Mapping[Edge, int]) -> list[str]:
        """The tokens that give no word, if there is no way through the sentence that avoids them."""
        if joins(((each.start, each.end) for each in words), self._found.vertices):
            return []
        covered = {place for each in words for place in range(each.start, each.end)}
        rows = dict.fromkeys(each.forms for each in self._found.matches)
        lacking = [row for row in rows if not covered.issuperset(range(row[0].start, row[-1].end))]
        lines = []
        for row in lacking[:_MOST_WORDS]:
            span, text = (row[0].start, row[-1].end), " ".join(each.text for each in row)
            gone = [edge for edge in removed if (edge.start, edge.end) == span]
            cause = [self._removal(gone[0], removed[gone[0]])] if gone else self._faults.fault(row)
            cause = cause or ["its affixes apply to none of its entries"]
            lines += [f"{text!r} gives no word: {cause[0]}", *indented(cause[1:])]
        return lines

    def _removal(self, edge: Edge, filter: int) -> str:
        owner = below([edge])[-1].ways[0].owner
        entry = self._report.name(owner if isinstance(owner, int) else owner.lexeme)
        return self._report.at(f"the filter {self._rules.grammar.names[filter]} removes {entry}", filter)

    def _filtered(self, words: list[Edge], removed: Mapping[Edge, int]) -> Iterator[str]:
        """Filters are there to remove generic entries, so those are never blamed."""
        grammar = self._rules.grammar
        native = [
            edge
            for edge in removed
            if not isinstance(owner := below([edge])[-1].ways[0].owner, int)
            and grammar.instance(owner.lexeme.instance).status == ENTRY
        ]
        for edge in native[:_MOST_WORDS]:
            chart = CoarseChart(self._rules, [*words, edge], self._found.vertices, self._input.limits)
            if (tops := chart.accepted(self._roots)) and self._engine.exact(
                tops, self._roots, self._input.limits
            ):
                text = self._report.text(edge.start, edge.end)
                yield f"There would be a parse, but over {text!r} {self._removal(edge, removed[edge])}"
                return

    def _false_tops(self, tops: list[Edge], builder: Builder) -> list[str]:
        """Restricted edges reach a root, so each derivation fails at a restricted feature, or is one word."""
        phrases = [each for top in tops[:_MOST_TOPS] for each in islice(builder.phrases(top), _MOST_TOPS)]
        attempts = [Attempt(root, [each]) for each in phrases for root in self._roots]
        if not attempts and builder.failures:
            widest = max(each.width for each in builder.failures.values())
            attempts = [each for each in builder.failures.values() if each.width == widest][:_MOST_TOPS]
        misses = []
        for attempt in attempts:
            if not (miss := diagnose(self._rules, self._compare, attempt)):
                word = self._report.bracket(attempt.daughters[0])
                return [f"{word} fits {self._report.name(attempt.rule)}, but a parse needs at least one rule"]
            misses.append(miss)
        return self._report.miss(min(misses, key=lambda each: each.gravity)) if misses else []

    def _cover(self, chart: CoarseChart, search: Search, builder: Builder) -> list[str]:
        """The fewest constituents that cover the sentence."""
        spans = dict(search.spans)
        built: dict[Span, Phrase | None] = {}
        while True:
            fewest = nearest.fewest_pieces(spans, self._whole[1])
            cover, end = list[Span](), self._whole[1]
            while end:
                starts = (each for each in range(end) if (each, end) in spans and fewest[each] < fewest[end])
                cover.insert(0, (next(starts, end - 1), end))
                end = cover[0][0]
            for span in cover:
                if span not in built:
                    edges = (chart.edges([each])[0] for each in spans.get(span, ()))
                    built[span] = next(filter(None, map(builder.first, edges)), None)
            if not (false := [each for each in cover if each in spans and not built[each]]):
                return [
                    self._report.bracket(phrase)
                    if (phrase := built[each])
                    else f"[? {self._report.text(*each)}]"
                    for each in cover
                ]
            for span in false:
                del spans[span]

    # One rule

    def is_rule(self, name: str) -> bool:
        return any(each.name == name for each in self._rules.all)

    def why_rule(self, name: str, span: Span | None) -> list[str]:
        numbers = {each.name: number for number, each in enumerate(self._rules.all)}
        if (number := numbers.get(name.lower())) is None:
            raise SubgError(f"there is no rule or root {name}", hint=did_you_mean(name, numbers))
        start, end = span or self._whole
        if not 0 <= start < end <= self._whole[1]:
            hint = f"the first token is 0 1, and the whole sentence is 0 {self._whole[1]}"
            raise SubgError(f"there is no span {start} {end}", hint=hint)
        with self._working():
            if number in self._rules.lexical:
                return self._why_lexical(number, start, end)
            return self._why_phrasal(number, (start, end))

    def _applied(self, rule: int, daughters: Sequence[Phrase]) -> list[str]:
        _, name, arity, *_ = self._rules.all[rule]
        text = f"The {'rule' if arity else 'root'} {name} accepts {' '.join(map(self._report.bracket, daughters))}"
        return [self._report.at(text, self._rules.all[rule].instance)]

    def _why_lexical(self, rule: int, start: int, end: int) -> list[str]:
        stages = self._faults.stages(rule, start, end)
        for phrase in (each for stage in stages for each in stage.phrases):
            if mother(self._rules, rule, [phrase]):
                return self._applied(rule, [phrase])
        if miss := self._faults.nearest(stages, rule):
            return self._report.miss(miss)
        text, name = self._report.text(start, end), self._report.name(rule)
        if rule in self._engine.words.morphology.rules:
            return [f"{name} is never tried, since no analysis of {text!r} comes to its affix"]
        return [f"{name} is never tried, since {text!r} has no entry"]

    def _why_phrasal(self, number: int, span: Span) -> list[str]:
        rule, chart = self._rules.all[number], self._chart()
        builder = Builder(self._rules, _PATIENCE * _MOST_UNIFICATIONS)
        search = Search(self._rules, chart, builder, self._compare)
        if search.is_barred(number, span):
            return [
                f"{rule.name} is among the spanning-only-rules, so it is tried only over the whole sentence"
            ]
        failures: list[Attempt] = []
        for edge in chart.edges(search.spans.get(span, ())):
            if rule.arity:
                own = Edge(edge.item, *span)
                own.ways = [each for each in edge.ways if each.owner == number]
                if phrase := builder.first(own):
                    return self._applied(number, phrase.daughters)
                failures += filter(None, [builder.failures.get(own)])
            elif self._rules.unary(edge.item, array("i", [number])):
                for phrase in builder.phrases(edge):
                    if mother(self._rules, number, [phrase]):
                        return self._applied(number, [phrase])
                    failures.append(Attempt(number, [phrase]))
        misses = filter(None, (diagnose(self._rules, self._compare, each) for each in failures))
        if miss := next(misses, None) or search.over(span, [number], _PATIENCE * nearest.MOST_WORK):
            return self._report.miss(miss)
        pieces = f"row of {rule.arity} constituents" if rule.arity > 1 else "constituent"
        return [f"No {pieces} was found over {self._report.text(*span)!r} for {rule.name} to take"]
