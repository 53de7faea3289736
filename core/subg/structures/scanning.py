"""Reading a string from left to right, with errors that point into it."""

from __future__ import annotations

import re

from subg.support.errors import DataError, Location
from subg.support.files import Source

LETTER = r"(?:\w|[^\x00-\u02ff\u2000-\u200b\u200e-\u20cf\u2190-\u21ff\u3000-\u3003\uff00-\uff65])"
"""A character of a name. Python's own class lacks the combining marks and joiners that many scripts need."""

_SPACE = re.compile(r"\s*")


class Scanner:
    def __init__(self, text: str, start: int = 0, end: int | None = None) -> None:
        self.text = text
        self.end = len(text) if end is None else end
        self.at = start
        self.last = start
        """Where the piece that was last taken begins."""

    def peek(self, pattern: str) -> re.Match[str] | None:
        """The match after any spaces."""
        if space := _SPACE.match(self.text, self.at, self.end):
            self.at = space.end()
        return re.compile(pattern).match(self.text, self.at, self.end)

    def take(self, pattern: str) -> re.Match[str] | None:
        if match := self.peek(pattern):
            self.last, self.at = match.span()
        return match

    def expect(self, pattern: str, wanted: str) -> re.Match[str]:
        if match := self.take(pattern):
            return match
        raise self.error(f"expected {wanted}", self.at)

    def error(self, message: str, start: int | None = None, hint: str = "") -> DataError:
        """About the piece that was last taken, or the text from `start` on to here."""
        start = self.last if start is None else start
        return DataError(message, self.locate(start, max(1, self.at - start)), hint)

    def locate(self, offset: int, length: int) -> Location:
        source = Source("<string>", "")
        source.text = self.text  # As it is, since tidying it would move the offsets.
        return source.locate(offset, length)
