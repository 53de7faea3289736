"""Examples turned into arrays once, so that any subset can be trained on or scored."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from subg.collector import collecting_seldom
from subg.errors import LimitError
from subg.inference.forest import Forest
from subg.learning.brackets import Reference
from subg.learning.examples import Example, Place
from subg.learning.graded import Grading, reference_expectations
from subg.learning.shards import Floats, Integers, Packed, Rows, Shard
from subg.learning.templates import Templates

Progress = Callable[[str, int, int | None], None]
"""Is told the name of a stage, how many of its steps are done, and how many there are if that is known."""

OUTCOMES = {
    "used": "used",
    "unambiguous": "unambiguous",
    "all_fit": "with only fitting parses",
    "unparsed": "unparsed",
    "no_fitting_parse": "with no fitting parse",
    "unlabelled": "without a label",
    "too_long": "too long",
    "limit": "past a limit",
}
_SHARD_TERMS = 200_000


class Sentence(NamedTuple):
    every: Packed
    right: Packed | None
    target: Packed | None
    """What training moves the model towards: the right parses, or the reference distribution's mean."""
    columns: Integers
    """Its distinct properties."""


@dataclass
class Corpus:
    """`sentences` and `outcomes` go by example. A sentence is None if it is of no use to learn or score."""

    templates: Templates
    labels: str = "exact"
    grading: Grading = field(default_factory=Grading)
    max_words: int | None = None
    columns: dict[str, int] = field(default_factory=dict)
    sentences: list[Sentence | None] = field(default_factory=list)
    outcomes: list[str] = field(default_factory=list)

    @collecting_seldom()
    def add(self, examples: Sequence[Example], progress: Progress) -> range:
        first = len(self.sentences)
        for done, example in enumerate(examples):
            progress("Building forests", done, len(examples))
            try:
                outcome, sentence = self._encode(example)
            except LimitError:
                outcome, sentence = "limit", None
            self.outcomes.append(outcome)
            self.sentences.append(sentence)
        return range(first, len(self.sentences))

    def tally(self, places: Iterable[int]) -> dict[str, int]:
        counts = Counter(self.outcomes[place] for place in places)
        return {outcome: counts[outcome] for outcome in OUTCOMES}

    def usable(self, places: Iterable[int]) -> list[Sentence]:
        return [sentence for place in places if (sentence := self.sentences[place])]

    def is_too_long(self, example: Example) -> bool:
        return self.max_words is not None and example.length > self.max_words

    def rows(self, values: Iterable[Iterable[tuple[str, float]]]) -> Rows:
        listed, columns = [tuple(each) for each in values], self.columns
        numbered = [[columns.setdefault(name, len(columns)) for name, _ in each] for each in listed]
        return Rows.of(numbered, [[value for _, value in each] for each in listed])

    def _encode(self, example: Example) -> tuple[str, Sentence | None]:
        if self.is_too_long(example):
            return "too_long", None
        forest = example.forest()
        if not forest:
            return "unparsed", None
        # Labels are applied before templates, while the forest is still small.
        right = example.right(forest, self.labels)
        is_graded = self.labels == "graded" and bool(example.tree or example.scores)
        if right is None or (not right and not is_graded):
            return "unlabelled" if right is None else "no_fitting_parse", None
        if forest.count() == 1:
            return "unambiguous", None

        forest = self.templates.refine(forest)
        rows = self._fragment_rows(forest)
        right = self.templates.refine(right)
        target = packed_right = Packed.of(right._circuit, self._fragment_rows(right)) if right else None
        if is_graded:
            shares = self._reference(example, forest)
            target = None if shares is None else Packed.listing(mean_row(rows, shares))
        elif right.count() == forest.count():
            target = None
        every = Packed.of(forest._circuit, rows)
        outcome = "used" if target else "no_fitting_parse" if is_graded else "all_fit"
        return outcome, Sentence(every, packed_right, target, np.unique(every.rows.columns))

    def _fragment_rows(self, forest: Forest) -> Rows:
        return self.rows(map(self.templates.values, forest._graph.fragments))

    def _reference(self, example: Example, forest: Forest) -> Floats | None:
        if example.scores is None:
            assert example.tree
            return reference_expectations(forest, Reference(example.tree), self.grading)
        if not any(scores := example.scores):
            return None
        with np.errstate(divide="ignore"):
            weighted = forest.weighted(
                lambda each: float(np.log(scores[each.number])) if isinstance(each, Place) else 0.0
            )
            return np.array(weighted._scored.fragment_expectations())


def mean_row(rows: Rows, shares: Floats) -> Rows:
    """The sum of the rows, each times its share."""
    columns, places = np.unique(rows.columns, return_inverse=True)
    values = np.bincount(places, rows.values * np.repeat(shares, np.diff(rows.ends)), len(columns))
    return Rows(np.array([0, len(columns)], np.int32), columns, values.astype(np.float64))


def describe(tally: dict[str, int]) -> str:
    always = ("used", "unambiguous", "unparsed", "no_fitting_parse")
    parts = (f"{count:,} {OUTCOMES[name]}" for name, count in tally.items() if count or name in always)
    total = sum(tally.values())
    return f"{total:,} sentence{'' if total == 1 else 's'}: {', '.join(parts)}"


def shards_of(
    pairs: Sequence[tuple[Packed, Packed]], places: Integers, width: int, terms: int = _SHARD_TERMS
) -> list[Shard]:
    groups: list[list[Packed]] = []
    size = terms
    for pair in pairs:
        if size >= terms:
            groups.append([])
            size = 0
        groups[-1] += pair
        size += len(pair[0].left) + len(pair[1].left)
    return [Shard.join(group, places, width) for group in groups]


class Scores(NamedTuple):
    """For each ambiguous sentence that has a right parse."""

    correct: Floats
    """The share of its best parses that are right."""
    losses: Floats


def score(sentences: Sequence[Sentence], weights: Floats) -> Scores:
    """`weights` go by the corpus's columns."""
    pairs = [(each.every, each.right) for each in sentences if each.right]
    correct, losses = [np.zeros(0)], [np.zeros(0)]
    for shard in shards_of(pairs, np.arange(len(weights), dtype=np.int32), len(weights)):
        scores = shard.matrix @ weights
        (best, counts), (log_z, _) = shard.best(scores), shard.inside(scores)
        correct.append(np.exp(counts[1::2] - counts[::2]) * (best[::2] - best[1::2] <= 1e-9))
        losses.append(log_z[::2] - log_z[1::2])
    return Scores(np.concatenate(correct), np.concatenate(losses))
