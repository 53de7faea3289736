"""The f-structure facts of a packed parse."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from subg.forest.conditions import TRUE, Condition, all_of
from subg.forest.fragments import CONJUNCT, HEAD, Fact, Function, Mark
from subg.forest.pieces import ARGUMENT, CONTAINS, ESCAPE, PROJECTS, SAME, Equation
from subg.formats.prolog.terms import Term
from subg.inference.builder import ForestBuilder

Facts = dict[str, list[tuple[Term, Condition]]]
"""The facts of a file by name, each with its context."""


class Structures:
    """Adds the equations of the f-structure, and the facts, functions and marks that they amount to."""

    def __init__(self, builder: ForestBuilder, facts: Facts, functions: Mapping[str, Sequence[str]]) -> None:
        self.builder = builder
        self._functions = functions
        self.numbers: dict[str, int] = {"0": 0}
        self.forms: dict[str, str] = {}
        self.equations: list[tuple[Equation, Condition]] = []
        self._within: dict[int, dict[int | str, list[tuple[str, tuple[Condition, ...]]]]] = {}
        self._fresh = count(-1, -1)
        self._names: dict[int | str, str] = {}
        for fact, condition in facts.get("eq", ()):
            left, right = fact.unpack(2)
            holder, attribute = left, SAME
            if not left.is_a("var"):
                holder, attribute = left.unpack(2)[0], left.arguments[1].name
                attribute = ESCAPE * (attribute in (SAME, CONTAINS, PROJECTS)) + attribute
            self._state(self.number(holder), attribute, right, condition)
        for fact, condition in facts.get("in_set", ()):
            member, container = fact.unpack(2)
            self._state(self.number(container), CONTAINS, member, condition)

        self.below: dict[int, list[tuple[Equation, Condition]]] = {}
        for equation, condition in self.equations:
            builder.fragment(equation, condition)
            self.below.setdefault(equation.holder, []).append((equation, condition))
        for equation, condition in self.equations:
            if equation.attribute not in (SAME, CONTAINS) and equation.holder >= 0:
                self._describe(equation, condition)

    def number(self, term: Term) -> int:
        if not term.is_a("var"):
            raise term.error("expected var(N)")
        return self.numbers.setdefault(term.unpack(1)[0].name, len(self.numbers))

    def _state(self, holder: int, attribute: str, term: Term, condition: Condition) -> None:
        """A semantic form becomes a structure of its own, with a negative number."""
        value: int | str = self.number(term) if term.is_a("var") else term.name
        if term.is_a("semform"):
            name, identity, thematic, others = term.unpack(4)
            value = next(self._fresh)
            self.forms[identity.name] = self._names[value] = name.name
            functions = (f":{each}" for each in self._functions.get(identity.name, ()))
            items = [
                (self._argument(each), next(functions, ""))
                for each in (*thematic.arguments, *others.arguments)
            ]
            items.insert(len(thematic.arguments), (">", ""))
            self.equations += [
                (Equation(value, f"{ARGUMENT}{place}{function}", item), condition)
                for place, (item, function) in enumerate([(name.name, ""), *items])
            ]
        self.equations.append((Equation(holder, attribute, value), condition))

    def _argument(self, term: Term) -> int | str:
        if term.is_a("var"):
            return self.number(term)
        return term.arguments[0].name if term.is_a("semform") else term.name

    def values(self, value: int | str) -> Iterator[tuple[int | str, Condition]]:
        """The value, and what it may be equated with."""
        yield value, TRUE
        for equation, condition in self.below.get(value, ()) if isinstance(value, int) else ():
            if equation.attribute == SAME:
                yield equation.value, condition

    def _describe(self, equation: Equation, condition: Condition) -> None:
        if equation.attribute == "o::":
            for inner, held in self.below.get(equation.value, ()) if isinstance(equation.value, int) else ():
                if inner.attribute == CONTAINS and isinstance(inner.value, str):
                    self.builder.fragment(Mark(inner.value), condition & held)
            return
        attribute = equation.attribute.removeprefix(ESCAPE)
        atoms = [(self._names.get(value, value), held) for value, held in self.values(equation.value)]
        atoms = [(value, held) for value, held in atoms if isinstance(value, str)]
        for atom, held in atoms:
            self.builder.fragment(Fact(attribute, str(atom)), condition & held)
        if not atoms:
            self.builder.fragment(Function(attribute), condition)

    def functions(self, mother: int, daughter: int) -> Iterator[tuple[str, Condition]]:
        """The ways in which one f-structure may lie in another."""
        for one, other in ((mother, daughter), (daughter, mother)):
            yield from ((HEAD, held) for value, held in self.values(one) if value == other)
        if mother not in self._within:
            self._within[mother] = {}
            for value, function, conditions in self._parts(mother):
                self._within[mother].setdefault(value, []).append((function, conditions))
        for function, conditions in self._within[mother].get(daughter, ()):
            yield function, all_of(conditions)

    def _parts(self, mother: int) -> Iterator[tuple[int | str, str, tuple[Condition, ...]]]:
        """Its values and their members, each with its function and the conditions for that."""
        for equation, condition in self.below.get(mother, ()):
            attribute = equation.attribute.removeprefix(ESCAPE)
            for value, held in self.values(equation.value) if equation.attribute != SAME else ():
                yield value, CONJUNCT if equation.attribute == CONTAINS else attribute, (condition, held)
                for inner, member in self.below.get(value, ()) if isinstance(value, int) else ():
                    if inner.attribute == CONTAINS:
                        yield inner.value, attribute, (condition, held, member)
