"""Where a grammar names each attribute and value, and which of its tests nothing can satisfy."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

from subg.chart.definition import Entry, Owner
from subg.support.errors import Location

_LINES_SEARCHED = 60


@dataclass
class Usage:
    attributes: dict[str, set[Location | None]] = field(default_factory=dict)
    values: dict[str, dict[str, set[Location | None]]] = field(default_factory=dict)
    impossible: list[tuple[str, Location | None, str]] = field(default_factory=list)

    def note(self, attribute: str, value: str | None, place: Location | None) -> None:
        self.attributes.setdefault(attribute, set()).add(pointing(place, attribute))
        if value is not None:
            self.values.setdefault(attribute, {}).setdefault(value, set()).add(pointing(place, value))


def _word(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w-]){re.escape(name)}(?![\w'-])")


def pointing(place: Location | None, name: str) -> Location | None:
    match = place and _word(name).search(place.text, place.column - 1)
    return replace(place, column=match.start() + 1, length=len(name)) if place and match else place


def place_of(owner: Owner, name: str = "") -> Location | None:
    """Where the rule or entry first has the name, or else where it begins."""
    if owner.origin is None:
        return None
    source, offset = owner.origin
    match = _word(name).search(source.text, offset, offset + 80 * _LINES_SEARCHED) if name else None
    return source.locate(match.start(), len(name)) if match else source.locate(offset)


def constraints_of(owner: Owner) -> list[Any]:
    if isinstance(owner, Entry):
        return [owner.constraint]
    return [
        *(arc.constraint for arcs in owner.arcs for arc in arcs),
        *(each for listed in owner.endings.values() for each in listed),
    ]
