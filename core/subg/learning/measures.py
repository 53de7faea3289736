"""Precision and recall of a model's parses, between those of a random parse and of the best available."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from subg.dependencies.gold import Gold
from subg.inference.forest import Forest
from subg.inference.parse import Parse
from subg.learning.attachment import attached, most_attached
from subg.learning.brackets import Reference
from subg.learning.encoding import Floats
from subg.learning.examples import Example
from subg.learning.model import Model, weigh
from subg.structures.features import FeatureStructure, Value
from subg.support.errors import LimitError
from subg.support.limits import timed

BOUNDS = ("lower", "model", "upper")

Counts = tuple[int, int, int]
"""How many items were right, how many were found, and how many the label has. Or else `Attached`."""

_RESAMPLES = 1000
_AT_ONCE = 50


def measure(
    example: Example, model: Model, labels: str, seed: int, rivals: Sequence[Model] = ()
) -> dict[str, list[Counts]]:
    """For brackets, dependencies and attachment, where the example has them: the counts at each of BOUNDS.

    Those of the `rivals` follow. They must have the model's templates.
    """
    reference = example.tree and Reference(example.tree)
    try:
        if not (forest := example.forest().weighted(lambda _: 0.0)):
            return unanswered(example, len(rivals))
        if example.gold:
            with timed(example.limits):
                return {"attachment": _attachment(example.gold, forest, model, seed, rivals)}
        right, ranked = example.right(forest, labels), model.rank(forest)
        best = ranked.best()
        upper = nearest(forest, reference) if reference else right.best() if right else best
        others = (weigh(each, ranked, model.templates).best() for each in rivals)
        parses = [forest.sample(1, seed=seed)[0], best, upper, *others]
    except LimitError:
        return unanswered(example, len(rivals))
    result = {}
    if reference:
        found = [reference.brackets_of(parse.tree) if parse.tree else Counter() for parse in parses]
        result["brackets"] = [_compare(each, reference.brackets) for each in found]
    # A label has no f-structure, so that of a right parse stands for it.
    if right:
        parses[2] = nearest(right, reference) if reference else upper
        if gold := dependencies(parses[2].features):
            result["dependencies"] = [_compare(dependencies(each.features), gold) for each in parses]
    return result


def _attachment(gold: Gold, forest: Forest, model: Model, seed: int, rivals: Sequence[Model]) -> list[Counts]:
    ranked = model.rank(forest)
    parses = [forest.sample(1, seed=seed)[0], ranked.best()]
    parses += [weigh(each, ranked, model.templates).best() for each in rivals]
    lower, best, *others = (attached(gold, each) for each in parses)
    return [lower, best, most_attached(gold, forest), *others]


def unanswered(example: Example, rivals: int = 0) -> dict[str, list[Counts]]:
    """The counts of a sentence that has no parse."""
    if example.gold:
        return {"attachment": [attached(example.gold, None)] * (len(BOUNDS) + rivals)}
    if not example.tree:
        return {}
    return {"brackets": [(0, 0, Reference(example.tree).brackets.total())] * (len(BOUNDS) + rivals)}


def _compare(found: Counter[Any], wanted: Counter[Any]) -> Counts:
    return (found & wanted).total(), found.total(), wanted.total()


def nearest(forest: Forest, reference: Reference) -> Parse:
    """The parse with the highest F1. F1 is a ratio, so it is raised step by step, each a search for a best sum."""
    best, level = None, 0.0
    while True:

        def gain(fragment: Hashable, level: float = level) -> float:
            bracket = reference.bracket_of(fragment)
            return 2.0 * (bracket in reference.brackets) - level - 1e-9 if bracket else 0.0

        parse = forest.weighted(gain).best()
        found = Counter(bracket for each in parse.fragments if (bracket := reference.bracket_of(each)))
        right, size, wanted = _compare(found, reference.brackets)
        if best and 2 * right <= level * (size + wanted) + 1e-9:
            return best
        best, level = parse, 2 * right / max(size + wanted, 1)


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
        return float(2 * sums[0] / max(sums[1] + sums[2], 1))

    summary: dict[str, Any] = {"sentences": len(counts)}
    for bound, rows in zip(BOUNDS, np.array(counts, dtype=np.float64).transpose(1, 0, 2), strict=True):
        right, found, wanted = sums = rows.sum(axis=0)
        summary[bound] = {
            "precision": float(right / max(found, 1)),
            "recall": float(right / max(wanted, 1)),
            "f1": f1(sums),
            "f1_interval": interval(f1, rows),
        }
    return summary
