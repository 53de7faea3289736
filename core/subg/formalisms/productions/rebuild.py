"""The final values on every node of one parse, including those imposed from above."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from subg.chart.definition import Entry, Rule
from subg.forest.graph import Derivation
from subg.formalisms.productions.definition import daughters_of, mother_of
from subg.formalisms.productions.terms import FALSE, NO_FEATURES, SLASH, Collection, Enclosed, Pattern
from subg.formalisms.productions.unification import Cell, Live, build, follow, resolve, unify
from subg.structures.features import FeatureStructure, Value
from subg.structures.inline import spell_structure
from subg.structures.logic import NAME, Expression
from subg.structures.sequences import spelt_as
from subg.structures.terms import Atom, Constant, Var, show
from subg.support.recursion import Recursive, run


def solve(derivation: Derivation) -> Mapping[int, FeatureStructure]:
    rebuilder = _Rebuilder()
    nodes: dict[int, Live] = {}
    stack: list[list[Live]] = []
    for place, alternative in enumerate(derivation.alternatives):
        below = [node for each in [stack.pop() for _ in alternative.children][::-1] for node in each]
        match source := alternative.note.move.source:
            case Entry():
                nodes[place] = rebuilder.apply(source.constraint, [])
            case Rule():
                patterns = [pattern for _, pattern in daughters_of(source)]
                nodes[place] = rebuilder.apply(mother_of(source), list(zip(patterns, below, strict=True)))
            case Pattern():
                rebuilder.apply(NO_FEATURES, [(source, below[0])])
        stack.append([nodes[place]] if place in nodes else below)
    # The root comes first, so that its variables keep their names.
    return {place: rebuilder.structure(node) for place, node in reversed(nodes.items())}


class _Rebuilder:
    """Give it the productions of a derivation from the bottom up, and then read the nodes."""

    def __init__(self) -> None:
        self._names: dict[Cell, str] = {}
        self._structures: dict[Cell, FeatureStructure] = {}
        self._fresh = count(1)
        self._shown: dict[Cell, str] = {}
        self._uses: Counter[str] = Counter()

    def apply(self, mother: Pattern, daughters: Sequence[tuple[Pattern, Live]]) -> Live:
        bindings: dict[Var, Live] = {}
        node = build(mother, bindings)
        for pattern, daughter in daughters:
            unify(build(pattern, bindings), daughter)
        for variable, value in bindings.items():
            if variable.name.startswith("@"):  # Each use of a rule binds its own logical variable.
                unify(value, Expression(NAME, name=f"z{next(self._fresh)}"))
            elif isinstance(cell := follow(value), Cell):
                self._names.setdefault(cell, variable.name)
        return node

    def structure(self, node: Live) -> FeatureStructure:
        value = run(self._read(node))
        assert isinstance(value, FeatureStructure)
        return value

    def _read(self, node: Live) -> Recursive[Value]:
        value = resolve(node)
        if not isinstance(value, Cell) or value.arcs is None:
            finished: Value = yield _finished((yield self._partial(value, ())))
            return finished
        if value not in self._structures:
            structure = self._structures[value] = FeatureStructure()
            for feature in sorted(value.arcs):
                if (feature, follow(value.arcs[feature])) != (SLASH, FALSE):
                    structure.arcs[feature] = yield self._read(value.arcs[feature])
        return self._structures[value]

    def _partial(self, node: Live, trail: tuple[Cell, ...]) -> Recursive[Atom]:
        """A value as far as it is known. What is not stands as the name of a variable."""
        value = resolve(node)
        if not isinstance(value, Cell):
            return value  # type: ignore[no-any-return]
        if value.arcs is not None:
            structure = yield self._read(value)
            return Enclosed(spell_structure(structure), structure)
        if value.term is None or value in trail:
            return self._name(value)
        bindings = {}
        for variable, argument in zip(value.term.variables, value.arguments, strict=True):
            bindings[variable] = yield self._partial(argument, (*trail, value))
        return value.term.evaluate(bindings)

    def _name(self, cell: Cell) -> str:
        """Two uses of a production have different variables, which must not look like one."""
        if cell not in self._shown:
            name = first = self._names.get(cell, "?")
            while name != "?" and self._uses[name]:
                self._uses[first] += 1
                name = f"{first}{self._uses[first]}"
            self._uses[name] = 1
            self._shown[cell] = name
        return self._shown[cell]


def _finished(atom: Atom | Var) -> Recursive[Value]:
    if isinstance(atom, Constant) and atom.value is not None:
        return atom.value
    if isinstance(atom, Enclosed) and isinstance(atom.content, FeatureStructure):
        return atom.content
    if not isinstance(atom, Collection):
        return show(atom)
    items = []
    for item in atom.items:
        items.append((yield _finished(item)))
    return spelt_as(str(atom), items, ordered=atom.ordered)
