"""Products and sums of dense tables, as plain numbers or as logarithms."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# numpy is slow when its innermost loop is short, so a small operand is first spread over this many cells.
_RUN = 256
# Up to this many cells, a table costs less to work on than to think about.
_SMALL = 1024


class Table(NamedTuple):
    scope: tuple[int, ...]
    values: Array
    """One axis for each variable of the scope."""

    def given(self, fixed: Mapping[int, int]) -> Table:
        index = tuple(fixed.get(variable, slice(None)) for variable in self.scope)
        return Table(
            tuple(variable for variable in self.scope if variable not in fixed),
            np.asarray(self.values[index]),
        )


@dataclass(frozen=True)
class Semiring:
    logarithmic: bool
    times: np.ufunc
    plus: np.ufunc

    def lift(self, values: Array) -> Array:
        return np.array(np.log(values) if self.logarithmic else values, order="C")

    def rescale(self, values: Array) -> float:
        """Bring the largest value to one, in place, and return the logarithm of what it was."""
        peak = float(values.max())
        if peak == (-math.inf if self.logarithmic else 0.0):
            return -math.inf
        (np.subtract if self.logarithmic else np.divide)(values, peak, out=values)
        return peak if self.logarithmic else math.log(peak)

    def normalized(self, values: Array) -> Array:
        weights = np.exp(values - values.max()) if self.logarithmic else values
        shares: Array = weights / weights.sum()
        return shares

    def divide_into(self, numerator: Array, denominator: Array) -> None:
        """Replace the denominator by the quotient. Where it is zero, so is the numerator, and it stays so."""
        divide, zero = (np.subtract, -math.inf) if self.logarithmic else (np.divide, 0.0)
        divide(
            numerator,
            denominator,
            out=denominator,
            where=True if denominator.min() > zero else denominator > zero,
        )

    def product(self, tables: Sequence[Table], turn: Mapping[int, int]) -> Table:
        """Axes are in the order of `turn`. The smallest tables are multiplied first."""
        waiting = sorted(tables, key=lambda table: -table.values.size)
        fresh: Array | None = None
        while len(waiting) > 1:
            pair = waiting.pop(), waiting.pop()
            sizes = {
                variable: size
                for table in pair
                for variable, size in zip(table.scope, table.values.shape, strict=True)
            }
            scope = tuple(sorted(sizes, key=turn.__getitem__))
            shape = [sizes[variable] for variable in scope]
            reusable = next(
                (table.values for table in pair if table.values is fresh and table.scope == scope), None
            )
            fresh = self.times(*(_spread(table, scope, shape) for table in pair), out=reusable)
            waiting = sorted([*waiting, Table(scope, fresh)], key=lambda table: -table.values.size)
        return waiting[0]

    def total(self, table: Table, kept: Sequence[int]) -> Table:
        """A new table, summed over every variable but those kept."""
        if table.values.size <= _SMALL:
            gone = tuple([axis for axis, variable in enumerate(table.scope) if variable not in kept])
            return Table(tuple(kept), np.array(self.plus.reduce(table.values, axis=gone)))
        axes = zip(table.scope, table.values.shape, strict=True)
        runs = [
            (keep, math.prod(size for _, size in run))
            for keep, run in groupby(axes, lambda axis: axis[0] in kept)
        ]
        values, before = table.values, 1
        for keep, size in runs:
            if keep:
                before *= size
            else:
                values = self._sum_middle(values.reshape(before, size, -1))
        shape = [
            size for variable, size in zip(table.scope, table.values.shape, strict=True) if variable in kept
        ]
        return Table(tuple(kept), (values.copy() if values is table.values else values).reshape(shape))

    def _sum_middle(self, values: Array) -> Array:
        before, size, after = values.shape
        result: Array
        if not self.logarithmic and before > 1 and size * after <= 64:
            result = values.reshape(before, -1) @ np.tile(np.eye(after), (size, 1))
        elif not self.logarithmic and before > 1:
            result = np.einsum("ijk->ik", values)
        else:
            result = self.plus.reduce(values, axis=1)
        return result


def _spread(table: Table, scope: tuple[int, ...], shape: list[int]) -> Array:
    """The table's values, ready to broadcast over the scope."""
    own = [size if variable in table.scope else 1 for variable, size in zip(scope, shape, strict=True)]
    values = table.values.reshape(own)
    if math.prod(shape) <= _SMALL:
        return values
    tail = next((axis for axis in reversed(range(len(shape))) if math.prod(shape[axis:]) >= _RUN), 0)
    wide = own[:tail] + shape[tail:]
    is_worth_it = math.prod(own[tail:]) > 1 and 4 * math.prod(wide) <= math.prod(shape)
    return np.ascontiguousarray(np.broadcast_to(values, wide)) if is_worth_it else values


LINEAR = Semiring(False, np.multiply, np.add)
LOGARITHMIC = Semiring(True, np.add, np.logaddexp)
