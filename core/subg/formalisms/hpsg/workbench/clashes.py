"""Where two structures clash. The unifier stops at the first place, and a nearest miss needs them all."""

from __future__ import annotations

import math
from typing import NamedTuple

from subg.formalisms.hpsg.heap import Failure, Heap
from subg.formalisms.hpsg.kernels import operations
from subg.formalisms.hpsg.kernels.memory import CLASH, CYCLE, NODE, resolve
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.formalisms.hpsg.workbench.phrases import Attempt, slots

Path = tuple[int, ...]

# Two atoms of a small class, as in agreement, are a nearer miss than two parts of speech or two predicates.
SLIGHT, GRAVE = 1, 3
_MOST_IN_A_SMALL_CLASS = 150


class Clash(NamedTuple):
    path: Path
    wanted: int
    found: int
    gravity: int


class Miss(NamedTuple):
    """Why an attempt fails. Its other daughters, or those that were taken first, fit together."""

    attempt: Attempt
    taken: list[int]
    place: int
    """That of the daughter that does not fit."""
    clashes: list[Clash]
    gravity: int
    failure: Failure | None = None
    """If no path has clashing types until the two are unified: what the unifier met."""
    is_in_daughter: bool = True
    """Whether the failure's path begins at the daughter, and not at the rule."""


class Comparer:
    def __init__(self, heap: Heap) -> None:
        self._heap = heap
        self._pairs: dict[tuple[int, int], tuple[int, int, int, list[tuple[int, int, int]]]] = {}
        self.work = 0
        """The pairs of nodes that it has compared."""

    def _are_close(self, one: int, other: int) -> bool:
        tables = self._heap.tables
        above = [one] if max(one, other) < len(tables.types) else []
        for each in above:
            if not tables.subsumes(each, other):
                above += [parent for parent in tables.parents[each] if parent and parent not in above]
                continue
            subtypes = tables.arrays["below"][each * tables.words : (each + 1) * tables.words]
            if int.from_bytes(bytes(subtypes)).bit_count() <= _MOST_IN_A_SMALL_CLASS:
                return True
        return False

    def _pair(self, one: int, other: int) -> tuple[int, int, int, list[tuple[int, int, int]]]:
        """For two first cells: their clash's gravity, where leaves are spelt out, and the slots to compare."""
        heap, tables, types = self._heap, self._heap.tables, (one >> 2, other >> 2)
        own, others = map(tables.appropriate, types)
        is_clash = heap.run(operations.MEET, *types) < 0
        gravity = is_clash and (GRAVE if len(own) or len(others) or not self._are_close(*types) else SLIGHT)
        bases = [
            0 if cell & 3 == NODE or not len(features) else heap.memory.constraints[cell >> 2] + 1
            for cell, features in ((one, own), (other, others))
        ]
        # A node satisfies the constraints of its supertypes, so such a leaf holds nothing that could clash.
        if (
            all(bases)
            or (bases[0] and tables.subsumes(*types))
            or (bases[1] and tables.subsumes(*types[::-1]))
        ):
            return gravity, 0, 0, []
        places = {feature: slot for slot, feature in enumerate(others, 1)}
        shared = [(each, slot, places[each]) for slot, each in enumerate(own, 1) if each in places]
        return gravity, bases[0], bases[1], shared

    def __call__(self, wanted: int, found: int, most: float = math.inf) -> list[Clash]:
        """The shortest paths first. It stops when their gravity passes `most`, and changes neither structure."""
        cells, pairs = self._heap.cells, self._pairs
        first = resolve(cells, wanted), resolve(cells, found)
        queue: list[tuple[int, int, Path]] = [(*first, ())]
        seen, clashes = {first}, list[Clash]()
        for one, other, path in queue:
            key = cells[one], cells[other]
            gravity, base, other_base, shared = pairs.get(key) or pairs.setdefault(key, self._pair(*key))
            if gravity:
                types = key[0] >> 2, key[1] >> 2
                # Grammars state one fact in several places, and it should count once.
                if any(each.path[-1:] == path[-1:] and {*each[1:3]} == {*types} for each in clashes):
                    gravity = 0
                clashes.append(Clash(path, *types, gravity))
                if (most := most - gravity) < 0:
                    break
            one, other = base or one, other_base or other
            for feature, slot, other_slot in shared:
                pair = resolve(cells, one + slot), resolve(cells, other + other_slot)
                if (cells[pair[0]] != cells[pair[1]] or cells[pair[0]] & 3 == NODE) and pair not in seen:
                    seen.add(pair)
                    queue.append((*pair, (*path, feature)))
            self.work += 1 + len(shared)
        return clashes


def gravity_of(rules: Rules, rule: int, place: int, clashes: list[Clash]) -> int:
    """A clash with the rule itself suggests the wrong rule, so it counts for more than one with a sister."""
    heap, to_daughter = rules.heap, (*rules.args, *rules.rest * place, *rules.first)
    daughter = heap.peek(rules.structure(rule), to_daughter if rules.all[rule].arity else ())
    gravity = 0
    for each in (each for each in clashes if each.gravity):
        own = heap.peek(daughter, each.path)
        gravity += each.gravity + 2 * bool(
            own and heap.run(operations.MEET, heap.type_of(own), each.found) < 0
        )
    return gravity or GRAVE


def diagnose(rules: Rules, compare: Comparer, attempt: Attempt, last: int | None = None) -> Miss | None:
    """None if the attempt succeeds. The key daughter is taken first, and `last` is taken last."""
    heap, key = rules.heap, rules.all[attempt.rule].key
    order = sorted(range(len(attempt.daughters)), key=lambda place: (place == last, place != key))
    heap.clear()
    root, nodes = slots(rules, attempt.rule)
    for step, place in enumerate(order):
        item = attempt.daughters[place].item
        if clashes := compare(nodes[place], item):
            return Miss(
                attempt, order[:step], place, clashes, gravity_of(rules, attempt.rule, place, clashes)
            )
        if not (is_unified := heap.unify(nodes[place], heap.load(item))) or not heap.is_acyclic(root):
            inner, outer = (
                heap.failure(each, CYCLE if is_unified else CLASH) for each in (nodes[place], root)
            )
            is_inner = bool(inner.path) or not outer.path
            return Miss(attempt, order[:step], place, [], GRAVE, inner if is_inner else outer, is_inner)
    return None
