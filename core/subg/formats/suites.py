"""Test suites: XLE test files, `N: sentence` lines, tab-separated counts, and `*` for the ungrammatical."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from subg.support.errors import DataError, Location, warn
from subg.support.files import Source, StrPath, read_source, suffix

SOME = "+"
INFINITE = "inf"

# A spreadsheet's error value, such as #N/A, is a bad count and no comment.
_COMMENT = re.compile(r"\s*#(?!(?:N/A|[A-Z/0]+[!?])\t)")
_XLE_COMMENT = re.compile(r'\s*(?:#|"[^"]*"\s*$)')
_NEGATIVE = re.compile(r"\s*#\s*negative\s*", re.IGNORECASE)
_EXPECTED = r"\*?\d+(?:\+\d+)?|\+|inf"
_PREFIXED = re.compile(rf"({_EXPECTED})(?: *\t| *:(?=\s))\s*(.*)")
# (solutions seconds subtrees), perhaps after a target such as `1!`, or XLE's note of a mismatch.
_RECORDED = re.compile(
    r"(?:\s+(?:ERROR|MISMATCH)\b.*?)?\s*\((?:(?P<target>\d+(?:\+\d+)?)!(?:\s+[-*~+\d.e]+)*"
    r"|(?P<found>[*~]*-?\d+(?:\+\d+)?)\s+[\d.]+\s+\d+)\s*\)\s*$"
)


@dataclass(frozen=True)
class Case:
    sentence: str
    expected: str
    """A count, `optimal+suboptimal`, SOME or INFINITE. A `*` before a count wants ungrammatical parses."""
    location: Location
    is_negative: bool = False
    """Whether it is merely said to be bad, so that ungrammatical parses do as well as none."""

    def accepts(self, count: int, suboptimal: int, ungrammatical: bool = False) -> bool:
        if self.is_negative and ungrammatical:
            return True
        if self.expected.startswith("*") and not ungrammatical:
            return False
        if self.expected in (SOME, INFINITE):
            return self.expected == SOME and count > 0
        optimal, _, rest = self.expected.lstrip("*").partition("+")
        return (count, suboptimal) == (int(optimal), int(rest or 0))


def suite_beside(grammar: Path) -> Path:
    """A TDL grammar's configuration lies in the folder `ace`, and the grammar itself one folder up."""
    beside = grammar.with_name("suite.tsv")
    if not beside.exists() and grammar.suffix == ".tdl" and grammar.absolute().parent.name == "ace":
        beside = Path(os.path.normpath(grammar.parent / os.pardir), beside.name)
    if not beside.exists():
        raise DataError(f"there is no {beside}", hint="name a suite after the grammar")
    return beside


def read_suite(path: StrPath, negative: bool = False) -> list[Case]:
    return cases_of(read_source(path), negative)


def cases_of(source: Source, negative: bool = False) -> list[Case]:
    """In a `negative` suite, a sentence without a count is expected to fail. Its first line may say so too."""
    negative = negative or bool(_NEGATIVE.fullmatch(source.text.lstrip().partition("\n")[0]))
    path = source.name
    comment = _XLE_COMMENT if ".lfg" in Path(path.lower()).suffixes else _COMMENT
    source.warn_of_guess(comment=f"(?m:^{comment.pattern}.*)")
    paragraphs: list[list[tuple[Location, str]]] = [[]]
    for offset, line in source.lines():
        if line.strip() and not comment.match(line):
            paragraphs[-1].append((source.locate(offset, len(line)), line.strip(" ")))
        elif paragraphs[-1]:
            paragraphs.append([])
    # Where XLE has recorded one result for each paragraph, a sentence may run over several lines.
    marked = [
        [bool(_RECORDED.search(line)) for _, line in paragraph] for paragraph in paragraphs if paragraph
    ]
    if len(marked) > 1 and all(marks[-1] and sum(marks) == 1 for marks in marked):
        paragraphs = [[(each[0][0], " ".join(line for _, line in each))] for each in paragraphs if each]
    cases = list(
        _cases([line for paragraph in paragraphs for line in paragraph], suffix(path) == ".tsv", negative)
    )
    if not cases:
        raise DataError(f"{path} has no sentences")
    return cases


def _cases(lines: list[tuple[Location, str]], tabular: bool, negative: bool) -> Iterator[Case]:
    has_notes = has_warned = False
    for number, (location, line) in enumerate(lines):
        if tabular:
            cells = [_unquoted(cell) for cell in line.strip().split("\t")]
            if number == 0 and (names := " ".join(cells).lower().split())[:2] == ["expected", "sentence"]:
                has_notes = len(names) > 2
                continue
            if not has_notes and not has_warned and len(list(filter(None, cells))) > 2:
                has_warned = True
                hint = "if it holds notes, begin the file with the headings expected, sentence and notes"
                warn(DataError("a third column is read as more of the sentence", location, hint))
            line = "\t".join(cells[:2] if has_notes else cells) + "\t" * ("\t" in line)
        if not (line := line.lstrip()):
            continue
        is_negative = False
        if prefixed := _PREFIXED.fullmatch(line):
            expected, sentence = prefixed.groups()
        elif tabular:
            raise DataError("expected a count, a tab and a sentence", location, "a count is like 2, 1+3 or +")
        else:
            recorded = _RECORDED.search(line)
            sentence = line[: recorded.start()] if recorded else line
            is_negative = not recorded and (negative or line.startswith("*"))
            expected = (
                recorded["target"] or _count(recorded["found"]) if recorded else "0" if is_negative else SOME
            )
            sentence = sentence.removeprefix("*")
        # XLE records a negative number where it gave up.
        yield Case(
            " ".join(sentence.split()), SOME if expected.startswith("-") else expected, location, is_negative
        )


def _count(found: str) -> str:
    """A record's number, with its star if there are parses for that to flag."""
    number = found.lstrip("*~")
    return f"*{number}" if "*" in found and number[0] in "123456789" else number


def _unquoted(cell: str) -> str:
    """A cell as it was before a spreadsheet put quotes round it."""
    is_quoted = re.fullmatch(r'"(?:[^"]|"")*"', cell) and not cell.startswith('" ')
    return cell[1:-1].replace('""', '"') if is_quoted else cell
