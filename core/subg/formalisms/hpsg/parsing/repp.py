"""Splitting a sentence by a grammar's REPP, its list of regular expressions that rewrite and split text."""

from __future__ import annotations

import logging
import re
import warnings
from collections.abc import Callable, Container, Iterable, Iterator
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from subg.chart.tokens import Token
from subg.formalisms.hpsg.parsing.patterns import respelt
from subg.formalisms.hpsg.tdl.compiled import Compiled
from subg.support.errors import GrammarError, LimitError
from subg.support.extra import require
from subg.support.files import Source, find_beside, normalize, read_source
from subg.support.limits import check_time, enforce, in_force

_Line = tuple[Source, int, str]
_MODULES = "preprocessor-modules"


class Placed(str):
    """The text of a token, which knows the characters of the sentence that it came from."""

    span: tuple[int, int]


class Repp:
    def __init__(self, grammar: Compiled) -> None:
        self.files: list[Path] = []
        self._repp: Any = None
        self._rules: list[_Line] = []
        if not (main := grammar.settings["preprocessor"]):
            return
        require("delphin.repp")
        require("regex")
        logging.getLogger("delphin.repp").setLevel(logging.ERROR)
        listed = {Path(each).stem: Path(each) for each in grammar.settings["preprocessor-modules"]}
        waiting = {name: self._read(grammar, _MODULES, path, listed) for name, path in listed.items()}
        modules: dict[str, Any] = {}
        while waiting:  # PyDelphin must have a module before any that calls it.
            ready = [
                name for name, lines in waiting.items() if waiting.keys().isdisjoint(map(_called, lines))
            ]
            if not ready:
                raise grammar.error(_MODULES, f"the calls among {', '.join(waiting)} form a cycle")
            modules |= {name: _module(grammar, _MODULES, waiting.pop(name), modules) for name in ready}
        lines = self._read(grammar, "preprocessor", Path(main[0]), listed)
        self._repp = _module(grammar, "preprocessor", lines, modules)
        for name in listed:
            self._repp.activate(name)

    def _read(self, grammar: Compiled, key: str, path: Path, listed: Container[str]) -> list[_Line]:
        if not path.is_file():
            raise grammar.error(key, f"there is no file {path}")
        # As in ACE, calling a module that the configuration does not list does nothing.
        lines = [each for each in self._lines(path) if not (name := _called(each)) or name in listed]
        self._rules += [each for each in lines if each[2].startswith("!")]
        return lines

    def _lines(self, path: Path) -> list[_Line]:
        """With each included file in the place of its line."""
        found: list[_Line] = []
        self.files.append(path)
        source = read_source(path)
        stack = [(source, *each) for each in reversed(list(source.lines()))]
        while stack:
            source, offset, line = stack.pop()
            if not line.startswith("<"):
                found.append((source, offset, line))
                continue
            self.files.append(included := find_beside(source.name, line[1:].strip()))
            enforce(in_force(), "nesting", self.files.count(included), f"the inclusion of {included.name}")
            if not included.is_file():
                raise GrammarError(f"there is no file {included}", source.locate(offset, len(line)))
            source = read_source(included)
            stack += [(source, *each) for each in reversed(list(source.lines()))]
        return found

    def __call__(self, sentence: str) -> list[Token]:
        if self._repp is None:
            found = [(each[0], each.span()) for each in re.finditer(r"\S+", sentence)]
        else:
            found = self._split(sentence)
        tokens = []
        for form, span in found:
            text = Placed(normalize(form))
            text.span = span
            tokens.append(Token(text))
        return tokens

    def _split(self, sentence: str) -> list[tuple[str, tuple[int, int]]]:
        result, pattern = self._rewritten(sentence), self._repp.tokenize_pattern
        tokens = self._repp.tokenize_result(result, **({"pattern": pattern} if pattern else {})).tokens
        forms = [each.form for each in tokens]
        # PyDelphin loses count of the characters that a rule drops after a group, and the end then is out of place.
        is_sound = result.startmap[-1] == len(sentence) - len(result.string)
        spans = [each.lnk.data for each in tokens] if is_sound else _aligned(forms, sentence)
        return list(zip(forms, spans, strict=True))

    def _rewritten(self, sentence: str) -> Any:
        """A group of rules repeats until it changes nothing, which may be never."""
        room = 10 * len(sentence) + 5 * in_force().nesting
        try:
            for count, step in enumerate(self._repp.trace(sentence)):
                check_time()
                if count > room * (len(self._rules) + 1) or len(getattr(step, "output", "")) > room:
                    raise LimitError(
                        "the REPP keeps rewriting what it has made", hint="a group never settles"
                    )
        except IndexError:
            # A replacement names a group that its pattern lacks. That shows only on a match, so force one.
            _check(self._rules, lambda line: line.replace("\t", "|\t", 1))
            raise
        return step


def _called(line: _Line) -> str:
    """The module that a line calls, if it does."""
    name = line[2][1:].strip()
    return name if line[2].startswith(">") and not name.isdigit() else ""


def _for_pydelphin(line: str) -> str:
    if line.lstrip().startswith(";"):
        return ""
    if line.startswith((":", "=")):
        return line[0] + respelt(line[1:])
    if rule := re.fullmatch(r"!([^\t]+)\t+(.*)", line):
        # In a replacement, a backslash before a mark only protects it.
        replacement = re.sub(r"(\\\\)|\\([^\w\\])", r"\1\2", rule[2])
        return f"!{respelt(rule[1])}\t{replacement}"
    return line


def _module(grammar: Compiled, key: str, lines: list[_Line], modules: dict[str, Any]) -> Any:
    _check(each for each in lines if each[2].startswith(":"))  # PyDelphin compiles these only to use them.
    repp = require("delphin.repp")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return repp.REPP.from_string(
                "\n".join(_for_pydelphin(each[2]) for each in lines), modules=modules
            )
        except Exception as error:
            _check(each for each in lines if each[2][:1] not in "#>")
            raise grammar.error(key, f"bad REPP in {Path(lines[0][0].name).name}: {error}") from None


def _check(lines: Iterable[_Line], changed: Callable[[str], str] = str) -> None:
    """Try each line by itself. PyDelphin gives no line, and lets several kinds of error through."""
    repp = require("delphin.repp")
    for source, offset, line in lines:
        try:
            with warnings.catch_warnings(action="ignore"):
                repp.REPP.from_string(changed(_for_pydelphin(line))).tokenize("")
        except Exception as error:
            raise GrammarError(f"bad REPP line: {error}", source.locate(offset, len(line))) from None


def _aligned(forms: list[str], sentence: str) -> Iterator[tuple[int, int]]:
    """Each token's span, by the characters that it has in common with the sentence, or that it replaces."""
    places = [place for place, each in enumerate(sentence) if not each.isspace()]
    matcher = SequenceMatcher(None, "".join(forms), "".join(sentence.split()), autojunk=False)
    spans: list[tuple[int, int]] = []
    for kind, start, end, first, last in matcher.get_opcodes():
        if kind == "equal":
            spans += [(each, each + 1) for each in places[first:last]]
        else:
            before = spans[-1][1] if spans else 0
            spans += [(places[first], places[last - 1] + 1) if first < last else (before, before)] * (
                end - start
            )
    for start, end in pairwise(accumulate(map(len, forms), initial=0)):
        yield spans[start][0], spans[end - 1][1]
