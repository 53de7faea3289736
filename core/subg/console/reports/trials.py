"""The words in which a report gives a sentence of a suite."""

from __future__ import annotations

import textwrap

from subg.formats.runs import Outcome
from subg.formats.suites import INFINITE, SOME
from subg.grammar.trials import Trial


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
