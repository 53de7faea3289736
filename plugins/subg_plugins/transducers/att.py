"""The AT&T text format, as foma and HFST write it."""

from __future__ import annotations

import contextlib
import functools
import re
from pathlib import Path

import subg
from subg_plugins.transducers.network import EPSILON, Builder, Network, Pair, Tool

_EMPTY = ("@0@", "@_EPSILON_SYMBOL_@", "<eps>")
_SPELLED = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}
_STATE = "([0-9]{1,18})"
_WEIGHT = r"[-+]?(?:[0-9]++(?:[.,][0-9]*+)?|\.[0-9]++|inf)(?:[eE][-+]?[0-9]++)?"
# foma writes a tab or a newline as it is, so the text cannot be split into lines or columns first.
_SYMBOL = r"([^\t\n]++|[\t\n])"
_FULL_ARC = rf"{_STATE}\t{_STATE}\t{_SYMBOL}\t{_SYMBOL}(?:\t({_WEIGHT}) *+)?(?:\t[\t ]*+)?(?:\n|\Z)"
_ROW = re.compile(rf"{_FULL_ARC}|([^\n]++)\n?")
_FINAL = re.compile(rf"{_STATE}(?:\t{_WEIGHT})?")
_LOOSE_ARC = re.compile(rf"{_STATE}\t{_STATE}\t([^\t]+)(?:\t([^\t]+)(?:\t{_WEIGHT})?)?")
_HFST_WEIGHT = re.compile(r"-?[0-9]+\.[0-9]{6}")


def read(path: Path) -> list[Network] | None:
    """None if the file does not begin as this format does. A line of `--` stands between two networks."""
    text = _text(path)
    builders: list[Builder] = []
    builder, starts = Builder(), False
    tool: Tool | None = None
    pair_of = functools.cache(_pair)
    for row in _ROW.finditer(text):
        source, target, upper, lower, weight, line = row.groups()
        if line is not None:
            line = _tidy(line)
            if final := _FINAL.fullmatch(line):
                builder.finals.add(state := int(final[1]))
                starts |= not state
                continue
            if line == "--":
                builders.append(_finished(path, builder, starts))
                builder, starts = Builder(), False
            if line in ("", "--") or line.startswith("#"):
                continue
            if not (arc := _LOOSE_ARC.fullmatch(line)):
                if not tool:
                    return None
                place = text.count("\n", 0, row.start()) + 1
                raise subg.GrammarError(f"{path}:{place}: expected an arc or a final state in AT&T format")
            source, target, upper, lower = arc[1], arc[2], arc[3], arc[4] or arc[3]
        tool = tool or _tool(weight)
        builder.add(state := int(source), int(target), pair_of(upper, lower))
        starts |= not state
    builders.append(_finished(path, builder, starts))
    return [each.build(tool) for each in builders] if tool else None


def _tool(weight: str | None) -> Tool:
    """HFST gives each arc a weight with six decimals, and foma gives none."""
    return "hfst" if weight and _HFST_WEIGHT.fullmatch(weight) else "foma"


def _finished(path: Path, builder: Builder, starts: bool) -> Builder:
    if len(builder) and not builder.finals:
        raise subg.GrammarError(f"{path}: a network has no final state", hint="is the file cut short?")
    if len(builder) and not starts:
        raise subg.GrammarError(f"{path}: no arc leaves state 0, where a network starts")
    return builder


def _text(path: Path) -> str:
    """A return that follows a tab is a symbol, which reading the file as text would take for a line end."""
    data = subg.read_bytes(path)
    if b"\0" not in data and b"\t\r" in data and data.count(b"\r") == data.count(b"\t\r"):
        with contextlib.suppress(UnicodeError):
            return data.decode("utf-8-sig")
    try:
        return subg.read_text(path)
    except subg.DataError:
        return ""


def _tidy(line: str) -> str:
    """A line that was typed, with single tabs between its columns and nothing around them."""
    if "\t" not in line.strip():
        return "\t".join(line.split())
    line = line.lstrip().rstrip("\t")
    return line if line.rstrip(" ").endswith("\t") else line.rstrip(" ")  # A space alone is a symbol.


def _pair(upper: str, lower: str) -> Pair:
    if lower != upper:  # Spaces may stray onto the end of a line.
        lower = lower.rstrip(" ") or lower[0]
    return _symbol(upper), _symbol(lower)


def _symbol(text: str) -> str:
    for name, character in _SPELLED.items():
        text = text.replace(name, character)
    return EPSILON if text in _EMPTY else text
