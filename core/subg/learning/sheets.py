"""What evaluation keeps of a sentence, so that a model can be scored on it without parsing it again."""

from __future__ import annotations

import hashlib
import json
import zlib
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from subg.inference.circuit import Circuit
from subg.inference.forest import Forest
from subg.inference.kbest import best_first
from subg.inference.parse import Parse, Pick
from subg.inference.scored import ScoredCircuit
from subg.learning import measures
from subg.learning.blocks import Block, joined
from subg.learning.bracketing import Counted, bracketed
from subg.learning.brackets import Bracket, Reference
from subg.learning.encoding import Encoder, Floats, Places, Roots
from subg.learning.examples import Example
from subg.learning.measures import Counts
from subg.learning.templates import Templates, Values

VERSION = 1

Weights = Mapping[str, float]

# Another model's best parse is often among the first few of this one's.
_RUNNERS_UP = 15
_BRACKET = "\0"
"""It begins the name of a bracket that stands among the properties. No template's name begins so."""


class Ranking:
    """A sentence's circuit with its properties and brackets, from which any weights pick the best parses."""

    def __init__(self, buffer: bytes) -> None:
        self.buffer = buffer
        columns: dict[str, int] = {}
        [sentence] = Block(buffer).placed(columns)
        self._names, self._arrays = list(columns), sentence.arrays
        starts, left, right = (each.tolist() for each in self._arrays[:3])
        self._circuit = Circuit(starts, [], left, right, root=sentence.roots.every)

    def parses(self, weights: Weights) -> Iterator[list[int]]:
        """The terms of each, from the best down."""
        own, by_name = self._arrays, np.array([weights.get(name, 0.0) for name in self._names])
        rows = _sums(own.row_ends, own.row_entries, by_name[own.properties] * own.values) + own.offsets
        return best_first(ScoredCircuit(self._circuit, _sums(own.term_ends, own.term_rows, rows).tolist()))

    def brackets(self, terms: Sequence[int]) -> Counter[str]:
        own = self._arrays
        rows = (row for term in terms for row in own.term_rows[own.term_ends[term] : own.term_ends[term + 1]])
        entries = (
            each for row in rows for each in own.row_entries[own.row_ends[row] : own.row_ends[row + 1]]
        )
        names = (self._names[own.properties[entry]] for entry in entries)
        return Counter(name for name in names if name.startswith(_BRACKET))


class Sheet(NamedTuple):
    """Brackets can be read off the circuit. Arcs cannot, so they are kept for some parses."""

    ranking: Ranking | None
    """None if no measure applies."""
    bounds: dict[str, list[Counts]]
    """For each measure, the counts of a random parse and of the best available."""
    wanted: dict[str, int]
    """The label's brackets."""
    arcs: dict[str, Counts]
    """The counts of the measure that is not brackets, by `_identity`."""
    is_pruned: bool
    is_sampled: bool
    """Whether the random parse's dependencies are a mean of draws."""

    def counts(self, weights: Weights) -> dict[str, Counts | None]:
        """Those of the best parse. None for what only parsing again can tell."""
        if not self.ranking:
            return {}
        terms = next(self.ranking.parses(weights))
        return {
            name: measures.compare(self.ranking.brackets(terms), Counter(self.wanted))
            if name == "brackets"
            else self.arcs.get(_identity(terms))
            for name in self.bounds
        }

    def dump(self) -> bytes:
        buffer = self.ranking.buffer if self.ranking else b""
        return zlib.compress(json.dumps(self[1:]).encode() + b"\n" + buffer, 1)

    @classmethod
    def load(cls, dumped: bytes | memoryview) -> Sheet:
        notes, _, buffer = zlib.decompress(dumped).partition(b"\n")
        return cls(Ranking(buffer) if buffer else None, *json.loads(notes))


class Survey:
    """The work on one parsed sentence."""

    def __init__(self, example: Example, templates: Templates, labels: str) -> None:
        self._example, self._templates = example, templates
        self._forest = example.forest()
        self._labels = labels

    def sheet(self, models: Sequence[Weights]) -> bytes:
        """It has the arcs of these models' best parses. It is empty if there is no parse."""
        if not (forest := self._forest):
            return b""
        is_pruned = getattr(forest, "pruned", False)
        if not self._reference and not self._judge:
            return Sheet(None, {}, {}, {}, is_pruned, False).dump()
        bounds, wanted, arcs = {}, {}, {}
        if reference := self._reference:
            bounds["brackets"] = measures.bracket_bounds(self._even, reference)
            wanted = {_name(bracket): count for bracket, count in reference.brackets.items()}
        is_few = forest.count() <= measures.MOST_LISTED
        if judge := self._judge:
            wishes = (
                [({}, measures.MOST_LISTED)] if is_few else [(each, 1 + _RUNNERS_UP) for each in models[:1]]
            )
            wishes += [] if is_few else [(each, 1) for each in models[1:]]
            for weights, count in wishes:
                for terms in islice(self._ranking.parses(weights), count):
                    arcs[_identity(terms)] = judge.counts(self._parse(terms))
            bounds[judge.name] = judge.bounds(self._even, list(arcs.values()) if is_few else None)
        is_sampled = "dependencies" in bounds and not is_few
        return Sheet(self._ranking, bounds, wanted, arcs, is_pruned, is_sampled).dump()

    def arcs(self, models: Sequence[Weights]) -> list[Counts]:
        """What a sheet lacked: the counts of each model's best parse."""
        assert self._judge
        return [self._judge.counts(self._parse(next(self._ranking.parses(each)))) for each in models]

    @cached_property
    def _even(self) -> Forest:
        return self._forest.weighted(lambda _: 0.0)

    @cached_property
    def _reference(self) -> Reference | None:
        return Reference(self._example.tree, self._example.conventions) if self._example.tree else None

    @cached_property
    def _judge(self) -> measures.Judge | None:
        return measures.judge_of(self._example, self._even, self._labels)

    @cached_property
    def _refined(self) -> tuple[Forest, Any]:
        refined = self._templates.refine(self._even)
        return bracketed(refined, self._reference) if self._reference else (refined, lambda _: None)

    @cached_property
    def _ranking(self) -> Ranking:
        (forest, bracket_of), encoder = self._refined, Encoder()
        wanted = self._reference.brackets if self._reference else ()

        def row(fragment: Hashable) -> Values:
            own = () if isinstance(fragment, Counted) else self._templates.row(fragment)
            if not (bracket := bracket_of(fragment)):
                return own
            return (*own, (_name(bracket) if bracket in wanted else _BRACKET, 1.0))

        return Ranking(joined([encoder.finished("used", True, Roots(encoder.forest(forest, row)))]))

    def _parse(self, terms: list[int]) -> Parse:
        """The encoder keeps the numbers of the circuit's terms."""
        return Parse(Pick(self._refined[0].packed, terms), 0.0, 0.0)


def _name(bracket: Bracket) -> str:
    return f"{_BRACKET}{bracket}"


def _identity(terms: list[int]) -> str:
    return hashlib.blake2b(repr(terms).encode(), digest_size=12).hexdigest()


def _sums(ends: Places, members: Places, values: Floats) -> Any:
    groups = np.repeat(np.arange(len(ends) - 1), np.diff(ends))
    return np.bincount(groups, values[members], len(ends) - 1).astype(np.float64)
