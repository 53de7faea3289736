"""From a signature, or a whole grammar that holds one, to plain declarations."""

from __future__ import annotations

import os
import re
from pathlib import Path

from subg.formalisms.hpsg.ale import lexical
from subg.formalisms.hpsg.ale.lexical import NOTATION
from subg.formalisms.hpsg.declarations import ANY_ATOM, Declarations
from subg.formats.syntax import Origin, Syntax, kind, parts
from subg.support.errors import GrammarError, Location, did_you_mean
from subg.support.files import Source, StrPath, find_beside, read_source

_HEADER = re.compile(r"^[ \t]*type_hierarchy[ \t]*$", re.MULTILINE)
_DECLARATION = re.compile(r"[^\s()\[\],:]+\s+(?:sub|intro)(?![\w(])")
_BURIED = re.compile(r"(?<![\w:])(sub|intro)\s*\[")
# A program may call sub and intro, though hardly at the margin.
_PROGRAM = re.compile(r":-|\sif\s")
_SWALLOWED = re.compile(r"\n\w+ +(sub|intro)\s*\[")
_MISSPELT = re.compile(r"\w+\s+(\w+)\s*\[")
_CONSTRAINT = re.compile(r"(?<=\])\s*cons\b")
_LOAD = re.compile(
    r"(?:signature\s*\(|:-\s*(?:(?:consult|reconsult|compile|ensure_loaded|include)\s*\(\s*\[?|\[))"
    r"([^()\[\]]+)[\s)\]]+"
)


def read_declarations(path: StrPath) -> Declarations:
    """Those of the file, and of the files that it loads."""
    found = Declarations()
    paths = {os.path.realpath(path): Path(path)}
    queue = [Path(path)]
    for current in queue:
        for name in _Reader(read_source(current), found).read():
            options = (find_beside(current, name), find_beside(current, f"{name}.pl"))
            loaded = next(filter(os.path.isfile, options), None)
            if loaded and paths.setdefault(os.path.realpath(loaded), loaded) is loaded:
                queue.append(loaded)
    if not found.types:
        raise GrammarError(
            "this file declares no types",
            Location(os.fspath(path), 1),
            "ALE has clauses such as `bot sub [sign].`, and TRALE begins with `type_hierarchy`",
        )
    return found


def parse_declarations(source: Source) -> Declarations:
    found = Declarations()
    _Reader(source, found).read()
    return found


class _Reader:
    def __init__(self, source: Source, found: Declarations) -> None:
        self.source = source
        self.found = found
        self.origin = Origin(source, 0)

    def read(self) -> list[str]:
        """Returns the names of the files that this one loads."""
        self.found.warnings += self.source.encoding_warnings(lexical.COMMENT)
        text = lexical.without_comments(self.source)
        loaded = []
        for offset, clause in lexical.clauses(text):
            if header := _HEADER.search(clause):
                self._indented(offset + header.end(), clause[header.end() :])
            elif load := _LOAD.fullmatch(clause):
                loaded += [name.strip().strip("'") for name in load[1].split(",")]
            else:
                self._clause(offset, clause)
        return loaded

    def _parse(self, offset: int, text: str, start: str) -> list[Syntax]:
        self.origin = Origin(self.source, offset)
        return parts(NOTATION.parse(text, start, self.origin))

    def _clause(self, offset: int, clause: str) -> None:
        bare = lexical.without_literals(clause)
        if not _DECLARATION.match(bare) or (lexical.is_variable(bare) and _PROGRAM.search(bare)):
            self._check_skipped(offset, bare)
            return
        constraint = _CONSTRAINT.search(bare)
        name, *lists = self._parse(
            offset, clause[: constraint.start() if constraint else None], "declaration"
        )
        supertype = self._prolog_type(name)
        for each in lists:
            for item in parts(each):
                if kind(each) == "subtypes":
                    self._link(supertype, self._prolog_type(item), item)
                else:
                    self._restrict(supertype, item)

    def _check_skipped(self, offset: int, clause: str) -> None:
        """Most of a grammar is not its signature, but a slip must not make a declaration vanish."""
        if (slip := _MISSPELT.match(clause)) and (hint := did_you_mean(slip[1], ("sub", "intro"))):
            location = self.source.locate(offset + slip.start(1), len(slip[1]))
            raise GrammarError(f"syntax error: unexpected {slip[1]!r}", location, hint)
        if buried := (_SWALLOWED if _PROGRAM.search(clause) else _BURIED).search(clause):
            location = self.source.locate(offset + buried.start(1), len(buried[1]))
            hint = "is there a period too many or too few before it?"
            raise GrammarError(f"{buried[1]} must follow the type that begins its clause", location, hint)
        if self.found.types and self.source.text.count("type_hierarchy", 0, offset) and "\n " in clause:
            message = "this comes after the period that ends the hierarchy, and is skipped"
            self.found.warnings.append(GrammarError(message, self.source.locate(offset)))

    def _indented(self, offset: int, text: str) -> None:
        """A type's supertype is the nearest one above it that is indented less."""
        above: list[tuple[int, str]] = []
        for line in re.finditer(r"^([^\S\n]*)(\S.*)", text, re.MULTILINE):
            items = self._parse(offset + line.start(2), line[2], "line")
            if kind(items[0]) == "NAME":
                indent, token = len(line[1].expandtabs()), items.pop(0)
                name = self._type(token)
                while above and above[-1][0] >= indent:
                    above.pop()
                if above:
                    self._link(above[-1][1], name, token)
                above.append((indent, name))
            elif not above:
                raise self.origin.error("this attribute belongs to no type", items[0])
            for item in items:
                self._restrict(above[-1][1], item)

    def _prolog_type(self, token: Syntax) -> str:
        if lexical.is_variable(str(token)):
            hint = f"begin it with a small letter, or write '{token}'"
            raise self.origin.error(f"{token} is a variable, and cannot name a type", token, hint)
        return self._type(token)

    def _type(self, token: Syntax) -> str:
        name = lexical.spelling(str(token))
        self.found.types.setdefault(name, self.origin.locate(token))
        return name

    def _link(self, supertype: str, subtype: str, token: Syntax) -> None:
        self.found.subtypes.setdefault((supertype, subtype), self.origin.locate(token))

    def _restrict(self, owner: str, restriction: Syntax) -> None:
        attribute, value = parts(restriction)
        if kind(value) == "NAME":
            name = lexical.spelling(str(value))
        elif kind(value) == "parametric":
            name = lexical.spelling(str(parts(value)[0]))
            self.found.warnings.append(self.origin.error(f"the parameter of {name} is ignored", value))
        elif not (name := lexical.atom_type(parts(value)[0]) or ""):
            name = ANY_ATOM
            self.found.warnings.append(self.origin.error("this partial term is read as any atom", value))
        key = (owner, lexical.spelling(str(attribute)), name)
        self.found.restrictions.setdefault(key, self.origin.locate(attribute))
