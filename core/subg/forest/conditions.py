"""Context variables, and Boolean conditions on them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from subg.support.errors import SubgError
from subg.support.limits import enforce, in_force


class Variable(NamedTuple):
    """A context variable. It takes one of the values `0` to `size - 1`."""

    number: int
    name: str
    size: int

    def equals(self, *values: int) -> Condition:
        """The condition that the variable has one of these values."""
        return Is(self, frozenset(values))

    def __str__(self) -> str:
        return self.name


class Condition(ABC):
    """A Boolean function of variables. Combine conditions with `&`, `|` and `~`."""

    __slots__ = ()

    @abstractmethod
    def holds(self, assignment: Mapping[Variable, int]) -> bool:
        """Whether the condition is true when the variables have these values."""

    @abstractmethod
    def variables(self) -> tuple[Variable, ...]:
        """The variables mentioned, in order."""

    @abstractmethod
    def __invert__(self) -> Condition: ...

    def __and__(self, other: Condition) -> Condition:
        return all_of((self, other))

    def __or__(self, other: Condition) -> Condition:
        return any_of((self, other))


@dataclass(frozen=True, slots=True)
class Is(Condition):
    variable: Variable
    values: frozenset[int]

    def holds(self, assignment: Mapping[Variable, int]) -> bool:
        return assignment[self.variable] in self.values

    def variables(self) -> tuple[Variable, ...]:
        return (self.variable,)

    def __invert__(self) -> Condition:
        return Is(self.variable, frozenset(range(self.variable.size)) - self.values)

    def __str__(self) -> str:
        values = ",".join(map(str, sorted(self.values)))
        return f"{self.variable}={values}" if len(self.values) == 1 else f"{self.variable}∈{{{values}}}"


@dataclass(frozen=True)
class Junction(Condition):
    """A conjunction or disjunction."""

    conjunctive: bool
    parts: tuple[Condition, ...]
    depth: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", 1 + max(map(depth_of, self.parts), default=0))

    def holds(self, assignment: Mapping[Variable, int]) -> bool:
        return (all if self.conjunctive else any)(part.holds(assignment) for part in self.parts)

    def variables(self) -> tuple[Variable, ...]:
        return self._variables

    @cached_property
    def _variables(self) -> tuple[Variable, ...]:
        return tuple(sorted({variable for part in self.parts for variable in part.variables()}))

    def __invert__(self) -> Condition:
        return _join(not self.conjunctive, (~part for part in self.parts))

    def __str__(self) -> str:
        if not self.parts:
            return "true" if self.conjunctive else "false"
        shown = (f"({part})" if isinstance(part, Junction) else str(part) for part in self.parts)
        return (" & " if self.conjunctive else " | ").join(shown)


def depth_of(condition: Condition) -> int:
    """How deeply junctions nest. It is bounded where conditions come in, since their methods recurse."""
    if isinstance(condition, Junction):
        return condition.depth
    if isinstance(condition, Condition):
        return 0
    raise TypeError(f"{condition!r} is not a condition")


TRUE: Condition = Junction(True, ())
FALSE: Condition = Junction(False, ())


def literals_of(condition: Condition) -> list[Is]:
    """The distinct literals."""
    found, stack = [], [condition]
    while stack:
        item = stack.pop()
        if isinstance(item, Junction):
            stack += item.parts
        elif isinstance(item, Is):
            found.append(item)
    return list(dict.fromkeys(found))


def check_condition(condition: object, known: Container[Variable], owner: str) -> None:
    """Refuse what a caller may have passed by mistake."""
    if not isinstance(condition, Is | Junction):
        raise SubgError(
            f"{condition!r} is not a condition", hint="write x.equals(1), and join with &, | and ~"
        )
    enforce(in_force(), "nesting", depth_of(condition), "a condition")
    for literal in literals_of(condition):
        variable = literal.variable
        if variable not in known:
            raise SubgError(f"{variable} is not a variable of this {owner}")
        for value in literal.values:
            if value not in range(variable.size):
                raise SubgError(f"{variable} has no value {value!r}", hint=f"it has 0 to {variable.size - 1}")


def parts_of(condition: Condition, *, conjunctive: bool) -> tuple[Condition, ...]:
    """The conjuncts or the disjuncts, of which there may be just one."""
    if isinstance(condition, Junction) and condition.conjunctive == conjunctive:
        return condition.parts
    return (condition,)


def all_of(conditions: Iterable[Condition]) -> Condition:
    return _join(True, conditions)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _join(False, conditions)


def _join(conjunctive: bool, conditions: Iterable[Condition]) -> Condition:
    parts: list[Condition] = []
    for condition in conditions:
        if not isinstance(condition, Junction):
            parts.append(condition)
        elif condition.conjunctive == conjunctive:
            parts.extend(condition.parts)
        elif condition.parts:
            parts.append(condition)
        else:
            return condition
    return parts[0] if len(parts) == 1 else Junction(conjunctive, tuple(parts))
