"""Attachment scores against a dependency treebank, as the CoNLL 2018 task defined them."""

from __future__ import annotations

from subg.dependencies.gold import Gold
from subg.dependencies.trees import dependency_tree, guessed_tree
from subg.inference.forest import Forest
from subg.inference.parse import Parse

Attached = tuple[int, int, int]
"""How many words have the right head, how many the right relation too, and how many there are."""


def attached(gold: Gold, parse: Parse | None) -> Attached:
    """Without a parse, the tree is the one that an export would guess."""
    forms = [each.form for each in gold.words]
    credit = gold.compare(dependency_tree(parse, gold.mapping, forms) if parse else guessed_tree(forms))
    return credit.attached, credit.labelled, len(forms)


def most_attached(gold: Gold, forest: Forest) -> Attached:
    """Each count is the highest of any parse. They need not come from the same one."""
    heads, labelled, size = attached(gold, gold.nearest(forest).best())
    if heads < size:
        heads = attached(gold, gold.nearest(forest, labelled=False).best())[0]
    return heads, labelled, size
