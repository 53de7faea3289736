"""From the words of a sentence to the circuit of its derivations, coarse to fine."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from subg.formalisms.dop import kernels
from subg.formalisms.dop.derivations import Derivations, Items
from subg.formalisms.dop.kernels import FULL, TINY, runner
from subg.formalisms.dop.shapes import Shape
from subg.formalisms.dop.tables import LEXICAL, SHOWN, UNARY, Floats, Ints, Symbols, Tables, group_starts
from subg.support.limits import Limits, check_time, enforce

Readings = Mapping[int, float]
"""The lexical productions that fit a token, each with a score to add to its own."""

# A forest within these sizes is cheap enough to keep whole.
_FEW_EDGES = 4_000
_FEW_TERMS = 20_000

# Past this size, pruning tightens. It bounds the memory of a long sentence under Goodman's reduction.
_MANY_TERMS = 10_000_000

# The terms of one edge share its probability, so each must be allowed to be less likely.
_FINE_SHARE = 0.1

# This many plain numbers take the memory of one alternative in the chart of a unification grammar.
_NUMBERS_PER_ALTERNATIVE = 10


class _Inside(NamedTuple):
    firsts: Any
    leaves: Ints
    values: Any
    scales: Floats
    size: int
    """How many symbols over spans could be a second daughter."""


def _binary_rules(tables: Tables, weights: Floats) -> tuple[Any, ...]:
    """As `kernels.fill` takes them."""
    mothers, firsts, seconds = tables.productions.T
    is_short, is_long = np.zeros((2, len(tables.symbols)), np.bool_)
    is_short[mothers[seconds == LEXICAL]] = is_long[mothers[seconds >= 0]] = True
    for mother, daughter, _ in tables.productions[seconds == UNARY].tolist():
        is_short[mother] |= is_short[daughter]
        is_long[mother] |= is_long[daughter]
    rules = np.flatnonzero(seconds >= 0)
    keys = 3 * seconds[rules] + is_long[firsts[rules]] * (2 - is_short[firsts[rules]])
    rules = rules[np.lexsort((firsts[rules], keys))]
    bounds = group_starts(np.sort(keys), 3 * len(tables.symbols))
    ranges = np.stack([bounds[:-1:3], bounds[2::3], bounds[1::3], bounds[3::3]], axis=1)
    # Unsigned indices spare the innermost loop a test for negative ones.
    return *(each.astype(np.uint32) for each in (ranges, mothers[rules], firsts[rules])), weights[rules]


class Chart:
    """The coarse grammar picks the edges, and the elementary trees are then matched along those alone."""

    def __init__(self, tables: Tables, limits: Limits) -> None:
        """The tables must be arranged."""
        self.tables = tables
        self.limits = limits
        self.symbols = Symbols(tables.symbols)
        size = len(tables.symbols)
        mothers, firsts, seconds = tables.productions.T
        self._totals = np.bincount(mothers, tables.counts, size)
        self._weights = weights = np.maximum(tables.counts / self._totals[mothers], TINY)

        self._binary = _binary_rules(tables, weights)
        self._unary = tuple(each[seconds == UNARY] for each in (mothers, firsts, weights))
        bounds = group_starts(2 * mothers + (seconds == LEXICAL), 2 * size)
        self._rules = bounds[::2].copy(), bounds[1::2].copy(), tables.productions, weights
        self._by_production = group_starts(tables.nodes[:, 0], len(mothers))
        self._by_symbol = self._by_production[bounds[::2]].astype(np.int64)
        self._production_sizes, self._symbol_sizes = np.diff(self._by_production), np.diff(self._by_symbol)
        self._is_site = np.bincount(mothers[tables.nodes[~np.isnan(tables.scores), 0]], minlength=size) > 0

    def parse(
        self, readings: Sequence[Readings], root: str, threshold: float, within: Shape | None = None
    ) -> Derivations | None:
        """None if there is no derivation. With a shape, what plainly disagrees with it is left out."""
        length, size = len(readings), len(self.tables.symbols)
        if not length or not all(readings) or root not in self.symbols.numbers:
            return None
        self._check(length * (length + 1) // 2 * size // _NUMBERS_PER_ALTERNATIVE)
        steps = length**2 * size + length**3 * len(self._binary[1]) // 6 + length * len(self.tables.nodes)
        inside = self._fill(readings, steps)
        if within:
            inside.values[~within.allowed(self.symbols)] = 0.0
        priors = self._priors(root)
        tops = priors * inside.values[-1]
        if not tops.any():
            return None
        edges, dropped = self._select(inside, tops / tops.sum(), threshold, steps)
        while 0 < threshold < 1 and self._most_terms(edges) > min(_MANY_TERMS, self.limits.chart):
            threshold *= 4
            edges, dropped = self._select(
                inside._replace(size=_MANY_TERMS), tops / tops.sum(), threshold, steps
            )
        found = self._derive(edges, inside, readings, priors / priors.sum(), steps)
        if found is None:
            return None
        return found.trimmed(threshold * _FINE_SHARE if len(found.left) > _FEW_TERMS else 0.0, dropped > 0)

    def _priors(self, root: str) -> Floats:
        """A category other than the start may have several symbols, which share the root by their frequency."""
        if root == self.tables.symbols[self.tables.start].category:
            return np.where(np.arange(len(self._totals)) == self.tables.start, 1.0, 0.0)
        is_root = self._is_site & (self.symbols.categories == self.symbols.numbers[root])
        return np.where(is_root & (self.symbols.kinds == SHOWN), self._totals, 0.0)

    def _most_terms(self, edges: Any) -> int:
        """A node has a term for each edge, or four if its daughters may be cut, and one as an elementary tree."""
        return int(self._production_sizes[edges[:, 0]].sum()) * (5 if self.tables.reduced else 2)

    def _check(self, size: int) -> None:
        check_time()
        enforce(self.limits, "chart", size, "the chart")

    def _fill(self, readings: Sequence[Readings], steps: int) -> _Inside:
        length, size = len(readings), len(self.tables.symbols)
        firsts = np.concatenate([[0, 0], np.cumsum(np.arange(length, 0, -1))])
        cells = firsts[-1]
        leaves = np.full((length, size), -1, np.int32)
        values, scales = np.zeros((cells, size), np.float32), np.zeros(cells)
        for start, found in enumerate(readings):
            for production, bonus in found.items():
                symbol = self.tables.productions[production, 0]
                leaves[start, symbol] = production
                values[start, symbol] = max(self._weights[production] * math.exp(bonus), TINY)
        scratch = np.empty(cells * size + 1, np.uint32), np.zeros(cells + 1, np.int64), np.zeros(size)
        runner(kernels.fill, steps)(firsts, self._binary, self._unary, values, scales, *scratch)
        return _Inside(firsts, leaves, values, scales, int(scratch[1][-1]))

    def _select(self, inside: _Inside, tops: Floats, threshold: float, steps: int) -> tuple[Any, int]:
        """The edges from the bottom up, and how many were dropped."""
        firsts, leaves, values, scales, size = inside
        room, least, used = _FEW_EDGES, 0.0 if size <= _FEW_EDGES // 2 else threshold, np.zeros(2, np.int64)
        while True:
            flows, edges = np.zeros(values.shape, np.float32), np.empty((room, 4), np.int64)
            flows[-1] = np.where(tops > 0, np.maximum(tops, TINY), 0.0)
            scratch = np.zeros(len(values), np.bool_), np.zeros(len(leaves))
            runner(kernels.select, steps)(
                firsts, self._rules, leaves, values, scales, flows, scratch, least, edges, used
            )
            if used[0] != FULL:
                return edges[: used[0]][::-1], int(used[1])
            self._check(room if least == threshold else 0)
            room, least = 8 * room, threshold

    def _derive(
        self, edges: Any, inside: _Inside, readings: Sequence[Readings], priors: Floats, steps: int
    ) -> Derivations | None:
        # Key -1 sorts first, and so makes item 0.
        keys = np.unique(np.append(edges[:, 1:], -1))
        owners, lefts, rights = (np.searchsorted(keys, edges[:, each]) for each in (1, 2, 3))
        productions = edges[:, 0].copy()
        cells, symbols = np.divmod(np.maximum(keys, 0), len(self.tables.symbols))
        widths = np.searchsorted(inside.firsts, cells, side="right") - 1
        begins = cells - inside.firsts[widths]
        bonuses = np.zeros(len(edges))
        for edge in np.flatnonzero(lefts == 0).tolist():
            bonuses[edge] = readings[begins[owners[edge]]][productions[edge]]

        sizes = self._symbol_sizes[symbols]
        offsets = np.cumsum(sizes) - sizes - self._by_symbol[symbols]
        self._check(int(sizes.sum()) // _NUMBERS_PER_ALTERNATIVE)
        most = self._most_terms(edges) + 4 * len(edges)
        room, used = min(most, self.limits.chart + 1), np.zeros(2, np.int64)
        spare = room + len(priors) + 3  # The root's terms come last. Pages that are never used cost nothing.
        starts, left, right, origins = (np.zeros(spare, np.int32) for _ in range(4))
        scores, sites = np.zeros(spare), np.full(len(keys), -1, np.int32)
        sites[0] = 0
        runner(kernels.derive, max(steps, most))(
            (group_starts(owners, len(keys)), offsets),
            (productions, lefts, rights, bonuses),
            (self._by_production, self.tables.nodes, self.tables.scores),
            self.tables.reduced,
            np.zeros(sizes.sum(), np.int32),
            sites,
            (starts, left[:room], right, scores, origins),
            used,
        )
        self._check(room if used[0] == FULL else 0)
        tops = np.flatnonzero((widths == len(readings)) & (priors[symbols] > 0) & (sites > 0))
        if not len(tops):
            return None
        size, count = used
        starts[count + 1] = end = size + len(tops)
        left[size:end], scores[size:end], origins[size:end] = sites[tops], np.log(priors[symbols[tops]]), -1
        # The terms of a node all have one mother, which is the node's item.
        items = np.append(owners, 0)[origins[starts[: count + 1]]]
        items[0] = 0
        return Derivations(
            self.symbols,
            Items(symbols, begins, begins + widths),
            items,
            starts[: count + 2],
            left[:end],
            right[:end],
            scores[:end],
            max(steps, most),
        )
