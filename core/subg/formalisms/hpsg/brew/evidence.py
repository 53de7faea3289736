"""All the ways to generate a structure, packed as sums and products of events."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from subg.formalisms.hpsg.brew.parameters import Descent, Event, Parameters, Seat, log_sum
from subg.formalisms.hpsg.brew.space import Slot, Space
from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.structures import TypedStructure, numbered
from subg.support.errors import DataError, LimitError

_MOST_COPIES = 100_000
_MOST_PATHS = 10**15
_MOST_TERMS = 500_000

Term = tuple[Sequence[Event], Sequence[int]]
"""A product of events and of earlier sums."""


def graph_of(structure: TypedStructure, shares: bool) -> Graph:
    """Its types and arcs. A model without re-entrancy sees a copy of a shared value in each place."""
    graph = numbered(structure, structure.signature.hierarchy.deleted)
    if shares or not graph.tags():
        return graph
    _mothers_first(graph, _MOST_COPIES)
    tree = Graph([], [])
    stack: list[tuple[int, dict[str, int], str]] = [(0, {}, "")]
    while stack:
        node, above, attribute = stack.pop()
        above[attribute] = len(tree.types)
        tree.types.append(graph.types[node])
        tree.arcs.append({})
        stack += [(value, tree.arcs[-1], name) for name, value in reversed(graph.arcs[node].items())]
    return tree


def _mothers_first(graph: Graph, most_paths: int = _MOST_PATHS) -> list[int]:
    """The nodes of a graph that stands for a tree, which has a node for each path."""
    waiting = Counter(value for values in graph.arcs for value in values.values())
    order, paths = [0] * (not waiting[0]), Counter([0])
    for node in order:
        for value in graph.arcs[node].values():
            waiting[value] -= 1
            paths[value] += paths[node]
            order += [value] * (not waiting[value])
    if len(order) < len(graph.types):
        raise DataError("this structure is cyclic", hint="only a model with re-entrancy can generate it")
    if paths.total() > most_paths:
        raise LimitError(f"without its sharing, this structure has over {most_paths:,} nodes")
    return order


class Evidence:
    """The probability is the product of the `certain` events and the `roots`.

    An attribute that is left out adds nothing, since its possible values have probability 1 together.
    """

    def __init__(self, space: Space, structure: TypedStructure, shares: bool) -> None:
        self.sums: list[list[Term]] = []
        self._terms = 0
        graph = numbered(structure, structure.signature.hierarchy.deleted)
        top = _Seating(self, space, graph).build() if shares else self._tree(space, graph)
        self.certain: Counter[Event] = Counter()
        self.roots: dict[int, int] = {}
        """How often each is a factor."""
        uses = Counter([top])
        for place in reversed(range(top + 1)):
            if not (times := uses[place]):
                continue
            if len(terms := self.sums[place]) == 1:
                for event in terms[0][0]:
                    self.certain[event] += times
                for each in terms[0][1]:
                    uses[each] += times
            else:
                self.roots[place] = times
        self.is_possible = all(self.sums[place] for place in self.roots)
        """Whether some parameters would give it a probability above 0."""
        if not self.roots:
            self.sums = []

    def add(self, terms: list[Term]) -> int:
        self._terms += len(terms)
        self.check_size(0)
        self.sums.append([term for term in terms if all(self.sums[place] for place in term[1])])
        return len(self.sums) - 1

    def check_size(self, coming: int) -> None:
        if self._terms + coming > _MOST_TERMS:
            raise LimitError(
                f"this structure leaves too much open: its probability is a sum of over {_MOST_TERMS:,} terms",
                hint="leave out the attributes of which nothing is known",
            )

    def score(self, parameters: Parameters) -> float:
        inside = self._inside(parameters)[0]
        certain = sum(count * parameters.score(event) for event, count in self.certain.items())
        return certain + sum(times * inside[place] for place, times in self.roots.items())

    def expect(self, parameters: Parameters, weight: float, counts: dict[Event, float]) -> None:
        """Add how often each event that is not certain is expected, `weight` times."""
        inside, scores = self._inside(parameters)
        uses = [0.0] * len(self.sums)
        for place, times in self.roots.items():
            uses[place] += times * weight
        for place in reversed(range(len(self.sums))):
            if uses[place] and inside[place] > -math.inf:
                for (events, below), score in zip(self.sums[place], scores[place], strict=True):
                    share = uses[place] * math.exp(score - inside[place])
                    for event in events:
                        counts[event] = counts.get(event, 0.0) + share
                    for each in below:
                        uses[each] += share

    def _inside(self, parameters: Parameters) -> tuple[list[float], list[list[float]]]:
        inside: list[float] = []
        scores = []
        for terms in self.sums:
            scores.append(
                [
                    sum(map(parameters.score, events)) + sum(inside[n] for n in below)
                    for events, below in terms
                ]
            )
            inside.append(log_sum(scores[-1]))
        return inside, scores

    def _tree(self, space: Space, graph: Graph) -> int:
        """Down the tree to find the slots that each node may fill, and then up it with a sum for each.

        The copies of a shared node have the same sums, so they are never made.
        """
        types, arcs = graph
        order = _mothers_first(graph)
        fills: list[dict[Slot, list[str]]] = [{space.root: []}, *({} for _ in types[1:])]
        for node in order:
            for slot, options in fills[node].items():
                possible = space.maximal(types[node])
                options += [name for name in possible if space.subsumes(slot.type, name)]
                for name in options:
                    for attribute, value in arcs[node].items():
                        fills[value].setdefault(space.slots[name][attribute], [])
        sums: dict[tuple[int, Slot], int] = {}
        for node in reversed(order):
            for slot, options in fills[node].items():
                below = (
                    [sums[value, space.slots[name][attribute]] for attribute, value in arcs[node].items()]
                    for name in options
                )
                descents = ([Descent(*slot, name)] for name in options)
                sums[node, slot] = self.add(list(zip(descents, below, strict=True)))
        return sums[0, space.root]


_Option = tuple[str, tuple[Slot, ...]]
"""What the rest of a structure sees of a node's maximal type: its gate, and the slots of its arcs."""
_Arc = tuple[int, int, int]
"""A node, the place of one of its attributes, and the value."""
_State = tuple[tuple[tuple[int, _Option], ...], tuple[tuple[str, int], ...]]
"""The options taken and the arrivals at each gate, as far as later nodes depend on them."""


