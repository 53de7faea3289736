"""Flag diacritics: symbols such as `@P.CASE.nom@`, which read nothing, but set or test a feature."""

from __future__ import annotations

import re
from typing import NamedTuple

_FLAG = re.compile(r"@([PNRDCUE])\.([^.@]+)(?:\.([^@]+))?@")

Settings = frozenset[tuple[str, tuple[str, bool]]]
"""Each feature that is set, with a value and whether it has that value or any but that."""


class Flag(NamedTuple):
    action: str
    feature: str
    value: str


def flag_of(symbol: str) -> Flag | None:
    match = _FLAG.fullmatch(symbol)
    return Flag(*match.groups("")) if match and (match[3] or match[1] in "RDC") else None


def obey(flag: Flag, before: Settings, is_hfst: bool) -> Settings | None:
    """The settings after the flag, or None if it blocks the path."""
    action, feature, value = flag
    settings = dict(before)
    now = settings.get(feature)
    has_value = now == (value, True) if value else now is not None
    allows_value = now is not None and not now[1] and now[0] != value
    if action == "R":
        return before if has_value else None
    if action == "D":
        # After @N.F.a@, foma takes F to be possibly b, and so fails @D.F.b@. HFST passes it.
        return None if has_value or (allows_value and not is_hfst) else before
    if action == "E":
        return before if now == settings.get(value) else None
    if action == "U" and not (now is None or has_value or allows_value):
        return None
    if action == "C":
        settings.pop(feature, None)
    else:
        settings[feature] = value, action != "N"
    return frozenset(settings.items())
