"""Estimation by counting, and by EM where the counts are not all observed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from subg.formalisms.hpsg.brew.counts import Counts
from subg.formalisms.hpsg.brew.evidence import Evidence
from subg.formalisms.hpsg.brew.parameters import INITIAL_EQUATING, Event, Parameters, Row, RowKey

_TOLERANCE = 1e-7
_FLAT = 1e-6
_OPENING = 1e-3

Corpus = Sequence[tuple[Evidence, float]]


class Estimate(NamedTuple):
    parameters: Parameters
    iterations: int
    converged: bool


def estimate(initial: Parameters, corpus: Corpus, smoothing: float, iterations: int) -> Estimate:
    """What the corpus says nothing about keeps its initial estimate."""
    certain: dict[Event, float] = defaultdict(float)
    for evidence, times in corpus:
        for event, count in evidence.certain.items():
            certain[event] += count * times
    previous = current = _opened(initial)
    for iteration in range(1, iterations + 1):
        events: dict[Event, float] = dict(certain)
        for evidence, times in corpus:
            evidence.expect(current, times, events)
        counts = Counts(current, events)
        rows = _rows(initial, counts.steps, smoothing)
        equating = {gate: each.estimate(smoothing) for gate, each in counts.equations.items()}
        changes = [abs(chance - current.chance(gate)) for gate, chance in equating.items()]
        for key, row in rows.items():
            before = current.row(*key)
            changes += [abs(probability - before.get(child, 0.0)) for child, probability in row.items()]
        previous, current = current, initial.changed(rows, equating)
        if max(changes, default=0.0) < _TOLERANCE:
            return Estimate(current, iteration, True)
    # Where several paths lead to a type, the estimates can drift along a ridge of equal likelihood.
    old, new = (log_likelihood(each, corpus) for each in (previous, current))
    return Estimate(current, iterations, abs(new - old) <= _FLAT * abs(new))


def log_likelihood(parameters: Parameters, corpus: Corpus) -> float:
    return sum(times * evidence.score(parameters) for evidence, times in corpus)


def pseudo_counts(parameters: Parameters, key: RowKey, smoothing: float) -> Row:
    """`smoothing` for each subtype. In a context, the same total is spread as the type's own row is."""
    context, name = key
    children = parameters.space.children[name]
    if not context:
        return dict.fromkeys(children, smoothing)
    general = parameters.row((), name)
    return {child: smoothing * len(children) * general.get(child, 0.0) for child in children}


def _opened(initial: Parameters) -> Parameters:
    """EM never leaves a zero, so its first step is taken from estimates that have none."""
    rows = {}
    for key, row in initial.rows.items():
        children = initial.space.children[key[1]]
        rows[key] = {
            each: (1 - _OPENING) * row.get(each, 0.0) + _OPENING / len(children) for each in children
        }
    equating = {
        gate: (1 - _OPENING) * p + _OPENING * INITIAL_EQUATING for gate, p in initial.equating.items()
    }
    return initial.changed(rows, equating)


def _rows(initial: Parameters, steps: Mapping[RowKey, Row], smoothing: float) -> dict[RowKey, Row]:
    def normalized(parameters: Parameters, key: RowKey, counts: Row) -> Row:
        prior = pseudo_counts(parameters, key, smoothing)
        total = sum(counts.values()) + sum(prior.values())
        return {child: (counts.get(child, 0.0) + extra) / total for child, extra in prior.items()}

    seen = {key: counts for key, counts in steps.items() if any(counts.values())}
    pooled: dict[RowKey, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for (_, name), counts in seen.items():
        for child, count in counts.items():
            pooled[(), name][child] += count
    rows = {key: normalized(initial, key, counts) for key, counts in pooled.items()}
    general = initial.changed(rows, {})
    return rows | {key: normalized(general, key, counts) for key, counts in seen.items() if key[0]}
