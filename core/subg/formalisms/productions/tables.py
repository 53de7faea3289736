"""A grammar of productions as the tables that the kernel reads."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from subg.chart.definition import Entry
from subg.formalisms.productions.definition import Productions, daughters_of, mother_of
from subg.formalisms.productions.kernels.memory import ATOM, HEAP, MOST_PLACES, NODE
from subg.formalisms.productions.relevance import Relevance
from subg.formalisms.productions.terms import NO_FEATURES, Pattern, variables_of
from subg.formalisms.productions.unification import Cell, Live, build, follow
from subg.structures.terms import Term, Var
from subg.support import cache
from subg.support.native import Ints, bit_rows, pack, unpack

_CODE = ("formalisms/productions", "chart/definition.p*")


class Tables(NamedTuple):
    categories: list[str]
    start: int
    """The structure that the grammar's own root must have."""
    arrays: dict[str, Ints]
    """The fields of `Memory` that describe the grammar; its "structures"; and that of each of its "entries"."""


def entries_of(definition: Productions) -> list[Entry[Pattern]]:
    return [*definition.entries(), *definition.terminals.values()]


def tables_of(definition: Productions) -> Tables | None:
    """None if a lambda term, a tuple or a set can make a unification fail, since only Python computes those."""
    key = cache.digest("production tables", definition.identity, definition.root, repr(definition.start))
    data: bytes | memoryview | None = None
    if definition.identity:
        data = cache.recall_bytes(key, cache.code_stamp(*_CODE))
    if data is None:
        try:
            tables = _Compiler(definition).run()
            data = pack(tables[:2], tables.arrays)
        except _HasTerms:
            data = pack(None, {})
        if definition.identity:
            cache.remember_bytes(key, data, cache.code_stamp(*_CODE))
    header, arrays = unpack(data)
    return Tables(header[0], header[1], arrays) if header else None


class _HasTerms(Exception):
    pass


class _Move(NamedTuple):
    category: int
    structure: int
    carried: int


