"""Trying one sentence of a suite."""

from __future__ import annotations

import contextlib
import textwrap
from typing import TYPE_CHECKING, NamedTuple

from subg.console.options import Reading
from subg.console.results import Result, parse_sentence
from subg.formats.runs import Outcome
from subg.formats.suites import INFINITE, SOME, Case
from subg.support.errors import LimitError

if TYPE_CHECKING:
    from subg.chart.parser import Grammar
    from subg.learning.model import Model
    from subg.structures.tree import Tree


class Trial(NamedTuple):
    outcome: Outcome
    problem: str | None
    best: Tree | None


def try_case(grammar: Grammar, case: Case, reading: Reading, model: Model | None, wants_best: bool) -> Trial:
    """The verdict rests on counting alone. Only a failure pays for an explanation."""
    result = parse_sentence(grammar, case.sentence, reading, model, 0)
    passed, problem, best = _passes(case, result), result.problem, None
    if not passed and result.status in ("no-parse", "fragments"):
        explained = parse_sentence(grammar, case.sentence, reading, None, 1)
        problem = explained.problem if explained.status == result.status else problem
    if wants_best and result.count and result.forest is not None:
        with contextlib.suppress(LimitError):
            best = result.forest.best().tree
    outcome = Outcome(
        case.sentence,
        case.location.line,
        case.expected,
        passed,
        result.status,
        result.count,
        result.suboptimal,
        result.is_infinite,
        str(best) if best else None,
        best.features.to_json() if best and best.features is not None else None,
    )
    return Trial(outcome, problem, best)


def _passes(case: Case, result: Result) -> bool:
    if result.status == "limit":
        return result.is_infinite and case.expected in (INFINITE, SOME)
    if result.status == "fragments" and case.expected in ("0", SOME):
        return case.expected == "0"
    return case.accepts(result.count, result.suboptimal)


def wanted(outcome: Outcome) -> str:
    return "some" if outcome.expected == SOME else outcome.expected


def found(outcome: Outcome | None) -> str:
    if outcome is None:
        return ""
    if outcome.status == "limit":
        return INFINITE if outcome.infinite else "limit"
    return (
        ("~" if outcome.status == "fragments" else "")
        + str(outcome.count)
        + (f"+{outcome.suboptimal}" if outcome.suboptimal else "")
    )


def explanation(trial: Trial) -> str:
    """The problem, less a first line that says no more than the count does."""
    first, _, rest = (trial.problem or "").partition("\n")
    return textwrap.dedent(rest) if first == "no parse" else trial.problem or ""
