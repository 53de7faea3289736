"""Variable property mappings, which give the sorts and the properties of variables their public names.

PyDelphin's own matches values by equality alone, where `<>` and `>>` call for subsumption.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import NamedTuple

from subg.formalisms.hpsg.tdl.compiled import Compiled
from subg.support.errors import GrammarError
from subg.support.files import Source, read_source

_OPERATORS = ("<>", ">>", "<<", "==", "=>", "<=")
_SORTS = (("event", "e"), ("ref-ind", "x"), ("individual", "i"), ("handle", "h"), ("non_event", "p"))

Subsumes = Callable[[str, str], bool]


class Line(NamedTuple):
    inner: list[str]
    """The grammar's values."""
    operator: str
    outer: list[str]

    def matches(self, values: Sequence[str | None], sort: str, subsumes: Subsumes) -> bool:
        """In the direction of parsing. None stands for a property that the variable lacks."""
        return self.operator not in ("<<", "<=") and all(
            wanted in ("!", f"[{sort}]")
            if value is None
            else wanted in ("*", value) or ("=" not in self.operator and subsumes(wanted, value))
            for wanted, value in zip(self.inner, values, strict=True)
        )


class Section(NamedTuple):
    paths: list[list[str]]
    properties: list[str]
    lines: list[Line]


class Vpm:
    def __init__(self, grammar: Compiled) -> None:
        self.files = [Path(each) for each in grammar.settings["variable-property-mapping"]]
        self.sections: list[Section] = []
        self._sorts: list[Line] = []
        for path in self.files:
            if not path.is_file():
                raise grammar.error("variable-property-mapping", f"there is no file {path}")
            self._read(read_source(path))
        usual = (
            *_SORTS,
            (grammar.setting("handle-type", "h").lower(), "h"),
            *((each, each) for each in "exihp"),
        )
        self._sorts = self._sorts or [Line([type], ">>", [sort]) for type, sort in usual]

    def _read(self, source: Source) -> None:
        lines, sizes = self._sorts, (1, 1)
        for offset, line in source.lines():
            if not (text := line.partition(";")[0].strip()):
                continue
            place = source.locate(offset + line.index(text), len(text))
            if not (parts := re.fullmatch(r"(.*?)(:|[<>=]{2})(.*)", text)):
                hint = "write properties as in `PNG.PER : PERS`, and values as in `third <> 3`"
                raise GrammarError("this line maps neither properties nor values", place, hint)
            inner, operator, outer = parts[1].split(), parts[2], parts[3].split()
            if operator == ":":
                if not inner or not outer:
                    raise GrammarError("each side of the colon must name a property", place)
                lines, sizes = [], (len(inner), len(outer))
                paths = [each.upper().split(".") for each in inner]
                self.sections.append(Section(paths, [each.upper() for each in outer], lines))
            elif operator not in _OPERATORS:
                raise GrammarError(f"{operator} is no operator", place, f"use one of {' '.join(_OPERATORS)}")
            elif (len(inner), len(outer)) != sizes:
                wanted = f"{sizes[0]} on the left and {sizes[1]} on the right"
                raise GrammarError(f"this line has the wrong number of values: it needs {wanted}", place)
            else:
                lines.append(Line([each.lower() for each in inner], operator, outer))

    def sort(self, type: str, subsumes: Subsumes) -> str:
        sort = next((each.outer[0] for each in self._sorts if each.matches([type], "", subsumes)), "u")
        return type if sort == "*" else sort

    def properties(
        self, section: int, values: Sequence[str | None], sort: str, subsumes: Subsumes
    ) -> Iterator[tuple[str, str]]:
        """What the first matching line of a section makes of the values at its paths."""
        _, names, lines = self.sections[section]
        if line := next((each for each in lines if each.matches(values, sort, subsumes)), None):
            for name, given, own in zip(names, line.outer, chain(values, repeat(None)), strict=False):
                if (value := own if given == "*" else given) and given != "!":
                    yield name, value
