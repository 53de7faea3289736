"""Warning of functions that a PRED governs, but that coherence does not check."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial

from subg.formalisms.lfg.xle.definitions import Definitions
from subg.formalisms.lfg.xle.patterns import USUALLY_GOVERNABLE
from subg.formalisms.lfg.xle.sections import Section
from subg.support.errors import GrammarError, Location
from subg.support.files import Source

_FRAME = re.compile(r"<(?![<hs-])[^'<\n]*>[^'\n]*'")
_ARGUMENT = re.compile(r"\(\s*[\^↑]\s*(\w[\w-]*)\s*\)")
_CALL = re.compile(r"@\s*\(?\s*([^\s(){}\[\]|;.@]+)")
_NAME = re.compile(r"[\w-]+")


class Governed:
    """Each function is reported once."""

    def __init__(self, governable: re.Pattern[str], warnings: list[GrammarError]) -> None:
        self.governable = governable
        self.warnings = warnings
        self._seen: set[str] = set()

    def is_function(self, name: str) -> bool:
        return bool(self.governable.fullmatch(name) or USUALLY_GOVERNABLE.fullmatch(name))

    def note(self, function: str, locate: Callable[[], Location]) -> None:
        if function not in self._seen and not self.governable.fullmatch(function):
            message = f"a PRED governs {function}, which is not declared governable"
            hint = "coherence checks only what GOVERNABLERELATIONS lists"
            if self.governable is USUALLY_GOVERNABLE:
                hint = "for coherence to check it, list all functions in GOVERNABLERELATIONS"
            self.warnings.append(GrammarError(message, locate(), hint))
        self._seen.add(function)

    def scan(self, lexicon: Iterable[Section], templates: Definitions, macros: Definitions) -> None:
        """Look at the text of the entries, and of the templates that they call, so that none need be expanded."""
        called: dict[str, None] = {}
        for section in lexicon:
            stretches = [(section.start, section.end)]
            if section.kind != "LEXICON":
                stretches = _around(section, templates)
            for start, end in stretches:
                self._scan(section.source, section.text[start:end], start, macros.statements)
                called.update(dict.fromkeys(_CALL.findall(section.text, start, end)))
        agenda = list(called)
        for name in agenda:
            if name in templates:
                origin, text = templates.statements[name]
                parameters = _NAME.findall(text.partition("=")[0])
                self._scan(origin.source, text, origin.offset, [*parameters, *macros.statements])
                new = [each for each in dict.fromkeys(_CALL.findall(text)) if each not in called]
                called.update(dict.fromkeys(new))
                agenda += new

    def _scan(self, source: Source, text: str, offset: int, others: Iterable[str]) -> None:
        """`others` are names that stand for something else."""
        for frame in dict.fromkeys(_FRAME.findall(text)):
            for argument in _ARGUMENT.finditer(frame):
                if argument[1] not in self._seen and argument[1] not in others:
                    start = offset + text.index(frame) + argument.start(1)
                    self.note(argument[1], partial(source.locate, start, len(argument[1])))


def _around(section: Section, templates: Definitions) -> list[tuple[int, int]]:
    """The stretches of a file without headers that lie between its definitions."""
    inside = sorted(
        (origin.offset, origin.offset + len(text))
        for origin, text in templates.every
        if origin.source is section.source
    )
    starts = [section.start, *(end for _, end in inside)]
    return list(zip(starts, [*(start for start, _ in inside), section.end], strict=True))
