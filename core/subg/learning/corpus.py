"""Examples turned into arrays once, so that any subset can be trained on or scored."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from subg.learning.blocks import Sentence, shards_of
from subg.learning.building import Extra, build_blocks
from subg.learning.encoding import Encoded, Floats
from subg.learning.examples import Example
from subg.learning.graded import Grading
from subg.learning.keys import combined, templates_key
from subg.learning.labelling import Labelling
from subg.learning.passes import TIE, TIE_SHARE
from subg.learning.store import Store
from subg.learning.templates import Templates
from subg.support.collector import collecting_seldom
from subg.support.errors import DataError, warn
from subg.workers.batches import Workers

Progress = Callable[[str, int, int | None], None]
"""Is told the name of a stage, how many of its steps are done, and how many there are if that is known."""

OUTCOMES = {
    "used": "used",
    "unambiguous": "unambiguous",
    "all_fit": "with only fitting parses",
    "unparsed": "unparsed",
    "no_fitting_parse": "with no fitting parse",
    "outdated": "with a tree that no longer fits",
    "rejected": "with every parse rejected",
    "unlabelled": "without a label",
    "too_long": "too long",
    "limit": "past a limit",
    "lost": "lost for want of memory or with a worker",
}


@dataclass
class Corpus:
    """`sentences`, `outcomes` and `is_full` go by example. A sentence is None if it is of no use to learn or score."""

    templates: Templates
    labels: str = "exact"
    grading: Grading = field(default_factory=Grading)
    max_words: int | None = None
    workers: Workers = field(default_factory=Workers)
    store: Store | None = None
    is_joint: bool = False
    columns: dict[str, int] = field(default_factory=dict)
    sentences: list[Sentence | None] = field(default_factory=list)
    outcomes: list[str] = field(default_factory=list)
    is_full: list[bool] = field(default_factory=list)
    _misfits: dict[int, dict[str, str]] = field(default_factory=dict)
    _first_unparsed: str = ""

    def add(self, examples: Sequence[Example], progress: Progress, extra: Extra | None = None) -> range:
        first, short = len(self.sentences), [each for each in examples if not self.is_too_long(each)]
        encode = Labelling(self.templates, self.labels, self.grading, is_joint=self.is_joint).encode
        built = iter(
            self.build(
                short, encode, self.labels, lambda done: progress("Building forests", done, len(short)), extra
            )
        )
        for example in examples:
            sentence = None if self.is_too_long(example) else next(built)
            if sentence and sentence.cause:
                self._misfits[len(self.outcomes)] = {"where": example.where, "cause": sentence.cause}
            if sentence and sentence.outcome == "unparsed":
                self._first_unparsed = self._first_unparsed or example.where
            self.outcomes.append(sentence.outcome if sentence else "too_long")
            self.is_full.append(bool(sentence and sentence.is_full))
            self.sentences.append(sentence if sentence and sentence.is_usable else None)
        if not first and all(each.preferred or each.outcome for each in examples):
            self._warn_of_idle_templates()
        return range(first, len(self.sentences))

    def _warn_of_idle_templates(self) -> None:
        """Several were made for LFG or for English, and would otherwise do nothing unnoticed."""
        busy = {name.partition(" ")[0].partition("#")[0] for name in self.columns}
        names = dict.fromkeys(each.name for each in self.templates.components)
        if any(self.sentences) and (idle := [each for each in names if each not in busy]):
            hint = (
                "their forests show rules, entries, lexical types, words and heads, but no attributes, functions"
                " or marks, and options that name categories must name the grammar's own"
            )
            warn(DataError(f"no property of these derivations comes from {', '.join(idle)}", hint=hint))

    @collecting_seldom()
    def build(
        self,
        examples: Sequence[Example],
        encode: Callable[[Example, int], Encoded],
        method: str | None,
        tell: Callable[[int], None],
        extra: Extra | None = None,
    ) -> list[Sentence]:
        """Sentences over this corpus's columns. `method` tells `encode` from others; without one, nothing is cached."""
        settings = f"{self.grading!r} {self.is_joint}"
        key = combined(method, settings, templates_key(self.templates)) if self.store else None
        with closing(build_blocks(examples, encode, key, self.workers, self.store, tell, extra)) as blocks:
            return [sentence for block in blocks for sentence in block.placed(self.columns)]

    def tally(self, places: Iterable[int]) -> dict[str, int]:
        counts = Counter(self.outcomes[place] for place in places)
        return {outcome: counts[outcome] for outcome in OUTCOMES}

    def misfits(self, places: Iterable[int]) -> dict[str, list[dict[str, str]]]:
        """A part of a report: the place and the cause of each tree that no longer fits, if there are any."""
        found = [self._misfits[place] for place in places if place in self._misfits]
        return {"misfits": found} if found else {}

    def first_misfit(self) -> str:
        """A hint for when no sentence is of use, as with the treebank of another grammar."""
        where = self._first_unparsed
        unparsed = (
            where and f"the first unparsed one is at {where}; give its words to `subg parse` to see why"
        )
        return next((f"{each['where']}: {each['cause']}" for each in self._misfits.values()), unparsed)

    def usable(self, places: Iterable[int]) -> list[Sentence]:
        return [sentence for place in places if (sentence := self.sentences[place])]

    def is_too_long(self, example: Example) -> bool:
        return self.max_words is not None and example.length > self.max_words


def describe(tally: dict[str, int]) -> str:
    always = ("used", "unambiguous", "unparsed", "no_fitting_parse")
    parts = (f"{count:,} {OUTCOMES[name]}" for name, count in tally.items() if count or name in always)
    total = sum(tally.values())
    return f"{total:,} sentence{'' if total == 1 else 's'}: {', '.join(parts)}"


class Scores(NamedTuple):
    """For each ambiguous sentence that has a right parse."""

    correct: Floats
    """The share of its best parses that are right."""
    losses: Floats


def score(sentences: Sequence[Sentence], weights: Floats, offsets: bool = True) -> Scores:
    """`weights` go by the corpus's columns. Without `offsets`, a tagger's scores are left out."""
    correct, losses = [np.zeros(0)], [np.zeros(0)]
    for block, numbers, _ in shards_of([each for each in sentences if each.has_right]):
        log_z, best, counts = block.summaries(numbers, weights[block.columns], offsets)
        is_best = best[0] - best[1] <= TIE + TIE_SHARE * np.abs(best[0])
        correct.append(np.exp(counts[1] - counts[0]) * is_best)
        losses.append(log_z[0] - log_z[1])
    return Scores(np.concatenate(correct), np.concatenate(losses))
