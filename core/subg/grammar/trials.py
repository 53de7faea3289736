"""Trying the sentences of a suite, and the words in which a report gives them."""

from __future__ import annotations

import contextlib
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field

from subg.formats.runs import Outcome
from subg.formats.suites import INFINITE, SOME, Case
from subg.grammar.sentence import SentenceForest
from subg.structures.tree import Tree
from subg.support.errors import CycleError, LimitError, NoParseError
from subg.support.limits import Limits, timed

Rank = Callable[[SentenceForest], SentenceForest]


@dataclass(frozen=True, repr=False)
class Trial(Outcome):
    """What a sentence of a suite expected, and what it got."""

    problem: str | None = None
    best: Tree | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        verdict = "passed" if self.passed else "failed"
        return f"<Trial {verdict}: {self.sentence!r} expected {wanted(self)}, found {found(self)}>"


def refused(case: Case, problem: str, is_infinite: bool = False, best: Tree | None = None) -> Trial:
    asked = case.sentence, case.location.line, case.expected
    passed = is_infinite and case.expected in (INFINITE, SOME)
    return Trial(*asked, passed, "limit", 0, 0, is_infinite, *_spelt(best), problem=problem, best=best)


def try_case(case: Case, parse: Callable[[str], SentenceForest], limits: Limits, rank: Rank | None) -> Trial:
    """The verdict rests on counting alone. Only a failure pays for an explanation, and only `rank` for a tree."""
    forest = None
    try:
        with timed(limits):
            forest = parse(case.sentence)
            status, counts = forest.status, (forest.count(), forest.count_suboptimal())
            is_starred = bool(forest.ungrammatical)
    except CycleError as error:
        return refused(case, error.message, True, _best(forest, rank, limits))
    except LimitError as error:
        return refused(case, str(error))
    is_partial = status == "fragments" and case.expected in ("0", SOME)
    passed = case.expected == "0" if is_partial else case.accepts(*counts, is_starred)
    problem, best = forest.problem, _best(forest, rank, limits)
    with contextlib.suppress(LimitError):
        if not passed and status != "ok":
            problem = forest.explain()
    asked = case.sentence, case.location.line, case.expected
    return Trial(*asked, passed, status, *counts, False, *_spelt(best), is_starred, problem, best)


def _best(forest: SentenceForest | None, rank: Rank | None, limits: Limits) -> Tree | None:
    with contextlib.suppress(LimitError, NoParseError), timed(limits):
        return rank(forest).best().tree if forest and rank else None
    return None


def _spelt(tree: Tree | None) -> tuple[str | None, str | None]:
    return str(
        tree
    ) if tree else None, tree.features.to_json() if tree and tree.features is not None else None


def wanted(outcome: Outcome) -> str:
    return "some" if outcome.expected == SOME else outcome.expected


def found(outcome: Outcome | None) -> str:
    if outcome is None:
        return ""
    if outcome.status == "limit":
        return INFINITE if outcome.infinite else "limit"
    return (
        ("~" if outcome.status == "fragments" else "")
        + ("*" if outcome.ungrammatical else "")
        + str(outcome.count)
        + (f"+{outcome.suboptimal}" if outcome.suboptimal else "")
    )


def explanation(trial: Trial) -> str:
    """The problem, less a first line that says no more than the count does."""
    first, _, rest = (trial.problem or "").partition("\n")
    return textwrap.dedent(rest) if first == "no parse" else trial.problem or ""
