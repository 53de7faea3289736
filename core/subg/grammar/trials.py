"""Trying the sentences of a suite."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field

from subg.formats.runs import Outcome
from subg.formats.suites import INFINITE, SOME, Case
from subg.grammar.sentence import SentenceForest
from subg.structures.tree import Tree
from subg.support.errors import CycleError, LimitError
from subg.support.limits import Limits, timed


@dataclass(frozen=True)
class Trial(Outcome):
    """What a sentence of a suite expected, and what it got."""

    problem: str | None = None
    best: Tree | None = field(default=None, repr=False)


def try_case(case: Case, parse: Callable[[str], SentenceForest], limits: Limits, wants_best: bool) -> Trial:
    """The verdict rests on counting alone. Only a failure pays for an explanation."""
    asked = case.sentence, case.location.line, case.expected
    try:
        with timed(limits):
            forest = parse(case.sentence)
            status, counts = forest.status, (forest.count(), forest.count_suboptimal())
    except LimitError as error:
        is_infinite = isinstance(error, CycleError)
        passed = is_infinite and case.expected in (INFINITE, SOME)
        return Trial(*asked, passed, "limit", 0, 0, is_infinite, None, None, str(error))
    is_partial = status == "fragments" and case.expected in ("0", SOME)
    passed = case.expected == "0" if is_partial else case.accepts(*counts)
    problem, best = forest.problem, None
    with contextlib.suppress(LimitError):
        if not passed and status != "ok":
            problem = forest.explain()
    with contextlib.suppress(LimitError):
        if wants_best and forest and forest.log_z() > -math.inf:
            best = forest.best().tree
    features = best.features.to_json() if best and best.features is not None else None
    return Trial(*asked, passed, status, *counts, False, str(best) if best else None, features, problem, best)
