"""The choices that a model makes, apart from their probabilities."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from subg.formalisms.hpsg.declarations import ANY_ATOM, ATOM
from subg.formalisms.hpsg.order import top_down
from subg.formalisms.hpsg.structures import Signature
from subg.formalisms.hpsg.tdl.hierarchy import QUOTE

OTHER_ATOM = ATOM + "'<other>'"
"""Stands for every atom that a model has not met, which keeps the choice among atoms finite."""
OTHER_STRING = '"<other>"'
JUST = "just "
"""With a type's name, the maximal type of the nodes that are refined no further than that."""

Context = tuple[str, ...]
"""The maximal type and the attribute above a node, or nothing if they do not matter."""
AT_ROOT: Context = ("", "")


class Slot(NamedTuple):
    """A place that introduces a node, with the type that it has before any refinement."""

    context: Context
    type: str


class Space:
    is_sparse = False
    """Whether a node has one maximal type to reach, and not all those under its own."""

    def __init__(self, signature: Signature, start: str, conditional: bool, atoms: Iterable[str]) -> None:
        self.signature = signature
        self.order = signature.hierarchy.order
        self.conditional = conditional
        self.root = self._slot(AT_ROOT, start)
        self.children: dict[str, tuple[str, ...]] = {}
        self.slots: dict[str, dict[str, Slot]] = {}
        """The attributes of each maximal type."""
        self.atoms: list[str] = []
        self._lay_out(start, atoms)
        self._top_down = top_down(self.children)[0]
        self._ranks = {name: rank for rank, name in enumerate(self._top_down)}
        self._parents: dict[str, list[str]] = {name: [] for name in self._top_down}
        for name in self._top_down:
            for child in self.children[name]:
                self._parents[child].append(name)
        self._between: dict[tuple[str, frozenset[str]], list[str]] = {}
        self._cones: dict[str, list[str]] = {}
        self._maximal: dict[str, list[str]] = {}
        self.gates = self._gates()
        """For each maximal type that a structure can hold, the type at which its nodes are equated."""

    def _lay_out(self, start: str, atoms: Iterable[str]) -> None:
        signature = self.signature
        self.slots = {
            name: self._slots(name, name) for name in signature.types if not signature.subtypes(name)
        }
        values = [start, *(slot.type for slots in self.slots.values() for slot in slots.values())]
        self.children = {name: signature.subtypes(name) for name in (*signature.types, *values)}
        self.atoms = sorted({name for name in (*values, *atoms) if name.startswith(ATOM)})
        if self.atoms:
            self.atoms = sorted({*self.atoms, OTHER_ATOM} - {ANY_ATOM})
            self.children[signature.root] += (ANY_ATOM,)
            self.children |= {ANY_ATOM: tuple(self.atoms), **dict.fromkeys(self.atoms, ())}
            self.slots.pop(signature.root, None)
            self.slots |= {atom: {} for atom in self.atoms}

    def subsumes(self, general: str, specific: str) -> bool:
        return self.order.subsumes(general, specific)

    def cone(self, top: str) -> list[str]:
        """The type and all those under it, each before its subtypes."""
        if top not in self._cones:
            found, queue = {top}, [top]
            for name in queue:
                queue += [child for child in self.children[name] if child not in found]
                found.update(self.children[name])
            self._cones[top] = sorted(found, key=self._ranks.__getitem__)
        return self._cones[top]

    def between(self, top: str, bottoms: frozenset[str]) -> list[str]:
        """The types on the ways from one down to others, each before its subtypes."""
        if (top, bottoms) not in self._between:
            cone = set(self.cone(top))
            queue = list(found := cone.intersection(bottoms))
            for name in queue:
                queue += (fresh := cone.intersection(self._parents[name]) - found)
                found |= fresh
            self._between[top, bottoms] = sorted({top, *found}, key=self._ranks.__getitem__)
        return self._between[top, bottoms]

    def maximal(self, type: str) -> list[str]:
        """The maximal types that a node of this type may turn out to have."""
        if type not in self._maximal:
            if type.startswith(ATOM) and type != ANY_ATOM:
                options = [type if type in self.gates else OTHER_ATOM]
            else:
                options = [name for name in self.gates if self.order.subsumes(type, name)]
            self._maximal[type] = [name for name in options if name in self.gates]
        return self._maximal[type]

    def _slots(self, name: str, type: str) -> dict[str, Slot]:
        deleted, values = self.signature.hierarchy.deleted, self.signature.appropriate(type)
        return {each: self._slot((name, each), values[each]) for each in values if each not in deleted}

    def _slot(self, context: Context, type: str) -> Slot:
        return Slot(context if self.conditional else (), type)

    def _gates(self) -> dict[str, str]:
        """A gate is the most general type that every way to some maximal types passes through.

        Any two nodes that could be one have met by then, wherever they were introduced, and nothing later
        depends on where that was. So one decision there is enough, and the rest is done once for both.
        """
        entries, reached, queue = {self.root.type}, {self.root.type}, [self.root.type]
        for name in queue:
            values = [slot.type for slot in self.slots.get(name, {}).values()]
            entries.update(values)
            for each in (*self.children[name], *values):
                if each not in reached:
                    reached.add(each)
                    queue.append(each)
        order = [name for name in self._top_down if name in reached]
        if self.conditional:
            return {name: name for name in self.slots if name in reached}

        # Bit 0 is for the slots, and there is one more for each type.
        bits = {name: 2 << place for place, name in enumerate(order)}
        sources = {name: int(name in entries) for name in order}
        for name in order:
            for child in self.children[name]:
                sources[child] |= bits[name]
        inside, ways_in = dict(bits), dict.fromkeys(order, 0)
        for name in reversed(order):
            for child in self.children[name]:
                inside[name] |= inside[child]
                ways_in[name] |= ways_in[child] | sources[child]
        gates: dict[str, str] = {}
        for name in order:
            if name in gates or not ways_in[name] & ~inside[name]:
                gates |= dict.fromkeys(self.children[name], gates.setdefault(name, name))
        return {name: gates[name] for name in self.slots if name in reached}


class OpenSpace(Space):
    """For a TDL grammar, whose parses leave types such as `bool` as they are, and mean no more by it.

    So each type that has subtypes gets one more, which ends refinement. A parse is then a complete structure.
    """

    is_sparse = True

    def _lay_out(self, start: str, atoms: Iterable[str]) -> None:
        hierarchy = self.signature.hierarchy
        for name in hierarchy.types:
            own = name if hierarchy.is_maximal(name) else JUST + name
            self.children[name] = (*hierarchy.subtypes(name), own)
            self.children[own] = ()
            self.slots[own] = self._slots(own, name)
        values = [start, *(slot.type for slots in self.slots.values() for slot in slots.values())]
        self.atoms = sorted({name for name in (*values, *atoms, OTHER_STRING) if name.startswith(QUOTE)})
        self.children["string"] += tuple(self.atoms)
        self.children |= dict.fromkeys(self.atoms, ())
        self.slots |= {atom: {} for atom in self.atoms}

    def subsumes(self, general: str, specific: str) -> bool:
        return self.order.subsumes(general, specific.removeprefix(JUST))

    def maximal(self, type: str) -> list[str]:
        name = type if type in self.slots else OTHER_STRING if type.startswith(QUOTE) else JUST + type
        return [name] if name in self.gates else []


def space_of(signature: Signature, start: str, conditional: bool, atoms: Iterable[str]) -> Space:
    return (OpenSpace if signature.hierarchy.is_tdl else Space)(signature, start, conditional, atoms)
