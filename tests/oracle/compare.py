"""Holding a forest against a list of parses."""

import math
import zlib
from collections import Counter
from dataclasses import astuple

import pytest


def key(fragment):
    """The oracles' name for a fragment."""
    name = type(fragment).__name__
    if name in ("Word", "Daughter", "Phrase"):
        return name, fragment.category, fragment.start, fragment.end
    return name, *astuple(fragment)


def assert_agrees(forest, parses, seed, kinds=None):
    """`parses` are Counters of keys. Only the fragments of the given kinds are weighed and compared."""
    assert forest.count() == len(parses)
    if not parses:
        return

    def weight(name):
        return (
            (zlib.crc32(repr((seed, name)).encode()) % 2001 - 1000) / 700
            if not kinds or name[0] in kinds
            else 0
        )

    scores = [sum(weight(name) * count for name, count in parse.items()) for parse in parses]
    log_z = math.log(sum(map(math.exp, scores)))
    weighted = forest.weighted(lambda fragment: weight(key(fragment)))
    assert weighted.log_z() == pytest.approx(log_z, abs=1e-9)
    assert weighted.best().score == pytest.approx(max(scores), abs=1e-9)

    expected, found = Counter(), Counter()
    for parse, score in zip(parses, scores, strict=True):
        expected.update({name: count * math.exp(score - log_z) for name, count in parse.items()})
    for fragment, value in weighted.expectations().items():
        found[key(fragment)] += value
    for name in {*expected, *found}:
        if not kinds or name[0] in kinds:
            assert found[name] == pytest.approx(expected[name], abs=1e-9), name
