"""N-best lists, as JSON lines. A candidate is a tree, or its properties as an object or a vector."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from subg.structures.brackets import PENN, read_brackets
from subg.structures.tree import Tree, escape
from subg.support.errors import DataError, Location
from subg.support.files import Source, normalize

Candidate = Tree | dict[str, float]

_JSON_START = re.compile(r"\s*(\[\s*)?\{")
_STORED = re.compile(r'"format"\s*:\s*"subg-')
_QUOTED_LEAF = re.compile(r'(?<=\s)"((?:[^"\\]|\\.)+)"(?=\s*\))')


class Listed(NamedTuple):
    candidates: list[Candidate]
    gold: list[int]
    scores: list[float] | None
    """How good each candidate is, for graded labels."""
    location: Location


def is_nbest(source: Source) -> bool:
    """Any JSON that is not one of subg's stored files, so that a faulty list is reported as a list."""
    return bool(_JSON_START.match(source.text)) and not _STORED.search(source.text)


def read_nbest(source: Source) -> Iterator[Listed]:
    source.warn_of_guess()
    for offset, line in source.lines():
        if not line.strip():
            continue
        location = source.locate(offset)
        try:
            yield _listed(json.loads(line), location)
        except json.JSONDecodeError as error:
            hint = "an n-best list has one whole object on each line"
            raise DataError(
                f"this is not JSON: {error.msg}", source.locate(offset + error.pos), hint
            ) from None
        except (ValueError, RecursionError, OverflowError) as error:
            raise DataError(str(error), location) from None


def _listed(record: Any, location: Location) -> Listed:
    if not isinstance(record, dict) or not isinstance(record.get("candidates"), list):
        raise ValueError('expected an object with a list of "candidates", one on each line')
    if len({len(each) for each in record["candidates"] if isinstance(each, list)}) > 1:
        raise ValueError("the vectors of the candidates differ in length")
    candidates = [_candidate(each, number) for number, each in enumerate(record["candidates"])]
    scores = record.get("scores")
    if scores is not None and not (
        isinstance(scores, list)
        and len(scores) == len(candidates)
        and all(_is_number(each) and each >= 0 for each in scores)
    ):
        raise ValueError('"scores" must have a number for each candidate, and none may be negative')
    gold = record.get("gold")
    if gold is None and scores:
        gold = [number for number, score in enumerate(scores) if score == max(scores) > 0]
    if "gold" not in record and gold is None:
        raise ValueError('expected "gold", the place of the right candidate')
    gold = [] if gold is None else gold if isinstance(gold, list) else [gold]
    # A table with gaps in a column is exported with 1.0 for 1.
    if not all(type(each) in (int, float) and each in range(len(candidates)) for each in gold):
        raise ValueError(f'"gold" must be a whole number from 0 to {len(candidates) - 1}')
    return Listed(candidates, list(map(int, gold)), scores, location)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _candidate(item: Any, number: int) -> Candidate:
    if isinstance(item, str):
        text = _QUOTED_LEAF.sub(lambda match: escape(match[1]), item)
        try:
            [(tree, _)] = read_brackets(Source("", text), PENN, Tree)
        except (DataError, ValueError):
            raise ValueError(f"candidate {number} is not one tree in Penn bracketing") from None
        return tree
    values = {f"f{place}": each for place, each in enumerate(item, 1)} if isinstance(item, list) else item
    if not isinstance(values, dict) or not all(map(_is_number, values.values())):
        raise ValueError(f"candidate {number} must be a tree, or an object or list of finite numbers")
    # JSON's escapes get past the reading of the file.
    named = {normalize(name): float(value) for name, value in values.items() if value}
    if len(named) < sum(map(bool, values.values())):
        raise ValueError(
            f"candidate {number} has two names that differ only in how accents or spaces are coded"
        )
    return named
