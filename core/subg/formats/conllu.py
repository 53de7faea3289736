"""CoNLL-U, the format of the Universal Dependencies treebanks."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from subg.support.errors import DataError, Location
from subg.support.files import Source

ROOT = "root"
"""The relation of the one word that has no head."""

_COLUMNS = 10
_HEAD = 6
_NUMBER = re.compile(r"[0-9]{1,9}")
_NO_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # A multiword token, or an empty node.
_FIRST_LINE = re.compile(r"^[ \t]*([^#\s].*)", re.MULTILINE)
# A line with spaces for tabs is recognised too, so that the error can name the cause.
_WORD_LINE = re.compile(r"[0-9]+([-.][0-9]+)?(\t|( +\S+){9})")


class Line(NamedTuple):
    """A word of a sentence. A column that has no value is empty."""

    form: str
    head: int
    """The number of its governor, counting from 1; 0 for the root."""
    relation: str
    lemma: str = ""
    upos: str = ""
    xpos: str = ""


def universal(relation: str) -> str:
    """Without the subtype that a language adds, as in `nmod:poss`."""
    return relation.partition(":")[0]


def is_conllu(source: Source) -> bool:
    if source.name.lower().removesuffix(".gz").endswith(".conllu"):
        return True
    return bool((first := _FIRST_LINE.search(source.text)) and _WORD_LINE.match(first[1]))


def read_conllu(source: Source) -> Iterator[tuple[list[Line], Location]]:
    """The words of each sentence, which must form one tree, and where the first stands."""
    source.warn_of_guess(comment="(?m:^#.*)")
    words: list[Line] = []
    places: list[tuple[int, int]] = []
    for offset, text in (*source.lines(), (0, "")):
        if not text.strip():
            if words:
                _check_tree(words, places, source)
                yield words, source.locate(places[0][0])
            words, places = [], []
        elif not text.lstrip().startswith("#"):
            columns = text.rstrip().split("\t")
            if len(columns) != _COLUMNS:
                hint = "separate them by tabs, and write _ for an empty one"
                message = f"a line of CoNLL-U has {_COLUMNS} columns, and this one has {len(columns)}"
                raise DataError(message, source.locate(offset, len(text)), hint)
            if not _NO_WORD.fullmatch(columns[0].strip()):
                places.append((offset + sum(map(len, columns[:_HEAD])) + _HEAD, len(columns[_HEAD])))
                words.append(_word(columns, len(words) + 1, source, offset, places[-1]))


def _word(columns: list[str], due: int, source: Source, offset: int, head_at: tuple[int, int]) -> Line:
    number, form, lemma, upos, xpos, _, head, relation, _, _ = (each.strip() for each in columns)
    if number != str(due):
        hint = "a blank line goes between sentences" if number == "1" else ""
        raise DataError(f"expected word {due}, not {number!r}", source.locate(offset, len(columns[0])), hint)
    if not form:
        raise DataError("this word has no FORM", source.locate(offset + len(columns[0]) + 1))
    if not _NUMBER.fullmatch(head):
        hint = "training and scoring need every word's head" if head == "_" else ""
        raise DataError(f"HEAD is a word's number or 0, not {head!r}", source.locate(*head_at), hint)
    return Line(form, int(head), *("" if each == "_" else each for each in (relation, lemma, upos, xpos)))


def _check_tree(words: Sequence[Line], places: Sequence[tuple[int, int]], source: Source) -> None:
    roots = [at for at, word in enumerate(words) if not word.head]
    if roots[1:]:
        raise DataError("this is the sentence's second root", source.locate(*places[roots[1]]))
    for word, place in zip(words, places, strict=True):
        if word.head > len(words):
            raise DataError(f"the sentence has no word {word.head}", source.locate(*place))
    rooted = {0}
    for number in range(1, len(words) + 1):
        path = set()
        while number not in rooted:
            if number in path:
                message = "the heads form a cycle through this word"
                raise DataError(message, source.locate(*places[number - 1]))
            path.add(number)
            number = words[number - 1].head
        rooted |= path


def write_sentence(words: Sequence[Line], name: str, text: str, status: str = "ok") -> str:
    """The sentence with its closing blank line. Words that touch in the text are marked so."""
    forms = [_spaced(word.form) for word in words]
    touching = _touching(forms, text := _spaced(text))
    if touching is None:  # The format demands that the words spell the text.
        text, touching = " ".join(forms), [False] * len(forms)
    lines = [f"# sent_id = {name}", f"# text = {text}"]
    lines += [] if status == "ok" else [f"# status = {status}"]
    for number, (word, form, touches) in enumerate(zip(words, forms, touching, strict=True), 1):
        upos, xpos, relation = (
            "_".join(each.split()) or "_" for each in (word.upos, word.xpos, word.relation)
        )
        misc = "SpaceAfter=No" if touches else "_"
        columns = number, form, _spaced(word.lemma), upos, xpos, "_", word.head, relation, "_", misc
        lines.append("\t".join(map(str, columns)))
    # The format demands composed accents, which a lemma can lose when its letters are made small.
    return unicodedata.normalize("NFC", "\n".join(lines)) + "\n\n"


def _spaced(text: str) -> str:
    return " ".join(text.split()) or "_"


def _touching(forms: Sequence[str], text: str) -> list[bool] | None:
    """For each form, whether the next follows without a space. None if they do not spell the text."""
    found, at = [], 0
    for form in forms:
        if not text.startswith(form, at):
            return None
        at += len(form)
        found.append(text[at : at + 1] not in ("", " "))
        at += not found[-1]
    return found if at >= len(text) else None
