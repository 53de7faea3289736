"""Reading TDL. A description becomes a flat list of statements about numbered nodes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from subg.support.errors import GrammarError
from subg.support.files import Source
from subg.support.limits import in_force, refusal

COMMENT = r";[^\n]*|\#\|(?s:.*?)\|\#"
STRING = r'"(?:[^"\\]|\\(?s:.))*+"'
_NAME = r"""[^\s!"#%&'(),.:;<>\[\]^|](?:[^\s!"#&,.:;<>\[\]]|!(?!\s*>))*+"""
_PATTERN = r"(?:[^\s\\)]|\\.)++"
_PAIR = re.compile(rf"{COMMENT}|\(\s*({_PATTERN})\s+({_PATTERN})\s*\)")
_SET = re.compile(r"%\s*\(\s*(?:letter-set|wild-card)\s*\(\s*([!?]\S)\s+((?:[^\\)]|\\.)*+)\)\s*\)")
_TOKEN = re.compile(
    rf"""(?:\s++|{COMMENT}|"{{3}}(?:[^\\]|\\(?s:.))*?"{{3}})*+(
        {_NAME} | \#{_NAME} | '{_NAME} | (?!"{{3}}){STRING} | :[=+<] | :[a-zA-Z]+ | <! | !> | \.\.\.
        | \^(?:\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\\n])*+\]|[^\\\n])*?\$(?=[\s,\]>&.!]|\Z)
        | %\s*(?i:suffix|prefix)(?:(?:\s|{COMMENT})*+\(\s*{_PATTERN}\s+{_PATTERN}\s*\))+
        | {_SET.pattern} | [%!(^|](?:{_NAME})?(?=\s*:[=+<]) | \S | \Z)""",
    re.VERBOSE,
)
_NOT_A_NAME = frozenset("""!"#%&'(),.:;<>[]^|""") | {""}


class Statement(NamedTuple):
    kind: str
    """`type`, `string`, `arc`, `same`; or `list`, `cons`, `null` or `diff-list`, for the types of those roles."""
    node: int
    said: str | int
    """A name, or another node. Each arc leads to a new node, and the root is node 0."""
    offset: int


class Affix(NamedTuple):
    is_prefix: bool
    pairs: list[tuple[str, str]]
    """The end of a stem and what replaces it, as they are written."""


class Definition(NamedTuple):
    name: str
    is_addendum: bool
    statements: list[Statement]
    affix: Affix | None
    source: Source
    offset: int

    def error(self, message: str, statement: Statement | None = None, hint: str = "") -> GrammarError:
        offset = statement.offset if statement else self.offset
        token = _TOKEN.match(self.source.text, offset)
        return GrammarError(message, self.source.locate(offset, len(token[1]) if token else 1), hint)


class Directive(NamedTuple):
    keyword: str
    """`begin`, `end` or `include`."""
    argument: str
    """`type`, `instance` or a file's name."""
    status: str
    offset: int


class LetterSet(NamedTuple):
    name: str
    letters: str


def unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text, flags=re.DOTALL) if "\\" in text else text


def end_of(source: Source, offset: int) -> int:
    """Where the definition that begins at an offset ends."""
    reader = Reader(source, offset)
    next(iter(reader))
    return reader.end


def clauses(source: Source) -> Iterator[tuple[int, int]]:
    """Where each description of a file begins and ends. Its period is outside brackets, or before the margin."""
    text, depth, start = source.text, 0, None
    for token, following in pairwise(_TOKEN.finditer(text)):
        if not token[1]:
            break
        start = token.start(1) if start is None else start
        depth += (token[1] in ("[", "<", "<!")) - (token[1] in ("]", ">", "!>"))
        is_at_margin = text[following.start(1) - 1] == "\n"
        if not following[1] or (token[1] == "." and (depth <= 0 or is_at_margin)):
            yield start, token.end(1)
            depth, start = 0, None


