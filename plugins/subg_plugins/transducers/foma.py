"""The files that foma's `save stack` writes. Once gunzipped, they are text in sections."""

from __future__ import annotations

import re

from subg_plugins.transducers.network import EPSILON, IDENTITY, UNKNOWN, Builder, Damaged, Network

MARK = b"##foma-net "

_HEAD = re.compile(r"##foma-net 1\.0##\n##props##\n[^\n]*\n##sigma##\n")
# A newline that is a symbol is written as it is.
_SYMBOL = re.compile(r"([0-9]{1,9}) ([^\n]+|\n)\n")
_STATES, _LAST_ROW, _END = "##states##\n", "-1 -1 -1 -1 -1\n", "##end##"


def read(data: bytes) -> list[Network]:
    try:
        text = data.decode()
    except UnicodeError:
        raise Damaged("its symbols are not in UTF-8") from None
    networks, at = [], 0
    while at < len(text):
        if not (head := _HEAD.match(text, at)):
            raise Damaged("a network does not begin as one of version 1.0 does")
        symbols, at = {}, head.end()
        while symbol := _SYMBOL.match(text, at):
            symbols[int(symbol[1])], at = symbol[2], symbol.end()
        symbols |= {0: EPSILON, 1: UNKNOWN, 2: IDENTITY}
        last = text.find(_LAST_ROW, at)
        end = text.find(_END, last)
        if not text.startswith(_STATES, at) or last < 0 or end < 0:
            raise Damaged("a section is missing")
        try:
            networks.append(_network(text[at + len(_STATES) : last], symbols))
        except (KeyError, ValueError):
            raise Damaged("an arc cannot be read") from None
        at = end + len(_END) + 1
    return networks


def _network(rows: str, symbols: dict[int, str]) -> Network:
    """A state's first row is `state upper lower target final`, and its others are `upper lower target`.

    The lower symbol is left out where it is the same as the upper.
    """
    builder, state = Builder(), -1
    states, targets = set(), {0}
    for row in rows.splitlines():
        numbers = list(map(int, row.split()))
        if len(numbers) > 3:
            state, *numbers, is_final = numbers
            states.add(state)
            if is_final == 1:
                builder.finals.add(state)
        upper, lower, target = numbers if len(numbers) != 2 else (numbers[0], *numbers)
        if target >= 0:
            builder.add(state, target, (symbols[upper], symbols[lower]))
            targets.add(target)
    if not targets <= states:
        raise Damaged("an arc leads to a state that is missing")
    return builder.build("foma", symbols.values())
