"""Running lark on a stretch of a file, with errors that point into that file."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import io
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import lark

from subg.support.cache import cache_path
from subg.support.errors import (
    CURLY_CAUSE,
    CURLY_QUOTE,
    OUTER_QUOTE,
    DataError,
    GrammarError,
    LimitError,
    Location,
)
from subg.support.files import Source, write_atomically
from subg.support.limits import in_force, refusal

Syntax = lark.Tree[lark.Token] | lark.Token

_BRACKET = re.compile(r"[(\[{]|[)\]}]")


class Origin(NamedTuple):
    """Where a parsed stretch of text begins."""

    source: Source
    offset: int

    def locate(self, syntax: Syntax) -> Location:
        token = _first_token(syntax)
        return self.source.locate(self.offset + (token.start_pos or 0 if token else 0), len(token or " "))

    def error(self, message: str, syntax: Syntax, hint: str = "") -> GrammarError:
        return GrammarError(message, self.locate(syntax), hint)

    def refusal(self, limit: str, what: str, syntax: Syntax) -> LimitError:
        return refusal(in_force(), limit, what, self.locate(syntax))


class Notation:
    """A `.lark` file. `names` tell users what its terminals are.

    Deep nesting is refused, unless `any_depth` says that the reader does not recurse.
    `explain` may improve a syntax error, given the text, its start symbol, its origin and the fault's offset.
    """

    def __init__(
        self,
        path: Path,
        starts: list[str],
        names: dict[str, str],
        any_depth: bool = False,
        explain: Callable[[GrammarError, str, str, Origin, int], GrammarError] | None = None,
    ) -> None:
        self.path = path
        self.starts = starts
        self.names = names
        self.any_depth = any_depth
        self.explain = explain

    @functools.cached_property
    def parser(self) -> lark.Lark:
        """lark's own cache is neither written atomically nor checked before it is unpickled."""
        notation = self.path.read_text("utf-8")
        stamp = repr((notation, self.starts, lark.__version__, sys.version_info[:2])).encode()
        if cache := cache_path(f"{self.path.stem}-{lark.__version__}.tables"):
            with contextlib.suppress(OSError):
                check, _, tables = cache.read_bytes().partition(b"\n")
                if check == _checksum(stamp + tables):
                    return lark.Lark.load(io.BytesIO(tables))
        parser = lark.Lark(notation, parser="lalr", start=self.starts)
        if cache:
            parser.save(saved := io.BytesIO())
            with contextlib.suppress(DataError):
                write_atomically(cache, _checksum(stamp + saved.getvalue()) + b"\n" + saved.getvalue())
        return parser

    def parse(self, text: str, start: str, origin: Origin) -> lark.Tree[lark.Token]:
        if not self.any_depth:
            _check_nesting(text, origin)
        try:
            return self.parser.parse(text, start)
        except lark.UnexpectedToken as error:
            at_end = error.token.type == "$END"
            offset, length = (
                (len(text.rstrip()), 1) if at_end else (error.token.start_pos or 0, len(error.token))
            )
            expected = set(error.accepts or error.expected)
        except lark.UnexpectedCharacters as error:
            offset, length, expected = error.pos_in_stream or 0, 1, set(error.allowed or ())
        fault = self._error(text, origin, offset, length, expected)
        if self.explain and fault.message != CURLY_CAUSE:
            fault = self.explain(fault, text, start, origin, offset)
        raise fault

    def _error(self, text: str, origin: Origin, offset: int, length: int, expected: set[str]) -> GrammarError:
        is_unclosed = text.startswith(("'", '"'), offset) and length == 1
        end = len(text) if is_unclosed else offset
        if curly := CURLY_QUOTE.search(text, offset, offset + length) or OUTER_QUOTE.search(text, 0, end):
            return GrammarError(
                CURLY_CAUSE, origin.source.locate(origin.offset + curly.start()), "use a straight one"
            )
        found = text[offset : offset + length].split("\n")[0]
        strings = {
            each.name: each.pattern.value for each in self.parser.terminals if each.pattern.type == "str"
        }
        wanted = sorted(
            {self.names.get(name) or f"'{strings[name]}'" for name in expected & {*self.names, *strings}}
        )
        closers = [each for each in wanted if each in ("')'", "']'", "'}'")]
        hint = (
            f"expected {' or '.join(wanted)}"
            if 0 < len(wanted) <= 4
            else f"is a {closers[0]} missing?"
            if closers
            else ""
        )
        message = f"syntax error: unexpected {found!r}" if found else "syntax error: this ends too soon"
        return GrammarError(message, origin.source.locate(origin.offset + offset, length), hint)


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest().encode()


def _first_token(syntax: Syntax) -> lark.Token | None:
    """lark's own search recurses, and a chain of operators can be of any length."""
    stack = [syntax]
    while stack:
        if isinstance(item := stack.pop(), lark.Token):
            return item
        stack += [part for part in reversed(item.children) if part is not None]
    return None


def _check_nesting(text: str, origin: Origin) -> None:
    most = in_force().nesting
    if len(text) <= most or sum(map(text.count, "([{")) <= most:
        return
    depth = 0
    for bracket in _BRACKET.finditer(text):
        depth += 1 if bracket[0] in "([{" else -1
        if depth > most:
            location = origin.source.locate(origin.offset + bracket.start())
            raise refusal(in_force(), "nesting", "the depth of brackets", location)


def kind(syntax: Syntax) -> str:
    """The name of a tree's rule, or of a token's terminal."""
    return syntax.type if isinstance(syntax, lark.Token) else str(syntax.data)


def parts(syntax: Syntax) -> list[Syntax]:
    return [] if isinstance(syntax, lark.Token) else syntax.children
