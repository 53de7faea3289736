"""The f-structure facts that a forest's steps state."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from subg.forest.conditions import TRUE, Condition
from subg.forest.fragments import Mark
from subg.forest.graph import Graph
from subg.forest.parts import Argument, Content, Form, Sort
from subg.formats.prolog.facts import LIST, ROOT, Name, Space, Statement
from subg.formats.prolog.steps import Step

Stated = Iterator[tuple[Statement, Condition]]


def constraints_of(step: Step, names: list[list[Name]], decided: dict[int, Content]) -> Stated:
    """`names` are the variables of each place, and `decided` is what the open ones hold."""
    for holder, attribute, place in step.part.arcs:
        path = "proj" if attribute.endswith("::") else "attr", names[holder][0], attribute
        for condition, contents in step.cases([place], decided):
            if contents[place] is not Sort.NOTHING:
                yield ("eq", path, _value(names, contents, place)), condition
    for holder, place in step.part.members:
        for condition, contents in step.cases([place], decided):
            yield ("in_set", _value(names, contents, place), names[holder][0]), condition
    for form in step.part.forms:
        for term, condition in semforms(step, form, names, decided):
            yield ("eq", names[form.place][0], term), condition
    for first, *others in names:
        yield from ((("eq", first, other), TRUE) for other in others)


def _value(names: list[list[Name]], contents: dict[int, Content], place: int) -> str | Name:
    return content if isinstance(content := contents[place], str) else names[place][0]


def semforms(step: Step, form: Form, names: list[list[Name]], decided: dict[int, Content]) -> Stated:
    """The terms that a form may be. The key of its number ends with the functions of its arguments."""

    def listed(arguments: Iterable[Argument]) -> Statement:
        return LIST, *("NULL" if place is None else _value(names, contents, place) for place, _ in arguments)

    arguments = *form.thematic, *form.nonthematic
    places = [form.name, *(place for place, _ in arguments if place is not None)]
    for condition, contents in step.cases(places, decided):
        name = content if isinstance(content := contents[form.name], str) else "_"
        number = Name(Space.FORM, (names[form.place][0], name, tuple(each.function for each in arguments)))
        yield ("semform", name, number, listed(form.thematic), listed(form.nonthematic)), condition


def marks_of(graph: Graph, node: int, step: Step, tree_node: Name | None) -> Stated:
    """As in XLE, marks lie in projections apart from the f-structure. A repeated mark needs a second set."""
    alternative = step.alternative
    conditional = alternative.context.fragments if alternative.context else ()
    seen: Counter[Mark] = Counter()
    for place, condition in [*((each, TRUE) for each in alternative.fragments), *conditional]:
        if isinstance(mark := graph.fragments[place], Mark):
            holder, marks = (Name(Space.VARIABLE, (kind, node, seen[mark])) for kind in ("holder", "marks"))
            yield ("eq", ("proj", holder, "o::"), marks), condition
            yield ("in_set", mark.name, marks), condition
            if tree_node and not seen[mark]:
                yield ("cproj", tree_node, holder), condition
            seen[mark] += 1


def shortened(facts: Collection[Statement]) -> dict[Statement, Statement]:
    """What to write for each fact that is needed. A variable that can be only one form gives way to it."""
    equal: dict[Name, list[Name]] = {}
    forms: dict[Name, list[Statement]] = {}
    values: set[Name] = set()
    fixed = {ROOT}
    for fact in facts:
        if _is_equality(fact):
            equal.setdefault(fact[1], []).append(fact[2])
            equal.setdefault(fact[2], []).append(fact[1])
        elif _is_definition(fact):
            forms.setdefault(fact[1], []).append(fact[2])
            fixed.update(_variables(fact[2]))
        elif fact[0] == "eq":
            values.update(_variables(fact[2:]))
            fixed.update(_variables(fact[1]))
        else:
            fixed.update(_variables(fact))

    # Equalities matter only between variables that other facts mention. The rest were atoms, or tree nodes.
    mentioned = fixed | values | forms.keys()
    neighbours = {name: set(others) for name, others in equal.items()}
    loose = [name for name, others in neighbours.items() if len(others) == 1]
    for name in loose:
        if name not in mentioned and len(neighbours[name]) == 1:
            loose.append(other := neighbours[name].pop())
            neighbours[other].remove(name)
    linked = [name for name in neighbours if name in mentioned and neighbours[name]]
    needed = set(linked)
    for name in linked:
        linked += neighbours[name] - needed
        needed |= neighbours[name]

    inlined = {
        name: terms[0]
        for name, terms in forms.items()
        if len(terms) == 1 and name in values and name not in fixed and name not in needed
    }
    written = {}
    for fact in facts:
        if _is_equality(fact):
            if fact[1] in needed and fact[2] in neighbours[fact[1]]:
                written[fact] = fact
        elif fact[0] != "eq":
            written[fact] = fact
        elif fact[1] not in inlined:
            written[fact] = "eq", fact[1], inlined.get(fact[2], fact[2])
    return written


def _is_equality(fact: Statement) -> bool:
    return fact[0] == "eq" and isinstance(fact[1], Name) and isinstance(fact[2], Name)


def _is_definition(fact: Statement) -> bool:
    return fact[0] == "eq" and isinstance(fact[1], Name) and not isinstance(fact[2], Name)


def _variables(term: Any) -> Iterator[Name]:
    terms = [term]
    for each in terms:
        if not isinstance(each, Name):
            terms += each if isinstance(each, tuple) else ()
        elif each.space is Space.VARIABLE:
            yield each
