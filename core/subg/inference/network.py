"""Exact inference in Markov networks. Their tables are too wide for a circuit, so they stay dense arrays."""

from __future__ import annotations

import contextlib
import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from subg.inference.dense import LINEAR, LOGARITHMIC, Array, Semiring, Table
from subg.inference.ordering import Ordering
from subg.inference.planning import Plan, plan, refusal, with_cutset
from subg.support.limits import Limits, check_time, timed

# Conditioning trades memory for time. It may touch this many times the rows that fit in memory,
# but not more than a minute or two's worth beyond them.
_MOST_PASSES = 256
_MOST_EXTRA_ROWS = 2**32
_ROWS_IN_A_MEGABYTE = 2**17
# Underflow may cost this share of Z, which is less than rounding does.
_NEGLIGIBLE = 1e-20


@dataclass(frozen=True)
class Network:
    sizes: Sequence[int]
    factors: Sequence[Table]


class Solution(NamedTuple):
    log_z: float
    plan: Plan
    marginals: list[list[float]] | None = None
    """Left out, like `best`, if every assignment weighs zero."""
    best: list[int] | None = None


def solve(
    network: Network,
    evidence: Mapping[int, int],
    ordering: Ordering,
    limits: Limits,
    *,
    marginals: bool = False,
    best: bool = False,
) -> Solution:
    with timed(limits):
        return _solve(network, evidence, ordering, limits, marginals, best)


