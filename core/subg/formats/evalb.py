"""Which brackets count, and evalb's parameter files, which say so."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from subg.structures.spelling import read_label, unescape
from subg.support.arguments import listed
from subg.support.errors import DataError, did_you_mean
from subg.support.files import StrPath, read_source

Pairs = tuple[tuple[str, str], ...]

_VALUES = {
    **dict.fromkeys(("DELETE_LABEL", "DELETE_LABEL_FOR_LENGTH", "QUOTE_LABEL"), "one label"),
    **dict.fromkeys(("DEBUG", "MAX_ERROR", "CUTOFF_LEN"), "a whole number"),
    "LABELED": "0 or 1",
    "EQ_LABEL": "two labels",
    "EQ_WORD": "two words",
}


class Conventions(NamedTuple):
    """The defaults are those of evalb's COLLINS.prm. Its repr is part of the keys of caches."""

    punctuation: tuple[str, ...] = ("''", ",", ".", ":", "``")
    """The tags of the words that take up no room in a bracket."""
    wrappers: tuple[str, ...] = ("TOP",)
    """The labels that are no brackets."""
    same_labels: Pairs = (("PRT", "ADVP"),)
    """Each label with the one that stands for it."""
    same_words: Pairs = ()
    is_labelled: bool = True
    short: int | None = None
    """Sentences of up to this length are also scored apart."""
    lengthless: tuple[str, ...] = ()
    """The tags that do not count towards that length."""


USUAL = Conventions()


def chosen_conventions(
    evalb: StrPath | None = None,
    punctuation: str | Iterable[str] | None = None,
    wrappers: str | Iterable[str] | None = None,
) -> Conventions:
    """Those of a file or else the usual ones, with any labels that are named in place of theirs."""
    found = USUAL if evalb is None else read_parameters(evalb)
    if punctuation is not None:
        found = found._replace(punctuation=_labels(punctuation, "punctuation"))
    if wrappers is not None:
        found = found._replace(wrappers=_labels(wrappers, "wrappers"))
    return found


def _labels(given: str | Iterable[str], name: str) -> tuple[str, ...]:
    text = given if isinstance(given, str) else " ".join(listed(given, str, name, "a list of labels"))
    return tuple(sorted(set(map(read_label, text.split()))))


def read_parameters(path: StrPath) -> Conventions:
    source = read_source(path)
    source.warn_of_guess(comment="(?m:^#.*)")
    rows: dict[str, list[list[str]]] = {key: [] for key in _VALUES}
    for offset, line in source.lines():
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        key, *values = line.split()
        place = source.locate(offset + line.index(key), len(line.strip()))
        if key not in _VALUES:
            hint = did_you_mean(key, _VALUES) or f"there are {', '.join(_VALUES)}"
            raise DataError(f"evalb has no parameter {key[:40]}", place, hint)
        wanted = _VALUES[key]
        count = 2 if wanted.startswith("two") else 1
        if len(values) > count and values[count].startswith("#"):  # Any earlier # is Penn's tag.
            del values[count:]
        if (
            len(values) != count
            or (wanted == "a whole number" and not (values[0].isdecimal() and len(values[0]) < 20))
            or (wanted == "0 or 1" and values[0] not in ("0", "1"))
        ):
            raise DataError(f"{key} takes {wanted}", place)
        rows[key].append(list(map(unescape if key == "EQ_WORD" else read_label, values)))
    if not any(rows.values()):
        raise DataError(f"{path} has no parameters", hint="a line looks like DELETE_LABEL TOP")
    deleted = tuple(sorted({label for [label] in rows["DELETE_LABEL"]}))
    return Conventions(
        punctuation=deleted,
        wrappers=deleted,
        same_labels=_classes(rows["EQ_LABEL"]),
        same_words=_classes(rows["EQ_WORD"]),
        is_labelled=rows["LABELED"][-1:] != [["0"]],
        short=int(rows["CUTOFF_LEN"][-1][0]) if rows["CUTOFF_LEN"] else None,
        lengthless=tuple(sorted({label for [label] in rows["DELETE_LABEL_FOR_LENGTH"]})),
    )


def _classes(pairs: list[list[str]]) -> Pairs:
    """Each name with the least of those that are equal to it."""
    equals: dict[str, list[str]] = {}
    for one, other in pairs:
        equals.setdefault(one, []).append(other)
        equals.setdefault(other, []).append(one)
    least: dict[str, str] = {}
    for first in sorted(equals):
        agenda = [first]
        for name in agenda:
            if name not in least:
                least[name] = first
                agenda += equals[name]
    return tuple(sorted(least.items()))
