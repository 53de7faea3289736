"""What differs between two runs. Sentences are matched by their text, so a suite may be edited."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from subg.formats.runs import Outcome

KINDS = {
    "gained": "gained",
    "lost": "lost",
    "more-ambiguous": "more ambiguous",
    "less-ambiguous": "less ambiguous",
    "different-best": "different best parse",
    "starred": "newly ungrammatical",
    "unstarred": "no longer ungrammatical",
    "added": "added",
    "removed": "removed",
}
"""The name of each in JSON, and in prose."""


class Change(NamedTuple):
    sentence: str
    kinds: list[str]
    before: Outcome | None
    now: Outcome | None

    def best_parses(self) -> list[str]:
        """The old and the new best tree, or the feature structures if only they differ."""
        if not (self.before and self.now and "different-best" in self.kinds):
            return []
        if self.before.tree != self.now.tree:
            return [f"was {self.before.tree}", f"now {self.now.tree}"]
        return [f"was {self.before.features}", f"now {self.now.features}"]


def compare(earlier: Sequence[Outcome], later: Sequence[Outcome]) -> list[Change]:
    """The sentences that changed, each once: in the later order, and then those that are gone."""
    before, now = ({each.sentence: each for each in run} for run in (earlier, later))
    pairs = ((sentence, before.get(sentence), now.get(sentence)) for sentence in now | before)
    return [
        Change(sentence, kinds, old, new) for sentence, old, new in pairs if (kinds := kinds_of(old, new))
    ]


def kinds_of(before: Outcome | None, now: Outcome | None) -> list[str]:
    if before is None or now is None:
        return ["added" if now else "removed"]
    old, new = _ambiguity(before), _ambiguity(now)
    if not old or not new:
        return ["gained"] if new else ["lost"] if old else []
    kinds = ["more-ambiguous"] if new > old else ["less-ambiguous"] if new < old else []
    if before.ungrammatical != now.ungrammatical:
        kinds.append("starred" if now.ungrammatical else "unstarred")
    if before.tree and now.tree and (before.tree, before.features) != (now.tree, now.features):
        kinds.append("different-best")
    return kinds


def _ambiguity(outcome: Outcome) -> tuple[float, int] | None:
    """None where there is no whole parse."""
    if outcome.infinite:
        return math.inf, 0
    return (outcome.count, outcome.suboptimal) if outcome.status == "ok" else None


def summarize(changes: Sequence[Change]) -> str:
    totals = Counter(kind for change in changes for kind in change.kinds)
    return (
        ", ".join(f"{totals[kind]:,} {name}" for kind, name in KINDS.items() if totals[kind]) or "no change"
    )
