"""Attachment scores against a dependency treebank, as the CoNLL 2018 task defined them."""

from __future__ import annotations

import math

from subg.dependencies.gold import Credit, Gold
from subg.dependencies.trees import dependency_tree, guessed_tree
from subg.inference.forest import Forest
from subg.inference.parse import Parse

Attached = tuple[float, float, float]
"""How many words have the right head, how many the right relation too, and how many there are."""


def attached(gold: Gold, parse: Parse | None) -> Attached:
    """Without a parse, the tree is the one that an export would guess."""
    forms = [each.form for each in gold.words]
    credit = gold.compare(dependency_tree(parse, gold.mapping, forms) if parse else guessed_tree(forms))
    return credit.attached, credit.labelled, len(forms)


def attachment_bounds(gold: Gold, forest: Forest) -> list[Attached]:
    """The mean of each count over the parses, and the highest. The two highest need not come from one parse."""
    credited = gold.credited(forest)
    credits = [(each, times) for each, times in credited.expectations().items() if isinstance(each, Credit)]
    means, highest = [], []
    for column, name in enumerate(("attached", "labelled")):

        def gain(fragment: object, name: str = name) -> float:
            return getattr(fragment, name) if isinstance(fragment, Credit) else 0.0

        means.append(math.fsum(gain(each) * times for each, times in credits))
        highest.append(attached(gold, credited.weighted(gain).best())[column])
    return [(heads, labelled, len(gold.words)) for heads, labelled in (means, highest)]
