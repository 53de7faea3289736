"""The f-structures of a parse whose forest holds them as equations, as one read from XLE does."""

from __future__ import annotations

from subg.forest.graph import Derivation
from subg.forest.pieces import ARGUMENT, CONTAINS, ESCAPE, PROJECTS, SAME, Equation
from subg.structures.features import FeatureStructure, Value


def solve_equations(derivation: Derivation) -> dict[int, FeatureStructure]:
    """The f-structure of each tree node."""
    equations = [each for each in derivation.fragments() if isinstance(each, Equation)]
    same: dict[int | str, int | str] = {}

    def find(value: int | str) -> int | str:
        while value in same:
            value = same[value]
        return value

    for equation in equations:
        if equation.attribute == SAME:
            # Atoms and forms, which have negative numbers, speak for whatever equals them.
            kept, gone = sorted(
                (find(equation.holder), find(equation.value)), key=lambda each: (isinstance(each, int), each)
            )
            if kept != gone and isinstance(gone, int):
                same[gone] = kept
    arcs: dict[int | str, list[tuple[str, int | str]]] = {}
    for equation in equations:
        if equation.attribute not in (SAME, PROJECTS):
            arcs.setdefault(find(equation.holder), []).append((equation.attribute, find(equation.value)))
    structures: dict[int | str, FeatureStructure] = {}

    def value_of(value: int | str, beside: list[tuple[str, int | str]]) -> Value:
        if isinstance(value, str) or value >= 0:
            return value if isinstance(value, str) else structures.setdefault(value, FeatureStructure())
        return form(value, {each: attribute.removeprefix(ESCAPE) for attribute, each in reversed(beside)})

    def form(value: int, functions: dict[int | str, str], is_nested: bool = False) -> str:
        """Where the file does not give an argument's function, it is the attribute beside with that value."""
        items = [each for each in arcs.get(value, ()) if each[0].startswith(ARGUMENT)]
        sides: list[list[str]] = [[]]
        for attribute, each in items[1:]:
            _, is_given, function = attribute.partition(":")
            if each == ">" and not is_given and len(sides) == 1:
                sides.append([])
            elif function or isinstance(each, str):
                sides[-1].append(function or str(each))
            elif not is_given:
                sides[-1].append(functions.get(each, "_"))
            else:
                sides[-1].append(form(each, {}, True) if each < 0 and not is_nested else "_")
        name = str(items[0][1]) if items else ""
        return f"{name}<{'>'.join(map(','.join, sides))}" if any(sides) else name

    for holder, listed in arcs.items():
        if isinstance(holder, int) and holder >= 0:
            structure = structures.setdefault(holder, FeatureStructure())
            structure.members = tuple(
                value_of(each, []) for attribute, each in dict.fromkeys(listed) if attribute == CONTAINS
            )
            for attribute, each in sorted(listed, key=lambda arc: (arc[0] != "PRED", arc[0])):
                if attribute != CONTAINS:
                    structure.arcs[attribute.removeprefix(ESCAPE)] = value_of(each, listed)
    projections = (each for each in equations if each.attribute == PROJECTS)
    return {each.holder: structures.setdefault(find(each.value), FeatureStructure()) for each in projections}
