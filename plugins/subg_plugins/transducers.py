"""Finite-state transducers in the AT&T text format, as foma and HFST write them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import subg

_EMPTY = ("@0@", "@_EPSILON_SYMBOL_@", "<eps>")
_SPELLED = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}
_SAME, _OTHER = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
_FLAG = re.compile(r"@([PNRDCU])\.([^.@]+)(?:\.([^@]+))?@")
_LINE = re.compile(r"(\d+)(?:\t(\d+)\t([^\t]+)(?:\t([^\t]+))?)?(?:\t[-+\d.e]+)?\s*")
_MOST_STEPS = 1_000_000

State = tuple[int, int]
"""The number of a transducer in its file, and of a state in it."""
Flags = frozenset[tuple[str, str]]


class _Path(NamedTuple):
    state: State
    position: int
    flags: Flags
    written: tuple[str, ...]
    idle: frozenset[tuple[State, Flags]]
    """Where it has been since it last read a symbol. Coming back there would go round for ever."""


class Transducer:
    """Reads the surface side: the one with fewer tags and boundary marks, or else the lower."""

    def __init__(self, arcs: list[tuple[State, State, str, str]], finals: set[State]) -> None:
        pairs = Counter(arc[2:] for arc in arcs)
        marks = [
            sum(
                n
                for pair, n in pairs.items()
                if pair[0] != pair[1] and (_is_tag(pair[side]) or pair[side] == "@")
            )
            for side in (0, 1)
        ]
        self.finals = finals
        self.starts = sorted({(number, 0) for number, _ in finals})
        self.arcs: dict[State, dict[str, list[tuple[str, State]]]] = {}
        self.alphabet = {symbol for pair in pairs for symbol in pair}
        self.longest = 1
        labels = {}
        for pair in pairs:
            read, written = pair if marks[1] > marks[0] else pair[::-1]
            labels[pair] = ("", read) if _FLAG.fullmatch(read) else (read, written)
            if _is_tag(read):
                self.longest = max(self.longest, len(read))
        for source, target, upper, lower in arcs:
            read, written = labels[upper, lower]
            self.arcs.setdefault(source, {}).setdefault(read, []).append((written, target))

    @classmethod
    def read(cls, name: str, text: str) -> Transducer | None:
        """None if the text does not begin as this format does."""
        arcs: list[tuple[State, State, str, str]] = []
        finals: set[State] = set()
        number = 0
        for place, line in enumerate(text.split("\n"), 1):
            if line == "--":
                number += 1
            elif match := _LINE.fullmatch(line if "\t" in line else line.strip().replace(" ", "\t")):
                if match[2] is None:
                    finals.add((number, int(match[1])))
                    continue
                upper, lower = match[3], match[4] or match[3]
                upper = "" if upper in _EMPTY else _SPELLED.get(upper, upper)
                lower = "" if lower in _EMPTY else _SPELLED.get(lower, lower)
                arcs.append(((number, int(match[1])), (number, int(match[2])), upper, lower))
            elif line.strip() and not arcs:
                return None
            elif line.strip():
                raise subg.GrammarError(f"{name}:{place}: expected an arc or a final state in AT&T format")
        return cls(arcs, finals) if arcs else None

    def apply(self, text: str) -> Iterator[tuple[str, ...]]:
        """The symbols written on each path that reads the text."""
        stack = [_Path(start, 0, frozenset(), (), frozenset()) for start in self.starts]
        for _ in range(_MOST_STEPS):
            if not stack:
                return
            state, position, flags, written, idle = stack.pop()
            if position == len(text) and state in self.finals:
                yield written
            arcs = self.arcs.get(state, {})
            for symbol, target in arcs.get("", ()) if (state, flags) not in idle else ():
                flag = _FLAG.fullmatch(symbol) if symbol.startswith("@") else None
                if (changed := _obey(flag, flags) if flag else flags) is not None:
                    more = (symbol,) if symbol and not flag else ()
                    stack.append(_Path(target, position, changed, written + more, idle | {(state, flags)}))
            for end in range(position + 1, min(position + self.longest, len(text)) + 1):
                piece = text[position:end]
                for read in [piece] if piece in self.alphabet or len(piece) > 1 else [_SAME, _OTHER]:
                    for symbol, target in arcs.get(read, ()):
                        more = (piece,) if symbol in (_SAME, _OTHER) else (symbol,) if symbol else ()
                        stack.append(_Path(target, end, flags, written + more, frozenset()))
        raise subg.LimitError(f"a transducer takes more than {_MOST_STEPS:,} steps on {text[:40]!r}")


def _is_tag(symbol: str) -> bool:
    return len(symbol) > 1 and symbol not in (_SAME, _OTHER) and not _FLAG.fullmatch(symbol)


def _obey(flag: re.Match[str], flags: Flags) -> Flags | None:
    """The settings after a flag diacritic, or None if it blocks the path. `-v` stands for anything but v."""
    action, feature, value = flag.groups()
    settings = dict(flags)
    now = settings.pop(feature, None)
    is_met = now == value if value else now is not None
    if action in "RD":
        return flags if is_met == (action == "R") else None
    if action == "U" and now is not None and now != value and (not now.startswith("-") or now == f"-{value}"):
        return None
    if action != "C":
        settings[feature] = f"-{value}" if action == "N" else value
    return frozenset(settings.items())
