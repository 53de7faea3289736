"""What the labels of a treebank mean."""

from __future__ import annotations

from collections.abc import Collection, Container

from subg.structures.spelling import ROOT

TRACE = "-NONE-"
"""The tag of a leaf that is no word."""

WRAPPERS = (ROOT, "TOP", "VROOT", "S1")
"""What treebanks and parsers call a bracket that only goes around the whole tree."""

FUNCTION_MARKS = "-=|"


def cut_label(label: str, categories: Collection[str] = (), marks: str = FUNCTION_MARKS) -> tuple[str, str]:
    """The category, and the function tags and indices that follow it: NP and -SBJ-1.

    The longest of the `categories` that fits is kept whole, as R-SIMPX is in R-SIMPX-MOD or R-SIMPX:MOD.
    """
    if label in categories or label.startswith("-"):
        return label, ""
    ends = [end for end in range(1, len(label) - 1) if label[end] in marks or label[end] == ":"]
    known = (end for end in reversed(ends) if label[:end] in categories)
    marked = (end for end in ends if label[end] in marks and label[end - 1] not in marks)
    end = next(known, None) or next(marked, len(label))
    return label[:end], label[end:]


def original_labels(label: str, whole: Container[str] | None) -> list[str]:
    """What a label was before NLTK marked it, as in NP^<S>, or joined it. With no `whole` labels, none is split."""
    label = label.partition("^<")[0] or label
    parts = label.split("+")
    return [label] if whole is None or label in whole or not all(parts) else parts
