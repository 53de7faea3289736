"""The maximum-entropy models of DELPH-IN's parsers, in `.mem` files."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from subg.support.errors import DataError
from subg.support.files import Source

TOP = "^"
"""The ancestor of a parse's top node."""
LOCAL_TREE, ONE_DAUGHTER = 1, 2
"""The kinds of feature that are read."""

_BEGINNING = re.compile(r"(?:\s++|;.*+)*+:begin\s+:(?:model|mem)\b", re.IGNORECASE)
_STRING = r'"(?:[^"\\]|\\.)*+"'
_FEATURE = re.compile(
    rf'(?:\(\d+\)\s*)?\[\s*(?P<kind>\d{{1,9}})\s(?P<body>(?:[^\]"]|{_STRING})*+)\]\s*(?P<weight>[^\s{{\[;]+).*'
)
_LEVEL = re.compile(r"\s*\(?\s*(\d{1,9})\s*\)?(?=\s)")
_SYMBOL = re.compile(rf'{_STRING}|[^\s"]+')
_SETTING = re.compile(r"(\S+)\s*:=\s*(.*?)\s*\.?")
_BLOCK = re.compile(r":(begin|end)\s+:(?:model|mem|features)\b.*", re.IGNORECASE)
_ESCAPED = re.compile(r"\\(.)")
_NO = ("no", "nil", "false", "off", "0")


class Mem(NamedTuple):
    weights: dict[str, float]
    """By `feature_name`."""
    ancestors: int
    """The most that any feature has."""
    has_types: bool
    """Whether a word is named by its lexical type, and not by its entry."""
    has_single_daughters: bool
    ignored: list[str]
    """What the file has besides."""


def feature_name(kind: int, level: int, symbols: Iterable[str]) -> str:
    """As in the file, in small letters. The first `level` symbols are ancestors, from the highest down."""
    return f"[{kind} ({level}) {' '.join(symbols)}]"


def quoted(text: str) -> str:
    return f'"{text.lower()}"'


def is_mem(source: Source) -> bool:
    return bool(_BEGINNING.match(source.text))


def read_mem(source: Source) -> Mem:
    if not is_mem(source):
        raise DataError("a .mem model must begin with `:begin :model`", source.locate(0))
    source.warn_of_guess(";.*")
    weights: dict[str, float] = {}
    settings: dict[str, str] = {}
    kinds: Counter[int] = Counter()
    ancestors = open_blocks = 0
    is_in_setting = False
    for offset, whole in source.lines():
        if not (line := whole.strip()) or line[0] == ";":
            continue
        if block := _BLOCK.fullmatch(line):
            open_blocks += 1 if block[1].lower() == "begin" else -1
            is_in_setting = False
        elif feature := _FEATURE.fullmatch(line):
            kinds[kind := int(feature["kind"])] += 1
            try:
                weight = _weight(feature["weight"])
                if kind in (LOCAL_TREE, ONE_DAUGHTER):
                    level, symbols = _symbols(feature["body"])
                    ancestors = max(ancestors, level)
                    name = feature_name(kind, level, map(_folded, symbols))
                    # Tokens are looked up in small letters, so of two spellings that one counts.
                    if name not in weights or all(each == each.lower() for each in symbols):
                        weights[name] = weight
            except ValueError as error:
                raise DataError(str(error), source.locate(offset, len(whole))) from None
        elif open_blocks == 1 and ((setting := _SETTING.fullmatch(line)) or is_in_setting):
            settings |= {setting[1].lower(): setting[2].lower()} if setting else {}
            is_in_setting = not line.endswith(".")
        else:
            message = "expected a feature and its weight, as in `(0) [1 (0) mother daughter] 0.5`"
            raise DataError(message, source.locate(offset, len(whole)))
    if open_blocks > 0:
        place = source.locate(len(source.text.rstrip()))
        raise DataError("the model is cut short: it has no `:end :model.`", place)
    ignored = [
        f"{count:,} feature{'' if count == 1 else 's'} of kind {kind}"
        for kind, count in sorted(kinds.items())
        if kind not in (LOCAL_TREE, ONE_DAUGHTER)
    ]
    if settings.get("*feature-lexicalization-p*", "no") not in _NO:
        ignored.append("features with head words")
    has_types = settings.get("*feature-use-preterminal-types-p*", "yes") not in _NO
    return Mem(weights, ancestors, has_types, ONE_DAUGHTER in kinds, ignored)


def _weight(text: str) -> float:
    try:
        weight = float(text.lower().replace("d", "e"))  # Lisp writes 1.0d-5.
    except ValueError:
        weight = math.nan
    if not math.isfinite(weight):
        raise ValueError(f"the weight {text} is not finite, or not a number")
    return weight


def _symbols(body: str) -> tuple[int, list[str]]:
    level = _LEVEL.match(body)
    symbols = _SYMBOL.findall(body, level.end()) if level else []
    if not level or len(symbols) < int(level[1]) + 2:
        raise ValueError("a local tree has a number of ancestors, so many ancestors, a mother and daughters")
    return int(level[1]), symbols


def _folded(symbol: str) -> str:
    return quoted(_ESCAPED.sub(r"\1", symbol[1:-1])) if symbol[0] == '"' else symbol.lower()
