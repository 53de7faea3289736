"""The least solution of `x = f(x)`, where each `f[i]` is a polynomial with positive coefficients."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from subg.support.limits import check_time

Monomial = tuple[float, tuple[int, ...]]
"""A coefficient, and the unknowns that it multiplies."""

# A weight this near to 1 cannot be told from 1, since weights are rounded and kept as logarithms.
_LEAST_MARGIN = 1e-12
_RESIDUE = 1e-13
_MOST_STEPS = 200


class Solution(NamedTuple):
    values: list[float]
    margin: float
    """The least pivot: by how much the weight of returning to an unknown falls short of 1."""


def is_linear(system: Sequence[Sequence[Monomial]]) -> bool:
    return all(len(unknowns) < 2 for polynomial in system for _, unknowns in polynomial)


def least_solution(system: Sequence[Sequence[Monomial]]) -> Solution | None:
    """None if it is infinite. Newton's method rises to it from zero, in one step if the system is linear."""
    values = [0.0] * len(system)
    is_last = is_linear(system)
    for _ in range(_MOST_STEPS):
        slopes: list[dict[int, float]] = []
        residues = []
        for value, polynomial in zip(values, system, strict=True):
            row: dict[int, float] = {}
            slopes.append(row)
            parts = [-value]
            for coefficient, unknowns in polynomial:
                factors = [values[each] for each in unknowns]
                parts.append(coefficient * math.prod(factors))
                for place, unknown in enumerate(unknowns):
                    others = math.prod(factors[:place] + factors[place + 1 :])
                    row[unknown] = row.get(unknown, 0.0) + coefficient * others
            residues.append(math.fsum(parts))
        is_last |= all(abs(rest) <= _RESIDUE * value for rest, value in zip(residues, values, strict=True))
        if (step := _eliminate(slopes, residues)) is None:
            return None
        values = [value + change for value, change in zip(values, step.values, strict=True)]
        if is_last:
            return Solution(values, step.margin)
    return None


def _eliminate(rows: list[dict[int, float]], constants: list[float]) -> Solution | None:
    """Solve `x = rows · x + constants` in place. The series converges just if every pivot is positive."""
    users: list[set[int]] = [set() for _ in rows]
    for number, row in enumerate(rows):
        for unknown in row:
            users[unknown].add(number)
    margin = 1.0
    for number, row in enumerate(rows):
        check_time()
        if not (pivot := 1 - row.pop(number, 0.0)) > _LEAST_MARGIN:
            return None
        margin = min(margin, pivot)
        constants[number] /= pivot
        for unknown in row:
            row[unknown] /= pivot
        for user in users[number]:
            if user > number:
                factor = rows[user].pop(number)
                constants[user] += factor * constants[number]
                for unknown, slope in row.items():
                    rows[user][unknown] = rows[user].get(unknown, 0.0) + factor * slope
                    users[unknown].add(user)
    for number in reversed(range(len(rows))):
        constants[number] += sum([slope * constants[unknown] for unknown, slope in rows[number].items()])
    return Solution(constants, margin)
