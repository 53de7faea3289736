"""From an example to its parses, its right parses and its target, encoded."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from subg.inference.forest import Forest
from subg.learning.brackets import Reference
from subg.learning.encoding import ABSENT, Encoded, Encoder, Floats, Roots
from subg.learning.examples import Example, Place
from subg.learning.graded import Grading, reference_expectations
from subg.learning.templates import Templates


class Labelling(NamedTuple):
    """All that a worker needs besides the examples."""

    templates: Templates
    labels: str
    grading: Grading
    encoder: type[Encoder] = Encoder
    is_joint: bool = False
    """Under one normaliser for the corpus, a sentence teaches something even if it has no wrong parse."""

    def encode(self, example: Example, _number: int) -> Encoded:
        if example.outcome:
            return Encoded(example.outcome, cause=example.preferred.lack if example.preferred else "")
        forest = example.forest()
        if example.preferred and (cause := example.preferred.misfit(forest)):
            return Encoded("outdated", bool(forest), cause=cause)
        if not forest:
            return Encoded("unparsed")
        is_full = getattr(forest, "status", "ok") == "ok"
        # Labels are applied and parses counted before templates, while the forest is still small.
        right = example.right(forest, self.labels)
        is_graded = self.labels == "graded" and bool(example.tree or example.scores)
        if right is None or (not right and not is_graded):
            return Encoded("unlabelled" if right is None else "no_fitting_parse", is_full)
        if forest.count() == 1:
            if not self.is_joint or not (right or self._reference(example, forest) is not None):
                return Encoded("unambiguous", is_full)
            encoder = self.encoder()
            only = encoder.forest(self.templates.refine(forest), self.templates.row)
            return encoder.finished("unambiguous", is_full, Roots(only, ABSENT, only))
        all_fit = right.count() == forest.count()

        encoder, values = self.encoder(), self.templates.row
        forest = self.templates.refine(forest)
        every = fitting = encoder.forest(forest, values)
        if not all_fit:
            fitting = encoder.forest(self.templates.refine(right), values) if right else ABSENT
        if not is_graded:
            outcome, target = (
                ("all_fit", every if self.is_joint else ABSENT) if all_fit else ("used", fitting)
            )
        elif (shares := self._reference(example, forest)) is None:
            outcome, target = "no_fitting_parse", ABSENT
        else:
            rows = map(values, forest.packed.fragments)
            outcome, target = "used", encoder.mean(zip(rows, shares.tolist(), strict=True))
        return encoder.finished(outcome, is_full, Roots(every, fitting, target))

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
            return np.array(weighted.packed.fragment_expectations())
