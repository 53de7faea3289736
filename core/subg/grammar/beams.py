"""Parsing with a tagger: its likeliest tags and phrases first, and more of them while there is no full parse."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from subg.chart.interface import Input, Parsed
from subg.chart.lattice import Guesses
from subg.chart.multiwords import Run, runs
from subg.chart.phrases import Phrases
from subg.chart.tokens import Token, Tokens
from subg.forest.fragments import own_score
from subg.grammar.tagger import LEAST_SHARE, Spans, Tagger
from subg.structures.tree import bare
from subg.support.errors import CycleError, DataError, LimitError, warn
from subg.support.limits import check_time

_WIDENINGS = ((1.0, 1.0), (0.1, 0.3), (0.1, 0.1), (0.01, 1e-2), (0.01, 1e-3), (0.01, 1e-4), (0.01, 0.0))
"""What the beams for tags and for phrases are multiplied by at each step."""
_SHORT = 10
"""A sentence of so few tokens starts at the third step, since it can afford to keep its likely other readings."""
_ALTERNATIVES = 100
"""How many a wider beam for phrases may put in the chart, for each token. Usual charts have far fewer."""

Shares = Mapping[str, float]
"""The probability of each tag of a token, from the likeliest down."""


def parse_with_tagger(input: Input, tagger: Tagger, tagged: bool) -> tuple[Input, Parsed]:
    """The parses, with the input that gave them. If it is `tagged` already, only phrases are guessed."""
    if not input.parser.weighs_tags:
        return (input, input.parser.parse(input)) if tagged else _with_best_tags(input, tagger)
    is_plain = not input.tokens.is_ambiguous
    spans = tagger.phrases([token.text for token in input.tokens.first]) if is_plain else {}
    if tagged and not spans:
        return input, input.parser.parse(input)
    shares = {} if tagged else _tagged(input.tokens, tagger)
    _report_lacking(input, shares, tagger)
    shares = {run: _usable(input, run, tags) for run, tags in shares.items()}
    steps: list[Input] = []
    is_short = bool(spans) and len(input.tokens.first) <= _SHORT
    for tags, phrases in _WIDENINGS[2 * is_short :]:
        step = replace(
            input,
            guesses=_within(shares, tagger.beam * tags, tagger.scale),
            phrases=_likely(input, spans, tagger.phrase_beam * phrases, tagger.scale),
            wanted="whole",
        )
        if steps and (step.guesses, step.phrases) == (steps[-1].guesses, steps[-1].phrases):
            continue
        if steps and spans and tagger.phrase_beam and input.parser.has_fragments:
            step = replace(step, most_alternatives=_ALTERNATIVES * max(len(input.tokens.first), _SHORT))
        steps.append(step)
        try:
            if (parsed := input.parser.parse(step)).packed:
                return step, _weighed(parsed)
        except LimitError as error:
            # A wider beam is only a hope, and fragments are better than a refusal.
            if len(steps) == 1 or not input.parser.has_fragments or isinstance(error, CycleError):
                raise
            check_time()
            steps.pop()
            break
    if not input.parser.has_fragments:
        return steps[-1], _weighed(parsed)
    # Fragments are ranked by their number alone, so wider beams would buy fewer pieces with wrong ones.
    step = replace(steps[0], wanted="fragments")
    return step, _weighed(input.parser.parse(step))


def _likely(input: Input, spans: Spans, beam: float, scale: float) -> Phrases | None:
    if not spans:
        return None

    def score(share: float) -> float:
        share = min(max(share, LEAST_SHARE), 1 - LEAST_SHARE)
        return scale * math.log(share / (1 - share))

    scores = {
        category: {span: score(share) for span, share in shares.items() if share >= beam}
        for category, shares in spans.items()
    }
    if (root := bare(input.root)) in spans:  # Every parse has it, however unlikely it looks.
        whole = 0, len(input.tokens.first)
        scores[root][whole] = score(spans[root].get(whole, 0.0))
    return Phrases(scores, None if beam else score(0.0))


def _weighed(parsed: Parsed) -> Parsed:
    return parsed._replace(packed=parsed.packed.weighted(own_score), pruned=True)


def _within(shares: Mapping[Run, Shares], beam: float, scale: float) -> Guesses:
    found = {}
    for run, tags in shares.items():
        least = beam * max(tags.values(), default=0.0)
        found[run] = {tag: scale * math.log(share) for tag, share in tags.items() if share >= least}
    return found


def _usable(input: Input, run: Run, tags: Shares) -> Shares:
    """The tags under which the grammar has the token. If there are none, all stay, for the problem to name."""
    known = input.parser.vocabulary.tags_of(run.text, input.ignore_case)
    return {tag: share for tag, share in tags.items() if tag in known} or tags


def _report_lacking(input: Input, shares: Mapping[Run, Shares], tagger: Tagger) -> None:
    for run, tags in shares.items():
        best = next(iter(tags), None)
        if best and best not in input.parser.definition.categories and best not in tagger.reported:
            tagger.reported.add(best)
            message = f"the grammar has no category {best}, which the tagger {tagger.choice.name} gives {run.text!r}"
            warn(DataError(message, hint="such words get other tags, if they have any"))


def _with_best_tags(input: Input, tagger: Tagger) -> tuple[Input, Parsed]:
    """For a formalism with a model of words of its own, which takes over if those tags give no parse."""
    shares = _tagged(input.tokens, tagger)
    if not input.tokens.is_ambiguous:
        tokens = [Token(run.text, next(iter(tags), None)) for run, tags in shares.items()]
        step = replace(input, tokens=Tokens.of(tokens))
        if (parsed := input.parser.parse(step)).packed and not parsed.in_fragments:
            return step, parsed._replace(pruned=True)
    _report_lacking(input, shares, tagger)
    return input, input.parser.parse(input)


def _tagged(tokens: Tokens, tagger: Tagger) -> dict[Run, Shares]:
    found: dict[Run, Shares] = {}
    for way in _covering_ways(tokens):
        check_time()
        for run, tags in zip(way, tagger.probabilities([run.text for run in way]), strict=True):
            found.setdefault(run, tags)
    return found


def _covering_ways(tokens: Tokens) -> Iterator[list[Run]]:
    """A tagger reads one way to split a sentence at a time. These ways have every token between them."""
    arriving: dict[int, Run] = {}
    leaving: dict[int, Run] = {}
    last = len(tokens.arcs) - 1
    every = list(runs(tokens, lambda _: False))
    for run in reversed(every):
        if run.states[1] == last or run.states[1] in leaving:
            leaving[run.states[0]] = arriving[run.states[1]] = run
    covered: set[Run] = set()
    for run in every:
        if run not in covered:
            way = [run]
            while way[0].states[0] in arriving:
                way.insert(0, arriving[way[0].states[0]])
            while way[-1].states[1] in leaving:
                way.append(leaving[way[-1].states[1]])
            covered.update(way)
            yield way
