"""From the edges of a chart to the nodes of a forest."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from subg.chart.chart import NOWHERE, Edge
from subg.chart.engine import Complete, Literal, Move, Variation
from subg.chart.lattice import SUBLEXICAL, Lattice, Leaf
from subg.forest.conditions import Condition, Is, Variable, all_of
from subg.forest.cyclic import Constituent, CyclicGraph, arranged, productive
from subg.forest.fragments import Daughter, Phrase, Word
from subg.forest.graph import Alternative, Context, Graph, Places
from subg.support.errors import CycleError
from subg.support.limits import check_time

_DEAD = -1

Placed = Edge | tuple[Edge, int]
"""An edge, or an empty edge at a vertex."""


class Note(NamedTuple):
    """How an alternative came about. `variables` are those that the move's variation numbers."""

    move: Move
    variables: Sequence[Variable] = ()


class _Way(NamedTuple):
    move: Move
    origin: Edge | Leaf | None
    daughter: Edge | None
    children: tuple[int, ...]


def extract(top: Edge, lattice: Lattice) -> Graph:
    """A cycle is a `CycleError`."""
    return _Extractor(lattice).run(top)


def extract_with_cycles(top: Edge, lattice: Lattice) -> Graph | CyclicGraph:
    """For a chart without variables. Only a sentence that has a cycle pays for the search for components."""
    try:
        return extract(top, lattice)
    except CycleError:
        return _Extractor(lattice).run_unordered(top)


class _Extractor:
    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self.graph = Graph()
        self.nodes: dict[Placed, int] = {}
        self.places: dict[Hashable, int] = {}
        self.tree_places = Places(self.graph)

    def run(self, top: Edge) -> Graph:
        nodes = self.nodes
        stack: list[Placed] = [top]
        unfinished: dict[Placed, list[tuple[Placed, ...]]] = {}
        while stack:
            placed = stack[-1]
            if placed in nodes:
                stack.pop()
            elif placed in unfinished:
                nodes[stack.pop()] = self._node(placed, unfinished.pop(placed))
            else:
                below = unfinished[placed] = _children(placed)
                fresh = [child for children in below for child in children if child not in nodes]
                if not unfinished.keys().isdisjoint(fresh):
                    raise _cycle(list(unfinished), next(child for child in fresh if child in unfinished))
                stack += reversed(fresh)
        return Graph() if nodes[top] == _DEAD else self.graph.rooted_at(nodes[top])

    def run_unordered(self, top: Edge) -> Graph | CyclicGraph:
        """Number each edge when it is first met, so that a node may come before its children."""
        graph, nodes = self.graph, self.nodes
        agenda: list[Placed] = [top]
        nodes[top] = 0
        constituents = []
        for number, placed in enumerate(agenda):
            below = _children(placed)
            for children in below:
                for child in children:
                    if child not in nodes:
                        nodes[child] = len(agenda)
                        agenda.append(child)
            if self._node(placed, below) == _DEAD:
                graph.nodes.append([])
            item = _unpack(placed)[0].item
            constituents.append(Constituent(number, item.category) if type(item) is Complete else None)
        if not all(graph.nodes):
            graph.nodes = productive(graph.nodes)
        return arranged(graph, constituents, 0)

    def _node(self, placed: Placed, below: list[tuple[Placed, ...]]) -> int:
        edge, start, end = _unpack(placed)
        ways, verdict, is_barred = [], None, False
        if (phrases := self.lattice.phrases) and type(edge.item) is Complete:
            first, last = self.lattice.token_at[start], self.lattice.token_at[end]
            if first < last:
                verdict = phrases.tag(edge.item.category, first, last)
                is_barred = not verdict and phrases.lists(edge.item.category)
        for (move, origin, daughter), children in zip(edge.ways, below, strict=True):
            numbers = tuple([self.nodes[child] for child in children])
            # The backbone lets a barred phrase through where a word of its category has the same span.
            if _DEAD not in numbers and not (is_barred and _ends_a_rule(move, origin)):
                ways.append(_Way(move, origin, daughter, numbers))
        if not ways:
            return _DEAD
        if not len(self.graph.nodes) & 63:
            check_time()
        ports = self._ports(ways) if ways[0].move.variation else ()
        alternatives = []
        for way in ways:
            fragments = (*self._tree_fragment(edge, start, end, way), *map(self._place, way.move.fragments))
            if isinstance(way.origin, Leaf):
                fragments += (self._place(way.origin.tag),) if way.origin.tag else ()
            elif verdict and _ends_a_rule(way.move, way.origin):
                fragments += (self._place(verdict),)
            if way.move.variation:
                context, variables = self._context(way.move.variation, way.children, ports)
                alternatives.append(Alternative(way.children, fragments, context, Note(way.move, variables)))
            else:
                alternatives.append(Alternative(way.children, fragments, None, Note(way.move)))
        self.graph.nodes.append(alternatives)
        if ports:
            self.graph.shared[len(self.graph.nodes) - 1] = ports
        return len(self.graph.nodes) - 1

    def _place(self, fragment: Hashable) -> int:
        if (place := self.places.get(fragment)) is None:
            place = self.places[fragment] = self.graph.add_fragment(fragment)
        return place

    def _tree_fragment(self, edge: Edge, start: int, end: int, way: _Way) -> tuple[int, ...]:
        """Parts of words leave no trace in the tree: the rule that joins them gives a `Word`."""
        move, origin, daughter, _ = way
        tokens = self.lattice.token_at
        key: tuple[Hashable, ...]
        if edge.item is None or move.is_silent or (isinstance(origin, Leaf) and origin.entry.analysed):
            return ()
        if isinstance(origin, Leaf):
            key = Word, origin.label, origin.text, tokens[start], tokens[end], move.role
        elif daughter:
            if daughter.item.category.endswith(SUBLEXICAL) and self.lattice.analysed:
                return ()
            first = end if daughter.start == NOWHERE else daughter.start
            key = Daughter, daughter.item.category, tokens[first], tokens[end], move.role
        elif origin and self.lattice.analysed and _joins_a_word(origin):
            text = self.lattice.text(start, end)
            key = Word, edge.item.category, text, tokens[start], tokens[end], move.role and text
        else:
            key = Phrase, edge.item.category, tokens[start], tokens[end]
        return (self.tree_places[key],)

    def _inherited(self, children: tuple[int, ...]) -> list[Variable]:
        return [variable for child in children for variable in self.graph.shared.get(child, ())]

    def _ports(self, ways: list[_Way]) -> tuple[Variable, ...]:
        """An edge's open variables: a daughter's own where all ways agree on it, and otherwise a new one."""
        variations = [way.move.variation for way in ways if way.move.variation]
        ports = []
        for index, (_, size) in enumerate(variations[0].ports):
            sources = {
                next(iter(self._inherited(way.children)[variation.ports[index][0] :]), None)
                for way, variation in zip(ways, variations, strict=True)
            }
            ports.append((len(sources) == 1 and sources.pop()) or self.graph.add_variable(size))
        return tuple(ports)

    def _context(
        self, variation: Variation, children: tuple[int, ...], ports: tuple[Variable, ...]
    ) -> tuple[Context | None, list[Variable]]:
        variables = self._inherited(children)
        inherited = len(variables)
        exports = [(number, port) for (number, _), port in zip(variation.ports, ports, strict=True)]
        first_port = dict(reversed(exports))
        for size in variation.new_sizes:
            variables.append(first_port.get(len(variables)) or self.graph.add_variable(size))

        def condition(literal: Literal) -> Condition:
            return Is(variables[literal[0]], literal[1])

        own = variables[inherited:]
        no_goods = [all_of(map(condition, literals)) for literals in variation.no_goods]
        for number, port in exports:
            if variables[number] != port:
                own.append(port)
                no_goods += [
                    variables[number].equals(value) & ~port.equals(value) for value in range(port.size)
                ]
        fragments = [(self._place(fragment), condition(literal)) for fragment, literal in variation.fragments]
        context = Context(tuple(own), tuple(no_goods), tuple(fragments))
        return (context if any(context) else None), variables


