"""Conditioning, for factors that are too wide to eliminate as they stand.

Fixing a variable often forces others, and splits the rest into parts that share nothing. XLE's choice
spaces are of this kind: they are very wide, and yet have few solutions. Each part is eliminated as soon as
conditioning stops paying and its tables fit.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from subg.inference.circuit import ONE, ZERO, Term
from subg.inference.elimination import Eliminator, Factor, components
from subg.inference.planning import Plan, plan, refusal
from subg.support.limits import check_time
from subg.support.recursion import Recursive, run

# Tables up to this size are made without further thought.
_SMALL = 4096
# With more factors than this, finding an order can cost more than conditioning does.
_MANY_FACTORS = 1000
# So many variables in a row may be fixed without forcing any others.
_MOST_IDLE = 5


def sum_out(eliminator: Eliminator, factors: Sequence[Factor], kept: Collection[int] = ()) -> Factor:
    """Multiply the factors and sum out every variable but those kept, or refuse before it gets costly."""
    limit = eliminator.limits.table
    is_closed = not any(variable in kept for factor in factors for variable in factor.scope)
    whole = None if is_closed and len(factors) > _MANY_FACTORS else _plan(eliminator, factors, kept)
    if is_closed and (whole is None or max(whole.rows) > min(_SMALL, limit)):
        try:
            node = run(_Search(eliminator).solve(list(factors), 0, whole))
        except _GiveUp:
            pass
        else:
            return Factor((), {} if node == ZERO else {(): node})
    whole = whole or _plan(eliminator, factors, kept)
    # No-goods leave tables sparse, so one that stays open is tried, and checked at each join.
    if (max(whole.rows) if is_closed else whole.rows[-1]) > limit:
        raise refusal(whole, "table", limit)
    return eliminator.eliminate(factors, whole.order)


def _plan(eliminator: Eliminator, factors: Sequence[Factor], kept: Collection[int] = ()) -> Plan:
    found = plan([factor.scope for factor in factors], eliminator.sizes, eliminator.ordering, kept)
    eliminator.circuit.predicted_table = max(eliminator.circuit.predicted_table, *found.rows)
    return found


class _GiveUp(Exception):
    pass


class _Branch(NamedTuple):
    forced: int
    nodes: list[int]
    """What is left of the factors whose variables are all fixed."""
    factors: list[Factor]


class _Search:
    def __init__(self, eliminator: Eliminator) -> None:
        self.eliminator = eliminator
        self.circuit = eliminator.circuit
        self.work = 0
        self._solved: dict[frozenset[Factor], int] = {}
        self._reduced: dict[tuple[Factor, int, int], tuple[Factor, list[tuple[int, int]]]] = {}

    def solve(self, factors: list[Factor], idle: int, known: Plan | None = None) -> Recursive[int]:
        key = frozenset(factors)
        if key in self._solved:
            return self._solved[key]
        check_time()
        self.work += len(factors)
        if self.work > self.eliminator.limits.chart // 10:
            raise _GiveUp
        sizes, limit = self.eliminator.sizes, self.eliminator.limits.table
        places: dict[int, list[int]] = {}
        for place, factor in enumerate(factors):
            for variable in factor.scope:
                places.setdefault(variable, []).append(place)
        if math.prod(sizes[variable] for variable in places) <= min(64, limit):
            return self._eliminate(key, factors, known or _plan(self.eliminator, factors))
        # The oldest variable is a choice that others hang from, and the busiest cuts most edges.
        for variable in dict.fromkeys([min(places), max(places, key=lambda each: len(places[each]))]):
            found = (self._fix(factors, places, variable, value) for value in range(sizes[variable]))
            branches = sorted(filter(None, found), key=lambda branch: branch.forced)
            if len(branches) < 2 or branches[0].forced > 1:
                break
        else:
            fitting = known or (_plan(self.eliminator, factors) if len(factors) <= _MANY_FACTORS else None)
            if fitting and max(fitting.rows) <= limit:
                return self._eliminate(key, factors, fitting)
            if (idle := idle + 1) > _MOST_IDLE:
                raise _GiveUp

        terms: list[Term] = []
        for _, nodes, rest in branches:
            for part, _variables in components(rest):
                nodes.append((yield self.solve(part, idle)))
                if nodes[-1] == ZERO:
                    break
            else:
                terms.append(self.circuit.term(0, [node for node in nodes if node != ONE]))
        self._solved[key] = self.circuit.add(terms)
        return self._solved[key]

    def _eliminate(self, key: frozenset[Factor], factors: list[Factor], chosen: Plan) -> int:
        self._solved[key] = self.eliminator.eliminate(factors, chosen.order).rows.get((), ZERO)
        return self._solved[key]

    def _fix(
        self, factors: list[Factor], places: dict[int, list[int]], first: int, first_value: int
    ) -> _Branch | None:
        """Fix a variable, and all that this forces. None if that is impossible."""
        current = list(factors)
        fixed, agenda = {first: first_value}, [first]
        for variable in agenda:
            for place in places[variable]:
                current[place], forced = self._reduce(current[place], variable, fixed[variable])
                if not current[place].rows:
                    return None
                for other, value in forced:
                    if other not in fixed:
                        fixed[other] = value
                        agenda.append(other)
        nodes = [factor.rows[()] for factor in current if not factor.scope]
        pairs = zip(current, factors, strict=True)
        rest = [new for new, old in pairs if new.scope and (new is old or not self._is_one(new))]
        return _Branch(len(fixed) - 1, nodes, rest)

    def _is_one(self, factor: Factor) -> bool:
        """Such a factor joins variables for no reason. Each keeps the factor of its own choice."""
        sizes = self.eliminator.sizes
        if len(factor.scope) < 2 or len(factor.rows) < math.prod([sizes[each] for each in factor.scope]):
            return False
        return all(node == ONE for node in factor.rows.values())

    def _reduce(self, factor: Factor, variable: int, value: int) -> tuple[Factor, list[tuple[int, int]]]:
        """The factor with one variable fixed, and the values that it then forces. Equal results are one object."""
        if (known := self._reduced.get(key := (factor, variable, value))) is None:
            at = factor.scope.index(variable)
            rows = {row[:at] + row[at + 1 :]: node for row, node in factor.rows.items() if row[at] == value}
            reduced = Factor(factor.scope[:at] + factor.scope[at + 1 :], rows)
            columns = zip(reduced.scope, zip(*rows, strict=True), strict=False)
            forced = [(other, column[0]) for other, column in columns if len(set(column)) == 1]
            known = self._reduced[key] = reduced, forced
        return known
