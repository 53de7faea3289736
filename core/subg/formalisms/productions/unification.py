"""Unification of feature graphs, and the immutable form in which edges store them.

A value is an atom or a `Cell`. In the stored form it is an atom, or the number of a node.
"""

from __future__ import annotations

from collections.abc import MutableMapping, Sequence
from typing import Any, NamedTuple

from subg.formalisms.productions.terms import FALSE, SLASH, Collection, Enclosed, Pattern, Value
from subg.structures.terms import Atom, Term, Var
from subg.support.limits import enforce, in_force
from subg.support.recursion import Recursive, run


class Cell:
    """A variable; a structure, if it has arcs; or a term that waits for its arguments."""

    __slots__ = ("arcs", "arguments", "forward", "term")

    def __init__(self, arcs: dict[str, Live] | None = None) -> None:
        self.forward: Live | None = None
        self.arcs = arcs
        self.term: Term | None = None
        self.arguments: Sequence[Live] = ()


Live = Atom | Cell
Stored = Atom | int


class Suspended(NamedTuple):
    term: Term
    arguments: tuple[Stored, ...]


StoredNode = tuple[tuple[str, Stored], ...] | Suspended | None
Bindings = MutableMapping[Var, Live]


def resolve(value: Any) -> Any:
    """Follow bindings, and compute a term if its arguments are atoms by now."""
    while type(value) is Cell:
        if value.forward is None and not (value.term and _compute(value)):
            break
        value = value.forward
    return value


def _compute(root: Cell) -> bool:
    stack, seen = [root], {root}
    while stack:
        cell = stack[-1]
        assert cell.term
        arguments = [follow(argument) for argument in cell.arguments]
        waiting = next((argument for argument in arguments if isinstance(argument, Cell)), None)
        if waiting is None:
            cell.forward = cell.term.evaluate(dict(zip(cell.term.variables, arguments, strict=True)))
            stack.pop()
        elif waiting.term and waiting not in seen:
            stack.append(waiting)
            seen.add(waiting)
        else:
            return False
    return True


def follow(value: Any) -> Any:
    while type(value) is Cell and value.forward is not None:
        value = value.forward
    return value


def unify(first: Live, second: Live) -> bool:
    stack = [(first, second)]
    while stack:
        one, other = stack.pop()
        if type(one) is Cell:
            one = resolve(one)
        if type(other) is Cell:
            other = resolve(other)
        if one is other:
            continue
        if type(one) is Cell and one.arcs is None and one.term is None:
            one.forward = other
        elif type(other) is not Cell:
            if one != other:
                return False
        elif other.arcs is None and other.term is None:
            other.forward = one
        elif type(one) is not Cell:
            return False
        elif one.arcs is not None and other.arcs is not None:
            other.forward, arcs = one, one.arcs
            for feature, value in other.arcs.items():
                if (present := arcs.setdefault(feature, value)) is not value:
                    stack.append((present, value))
        elif one.term and other.term and (same := _same_items(one, other)) is not None:
            if not same:
                return False
        elif one.term and one.term == other.term:
            other.forward = one
            stack += zip(one.arguments, other.arguments, strict=True)
        else:
            return False
    return True


def _same_items(one: Cell, other: Cell) -> bool | None:
    """Whether two tuples or sets that hold structures are equal by now; None unless both have all their items."""
    if not isinstance(one.term, Collection) or not isinstance(other.term, Collection):
        return None
    known: dict[Cell, Atom | None] = {}
    first, second = run(_as_atom(one, known)), run(_as_atom(other, known))
    return None if first is None or second is None else first == second


def _as_atom(live: Live, known: dict[Cell, Atom | None]) -> Recursive[Atom | None]:
    if not isinstance(value := resolve(live), Cell):
        return value  # type: ignore[no-any-return]
    if value not in known:
        known[value] = None
        if value.term:
            items = []
            for argument in value.arguments:
                items.append((yield _as_atom(argument, known)))
            if None not in items:
                known[value] = value.term.evaluate(dict(zip(value.term.variables, items, strict=True)))
        elif value.arcs is not None:
            pairs = []
            for feature, each in sorted(value.arcs.items()):
                if (feature, atom := (yield _as_atom(each, known))) != (SLASH, FALSE):
                    pairs.append(f"{feature}={atom.key if isinstance(atom, Term) else repr(atom)}")
            known[value] = Enclosed(text := f"[{', '.join(pairs)}]")
            enforce(in_force(), "structure", text.count("["), "a tuple or set")
    return known[value]


def build(value: Value, bindings: Bindings) -> Live:
    """A live copy of a production's value. Its variables are added to the bindings."""
    if isinstance(value, str):
        return value
    if isinstance(value, Var):
        if value not in bindings:
            bindings[value] = Cell()
        return bindings[value]
    if isinstance(value, Pattern):
        cell = Cell(
            {
                name: each if isinstance(each, str) else build(each, bindings)
                for name, each in value.features.items()
            }
        )
        if value.tag:
            bindings.setdefault(value.tag, cell)
            unify(bindings[value.tag], cell)
        return cell
    cell = Cell()
    written = value.structures if isinstance(value, Collection) else {}
    cell.term, cell.arguments = value, [build(written.get(each, each), bindings) for each in value.variables]
    return cell


def thaw(nodes: Sequence[StoredNode]) -> list[Cell]:
    cells = [Cell() for _ in nodes]
    for cell, node in zip(cells, nodes, strict=True):
        if type(node) is tuple:
            cell.arcs = {feature: cells[value] if type(value) is int else value for feature, value in node}  # type: ignore[misc]
        elif isinstance(node, Suspended):
            cell.term = node.term
            cell.arguments = [cells[value] if isinstance(value, int) else value for value in node.arguments]
    return cells


def freeze(values: Sequence[Live | None]) -> tuple[tuple[Stored | None, ...], tuple[StoredNode, ...]]:
    """The canonical stored form of some values. A variable that occurs once says nothing, and is None."""
    roots: list[Any] = [resolve(value) if type(value) is Cell else value for value in values]
    stack = [value for value in roots if type(value) is Cell]
    if not stack:
        return tuple(roots), ()

    uses: dict[Cell, int] = {}
    contents: dict[Cell, list[tuple[str, Any]]] = {}
    while stack:
        cell = stack.pop()
        if cell in uses:
            uses[cell] += 1
            continue
        uses[cell] = 1
        if cell.arcs is not None:
            contents[cell] = [
                (name, resolve(each) if type(each) is Cell else each)
                for name, each in sorted(cell.arcs.items())
            ]
            stack += [each for _, each in contents[cell] if type(each) is Cell]
        elif cell.term:
            contents[cell] = [("", resolve(each)) for each in cell.arguments]
            stack += [each for _, each in contents[cell] if type(each) is Cell] * 2

    numbers = {
        cell: number
        for number, cell in enumerate(cell for cell in uses if uses[cell] > 1 or cell in contents)
    }
    nodes: list[StoredNode] = []
    for cell in numbers:
        if cell.term:
            nodes.append(Suspended(cell.term, tuple([numbers.get(each, each) for _, each in contents[cell]])))
        elif cell.arcs is None:
            nodes.append(None)
        else:
            kept = [pair for pair in contents[cell] if type(pair[1]) is not Cell or pair[1] in numbers]
            nodes.append(
                tuple([(name, numbers[each] if type(each) is Cell else each) for name, each in kept])
            )
    return tuple([numbers.get(value) if type(value) is Cell else value for value in roots]), tuple(nodes)