def _ends_a_rule(move: Move, origin: Edge | Leaf | None) -> bool:
    """Of a way to build a finished edge."""
    return isinstance(origin, Edge) and not move.is_silent


def _unpack(placed: Placed) -> tuple[Edge, int, int]:
    return (
        (placed, placed.start, placed.end) if isinstance(placed, Edge) else (placed[0], placed[1], placed[1])
    )


def _children(placed: Placed) -> list[tuple[Placed, ...]]:
    edge, start, end = _unpack(placed)
    found: list[tuple[Placed, ...]] = []
    for _, origin, daughter in edge.ways:
        children: tuple[Placed, ...] = ()
        if isinstance(origin, Edge):
            children = ((origin, start) if origin.start == NOWHERE else origin,)
        if daughter:
            children += ((daughter, end) if daughter.start == NOWHERE else daughter,)
        found.append(children)
    return found


def _joins_a_word(partial: Edge) -> bool:
    edges = [partial]
    for edge in edges:
        for move, origin, daughter in edge.ways:
            if move.is_silent and isinstance(origin, Edge):
                edges += [] if origin in edges else [origin]
            elif daughter and daughter.item.category.endswith(SUBLEXICAL):
                return True
    return False


def _cycle(path: list[Placed], repeated: Placed) -> CycleError:
    items = [_unpack(placed)[0].item for placed in path[path.index(repeated) :]]
    names = [item.category for item in items if isinstance(item, Complete)]
    return CycleError(
        f"there are infinitely many parses, because of the cycle {' -> '.join([*names, *names[:1]])}"
    )
