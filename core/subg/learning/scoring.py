"""The counts of brackets and arcs for models' best parses, from sheets that are made as a corpus is built."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import partial
from typing import Any

from subg.learning import measures, sheets
from subg.learning.building import Extra, warn_of_loss
from subg.learning.corpus import Corpus, Progress
from subg.learning.examples import Example
from subg.learning.keys import combined, templates_key
from subg.learning.measures import Counts
from subg.learning.model import Model
from subg.learning.sheets import Sheet, Survey, Weights
from subg.learning.templates import Templates
from subg.support.cache import digest
from subg.support.errors import DataError, LimitError, warn
from subg.support.limits import timed

Measured = dict[str, list[Counts]]
"""For each measure, the counts of a random parse, of the best available, and then of each model's best."""


class Scorer:
    """It adds the examples to an empty corpus. Any models that are known by then need no second parse."""

    def __init__(
        self, corpus: Corpus, examples: Sequence[Example], progress: Progress, models: Sequence[Model] = ()
    ) -> None:
        self._corpus, self._examples, self._progress = corpus, examples, progress
        extra = Extra(
            f"sheets {sheets.VERSION}", partial(_sheet, corpus.templates, corpus.labels, models), []
        )
        self.places = corpus.add(examples, progress, extra)
        short = [place for place in self.places if not corpus.is_too_long(examples[place])]
        sheets_found = zip(short, extra.found, strict=True)
        self._sheets = {place: each for place, each in sheets_found if corpus.outcomes[place] != "outdated"}
        self.pruned = self.sampled = 0
        """How many of the measured sentences have a pruned forest, and how many have sampled dependencies."""

    def measure(self, places: range, models: Sequence[Model]) -> list[Measured]:
        """A sentence that cannot be measured leaves the corpus."""
        found: dict[int, Measured] = {}
        lacking: dict[int, str] = {}
        for place in filter(self._sheets.__contains__, places):
            self._progress("Scoring", place, len(self._examples))
            if not (dumped := self._sheets[place]) or isinstance(dumped, str):
                if not isinstance(dumped, memoryview):
                    self._give_up(place, dumped)
                found[place] = self._unanswered(place, models)
                continue
            sheet = Sheet.load(dumped)
            self.pruned += sheet.is_pruned
            self.sampled += sheet.is_sampled
            own: list[Any] = [sheet.counts(each.weights) for each in models]
            found[place] = {
                name: [*both, *(each[name] for each in own)] for name, both in sheet.bounds.items()
            }
            lacking.update((place, name) for name in sheet.bounds if any(each[name] is None for each in own))
        for place, arcs in zip(lacking, self._arcs(list(lacking), models), strict=True):
            if isinstance(arcs, list):
                found[place][lacking[place]][2:] = arcs
            else:
                self._give_up(place, arcs)
                found[place] = self._unanswered(place, models)
        return list(found.values())

    def _give_up(self, place: int, refusal: str | None) -> None:
        """The sentence passed a limit, or else was lost. Every figure then takes it as one without a parse."""
        corpus = self._corpus
        if refusal and corpus.outcomes[place] != "limit":
            message = (
                f"the sentence of {self._examples[place].where} was parsed but cannot be scored: {refusal}"
            )
            warn(DataError(message, hint="it counts as having no parse; see --limit"))
        corpus.outcomes[place] = "limit" if refusal else "lost"
        corpus.sentences[place], corpus.is_full[place] = None, False

    def _unanswered(self, place: int, models: Sequence[Model]) -> Measured:
        return {
            name: [each] * (2 + len(models))
            for name, each in measures.unanswered(self._examples[place]).items()
        }

    def _arcs(self, places: list[int], models: Sequence[Model]) -> list[list[Counts] | str | None]:
        """Parses these again, once for these weights. One past a limit gives its text, and a lost one None."""
        if not places:
            return []
        corpus, examples = self._corpus, [self._examples[place] for place in places]
        templates, labels, store = corpus.templates, corpus.labels, corpus.store
        weights = (digest(repr(sorted(each.weights.items()))) for each in models)
        sentences = (each.key for each in examples)
        key = store and combined(
            f"arcs {sheets.VERSION}", labels, templates_key(templates), *weights, *sentences
        )
        if store and key and (kept := store.load(key)):
            return list(json.loads(bytes(kept)))

        def work(number: int) -> list[Counts] | str | None:
            try:
                with timed(examples[number].limits):
                    return Survey(examples[number], templates, labels).arcs(_weights(models))
            except LimitError as error:
                return error.message

        def lost(number: int, cause: str) -> None:
            warn_of_loss(examples[number], cause)

        found = []
        locally = any(each.needs_files for each in examples)
        with corpus.workers.map(work, range(len(examples)), lost, locally=locally) as results:
            for each in results:
                found.append(each)
                self._progress("Parsing again", len(found), len(examples))
        if store and key and all(isinstance(each, list) for each in found):
            store.save(key, json.dumps(found).encode())
        return found


def _sheet(templates: Templates, labels: str, models: Sequence[Model], example: Example) -> bytes:
    if example.outcome:
        return b""
    return Survey(example, templates, labels).sheet(_weights(models))


def _weights(models: Sequence[Model]) -> list[Weights]:
    return [each.weights for each in models]
