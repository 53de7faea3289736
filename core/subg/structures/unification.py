"""Unifying two finished structures, by merging classes of nodes and variables."""

from __future__ import annotations

from itertools import chain, count, zip_longest

from subg.structures.atoms import ANONYMOUS, is_variable, same_atom, split_term
from subg.structures.graphs import SLASH, Atom, Graph, Parts, Slot, flatten
from subg.support.errors import SubgError


class _Cell:
    """It stands for whatever it has been merged into."""

    merged: _Cell | None = None

    def find(self) -> _Cell:
        cell = self
        while cell.merged:
            cell.merged = cell.merged.merged or cell.merged
            cell = cell.merged
        return cell


class _Variable(_Cell):
    def __init__(self, name: str, side: int) -> None:
        self.name = name
        self.rank = (name == ANONYMOUS, side)
        """Of two that are merged, the lower gives its name."""


class _Atom(_Cell):
    def __init__(self, value: Atom, around: list[str], variables: list[_Variable]) -> None:
        self.value = value
        self.around = around
        self.variables = variables


class _Structure(_Cell):
    def __init__(self) -> None:
        self.arcs: dict[str, _Cell] = {}
        self.members: list[_Cell] = []


def unify(first: Graph, second: Graph) -> Graph | None:
    (root, ours), (other, theirs) = _cells(first, 0), _cells(second, 1)
    # A clash anywhere settles the matter, so what cannot be decided waits until the end.
    doubts: list[SubgError] = []
    pairs: list[tuple[_Cell, _Cell]] = [(root, other)]
    for pair in pairs:
        left, right = (each.find() for each in pair)
        if left is right:
            continue
        if isinstance(left, _Variable) and (not isinstance(right, _Variable) or right.rank < left.rank):
            left, right = right, left
        if isinstance(left, _Structure) and isinstance(right, _Structure):
            doubts += _about_sets(left, right)
            pairs += _merge(left, right)
        elif isinstance(left, _Atom) and isinstance(right, _Atom):
            if not left.variables and not right.variables:
                if not same_atom(left.value, right.value):
                    return None
            elif left.around == right.around:
                pairs += zip(left.variables, right.variables, strict=True)
            else:
                doubts.append(SubgError(f"cannot unify the terms {left.value} and {right.value}", hint=_TEXT))
                continue
        elif not isinstance(right, _Variable):
            return None
        right.merged = left
    if doubts:
        raise doubts[0]
    _rename(ours, theirs)
    return flatten([root.find()], _view)[0]


_TEXT = "a term with variables is held as text"


def _cells(graph: Graph, side: int) -> tuple[_Structure, dict[str, _Variable]]:
    structures = [_Structure() for _ in graph]
    variables: dict[str, _Variable] = {}

    def variable(name: str) -> _Variable:
        fresh = _Variable(name, side)
        return fresh if name == ANONYMOUS else variables.setdefault(name, fresh)

    def cell(slot: Slot) -> _Cell:
        if isinstance(slot, tuple):
            return structures[slot.node]
        if is_variable(slot):
            return variable(slot)
        around, names = split_term(slot)
        return _Atom(slot, around, list(map(variable, names)))

    for structure, node in zip(structures, graph, strict=True):
        structure.arcs = {attribute: cell(slot) for attribute, slot in node.arcs.items()}
        structure.members = list(map(cell, node.members))
    return structures[0], variables


def _merge(kept: _Structure, gone: _Structure) -> list[tuple[_Cell, _Cell]]:
    """The pairs of values that must be unified in turn."""
    if SLASH in kept.arcs or SLASH in gone.arcs:
        for each in (kept, gone):  # Having no slash is a value too.
            each.arcs.setdefault(SLASH, _Atom(False, [], []))
    kept.members = kept.members or gone.members
    return [(kept.arcs.setdefault(attribute, value), value) for attribute, value in gone.arcs.items()]


def _about_sets(left: _Structure, right: _Structure) -> list[SubgError]:
    if left.members and right.members:
        return [SubgError("cannot unify two sets", hint="nothing says which of their members are the same")]
    return [
        SubgError(
            f"cannot add {attribute} to a set", hint="only a grammar knows whether it goes to the members"
        )
        for one, other in ((left, right), (right, left))
        if one.members
        for attribute in other.arcs
        if attribute not in one.arcs
    ]


def _rename(ours: dict[str, _Variable], theirs: dict[str, _Variable]) -> None:
    taken = {*ours, *theirs}
    for name, variable in theirs.items():
        if name in ours and not variable.merged:
            stem = name.rstrip("0123456789")
            variable.name = next(each for number in count(2) if (each := f"{stem}{number}") not in taken)
            taken.add(variable.name)


def _view(cell: _Variable | _Atom | _Structure) -> Atom | Parts:
    if isinstance(cell, _Variable):
        return cell.name
    if isinstance(cell, _Structure):
        arcs = {attribute: value.find() for attribute, value in cell.arcs.items()}
        if isinstance(slash := arcs.get(SLASH), _Atom) and slash.value is False:
            del arcs[SLASH]
        return arcs.items(), [each.find() for each in cell.members]
    names = []
    for variable in cell.variables:
        if not isinstance(value := variable.find(), _Variable):
            raise SubgError(f"cannot give a value to a variable inside the term {cell.value}", hint=_TEXT)
        names.append(value.name)
    text = "".join(chain(*zip_longest(cell.around, names, fillvalue="")))
    return text if names and text != cell.value else cell.value
