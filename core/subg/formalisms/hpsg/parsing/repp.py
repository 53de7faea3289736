"""Splitting a sentence by a grammar's REPP, its list of regular expressions that rewrite and split text."""

from __future__ import annotations

import logging
import re
import warnings
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from subg.chart.tokens import Token
from subg.formalisms.hpsg.extra import require
from subg.formalisms.hpsg.tdl.compiled import Compiled
from subg.support.errors import GrammarError
from subg.support.files import Source, find_beside, normalize, read_source
from subg.support.limits import enforce, in_force


class Placed(str):
    """The text of a token, which knows the characters of the sentence that it came from."""

    span: tuple[int, int]


class Repp:
    def __init__(self, grammar: Compiled) -> None:
        self.files: list[Path] = []
        self._repp: Any = None
        if not (main := grammar.settings["preprocessor"]):
            return
        repp = require("delphin.repp")
        require("regex")
        logging.getLogger("delphin.repp").setLevel(logging.ERROR)
        active = [Path(each) for each in grammar.settings["preprocessor-modules"]]
        modules = {each.stem: repp.REPP() for each in active}
        for path in active:
            modules[path.stem] = self._module(grammar, "preprocessor-modules", path, modules)
        self._repp = self._module(grammar, "preprocessor", Path(main[0]), modules)
        for each in active:
            self._repp.activate(each.stem)

    def _module(self, grammar: Compiled, key: str, path: Path, modules: dict[str, Any]) -> Any:
        if not path.is_file():
            raise grammar.error(key, f"there is no file {path}")
        lines = self._lines(path)
        # As in ACE, calling a module that the configuration does not list does nothing.
        listed = {Path(each).stem for each in grammar.settings["preprocessor-modules"]}
        lines = [
            each
            for each in lines
            if each[2][:1] != ">" or each[2][1:].strip() in listed or each[2][1:].strip().isdigit()
        ]
        repp = require("delphin.repp")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                return repp.REPP.from_string("\n".join(each[2] for each in lines), modules=modules)
            except Exception as error:  # PyDelphin gives no line, and lets several kinds of error through.
                for source, offset, line in lines:
                    try:
                        repp.REPP.from_string("" if line[:1] in "#>" else line).tokenize("")
                    except Exception as own:
                        raise GrammarError(
                            f"bad REPP line: {own}", source.locate(offset, len(line))
                        ) from None
                raise grammar.error(key, f"bad REPP in {path.name}: {error}") from None

    def _lines(self, path: Path) -> list[tuple[Source, int, str]]:
        """With each included file in the place of its line."""
        found: list[tuple[Source, int, str]] = []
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
        result, pattern = self._repp.apply(sentence), self._repp.tokenize_pattern
        tokens = self._repp.tokenize_result(result, **({"pattern": pattern} if pattern else {})).tokens
        forms = [each.form for each in tokens]
        # PyDelphin loses count of the characters that a rule drops after a group, and the end then is out of place.
        is_sound = result.startmap[-1] == len(sentence) - len(result.string)
        spans = [each.lnk.data for each in tokens] if is_sound else _aligned(forms, sentence)
        return list(zip(forms, spans, strict=True))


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
