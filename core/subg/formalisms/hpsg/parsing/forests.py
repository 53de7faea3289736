"""From exact edges to the general forest.

How finely edges are split depends on what earlier sentences made the policy show. So the edges that no parse tells
apart are merged, which leaves the one smallest forest, and it is put in an order that depends on its trees alone.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from subg.forest.fragments import HEAD, Daughter, Phrase, Word
from subg.forest.graph import Alternative, Graph, Places
from subg.formalisms.hpsg.parsing.edges import Edge, Way
from subg.formalisms.hpsg.parsing.lookup import Form
from subg.formalisms.hpsg.parsing.rules import Lexeme, Rules
from subg.support.errors import CycleError
from subg.support.limits import check_time


class WordNote(NamedTuple):
    """What a word's alternative needs in order to be built again. That of a phrase is the number of its rule."""

    lexeme: Lexeme
    forms: tuple[Form, ...]


def graph_of(tops: list[Edge], rules: Rules) -> Graph:
    if not tops:
        return Graph()
    top = Edge(0, tops[0].start, tops[0].end)
    top.ways = [way for each in tops for way in each.ways]
    order = _bottom_up(top, rules)
    return _Builder(rules).run(_sorted(_merged(order)))


def _bottom_up(top: Edge, rules: Rules) -> list[Edge]:
    def leads(edge: Edge) -> Iterator[tuple[Way, Edge]]:
        return ((way, each) for way in edge.ways for each in way.daughters)

    finished: dict[Edge, None] = {}
    path: dict[Edge, tuple[Iterator[tuple[Way, Edge]], Way | None]] = {top: (leads(top), None)}
    while path:
        edge = next(reversed(path))
        for way, daughter in path[edge][0]:
            if daughter in path:
                ways = [*[each for _, each in path.values()][list(path).index(daughter) + 1 :], way]
                names = [rules.all[each.owner].name for each in ways if each and isinstance(each.owner, int)]
                raise CycleError(
                    f"there are infinitely many parses, because of the cycle {' -> '.join([*names, names[0]])}"
                )
            if daughter not in finished:
                path[daughter] = leads(daughter), way
                break
        else:
            finished[path.popitem()[0]] = None
    return list(finished)


class _Node(NamedTuple):
    start: int
    end: int
    ways: list[tuple[int | WordNote, tuple[int, ...]]]


def _merged(order: list[Edge]) -> list[_Node]:
    """From the top down. Each node comes after all the nodes above it.

    Each tree belongs to one edge, so two edges can merge just if they have the same contexts: the same rules with
    the same sisters, under mothers that merge.
    """
    contexts: dict[Edge, set[object]] = {each: set() for each in order}
    numbers: dict[Hashable, int] = {}
    merged: dict[Edge, int] = {}
    nodes: list[_Node] = []
    for edge in reversed(order):
        check_time()
        own = merged[edge] = numbers.setdefault(
            (edge.start, edge.end, frozenset(contexts.pop(edge))), len(nodes)
        )
        if own == len(nodes):
            nodes.append(_Node(edge.start, edge.end, []))
        for owner, daughters in edge.ways:
            for place, daughter in enumerate(daughters):
                contexts[daughter].add((own, owner, daughters[:place], daughters[place + 1 :]))
    seen = set()
    for edge in order:
        for owner, daughters in edge.ways:
            below = tuple([merged[each] for each in daughters])
            # Two tokens may be alike in every way, and still make two readings.
            if (key := (merged[edge], owner if below else id(owner), below)) not in seen:
                seen.add(key)
                note = owner if isinstance(owner, int) else WordNote(owner.lexeme, owner.forms)
                nodes[merged[edge]].ways.append((note, below))
    return nodes


def _sorted(nodes: list[_Node]) -> list[_Node]:
    """From the words up. A node's rank is a hash of its first tree, which is the same in every process."""
    ranks = [0] * len(nodes)

    def key(way: tuple[int | WordNote, tuple[int, ...]]) -> tuple[int, ...]:
        owner, daughters = way
        return (
            owner if isinstance(owner, int) else owner.lexeme.instance,
            *[ranks[each] for each in daughters],
        )

    for number, (start, end, ways) in reversed(list(enumerate(nodes))):
        ways.sort(key=key)
        ranks[number] = hash((start, end, *key(ways[0])))
    places: dict[int, int] = {}
    found: list[_Node] = []
    stack = [0]
    while stack:
        start, end, ways = nodes[stack[-1]]
        if stack[-1] in places:
            stack.pop()
        elif fresh := [each for _, daughters in ways for each in daughters if each not in places]:
            stack += fresh
        else:
            places[stack.pop()] = len(found)
            found.append(
                _Node(start, end, [(owner, tuple(map(places.__getitem__, row))) for owner, row in ways])
            )
    return found


class _Builder:
    """A node of the forest has one label, which the `Daughter` above it repeats."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._graph = Graph()
        self._places = Places(self._graph)
        self._spans: list[tuple[int, int]] = []
        self._labelled: list[dict[str, int]] = []
        self._beginnings: dict[Hashable, int] = {}

    def run(self, nodes: list[_Node]) -> Graph:
        for start, end, ways in nodes:
            check_time()
            alternatives: dict[str, list[Alternative]] = {}
            rows: dict[int, list[Alternative]] = {}
            for owner, daughters in ways:
                if isinstance(owner, int):
                    rows.setdefault(owner, []).extend(self._row(self._rules.all[owner].head, daughters))
                    continue
                entry = self._rules.grammar.instance(owner.lexeme.instance)
                text = " ".join(each.text for each in owner.forms)
                word = (self._places[Word, entry.type, text, start, end, entry.name],)
                alternatives.setdefault(entry.type, []).append(Alternative((), word, None, owner))
            for rule, listed in rows.items():
                name = self._rules.all[rule].name
                phrase = Alternative(
                    (self._node(listed),), (self._places[Phrase, name, start, end],), None, rule
                )
                alternatives.setdefault(name, []).append(phrase)
            self._spans.append((start, end))
            if len(self._spans) < len(nodes):
                self._labelled.append({label: self._node(listed) for label, listed in alternatives.items()})
            else:
                self._node([each for listed in alternatives.values() for each in listed])
        return self._graph

    def _node(self, alternatives: list[Alternative]) -> int:
        self._graph.nodes.append(alternatives)
        return len(self._graph.nodes) - 1

    def _row(self, head: int | None, daughters: tuple[int, ...]) -> list[Alternative]:
        before: tuple[int, ...] = ()
        for place, daughter in enumerate(daughters[:-1]):
            if (key := (before, daughter, place == head)) not in self._beginnings:
                self._beginnings[key] = self._node(self._after(*key))
            before = (self._beginnings[key],)
        return self._after(before, daughters[-1], head == len(daughters) - 1)

    def _after(self, before: tuple[int, ...], daughter: int, is_head: bool) -> list[Alternative]:
        return [
            Alternative(
                (*before, node), (self._places[Daughter, label, *self._spans[daughter], HEAD * is_head],)
            )
            for label, node in self._labelled[daughter].items()
        ]
