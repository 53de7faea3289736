"""The factors of one alternative's context."""

from __future__ import annotations

import math

from subg.forest.conditions import Condition, Junction, Variable, all_of, any_of, parts_of
from subg.forest.graph import Context
from subg.inference.circuit import ONE, Label
from subg.inference.elimination import Eliminator, Factor
from subg.support.recursion import Recursive, run

# A condition with more rows than this is taken apart, with a helper variable for each part.
_MOST_ROWS = 48


def context_factors(context: Context, eliminator: Eliminator) -> list[Factor]:
    """One factor for the choice of each variable, and one for the conditions on each set of variables."""
    narrower = _Narrower(eliminator)
    no_goods: dict[tuple[Variable, ...], list[Condition]] = {(each,): [] for each in context.variables}
    fragments: dict[tuple[Variable, ...], list[tuple[int, Condition]]] = {}
    for whole in context.no_goods:
        for condition in map(narrower.narrow, parts_of(whole, conjunctive=False)):
            no_goods.setdefault(condition.variables(), []).append(condition)
    for place, whole in context.fragments:
        condition = narrower.narrow(whole)
        no_goods.setdefault(condition.variables(), [])
        fragments.setdefault(condition.variables(), []).append((place, condition))

    circuit, introduced = eliminator.circuit, set(context.variables)
    factors = narrower.factors
    for variables, conditions in no_goods.items():
        scope = tuple(variable.number for variable in variables)
        subject = variables[0] if len(scope) == 1 and variables[0] in introduced else None
        rows = {}
        for row in eliminator.all_rows(scope):
            assignment = dict(zip(variables, row, strict=True))
            if any(condition.holds(assignment) for condition in conditions):
                continue
            held = tuple(
                place for place, condition in fragments.get(variables, ()) if condition.holds(assignment)
            )
            rows[row] = ONE
            if held or subject:
                rows[row] = circuit.add(
                    [(circuit.add_label(Label(held, subject, row[0] if subject else 0)), ONE, ONE)]
                )
        factors.append(Factor(scope, rows))
    return factors


class _Narrower:
    """A helper variable is a function of others, so it adds no assignments."""

    def __init__(self, eliminator: Eliminator) -> None:
        self.eliminator = eliminator
        self.factors: list[Factor] = []
        self._narrowed: dict[Condition, Condition] = {}
        self._helpers: dict[Condition, Condition] = {}

    def narrow(self, condition: Condition) -> Condition:
        """An equivalent condition on few variables."""
        return condition if _is_narrow(condition) else run(self._narrow(condition))

    def _narrow(self, condition: Condition) -> Recursive[Condition]:
        if _is_narrow(condition):
            return condition
        if (known := self._narrowed.get(condition)) is not None:
            return known
        assert isinstance(condition, Junction)
        join = all_of if condition.conjunctive else any_of
        parts = []
        for part in sorted(condition.parts, key=lambda part: part.variables()):
            parts.append((yield self._narrow(part)))
        result: Condition = parts[0]
        for part in parts[1:]:
            joined = join((result, part))
            result = joined if _is_narrow(joined) else join((self._helper(result), self._helper(part)))
        self._narrowed[condition] = result
        return result

    def _helper(self, condition: Condition) -> Condition:
        variables = condition.variables()
        if len(variables) < 2:
            return condition
        if condition not in self._helpers:
            self.eliminator.sizes.append(2)
            helper = Variable(len(self.eliminator.sizes) - 1, "", 2)
            scope = tuple(variable.number for variable in variables)
            rows = self.eliminator.all_rows(scope)
            table = {
                (*row, int(condition.holds(dict(zip(variables, row, strict=True))))): ONE for row in rows
            }
            self.factors.append(Factor((*scope, helper.number), table))
            self._helpers[condition] = helper.equals(1)
        return self._helpers[condition]


def _is_narrow(condition: Condition) -> bool:
    variables = condition.variables()
    return len(variables) <= 2 or math.prod(variable.size for variable in variables) <= _MOST_ROWS
