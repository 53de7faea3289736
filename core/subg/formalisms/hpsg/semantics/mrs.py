"""An MRS as plain data, and its notations.

PyDelphin's SimpleMRS writer leaves a predicate such as `_and_coord_rel` without quotes, and then cannot read it.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from subg.formalisms.hpsg.heap import quoted
from subg.pictures.shapes import Table

CONSTANT = "CARG"
_BARE = re.compile(r"_[^\W_]+_[nvajrscpqxud](_[^\W_]+)?(_rel)?|[^\W_][\w+-]*")
_SYMBOL = re.compile(r'[^\s"\':<>\[\]]+')


class Relation(NamedTuple):
    predicate: str
    is_string: bool
    """Whether the grammar has the predicate as a string, and not as a type."""
    span: tuple[int, int]
    """Of characters."""
    label: str
    arguments: dict[str, str]
    """The variable in each role, or the text of the constant."""


class Mrs(NamedTuple):
    top: str | None
    main: str | None
    """The index."""
    relations: list[Relation]
    handle_constraints: list[tuple[str, str, str]]
    individual_constraints: list[tuple[str, str, str]]
    variables: dict[str, dict[str, str]]
    """With their properties."""

    def simple(self) -> str:
        """SimpleMRS, on one line."""
        unwritten = dict(self.variables)

        def variable(name: str) -> str:
            properties = "".join(
                f" {key}: {_symbol(value)}" for key, value in unwritten.pop(name, {}).items()
            )
            return f"{name} [ {name.rstrip('0123456789')}{properties} ]" if properties else name

        words = ["[", *([f"LTOP: {self.top}"] if self.top else [])]
        words += [*([f"INDEX: {variable(self.main)}"] if self.main else []), "RELS: <"]
        for predicate, is_string, (start, end), label, arguments in self.relations:
            name = quoted(predicate) if is_string or not _BARE.fullmatch(predicate) else predicate
            words.append(f"[ {name}<{start}:{end}> LBL: {label}")
            for role, value in arguments.items():
                words.append(f"{role}: {quoted(value) if role == CONSTANT else variable(value)}")
            words.append("]")
        words += ["> HCONS: <", *map(" ".join, self.handle_constraints), ">"]
        if constraints := self.individual_constraints:
            words += ["ICONS: <", *(f"{variable(a)} {name} {variable(b)}" for a, name, b in constraints), ">"]
        return " ".join([*words, "]"])

    def table(self) -> Table:
        rows = [(name, "", [each]) for name, each in (("TOP", self.top), ("INDEX", self.main)) if each]
        for predicate, _, (start, end), label, arguments in self.relations:
            items = [
                f"{role} {quoted(each) if role == CONSTANT else each}" for role, each in arguments.items()
            ]
            rows.append((label, f"{predicate.removesuffix('_rel')}<{start}:{end}>", items))
        for name, listed in (("HCONS", self.handle_constraints), ("ICONS", self.individual_constraints)):
            rows += [(name, "", list(map(" ".join, listed)))] if listed else []
        rows += [
            (name, "", list(map(" ".join, each.items()))) for name, each in self.variables.items() if each
        ]
        return Table(rows)


def _symbol(value: str) -> str:
    """The notation has no way to quote the value of a property."""
    return "_".join(_SYMBOL.findall(value)) or "_"
