"""The spans of a sentence, and the phrases that a tree has over them.

Treebanks and grammars disagree on whether a phrase takes in the punctuation at its edges. So the network
judges only *trimmed* spans, which have none there, and any other span shares the verdict on its trimmed one.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import subg

_TRACE = "-NONE-"
_WRAPPERS = ("", "ROOT", "TOP", "VROOT", "S1")
FUNCTION_MARKS = "-=|"
PUNCTUATION = re.compile(r"""[-.,:;!?"'`–—…“”‘’]+""")


class Sentence(NamedTuple):
    words: tuple[str, ...]
    tags: tuple[str, ...]
    phrases: list[tuple[str, int, int]]


def sentence_of(tree: subg.Tree, marks: str = FUNCTION_MARKS) -> Sentence:
    """Without traces, function tags and the outer bracket. A leaf with a space is a token for each part."""
    words: list[str] = []
    tags: list[str] = []
    phrases = []
    stack: list[tuple[subg.Tree | str, str, int | None]] = [(tree, "", None)]
    while stack:
        node, above, start = stack.pop()
        if isinstance(node, str):
            if above != _TRACE:
                words += node.split()
                tags += [_category(above, marks)] * len(node.split())
        elif start is None:
            if not all(isinstance(child, str) for child in node.children):
                stack.append((node, above, len(words)))
            stack += [(child, node.label, None) for child in reversed(node.children)]
        elif start < len(words) and not (node is tree and node.label in _WRAPPERS):
            phrases.append((_category(node.label, marks), start, len(words)))
    return Sentence(tuple(words), tuple(tags), phrases)


def _category(label: str, marks: str) -> str:
    ends = (end for end in range(1, len(label) - 1) if label[end] in marks and label[end - 1] not in marks)
    return label if label.startswith("-") else label[: next(ends, None)]


@lru_cache(128)
def all_spans(length: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The starts and the ends. The narrowest spans come first, and then the leftmost."""
    starts, ends = np.triu_indices(length + 1, 1)
    order = np.lexsort((starts, ends - starts))
    return starts[order], ends[order]


def place_of(start: Any, end: Any, length: int) -> Any:
    """Where a span stands in `all_spans`."""
    narrower = end - start - 1
    return narrower * length - narrower * (narrower - 1) // 2 + start


def trimmed(tokens: Sequence[str]) -> NDArray[Any]:
    """For each span, the place of its trimmed span. One of punctuation alone stays as it is."""
    solid = np.flatnonzero([True, *(not PUNCTUATION.fullmatch(token) for token in tokens), True]) - 1
    starts, ends = all_spans(len(tokens))
    first, last = solid[np.searchsorted(solid, starts)], solid[np.searchsorted(solid, ends) - 1]
    places = place_of(first, last + 1, len(tokens))
    return np.where(first <= last, places, np.arange(len(starts)))