class Reader:
    def __init__(self, source: Source, start: int = 0, end: int | None = None) -> None:
        self._source = source
        self._matches = _TOKEN.finditer(source.text, start, len(source.text) if end is None else end)
        self._token, self._offset, self.end = "", start, start
        self._deepest = in_force().nesting
        self._statements: list[Statement] = []
        self._tags: dict[str, int] = {}
        self._nodes = 0
        self._next()

    def __iter__(self) -> Iterator[Definition | Directive | LetterSet]:
        while self._token:
            if self._token[0] == ":" and self._token[1:].isalpha():
                yield self._directive()
            elif letters := _SET.fullmatch(self._token):
                self._next()
                yield LetterSet(letters[1], unescaped(letters[2].strip()))
            else:
                yield self._definition()

    def description(self) -> Definition:
        """All of the text, as a definition that has no name and needs no period."""
        offset = self._offset
        self._conjunction(0, 1)
        if self._token:
            self._expect(".", "'&' or '.'")
        return Definition("", False, self._statements, None, self._source, offset)

    def _next(self) -> str:
        token = self._token
        self.end = self._offset + len(token)
        if match := next(self._matches, None):
            self._token, self._offset = match[1], match.start(1)
        return token

    def _unexpected(self, wanted: str) -> GrammarError:
        if not self._token:
            return GrammarError(f"the file ends where {wanted} is expected", self._source.locate(self.end))
        place = self._source.locate(self._offset, len(self._token))
        if self._token == '"' or self._source.text.startswith("#|", self._offset):
            return GrammarError(
                f"this {'comment' if self._token == '#' else 'string'} is never closed", place
            )
        hint = "is a period missing before this definition?" if self._is_defined() else ""
        return GrammarError(f"syntax error: expected {wanted}, and found {self._token[:30]!r}", place, hint)

    def _is_defined(self) -> bool:
        after = _TOKEN.match(self._source.text, self._offset + len(self._token))
        return bool(after and after[1] in (":=", ":+", ":<"))

    def _expect(self, token: str, wanted: str = "") -> None:
        if self._token != token:
            raise self._unexpected(wanted or repr(token))
        self._next()

    def _name(self, wanted: str) -> str:
        if self._token[:1] in _NOT_A_NAME:
            raise self._unexpected(wanted)
        return self._next()

    def _directive(self) -> Directive:
        offset, keyword, status = self._offset, self._token[1:].lower(), ""
        if keyword not in ("begin", "end", "include"):
            raise self._unexpected(":begin, :end, :include or a definition")
        self._next()
        if keyword == "include":
            if len(self._token) < 2 or self._token[0] != '"':
                raise self._unexpected("a file's name in quotes")
            offset, argument = self._offset, unescaped(self._next()[1:-1])
        elif self._token.lower() in (":type", ":instance"):
            argument = self._next()[1:].lower()
        else:
            raise self._unexpected(":type or :instance")
        if keyword == "begin" and self._token.lower() == ":status":
            self._next()
            status = self._name("a status").lower()
        self._expect(".")
        return Directive(keyword, argument, status, offset)

    def _definition(self) -> Definition:
        # An entry may be named after its word, as in `'s_poss` or `%_n`. Nothing refers to it by that name.
        is_odd = self._token[0] in "'%!(^|" and self._is_defined()
        offset, name = self._offset, (self._next() if is_odd else self._name("a definition")).lower()
        if self._token not in (":=", ":+", ":<"):
            raise self._unexpected("':=' or ':+'")
        is_addendum, affix = self._next() == ":+", None
        if self._token.startswith("%") and (pairs := list(filter(all, _PAIR.findall(self._token)))):
            affix = Affix(self._next()[1:].lstrip().lower().startswith("prefix"), pairs)
        self._statements, self._tags, self._nodes = [], {}, 0
        if not (is_addendum and self._token == "."):
            self._conjunction(0, 0)
        self._expect(".", "'&' or '.'")
        return Definition(name, is_addendum, self._statements, affix, self._source, offset)

    def _conjunction(self, node: int, depth: int) -> None:
        if depth > self._deepest:
            raise refusal(in_force(), "nesting", "this description", self._source.locate(self._offset))
        while True:
            # No sign is a string, so a string at the top is documentation, as the LKB has it.
            is_comment = not depth and len(self._token) > 1 and self._token[0] == '"'
            if is_comment:
                self._next()
            else:
                self._term(node, depth)
            if self._token == "&":
                self._next()
            elif depth or self._token == "." or not (is_comment or self._token.startswith('"')):
                return

    def _say(self, kind: str, node: int, said: str | int, offset: int) -> None:
        self._statements.append(Statement(kind, node, said, offset))

    def _arc(self, node: int, feature: str, offset: int) -> int:
        self._statements.append(Statement("arc", node, feature, offset))
        self._nodes += 1
        return self._nodes

    def _term(self, node: int, depth: int) -> None:
        token, offset = self._token, self._offset
        if token[:1] not in _NOT_A_NAME:
            self._say("type", node, self._next().lower(), offset)
        elif token == "[":
            self._matrix(node, depth)
        elif token == "<":
            self._list(node, depth)
        elif token == "<!":
            self._difference_list(node, depth)
        elif len(token) < 2 or token[0] not in "\"#'^":
            raise self._unexpected("a type, a string, a tag, '[' or '<'")
        elif self._next()[0] == "#":
            if (first := self._tags.setdefault(token.lower(), node)) != node:
                self._say("same", node, first, offset)
        else:
            text = unescaped(token[1:-1]) if token[0] == '"' else token.removeprefix("'")
            self._say("string", node, text, offset)

    def _matrix(self, node: int, depth: int) -> None:
        self._next()
        while self._token != "]":
            value = node
            while True:
                offset = self._offset
                value = self._arc(value, self._name("a feature").upper(), offset)
                if self._token != ".":
                    break
                self._next()
            self._conjunction(value, depth + 1)
            if self._token != "]":
                self._expect(",", "',', '&' or ']'")
        self._next()

    def _items(self, node: int, depth: int, ends: tuple[str, ...]) -> int:
        """Gives the node after the last item."""
        while self._token not in ends:
            offset = self._offset
            self._say("cons", node, "", offset)
            self._conjunction(self._arc(node, "FIRST", offset), depth + 1)
            node = self._arc(node, "REST", offset)
            if self._token not in ends:
                self._expect(",", f"',', '&' or '{ends[0]}'")
        return node

    def _list(self, node: int, depth: int) -> None:
        self._next()
        tail = self._items(node, depth, (">", "...", "."))
        if self._token == ".":
            self._next()
            self._conjunction(tail, depth + 1)
        else:
            self._say("null" if self._token == ">" else "list", tail, "", self._offset)
            if self._token == "...":
                self._next()
        self._expect(">")

    def _difference_list(self, node: int, depth: int) -> None:
        offset = self._offset
        self._next()
        self._say("diff-list", node, "", offset)
        tail = self._items(self._arc(node, "LIST", offset), depth, ("!>", "..."))
        if self._token == "...":
            self._next()
        else:
            self._say("same", self._arc(node, "LAST", offset), tail, self._offset)
        self._expect("!>")
