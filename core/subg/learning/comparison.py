"""Scoring one file of trees against another, as evalb does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from subg.formats.evalb import Conventions
from subg.formats.treebank import Entry, data_files, parse_entries
from subg.learning.brackets import Reference
from subg.learning.labels import tidy, unbinarized
from subg.structures.tree import Tree
from subg.support.errors import DataError, Location, warn
from subg.support.files import StrPath, read_source


def compare_trees(
    gold: Sequence[StrPath],
    parses: Sequence[StrPath],
    conventions: Conventions,
    marks: str,
    max_words: int | None,
) -> dict[str, Any]:
    """The trees are paired in order. An empty parse loses all its sentence's brackets."""
    wanted, found = _entries(gold), _entries(parses)
    named = frozenset((*conventions.punctuation, *conventions.wrappers, *dict(conventions.same_labels)))
    totals: Counter[str] = Counter()
    short: Counter[str] = Counter()
    for (tree, place), (parse, where) in zip(wanted, found, strict=False):
        if tree is None:
            warn(DataError("this right tree is empty, so its sentence is left out", place))
            continue
        reference = Reference(tidy(unbinarized(tree), named, marks=marks), conventions)
        counts = _counts(reference, parse and tidy(unbinarized(parse), named, marks=marks), place, where)
        if 0 < len(reference.tags) <= (max_words or len(reference.tags)):
            totals.update(counts)
            if sum(tag not in conventions.lengthless for tag in reference.tags) <= (conventions.short or 0):
                short.update(counts)
    if len(wanted) != len(found):
        raise DataError(
            f"the right trees number {len(wanted):,} and the parses {len(found):,}, so this one has no partner",
            max(wanted, found, key=len)[min(len(wanted), len(found))][1],
            "write (()) for a sentence without a parse",
        )
    if not totals:
        raise DataError("the data holds no sentences" + (f" of up to {max_words} words" if max_words else ""))
    return _figures(totals) | (
        {"short": {"max_words": conventions.short, **_figures(short)}} if short else {}
    )


def _entries(paths: Sequence[StrPath]) -> list[Entry]:
    return [entry for path in data_files(paths) for entry in parse_entries(read_source(path))]


def _counts(reference: Reference, parse: Tree | None, place: Location, where: Location) -> dict[str, int]:
    counts = {
        "sentences": 1,
        "wanted": reference.brackets.total(),
        "words": len(_tagged(reference, reference)),
    }
    if parse is None or not parse.leaves():
        return counts | {"unparsed": 1}
    own = Reference(parse, reference.conventions)
    # The right tags say what is punctuation, unless the parser has left some out or respelled it.
    judge = reference if _words(own) == _words(reference) else own
    tagged, right_tagged = _tagged(own, judge), _tagged(reference, reference)
    if [word for word, _ in tagged] != [word for word, _ in right_tagged]:
        pairs = zip([*_words(own), "nothing"], [*_words(reference), "nothing"], strict=False)
        one, other = next((pair for pair in pairs if pair[0] != pair[1]), ("other words", "its own"))
        raise DataError(
            f"this parse has {one!r} where the tree at {place.file}:{place.line} has {other!r}",
            where,
            "the files must have the same sentences, in the same order",
        )
    found = judge.brackets_of(parse)
    return counts | {
        "right": (found & reference.brackets).total(),
        "found": found.total(),
        "exact": found == reference.brackets,
        "crossing": sum(reference.crosses(start, end) for _, start, end in found.elements()),
        "tags": sum(one == other for one, other in zip(tagged, right_tagged, strict=True)),
    }


def _words(reference: Reference) -> list[str]:
    same = dict(reference.conventions.same_words)
    return [same.get(word, word) for word in reference.tree.leaves()]


def _tagged(reference: Reference, judge: Reference) -> list[tuple[str, str | None]]:
    """The words and their tags, besides those that are punctuation in the judge's tree."""
    same = dict(reference.conventions.same_labels)
    rows = zip(_words(reference), reference.tags, judge.tags, strict=True)
    return [
        (word, tag and same.get(tag, tag))
        for word, tag, own in rows
        if own not in judge.conventions.punctuation
    ]


def _figures(totals: Counter[str]) -> dict[str, Any]:
    return {
        "sentences": totals["sentences"],
        "unparsed": totals["unparsed"],
        "exact": totals["exact"] / totals["sentences"],
        "precision": totals["right"] / max(totals["found"], 1),
        "recall": totals["right"] / max(totals["wanted"], 1),
        "f1": 2 * totals["right"] / max(totals["found"] + totals["wanted"], 1),
        "tagging": totals["tags"] / max(totals["words"], 1),
        "crossing": totals["crossing"] / totals["sentences"],
    }