class _Compiler:
    def __init__(self, definition: Productions) -> None:
        self.definition = definition
        parts = [(each.category, mother_of(each), daughters_of(each)) for each in definition.rules]
        self.relevance = Relevance([*parts, ("", NO_FEATURES, [(definition.root, definition.start)])])
        self.parts = parts
        self.entries = entries_of(definition)
        names = chain(
            [definition.root],
            (
                name
                for category, _, daughters in parts
                for name in (category, *(each for each, _ in daughters))
            ),
            (each.category for each in self.entries),
        )
        self.categories = {name: number for number, name in enumerate(dict.fromkeys(names))}
        self.features: dict[str, int] = {}
        self.structures = array("i")
        self.stored: dict[tuple[int, ...], int] = {}
        self.tested: dict[str, Counter[Hashable]] = {}
        atoms: dict[Hashable, dict[str, None]] = {}
        for name, pattern in (each for _, _, daughters in parts for each in daughters):
            for place, atom in pattern.atoms():
                self.tested.setdefault(name, Counter())[place] += 1
                atoms.setdefault(place, {})[atom] = None
        # The quick check sees the low bits of an atom's number, so those of one place are numbered in a row.
        ordered = chain.from_iterable(sorted(atoms.values(), key=lambda each: len(each)))
        self.atoms = {atom: number for number, atom in enumerate(dict.fromkeys(ordered))}

    def run(self) -> Tables:
        definition = self.definition
        moves: list[dict[_Move, int]] = [{}]
        endings: list[list[tuple[int, int, int]]] = [[]]
        goals = [0]
        for number, (category, mother, daughters) in enumerate(self.parts):
            patterns = [self.relevance.prune(*each) for each in (*daughters, (category, mother))]
            used = [
                [each for _, value in pattern.walk() for each in variables_of(value)] for pattern in patterns
            ]
            used = [[*own, *variables_of(pattern)] for own, pattern in zip(used, patterns, strict=True)]
            variables = {each: place for place, each in enumerate(dict.fromkeys(chain(*used)), 1)}
            state = 0
            # Variables are numbered as they come, so productions that begin alike share their states.
            for dot, (name, _) in enumerate(daughters):
                carried = set(chain(*used[: dot + 1])).intersection(chain(*used[dot + 1 :]))
                move = _Move(
                    self.categories[name],
                    self._structure(patterns[dot], variables),
                    self._store(sorted(variables[each] for each in carried)),
                )
                state = moves[state].setdefault(move, len(moves))
                if state == len(moves):
                    moves.append({})
                    endings.append([])
                    goals.append(0)
                goals[state] |= 1 << self.categories[category]
            endings[state].append(
                (self.categories[category], self._structure(patterns[-1], variables), number)
            )
        moves[0] = dict(sorted(moves[0].items(), key=lambda each: each[0].category))
        openers = Counter(each.category for each in moves[0])
        places = [self._places(name) for name in self.categories]
        entries = [
            self._structure(self.relevance.prune(each.category, each.constraint)) for each in self.entries
        ]
        start = self._structure(definition.start)
        firsts = (accumulate(map(len, each), initial=0) for each in (moves, endings))
        arrays: dict[str, Iterable[int]] = {
            "states": chain.from_iterable(zip(*firsts, strict=True)),
            "moves": (each for own in moves for move, to in own.items() for each in (move[0], to, *move[1:])),
            "endings": (each for own in endings for ending in own for each in ending),
            "openers": accumulate((openers[each] for each in range(len(self.categories))), initial=0),
            "place_starts": accumulate(map(len, places), initial=0),
            "places": (each for own in places for place in own for each in place),
            "corners": bit_rows(self._corners(), len(self.categories)),
            "goals": bit_rows(goals, len(self.categories)),
            "entries": entries,
            "structures": self.structures,
        }
        return Tables(list(self.categories), start, {name: array("i", each) for name, each in arrays.items()})

    def _corners(self) -> list[int]:
        """Of first daughters alone. One after an empty daughter is expected by the edge over that."""
        firsts: list[set[int]] = [set() for _ in self.categories]
        for mother, _, daughters in self.parts:
            firsts[self.categories[mother]].update(self.categories[name] for name, _ in daughters[:1])
        corners = [1 << each for each in range(len(firsts))]
        is_changed = True
        while is_changed:
            before = list(corners)
            for category, listed in enumerate(firsts):
                for each in listed:
                    corners[category] |= corners[each]
            is_changed = corners != before
        return corners

    def _feature(self, name: str) -> int:
        return self.features.setdefault(name, len(self.features) + 1)

    def _places(self, category: str) -> list[tuple[int, int]]:
        """Those whose atoms the productions test most often."""
        commonest = (place for place, _ in self.tested.get(category, Counter()).most_common(MOST_PLACES))
        paths = (each if isinstance(each, tuple) else (each,) for each in commonest)
        return [(self._feature(path[0]), self._feature(path[1]) if path[1:] else 0) for path in paths]

    def _store(self, cells: Sequence[int]) -> int:
        if (key := tuple(cells)) not in self.stored:
            self.stored[key] = HEAP + len(self.structures) + 1
            self.structures.extend((len(cells), *cells))
        return self.stored[key]

    def _structure(self, pattern: Pattern, variables: Mapping[Var, int] | None = None) -> int:
        """With `variables`, a node that has the pattern as feature 0, and the variables that occur in it."""
        if not pattern.features and not pattern.tag:
            return 0
        if any(isinstance(value, Term) for _, value in pattern.walk()):
            raise _HasTerms
        bindings: dict[Var, Live] = {}
        root = follow(build(pattern, bindings))
        cells: list[int] = []
        places: dict[Cell, int] = {}
        slots: list[tuple[int, Cell]] = []

        def write(arcs: Mapping[int, Live]) -> None:
            cells.append(len(arcs) << 2 | NODE)
            for feature in sorted(arcs):
                if isinstance(value := follow(arcs[feature]), Cell):
                    slots.append((len(cells) + 1, value))
                    cells.extend((feature, 0))
                else:
                    cells.extend((feature, self.atoms.setdefault(value, len(self.atoms)) << 2 | ATOM))

        def arcs_of(node: Cell) -> dict[int, Live]:
            places[node] = len(cells)
            return {self._feature(name): each for name, each in (node.arcs or {}).items()}

        write(
            arcs_of(root)
            if variables is None
            else {0: root} | {variables[each]: bindings[each] for each in bindings}
        )
        for slot, value in slots:
            if value not in places and value.arcs is not None:
                write(arcs_of(value))
            cells[slot] = (places.setdefault(value, slot) - slot) << 2
        return self._store(cells)