def _solve(
    network: Network,
    evidence: Mapping[int, int],
    ordering: Ordering,
    limits: Limits,
    marginals: bool,
    best: bool,
) -> Solution:
    sizes = network.sizes
    fixed = {**{variable: 0 for variable, size in enumerate(sizes) if size == 1}, **evidence}
    factors = [*network.factors, *(Table((variable,), np.ones(size)) for variable, size in enumerate(sizes))]
    factors = [factor.given(fixed) for factor in factors]
    scopes = [factor.scope for factor in factors]
    budget = limits.memory * _ROWS_IN_A_MEGABYTE

    def fits(each: Plan) -> bool:
        messages = sum(rows // sizes[variable] for variable, rows in zip(each.order, each.rows, strict=False))
        return 2 * max(each.rows) + messages <= budget

    whole = plan(scopes, sizes, ordering)
    most_work = min(_MOST_PASSES * budget, budget + _MOST_EXTRA_ROWS)
    if (chosen := with_cutset(whole, scopes, sizes, fits, most_work)) is None:
        raise refusal(whole, "memory", limits.memory)

    log_z, found = -math.inf, [np.zeros(size) for size in sizes]
    top: tuple[float, dict[int, int]] = -math.inf, {}
    for values in product(*(range(sizes[variable]) for variable in chosen.cutset)):
        case = dict(zip(chosen.cutset, values, strict=True))
        tables = [factor.given(case) for factor in factors]
        part, beliefs = _sum_product(tables, chosen.order, marginals)
        if part == -math.inf:
            continue
        total = float(np.logaddexp(log_z, part))
        beliefs |= {
            variable: np.eye(1, sizes[variable], value)[0] for variable, value in (fixed | case).items()
        }
        earlier, latest = math.exp(log_z - total), math.exp(part - total)
        for variable in beliefs if marginals else ():
            found[variable] = earlier * found[variable] + latest * beliefs[variable]
        log_z = total
        if best and (candidate := _max_product(tables, chosen.order))[0] > top[0]:
            top = candidate[0], candidate[1] | fixed | case
    if log_z == -math.inf:
        return Solution(log_z, whole)
    assignment = [top[1][variable] for variable in range(len(sizes))] if best else None
    return Solution(log_z, whole, [each.tolist() for each in found] if marginals else None, assignment)


class _Buckets:
    """Each table waits at the first of its variables to be eliminated. Axes follow the order too."""

    def __init__(self, tables: Sequence[Table], order: Sequence[int], semiring: Semiring) -> None:
        self.semiring = semiring
        self.turn = {variable: index for index, variable in enumerate(order)}
        self.tables: dict[int, list[Table]] = {variable: [] for variable in order}
        self.log_scale = 0.0
        self.doubts: dict[int | None, float] = dict.fromkeys([*order, None], 0.0)
        """The most that underflow can have changed a row of each bucket's product; under None, Z."""
        for table in tables:
            axes = sorted(range(len(table.scope)), key=lambda axis: self.turn[table.scope[axis]])
            self.add(
                Table(tuple(table.scope[axis] for axis in axes), semiring.lift(table.values.transpose(axes)))
            )

    def add(self, table: Table, doubt: float = 0.0) -> Table:
        log_peak = self.semiring.rescale(table.values)
        self.log_scale += log_peak
        # No value is above one, so the errors of factors add up, and only rescaling magnifies them.
        if doubt:
            doubt = doubt * math.exp(-log_peak) if log_peak > -700 else math.inf
        self.doubts[table.scope[0] if table.scope else None] += doubt + sys.float_info.min
        if table.scope:
            self.tables[table.scope[0]].append(table)
        return table

    def product(self, tables: Sequence[Table]) -> Table:
        check_time()
        return self.semiring.product(tables, self.turn)


def _sum_product(
    tables: Sequence[Table], order: Sequence[int], marginals: bool
) -> tuple[float, dict[int, Array]]:
    """Rescaled numbers are several times faster than logarithms, and serve unless underflow may matter."""
    underflows: list[object] = []
    with (
        contextlib.suppress(FloatingPointError),
        np.errstate(all="raise", under="call", call=lambda kind, _: underflows.append(kind)),
    ):
        buckets = _Buckets(tables, order, LINEAR)
        found = _two_passes(buckets, order, marginals)
        if not underflows or buckets.doubts[None] < _NEGLIGIBLE:
            return found
    with np.errstate(all="ignore"):
        return _two_passes(_Buckets(tables, order, LOGARITHMIC), order, marginals)


def _two_passes(buckets: _Buckets, order: Sequence[int], marginals: bool) -> tuple[float, dict[int, Array]]:
    """Eliminate, and then go back once: each message learns how much of Z flows through each of its rows."""
    semiring = buckets.semiring
    senders: dict[int, list[tuple[int, Table]]] = {variable: [] for variable in order}
    for variable in order:
        whole = buckets.product(buckets.tables[variable] if marginals else buckets.tables.pop(variable))
        message = buckets.add(
            semiring.total(whole, whole.scope[1:]), len(whole.values) * buckets.doubts[variable]
        )
        del whole
        if message.scope and marginals:
            senders[message.scope[0]].append((variable, message))
    found: dict[int, Array] = {}
    outside: dict[int, Table] = {}
    for variable in reversed(order) if marginals and buckets.log_scale > -math.inf else ():
        belief = buckets.product(
            [*buckets.tables.pop(variable), *([outside.pop(variable)] if variable in outside else [])]
        )
        found[variable] = semiring.normalized(semiring.total(belief, (variable,)).values)
        for sender, message in senders.pop(variable):
            # The message is not needed again, so its place is reused.
            semiring.divide_into(semiring.total(belief, message.scope).values, message.values)
            semiring.rescale(message.values)
            outside[sender] = message
        del belief
    return buckets.log_scale, found


def _max_product(tables: Sequence[Table], order: Sequence[int]) -> tuple[float, dict[int, int]]:
    """The M and V of Geman and Johnson: each step's maximum, and the value that reaches it."""
    with np.errstate(all="ignore"):
        buckets = _Buckets(tables, order, LOGARITHMIC)
        choices = {}
        for variable in order:
            scope, values = buckets.product(buckets.tables.pop(variable))
            choices[variable] = scope[1:], np.asarray(values.argmax(axis=0), np.min_scalar_type(len(values)))
            buckets.add(Table(scope[1:], np.asarray(values.max(axis=0))))
    assignment: dict[int, int] = {}
    for variable, (scope, best) in reversed(choices.items()):
        assignment[variable] = int(best[tuple(assignment[each] for each in scope)])
    return buckets.log_scale, assignment
