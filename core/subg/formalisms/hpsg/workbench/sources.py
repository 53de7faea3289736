"""Which entries and rules gave a node its type.

A whole derivation is unified in one structure, which keeps every node's identity. Each entry and rule, as it was
written, is then laid over its part of that. So a source is always one that does say so, at a path of its own.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from subg.chart.findings import Witness
from subg.formalisms.hpsg.kernels.copying import without_daughters
from subg.formalisms.hpsg.kernels.memory import resolve
from subg.formalisms.hpsg.kernels.steps import WHOLE
from subg.formalisms.hpsg.parsing.rules import Lexeme, Rules
from subg.formalisms.hpsg.workbench.clashes import Path
from subg.formalisms.hpsg.workbench.phrases import Phrase, instance_of, slots
from subg.support.errors import LimitError

_MOST_SOURCES = 3


class _Source(NamedTuple):
    owner: int | Lexeme
    path: Path
    type: int


class Assembly:
    """A rule with some of its daughters, or a word. It lies on the heap, so it holds until that is cleared."""

    def __init__(self, rules: Rules, owner: int | Lexeme, daughters: Mapping[int, Phrase]) -> None:
        self._rules, heap = rules, rules.heap
        parts = [(owner, daughters, -1, 0)]
        for number, (_, below, _, _) in enumerate(parts):
            parts += [
                (each.owner, dict(enumerate(each.daughters)), number, place) for place, each in below.items()
            ]
        self._owners = [part[0] for part in parts]
        self._items = [
            rules.structure(each) if isinstance(each, int) else rules.lexeme_item(each, WHOLE)
            for each in self._owners
        ]
        heap.clear()
        loaded = [
            slots(rules, each) if isinstance(each, int) else (heap.load(item), [])
            for each, item in zip(self._owners, self._items, strict=True)
        ]
        self._roots = [root for root, _ in loaded]
        self.root, self.slots = loaded[0]
        for number, (each, _, above, place) in reversed(list(enumerate(parts))[1:]):
            root = self._roots[number]
            root = without_daughters(heap.memory, root) if isinstance(each, int) else root
            if not heap.unify(loaded[above][1][place], root):
                raise LimitError("this derivation is too large to trace")

    def sources(self, nodes: Sequence[int]) -> list[list[Witness]]:
        """For each node, what says the most about it."""
        heap = self._rules.heap
        cells, found = heap.cells, {resolve(heap.cells, each): list[_Source]() for each in nodes}
        useful = self._leading_to(list(found))
        for owner, item, root in reversed(list(zip(self._owners, self._items, self._roots, strict=True))):
            queue: list[tuple[int, int, Path]] = [(resolve(cells, item), resolve(cells, root), ())]
            seen = set()
            for own, node, path in queue:
                if node in found:
                    found[node].append(_Source(owner, path, cells[own] >> 2))
                for feature, value in useful.get(node, ()):
                    if (inner := heap.peek(own, [feature])) and (inner, value) not in seen:
                        seen.add((inner, value))
                        queue.append((inner, value, (*path, feature)))
        return [self._witnesses(heap.type_of(each), found[resolve(cells, each)]) for each in nodes]

    def _leading_to(self, targets: list[int]) -> dict[int, list[tuple[int, int]]]:
        """The arcs from which some target can be reached."""
        heap = self._rules.heap
        arriving: dict[int, list[tuple[int, int]]] = {resolve(heap.cells, each): [] for each in self._roots}
        for node in (queue := list(arriving)):
            for feature, value in heap.arcs(node):
                if value not in arriving:
                    arriving[value] = []
                    queue.append(value)
                arriving[value].append((node, feature))
        useful: dict[int, list[tuple[int, int]]] = {each: [] for each in targets}
        for value in targets:
            for node, feature in arriving.get(value, ()):
                if node not in useful:
                    targets.append(node)
                useful.setdefault(node, []).append((feature, value))
        return useful

    def _witnesses(self, type: int, sources: list[_Source]) -> list[Witness]:
        heap = self._rules.heap
        types = {each.type for each in sources}
        least = {
            each
            for each in types
            if not any(other != each and heap.tables.subsumes(each, other) for other in types)
        }
        firsts: dict[tuple[int, int], _Source] = {}
        for each in sources:
            if each.type in least:
                firsts.setdefault((instance_of(self._rules, each.owner), each.type), each)
        found = [self._witness(each) for each in list(firsts.values())[:_MOST_SOURCES]]
        if len(firsts) > _MOST_SOURCES:
            found.append(Witness(f"and {len(firsts) - _MOST_SOURCES} more", ()))
        if type not in least and len(least) < 2:
            return [
                Witness(f"{heap.name(type)} comes from the constraint of a type that unification made", ())
            ]
        return found

    def _witness(self, source: _Source) -> Witness:
        """It names the most general type that the instance has the value from."""
        rules, heap, grammar = self._rules, self._rules.heap, self._rules.grammar
        number = instance_of(rules, source.owner)

        def says(type: int) -> bool:
            node = heap.peek(heap.memory.constraints[type], source.path)
            return bool(node and source.path) and heap.type_of(node) == source.type

        above = list(filter(says, [grammar.type_numbers[grammar.instance(number).type]]))
        for each in above:
            above += [parent for parent in heap.tables.parents[each] if parent not in above and says(parent)]
        text = f"{heap.name(source.type)} comes from {grammar.names[number]}"
        places = [grammar.locate(number)]
        if named := [each for each in sorted(above) if heap.name(each) in grammar.type_places]:
            file, offset = grammar.type_places[heap.name(named[0])]
            text += f", by its type {heap.name(named[0])}"
            places.append(grammar.source(file).locate(offset))
        return Witness(text, places)