class _Seating:
    """With re-entrancy, nodes depend on each other through arcs and through the crowds at their gates.

    The order of arrival does not matter. So the nodes with one option go first, and the others follow in
    independent groups, one node at a time.
    """

    def __init__(self, evidence: Evidence, space: Space, graph: Graph) -> None:
        self.evidence = evidence
        self.space = space
        types, arcs = graph
        # Node -1 holds the root's slot.
        self.arcs: dict[int, list[_Arc]] = {node: [] for node in range(-1, len(types))}
        self.sizes: Counter[int] = Counter()
        for node, values in [(-1, [0]), *enumerate(list(each.values()) for each in arcs)]:
            self.sizes.update(values)
            for place, value in enumerate(values):
                for end in {node, value}:
                    self.arcs[end].append((node, place, value))
        self.options = [self._options(name, list(each)) for name, each in zip(types, arcs, strict=True)]
        self.settled: dict[int, _Option] = {-1: ("", (space.root,))}
        self.crowds: Counter[str] = Counter()

    def build(self) -> int:
        factors = []
        for node, options in enumerate(self.options):
            if len(options) == 1:
                [(option, inner)] = options.items()
                events = self._events(node, {node: option}, self.crowds[option[0]])
                factors.append(self.evidence.add([] if events is None else [(events, [inner])]))
                self.settled[node] = option
                self.crowds[option[0]] += self.sizes[node]
        factors += [self._sweep(group) for group in self._groups()]
        return self.evidence.add([([], factors)])

    def _options(self, type: str, attributes: list[str]) -> dict[_Option, int]:
        terms: dict[_Option, list[Term]] = defaultdict(list)
        for name in self.space.maximal(type):
            gate, slots = self.space.gates[name], self.space.slots[name]
            terms[gate, tuple(slots[each] for each in attributes)].append(([Descent((), gate, name)], []))
        return {option: self.evidence.add(each) for option, each in terms.items()}

    def _events(self, node: int, taken: dict[int, _Option], earlier: int) -> list[Event] | None:
        """The node's seat, and the way to the gate along each of its arcs whose other end is decided."""
        events: list[Event] = [Seat(taken[node][0], earlier, self.sizes[node])]
        for source, place, target in self.arcs[node]:
            above, below = (taken.get(end) or self.settled.get(end) for end in (source, target))
            if above and below:
                if not self.space.subsumes(above[1][place].type, below[0]):
                    return None
                events.append(Descent(*above[1][place], below[0]))
        return events

    def _neighbours(self, node: int) -> list[int]:
        return [end for source, _, target in self.arcs[node] for end in (source, target)]

    def _groups(self) -> Iterator[list[int]]:
        waiting = {node: None for node in range(len(self.options)) if node not in self.settled}
        by_gate = defaultdict(list)
        for node in waiting:
            for gate, _ in self.options[node]:
                by_gate[gate].append(node)
        while waiting:
            group = [waiting.popitem()[0]]
            for node in group:
                rivals = [other for gate, _ in self.options[node] for other in by_gate.pop(gate, ())]
                for other in (*self._neighbours(node), *rivals):
                    if other in waiting:
                        del waiting[other]
                        group.append(other)
            yield sorted(group)

    def _sweep(self, group: list[int]) -> int:
        members = set(group)
        last_arc = {node: max(members.intersection(self._neighbours(node))) for node in group}
        last_arrival = {gate: node for node in group for gate, _ in self.options[node]}
        states: dict[_State, int] = {((), ()): self.evidence.add([([], [])])}
        for node in group:
            self.evidence.check_size(len(states) * len(self.options[node]))
            terms: dict[_State, list[Term]] = defaultdict(list)
            for (before, arrivals), earlier in states.items():
                for option, inner in self.options[node].items():
                    taken, crowds, gate = dict((*before, (node, option))), dict(arrivals), option[0]
                    events = self._events(node, taken, self.crowds[gate] + crowds.get(gate, 0))
                    if events is not None:
                        crowds[gate] = crowds.get(gate, 0) + self.sizes[node]
                        kept = tuple(pair for pair in taken.items() if last_arc[pair[0]] > node)
                        live = tuple(sorted(pair for pair in crowds.items() if last_arrival[pair[0]] > node))
                        terms[kept, live].append((events, [earlier, inner]))
            states = {state: self.evidence.add(each) for state, each in terms.items()}
        return states[(), ()] if states else self.evidence.add([])
