"""XLE's choice space, as variables and no-goods."""

from __future__ import annotations

from collections.abc import Sequence

from subg.forest.conditions import FALSE, TRUE, Condition, Is, Junction, Variable, all_of, any_of, depth_of
from subg.formats.prolog.terms import Term
from subg.inference.builder import ForestBuilder
from subg.support.limits import in_force, refusal
from subg.support.recursion import Recursive, run


class ChoiceSpace:
    """A choice is a variable, with one more value for when its context does not hold."""

    def __init__(self, builder: ForestBuilder, choices: Sequence[Term], equivalences: Sequence[Term]) -> None:
        self.builder = builder
        self._named: dict[str, Condition] = {"1": TRUE, "0": FALSE}
        self._pending: dict[str, Term] = {}
        self._opened: set[str] = set()
        self._choices: list[tuple[Variable, Term]] = []
        selections = []
        for term in choices:
            names, context = term.unpack(2)
            labels = [each.name for each in names.arguments]
            if not labels or len(set(labels)) < len(labels) or not self._named.keys().isdisjoint(labels):
                raise term.error("a choice needs alternatives with new names")
            variable = builder.variable(len(labels) + (context.name != "1"), labels[0].rstrip("0123456789"))
            self._named.update({label: variable.equals(value) for value, label in enumerate(labels)})
            self._choices.append((variable, context))
        for term in equivalences:
            name, context = term.unpack(2)
            if term.is_a("select"):
                selections.append(name)
            else:
                self._pending[name.name] = context
        for variable, context in self._choices:
            if context.name != "1":
                active, idle = self.condition(context), variable.equals(variable.size - 1)
                if variable in active.variables():
                    raise context.error("a choice cannot lie in one of its own alternatives")
                builder.no_good(active & idle)
                builder.no_good(~active & ~idle)
        self.selected = all_of(map(self.condition, selections)) if selections else None

    def condition(self, term: Term) -> Condition:
        return self._named.get(term.name) or run(self._read(term))

    def _read(self, term: Term) -> Recursive[Condition]:
        parts = []
        for argument in term.arguments:
            parts.append((yield self._read(argument)))
        if term.is_a("or") or term.is_a("and"):
            joined = _merged(any_of(parts)) if term.is_a("or") else all_of(parts)
            if depth_of(joined) > in_force().nesting // 2:  # Facts and trees add levels of their own.
                raise refusal(in_force(), "nesting", "this context", term.location)
            return joined
        if term.is_a("not") and len(parts) == 1:
            return ~parts[0]  # type: ignore[no-any-return]
        if term.name not in self._named:
            if term.name not in self._pending or term.name in self._opened:
                raise term.error(f"the context {term.name} is not defined, or is defined by itself")
            self._opened.add(term.name)
            self._named[term.name] = yield self._read(self._pending[term.name])
        return self._named[term.name]


def _merged(condition: Condition) -> Condition:
    """A disjunction with one literal for each variable."""
    if not isinstance(condition, Junction) or condition.conjunctive:
        return condition
    parts = condition.parts
    values: dict[Variable, set[int]] = {}
    for part in parts:
        if isinstance(part, Is):
            values.setdefault(part.variable, set()).update(part.values)
    literals = [variable.equals(*each) for variable, each in values.items()]
    return any_of([*literals, *dict.fromkeys(part for part in parts if not isinstance(part, Is))])
