"""Precision and recall of a model's parses, between those of a random parse and of the best available."""

from __future__ import annotations

import math
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from subg.inference.forest import Forest
from subg.inference.parse import Parse, Pick
from subg.inference.repeats import Numbered
from subg.learning.attachment import attached, attachment_bounds
from subg.learning.bracketing import bracketed
from subg.learning.brackets import Bracket, Reference
from subg.learning.encoding import Floats
from subg.learning.examples import Example
from subg.structures.features import FeatureStructure, Value

BOUNDS = ("lower", "model", "upper")

Counts = tuple[float, float, float]
"""How many items were right, how many were found, and how many the label has. Or else `Attached`."""

MOST_LISTED = 50
"""Dependencies are averaged over all the parses of a sentence that has no more, and otherwise over so many draws."""

_RESAMPLES = 1000
_AT_ONCE = 50


class Judge(NamedTuple):
    """A measure of arcs, for one sentence. It needs a parse whole."""

    name: str
    counts: Callable[[Parse], Counts]
    bounds: Callable[[Forest, Sequence[Counts] | None], list[Counts]]
    """The mean and the best, given the counts of all the parses if they were listed."""


def judge_of(example: Example, forest: Forest, labels: str) -> Judge | None:
    """Here and below, the forest's parses must weigh alike."""
    if gold := example.gold:
        return Judge("attachment", partial(attached, gold), lambda forest, _: attachment_bounds(gold, forest))
    if example.preferred:
        return None  # Its structures are no f-structures.
    if not forest.packed.solver or not (right := example.right(forest, labels)):
        return None
    # A label has no f-structure, so that of a right parse stands for it.
    standard = nearest(right, Reference(example.tree)) if example.tree else right.best()
    if not (wanted := dependencies(standard.features)):
        return None

    def counts(parse: Parse) -> Counts:
        return compare(dependencies(parse.features), wanted)

    def bounds(forest: Forest, listed: Sequence[Counts] | None) -> list[Counts]:
        # No fragment shows which two predicates a path joins, so this mean cannot be taken packed.
        seed = zlib.crc32(forest.sentence.encode("utf-8", "replace"))
        rows = listed or list(map(counts, forest.sample(MOST_LISTED, seed=seed)))
        right, found, _ = (math.fsum(column) / len(rows) for column in zip(*rows, strict=True))
        return [(right, found, wanted.total()), compare(wanted, wanted)]

    return Judge("dependencies", counts, bounds)


def unanswered(example: Example) -> dict[str, Counts]:
    """The counts of a sentence that has no parse."""
    if example.gold:
        return {"attachment": attached(example.gold, None)}
    return (
        {"brackets": (0, 0, Reference(example.tree, example.conventions).brackets.total())}
        if example.tree
        else {}
    )


def compare(found: Counter[Any], wanted: Counter[Any]) -> Counts:
    return (found & wanted).total(), found.total(), wanted.total()


def bracket_bounds(forest: Forest, reference: Reference) -> list[Counts]:
    """The mean counts over all the parses, and those of the parse with the highest F1."""
    forest, bracket_of = bracketed(forest, reference)
    brackets = forest.packed.numbered(bracket_of)
    shares = brackets.shares(forest.packed.scored.scores)
    right = (share for each, share in zip(brackets.occurrences, shares, strict=True) if reference.has(each))
    return [
        (math.fsum(right), math.fsum(shares), reference.brackets.total()),
        _nearest(brackets, reference)[1],
    ]


def nearest(forest: Forest, reference: Reference) -> Parse:
    """The parse with the highest F1."""
    forest, bracket_of = bracketed(forest, reference)
    terms, _ = _nearest(forest.packed.numbered(bracket_of), reference)
    return Parse(Pick(forest.packed, terms), 0.0, math.log(forest.count()))


def _nearest(brackets: Numbered[Bracket], reference: Reference) -> tuple[list[int], Counts]:
    """F1 is a ratio, so it is raised step by step, each a search for a best sum."""
    are_right, wanted = list(map(reference.has, brackets.occurrences)), reference.brackets.total()
    best: tuple[list[int], Counts] | None = None
    level = 0.0
    while True:
        terms, found = brackets.best([2.0 * each - level - 1e-9 for each in are_right])
        right = sum(are_right[place] for place in found)
        if best and 2 * right <= level * (len(found) + wanted) + 1e-9:
            return best
        best, level = (terms, (right, len(found), wanted)), 2 * right / max(len(found) + wanted, 1)


def dependencies(root: FeatureStructure | None) -> Counter[tuple[str, str, str]]:
    """Each governor's predicate, a path, and the nearest predicate down that path."""
    found: Counter[tuple[str, str, str]] = Counter()
    stack: list[tuple[Value | None, str, str, int]] = [(root, "", "", 0)]
    seen: set[tuple[int, int]] = set()
    while stack:
        value, governor, path, above = stack.pop()
        if not isinstance(value, FeatureStructure):
            continue
        if isinstance(pred := value.get("PRED"), str):
            found.update([(governor, path, pred.partition("<")[0])] if governor else [])
            governor, path, above = pred.partition("<")[0], "", id(value)
        if (id(value), above) not in seen:
            seen.add((id(value), above))
            stack += [
                (each, governor, f"{path} {attribute}".strip(), above) for attribute, each in value.items()
            ]
            stack += [(each, governor, path, above) for each in value.members]
    return found


def interval(statistic: Any, rows: Floats) -> list[float]:
    """The 95% bootstrap interval of a function of the rows' sum."""
    generator = np.random.default_rng(0)
    draws = (generator.integers(len(rows), size=(_AT_ONCE, len(rows))) for _ in range(_RESAMPLES // _AT_ONCE))
    values = [statistic(sums) for each in draws for sums in rows[each].sum(axis=1).tolist()]
    return [float(each) for each in np.percentile(values, [2.5, 97.5])]


def summarize_attachment(counts: list[list[Counts]]) -> dict[str, Any]:
    summary: dict[str, Any] = {"sentences": len(counts), "words": sum(each[0][2] for each in counts)}
    for bound, rows in zip(BOUNDS, np.array(counts, dtype=np.float64).transpose(1, 0, 2), strict=True):
        summary[bound] = {}
        for column, name in enumerate(("uas", "las")):

            def share(sums: Floats, column: int = column) -> float:
                return float(sums[column] / sums[2])

            summary[bound] |= {name: share(rows.sum(axis=0)), f"{name}_interval": interval(share, rows)}
    return summary


def summarize(counts: list[list[Counts]]) -> dict[str, Any]:
    def f1(sums: Floats) -> float:
        return float(2 * sums[0] / (sums[1] + sums[2] or 1))

    summary: dict[str, Any] = {"sentences": len(counts)}
    for bound, rows in zip(BOUNDS, np.array(counts, dtype=np.float64).transpose(1, 0, 2), strict=True):
        right, found, wanted = sums = rows.sum(axis=0)
        summary[bound] = {
            "precision": float(right / (found or 1)),
            "recall": float(right / max(wanted, 1)),
            "f1": f1(sums),
            "f1_interval": interval(f1, rows),
        }
    return summary
