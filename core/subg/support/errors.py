"""Every error that subg raises, and the place in a file that one points at."""

from __future__ import annotations

import difflib
import re
import unicodedata
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from subg.support.resources import short_name

CURLY_QUOTE = re.compile("[‘’“”„]")
# Between letters it is an apostrophe, as in l’eau, and no cause of a later fault.
OUTER_QUOTE = re.compile(rf"(?<!\w){CURLY_QUOTE.pattern}|{CURLY_QUOTE.pattern}(?!\w)")
CURLY_CAUSE = "a curly quote, as word processors write them"

_EXCERPT_WIDTH = 100


@dataclass(frozen=True, slots=True)
class Location:
    """A stretch of one line of a file. Lines and columns count from 1."""

    file: str
    line: int
    column: int = 1
    length: int = 1
    text: str = ""

    def __str__(self) -> str:
        return f"{short_name(self.file)}:{self.line}:{self.column}"

    def excerpt(self, hint: str = "") -> str:
        """The place, the line itself, and carets under the stretch."""
        if not self.text.strip():
            return f"  {self}" + (f"\n  {hint}" if hint else "")
        text, start = self.text.replace("\t", " ").rstrip(), self.column - 1
        if start > _EXCERPT_WIDTH - 20:
            text, start = "…" + text[start - 40 :], 41
        if len(text) > _EXCERPT_WIDTH:
            text = text[:_EXCERPT_WIDTH] + "…"
        carets = " " * _width(text[:start]) + "^" * max(1, _width(text[start : start + self.length]))
        margin = " " * len(str(self.line))
        return f"  {self}\n  {self.line} | {text}\n  {margin} | {carets} {hint}".rstrip()


def _width(text: str) -> int:
    """The terminal cells that the text takes."""
    spacing = (char for char in text if unicodedata.category(char) not in ("Mn", "Cf"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


class SubgError(Exception):
    """The root of all errors. `location` is set when the cause lies in a file."""

    # Tracebacks print the module's name, and users' doctests hold the released one.
    __module__ = "subg.errors"

    def __init_subclass__(cls) -> None:
        if cls.__module__ == __name__:
            cls.__module__ = SubgError.__module__

    def __init__(self, message: str, location: Location | None = None, hint: str = "") -> None:
        # Such a quote looks right, so whatever else a reader makes of it will puzzle the user.
        is_curly = location and CURLY_QUOTE.match(location.text, location.column - 1)
        if is_curly and CURLY_CAUSE not in message + hint:
            hint = f"this is {CURLY_CAUSE}" + (f"; {hint}" if hint else "")
        super().__init__(message, location, hint)
        self.message = message
        self.location = location
        self.hint = hint

    def __str__(self) -> str:
        if self.location:
            return f"{self.message}\n{self.location.excerpt(self.hint)}"
        return f"{self.message}; {self.hint}" if self.hint else self.message


class GrammarError(SubgError):
    """A grammar is malformed, or uses something that subg does not support."""


class DataError(SubgError):
    """A file cannot be read or written, or does not hold what it should."""


class PluginError(SubgError):
    """A plugin is missing or misbehaves."""

    traceback = ""
    """That of the plugin's own exception, if it raised one."""


class NoParseError(SubgError):
    """A query needs a parse, and the forest has none."""


class LimitError(SubgError):
    """The work would pass one of the `Limits`."""


class OutOfTimeError(LimitError):
    """The one refusal that another run may not repeat, so that it must never be remembered."""


class CycleError(LimitError):
    """Rules that consume no word form a cycle, so that a sentence has infinitely many parses."""


class DataWarning(UserWarning):
    """A file can be read in more than one way. Grammars keep their warnings in a list instead."""


def warn(problem: SubgError) -> None:
    warnings.warn(str(problem), DataWarning, stacklevel=2)


def did_you_mean(name: str, known: Iterable[str], likeness: float = 0.65) -> str:
    """A hint naming the nearest spellings, or nothing when none is near."""
    spellings: dict[str, list[str]] = {}
    for candidate in sorted(known):
        spellings.setdefault(candidate.casefold(), []).append(candidate)
    folded = name.casefold()
    keys = (
        [folded]
        if folded in spellings
        else difflib.get_close_matches(folded, spellings, n=3, cutoff=likeness)
    )
    near = [candidate for key in keys for candidate in spellings[key] if candidate != name][:3]
    return f"did you mean {' or '.join(near)}?" if near else ""
