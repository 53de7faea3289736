"""Shorter conditions that hold in the same parses.

A condition is written as a disjunction of cubes. A cube is a conjunction that gives each of its variables
a set of values. Every step keeps the disjunction's truth in every parse, and the result need not be minimal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product

from subg.forest.conditions import FALSE, TRUE, Condition, Is, Junction, Variable, all_of, any_of, parts_of

Cube = dict[Variable, frozenset[int]]
Possible = Callable[[Variable, Cube], frozenset[int]]
"""The values that a variable has in the parses where a cube holds. It may give more, but never fewer."""

# Multiplying a conjunction out stops here, since that can take exponential space.
_MOST_CUBES = 256
# Only so many cubes are compared with one another, pair by pair.
_MOST_COMPARED = 48


def simplify(condition: Condition, possible: Possible) -> Condition:
    if (cubes := _cubes_of(condition)) is None:
        return condition
    while True:
        before = cubes
        cubes = _merged(short for cube in cubes if (short := _shortened(cube, possible)) is not None)
        if len(cubes) <= _MOST_COMPARED:
            cubes = _without_covered(cubes, possible)
            cubes = _without_needless_literals(cubes, possible)
        # A round never adds a literal or a cube, so this ends.
        if _length(cubes) == _length(before):
            break
    literals = sorted(sorted((each, sorted(values)) for each, values in cube.items()) for cube in cubes)
    return any_of(all_of(each.equals(*values) for each, values in cube) for cube in literals)


def tidied(condition: Condition) -> Condition:
    """With one literal for a variable in each junction, and none that always holds or never does.

    Unlike `simplify`, this keeps the truth under every assignment, so it suits a no-good.
    """
    if isinstance(condition, Is):
        return (
            TRUE
            if len(condition.values) == condition.variable.size
            else condition
            if condition.values
            else FALSE
        )
    assert isinstance(condition, Junction)
    join = all_of if condition.conjunctive else any_of
    literals: Cube = {}
    others = []
    for part in parts_of(join(map(tidied, condition.parts)), conjunctive=condition.conjunctive):
        if isinstance(part, Is):
            earlier = literals.get(part.variable, part.values)
            literals[part.variable] = (
                earlier & part.values if condition.conjunctive else earlier | part.values
            )
        else:
            others.append(part)
    return join([*others, *(tidied(Is(*each)) for each in literals.items())])


def _length(cubes: list[Cube]) -> int:
    return len(cubes) + sum(map(len, cubes))


def _cubes_of(condition: Condition) -> list[Cube] | None:
    """The disjunctive normal form, or None if it is too large."""
    if isinstance(condition, Is):
        return [{condition.variable: condition.values}]
    assert isinstance(condition, Junction)
    cubes: list[Cube] = [{}] if condition.conjunctive else []
    for part in condition.parts:
        if (own := _cubes_of(part)) is None:
            return None
        if not condition.conjunctive:
            cubes += own
        elif len(cubes) * len(own) > _MOST_CUBES:
            return None
        else:
            cubes = [_both(one, other) for one, other in product(cubes, own)]
    return cubes


def _both(one: Cube, other: Cube) -> Cube:
    return one | {variable: values & one.get(variable, values) for variable, values in other.items()}


def _without(cube: Cube, variable: Variable) -> Cube:
    return {each: values for each, values in cube.items() if each != variable}


def _shortened(cube: Cube, possible: Possible) -> Cube | None:
    """The cube without impossible values, or literals that the others imply. None if no parse meets it."""
    for variable in list(cube):
        rest = _without(cube, variable)
        allowed = possible(variable, rest)
        if allowed.isdisjoint(cube[variable]):
            return None
        cube = rest if allowed <= cube[variable] else cube | {variable: cube[variable] & allowed}
    return cube


def _merged(cubes: Iterable[Cube]) -> list[Cube]:
    """Join cubes that differ in the values of one variable alone."""
    result: list[Cube] = []
    # Each cube is filed under each of its variables, with the rest of its literals.
    filed: dict[tuple[Variable, frozenset[tuple[Variable, frozenset[int]]]], Cube] = {}
    for cube in cubes:
        if not cube:
            return [cube]
        keys = [(variable, frozenset(_without(cube, variable).items())) for variable in cube]
        for variable, rest in keys:
            twin = filed.get((variable, rest))
            if twin is not None and _without(twin, variable) == dict(rest):  # It may have grown since.
                twin[variable] |= cube[variable]
                break
        else:
            result.append(dict(cube))
            filed |= dict.fromkeys(keys, result[-1])
    return result


def _implies(cube: Cube, other: Cube, possible: Possible) -> bool:
    for variable, values in other.items():
        allowed = possible(variable, cube)
        if not allowed & cube.get(variable, allowed) <= values:
            return False
    return True


def _is_covered(cube: Cube, variables: Iterable[Variable], cubes: list[Cube], possible: Possible) -> bool:
    """Whether one of the cubes follows, perhaps a different one for each value of one of the variables."""

    def follows(case: Cube) -> bool:
        return any(_implies(case, other, possible) for other in cubes)

    def cases(variable: Variable) -> Iterable[Cube]:
        allowed = possible(variable, cube)
        return (cube | {variable: frozenset({value})} for value in allowed & cube.get(variable, allowed))

    return follows(cube) or any(all(map(follows, cases(variable))) for variable in variables)


def _without_covered(cubes: list[Cube], possible: Possible) -> list[Cube]:
    """Long cubes are the first to go."""
    waiting, kept = sorted(cubes, key=len), list[Cube]()
    while waiting:
        cube = waiting.pop()
        if not _is_covered(cube, cube, waiting + kept, possible):
            kept.append(cube)
    return kept


def _without_needless_literals(cubes: list[Cube], possible: Possible) -> list[Cube]:
    """A literal is needless if other cubes hold wherever it alone fails, as in `a | (~a & b)`."""
    cubes = list(cubes)
    for place in range(len(cubes)):
        for variable in list(cubes[place]):
            if _is_covered(rest := _without(cubes[place], variable), [variable], cubes, possible):
                cubes[place] = rest
    return cubes
