"""Unifying the productions of one tree, and noting what fails instead of stopping.

Each atom is first replaced by a variable of its own. The atoms then go in one at a time.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from subg.chart.findings import Fault, Trace, Witness
from subg.chart.skeletons import Step
from subg.formalisms.productions.terms import FALSE, SLASH, TRUE, Pattern
from subg.formalisms.productions.unification import Cell, Live, build, resolve, unify
from subg.structures.terms import Atom, Var, show


def trace_patterns(steps: Sequence[Step], start: Pattern) -> Trace:
    faults: list[Fault] = []
    atoms: list[tuple[Cell, str, Atom, Witness]] = []

    def hollow(pattern: Pattern, bindings: dict[Var, Live], places: Any) -> Pattern:
        features = dict(pattern.features)
        for feature, value in pattern.features.items():
            if isinstance(value, Pattern):
                features[feature] = hollow(value, bindings, places)
            elif isinstance(value, str):
                features[feature] = name = Var(str(len(atoms)))
                bindings[name] = cell = Cell()
                atoms.append((cell, feature, value, Witness(_spelled(feature, value), places)))
        return Pattern(features, pattern.tag)

    stack: list[Any] = []  # A finished node, or the bindings of an unfinished production.
    for step in steps:
        below = [stack.pop() for _ in range(step.arity)][::-1]
        places = [step.owner.origin[0].locate(step.owner.origin[1])] if step.owner.origin else []
        bindings = below[0] if below and isinstance(below[0], dict) else {}
        node = build(hollow(step.constraint, bindings, places), bindings)
        if step.finishes is None and not unify(node, below[-1]):
            faults.append(
                Fault(
                    "a daughter does not fit its production",
                    [Witness(step.owner.category, places)],
                    gravity=2,
                )
            )
        stack.append(node if step.finishes else bindings)
    root_bindings: dict[Var, Live] = {}
    unify(build(hollow(start, root_bindings, []), root_bindings), stack[0])

    # Cells are noted before any is filled, since two that hold equal atoms are no longer told apart.
    groups: dict[object, list[tuple[str, Witness]]] = {}
    ends = {path: resolve(value) for path, value in _paths(stack[0])}
    cells = [resolve(each[0]) for each in atoms]
    for cell, (_, feature, value, witness) in zip(cells, atoms, strict=True):
        earlier = groups.setdefault(cell, [])
        if unify(cell, value):
            earlier.append((_shown(value), witness))
        elif feature == SLASH:
            faults.append(Fault("a category with a slash meets one without", [witness]))
        else:
            other = earlier[0][0] if earlier else "a structure"
            faults.append(
                Fault(
                    f"{feature} cannot be both {other} and {_shown(value)}",
                    [*(each for _, each in earlier[:1]), witness],
                )
            )
    return Trace(faults, lambda path: groups.get(ends.get(tuple(path)), []))


def _paths(root: Live) -> list[tuple[tuple[str, ...], Live]]:
    found: list[tuple[tuple[str, ...], Live]] = [((), root)]
    for path, value in found:
        if isinstance(cell := resolve(value), Cell) and len(path) < 4:
            found += [((*path, feature), each) for feature, each in (cell.arcs or {}).items()]
    return found


def _shown(value: Atom) -> str:
    return "+" if value == TRUE else "-" if value == FALSE else show(value)


def _spelled(feature: str, value: Atom) -> str:
    if feature == SLASH:
        return "no slash"
    return f"{_shown(value)}{feature}" if value in (TRUE, FALSE) else f"{feature}={show(value)}"
