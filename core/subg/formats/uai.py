"""Markov and Bayesian networks, and their evidence, in the format of the UAI competitions."""

from __future__ import annotations

import math
import os
import re
from itertools import islice
from pathlib import Path

import numpy as np

from subg.inference.dense import Array, Table
from subg.inference.network import Network
from subg.support.errors import DataError
from subg.support.files import Source, StrPath, find_beside, read_source

_COMMENT = re.compile(r"#.*|^[ \t]*[cC](?!\S).*", re.MULTILINE)


class _Numbers:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = _COMMENT.sub(lambda match: " " * len(match[0]), source.text)
        self.words = self.text.split()
        self.place = 0

    def error(self, message: str, place: int) -> DataError:
        word = next(islice(re.finditer(r"\S+", self.text), place, None), None)
        location = (
            self.source.locate(word.start(), len(word[0]))
            if word
            else self.source.locate(len(self.text.rstrip()))
        )
        return DataError(message if word else f"the file ends too soon: {message}", location)

    def integer(self, what: str, least: int = 0, most: int = 2**62) -> int:
        word = self.words[self.place] if self.place < len(self.words) else ""
        if not (word.isdecimal() and len(word) < 20 and least <= int(word) <= most):
            bounds = f", {least}" if least == most else f", from {least} to {most}" if most < 2**62 else ""
            raise self.error(f"expected {what}{bounds}", self.place)
        self.place += 1
        return int(word)

    def weights(self, count: int) -> Array:
        words = self.words[self.place : self.place + count]
        values = np.array(list(map(_number, words)))
        bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
        if len(bad) or len(words) < count:
            raise self.error(
                "expected a weight that is finite and not negative",
                self.place + int(min(bad, default=len(words))),
            )
        self.place += count
        return values

    def finish(self) -> None:
        if self.place < len(self.words):
            raise self.error("expected the end of the file", self.place)


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


def is_network(source: Source) -> bool:
    return bool(re.match(r"(?:\s|#.*\n|c(?!\S).*\n)*+(MARKOV|BAYES)\b", source.text, re.IGNORECASE))


def read_network(source: Source) -> Network:
    numbers = _Numbers(source)
    numbers.place = 1
    sizes = [
        numbers.integer("the size of a variable", 1, 2**24)
        for _ in range(numbers.integer("the number of variables"))
    ]
    scopes = []
    for _ in range(numbers.integer("the number of factors")):
        length = numbers.integer("the size of a scope", 0, 32)
        scopes.append(tuple(numbers.integer("a variable", 0, len(sizes) - 1) for _ in range(length)))
        if len(set(scopes[-1])) < length:
            raise numbers.error("this scope has a variable twice", numbers.place - 1)
    factors = []
    for scope in scopes:
        shape = [sizes[variable] for variable in scope]
        count = numbers.integer("the size of a table", math.prod(shape), math.prod(shape))
        # The last variable varies fastest.
        factors.append(Table(scope, numbers.weights(count).reshape(shape)))
    numbers.finish()
    return Network(sizes, factors)


def evidence_beside(network: Path) -> Path | None:
    """The competitions keep the evidence for x.uai in x.uai.evid. Either may be gzipped."""
    name = network.stem if network.suffix.lower() == ".gz" else network.name
    named = (find_beside(network, name + ending) for ending in (".evid", ".evid.gz"))
    return next(filter(os.path.isfile, named), None)


def without_evidence(paths: list[Path]) -> list[Path]:
    """The files that are not the evidence of another among them."""
    has_any = any(".evid" in each.name.lower() for each in paths)
    evidence = set(map(evidence_beside, paths)) if has_any else set()
    return [each for each in paths if each not in evidence]


def read_evidence(path: StrPath, sizes: list[int]) -> dict[int, int]:
    """A count, and that many pairs of a variable and its value. Older files put a 1 before all that."""
    numbers = _Numbers(read_source(path))
    if numbers.words and len(numbers.words) % 2 == 0 and numbers.words[0] == "1":
        numbers.place = 1
    evidence: dict[int, int] = {}
    for _ in range(numbers.integer("the number of observed variables") if numbers.words else 0):
        variable = numbers.integer("a variable", 0, len(sizes) - 1)
        value = numbers.integer("a value", 0, sizes[variable] - 1)
        if evidence.setdefault(variable, value) != value:
            raise numbers.error(f"variable {variable} already has another value", numbers.place - 1)
    numbers.finish()
    return evidence
