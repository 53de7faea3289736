"""Chart mapping: rules that rewrite a lattice of tokens, or remove words from the lattice of lexical edges."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from subg.formalisms.hpsg.kernels.memory import HEAP, LEAF, resolve
from subg.formalisms.hpsg.parsing.patterns import respelt
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.support.errors import GrammarError, LimitError
from subg.support.extra import require
from subg.support.limits import check_time, in_force

Vertex = tuple[Fraction | int, int]
"""How far along the sentence it is, and what tells it from others that are as far."""
Path = tuple[int, ...]

_POSITION = re.compile(r"(<<|>>|[<>@])")
_INSERTION = re.compile(r"\$\{(?:(lc|uc)\()?([ICic]\d+):([^:}]+):(\d+)\)?\}")
_KINDS = {"C": "context", "I": "input", "O": "output"}


class Edge:
    __slots__ = ("end", "start", "structure", "texts")

    def __init__(self, start: Vertex, end: Vertex, structure: bytes) -> None:
        self.start, self.end, self.structure = start, end, structure
        self.texts: dict[Path, str | None] = {}


class _Slot(NamedTuple):
    """One of a rule's contexts, inputs or outputs."""

    name: str
    path: Path
    patterns: list[tuple[Path, Any]]
    """For an output, the strings that have insertions."""


class Mapper:
    def __init__(self, rules: Rules, status: str) -> None:
        self._rules = [_Rule(rules, each) for each in rules.grammar.having(status)]

    def __bool__(self) -> bool:
        return bool(self._rules)

    def __call__(self, edges: list[Edge], removed: dict[Edge, int] | None = None) -> list[Edge]:
        """Each rule in turn, until it finds no new match. `removed` gets the instance that took each input."""
        edges, serials = list(edges), count(1)
        ends = (min(each.start for each in edges), max(each.end for each in edges)) if edges else None
        for rule in self._rules if ends else ():
            tried: set[tuple[Edge, ...]] = set()
            most, fired = in_force().edges + len(edges), 0
            is_changed = True
            while is_changed and ends:
                is_changed, gone = False, set[Edge]()
                for match in list(rule.matches(edges, ends)):
                    if match in tried or not gone.isdisjoint(match):
                        continue
                    check_time()
                    tried.add(match)
                    inputs = match[rule.contexts :]
                    outputs = rule.apply(match, serials)
                    if outputs is None or list(map(_content, outputs)) == list(map(_content, inputs)):
                        continue
                    gone.update(inputs)
                    if removed is not None:
                        removed.update(dict.fromkeys(inputs, rule.instance))
                    edges += outputs
                    is_changed |= bool(outputs)
                    if (fired := fired + 1) > most:
                        raise LimitError(f"the rule {rule.name} keeps matching what it has made")
                edges = [each for each in edges if each not in gone] if gone else edges
        return edges


def _content(edge: Edge) -> tuple[Vertex, Vertex, bytes]:
    return edge.start, edge.end, edge.structure


class _Rule:
    def __init__(self, rules: Rules, instance: int) -> None:
        self._rules, self._heap, self.instance = rules, rules.heap, instance
        self.name = rules.grammar.names[instance]
        heap, root = rules.heap, rules.build(instance)
        slots: dict[str, list[_Slot]] = {}
        blanks = []
        for letter, kind in _KINDS.items():
            path = rules.setting_path(f"lattice-mapping-{kind}-path", f"+{kind}")
            slots[letter] = []
            for place, node in enumerate(rules.items_of(heap.follow(root, path)) if path else ()):
                slot = _Slot(f"{letter}{place + 1}", (*path, *rules.rest * place, *rules.first), [])
                for inner, text in list(self._strings(node)):
                    is_pattern = letter != "O" and len(text) > 1 and text[0] == "^" and text[-1] == "$"
                    if is_pattern or (letter == "O" and _INSERTION.search(text)):
                        slot.patterns.append((inner, self._compiled(text) if is_pattern else text))
                        blanks.append((*slot.path, *inner))
                slots[letter].append(slot)
        for each in blanks:
            heap.cells[resolve(heap.cells, heap.follow(root, each))] = heap.tables.string << 2 | LEAF
        self.contexts, self._matched, self._outputs = len(slots["C"]), slots["C"] + slots["I"], slots["O"]
        position = heap.peek(root, rules.setting_path("lattice-mapping-position-path", "+POSITION"))
        self._relations = list(self._read_positions(position and heap.text(heap.type_of(position))))
        self._structure = heap.take(root) or b""
        self._demands = [heap.take(heap.follow(root, each.path)) or b"" for each in self._matched]
        self._fits: list[dict[bytes, bool]] = [{} for _ in self._matched]
        if self._outputs and not self._matched:
            raise self._error(f"{self.name} has an output, but neither input nor context")
        if self._outputs and rules.grammar.instance(instance).status.startswith("lexical"):
            raise self._error(f"{self.name} has an output, and subg's lexical filtering can only remove")

    def _error(self, message: str) -> GrammarError:
        return GrammarError(message, self._rules.grammar.locate(self.instance))

    def _compiled(self, pattern: str) -> Any:
        regex = require("regex")
        try:
            return regex.compile(respelt(pattern))
        except regex.error as error:
            raise self._error(f"in {self.name}, {pattern} is no regular expression: {error.msg}") from None

    def _strings(self, root: int) -> Iterator[tuple[Path, str]]:
        heap = self._heap
        agenda: list[tuple[Path, int, Path]] = [((), root, ())]
        for path, node, above in agenda:
            type = heap.type_of(node)
            if (text := heap.text(type)) is not None:
                yield path, text
            elif node < HEAP or type not in above:
                inner = (*above, type) if node >= HEAP else above
                agenda += [
                    ((*path, each), heap.peek(node, [each]), inner) for each in heap.tables.appropriate(type)
                ]

    def _read_positions(self, text: str | int | None) -> Iterator[tuple[str, str, str]]:
        known = {"^", "$", *(each.name for each in (*self._matched, *self._outputs))}
        for clause in str(text or "").upper().replace(",", " , ").split(","):
            parts = [each.strip() for each in _POSITION.split(clause)]
            if parts != [""] and (len(parts) < 3 or not known.issuperset(parts[::2])):
                raise self._error(f"{self.name} has a bad position, {clause.strip()!r}")
            for left, relation, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
                yield (
                    (right, relation.replace(">", "<"), left) if ">" in relation else (left, relation, right)
                )

    def _text(self, edge: Edge, path: Path) -> str | None:
        if path not in edge.texts:
            heap = self._heap
            heap.clear()
            node = heap.peek(heap.put(edge.structure), path)
            edge.texts[path] = heap.text(heap.type_of(node)) if node else None
        return edge.texts[path]

    def _can_fill(self, place: int, edge: Edge) -> bool:
        for path, pattern in self._matched[place].patterns:
            if (text := self._text(edge, path)) is None or not pattern.search(text):
                return False
        heap, known = self._heap, self._fits[place]
        if edge.structure not in known:
            if len(known) > 1000:
                known.clear()
            heap.clear()
            known[edge.structure] = heap.unify(heap.put(self._demands[place]), heap.put(edge.structure))
        return known[edge.structure]

    def matches(self, edges: Sequence[Edge], ends: tuple[Vertex, Vertex]) -> list[tuple[Edge, ...]]:
        """The rows of edges that lie as the rule asks, and of which each fits its slot taken alone."""
        rows: list[tuple[Edge, ...]] = [()]
        for place, slot in enumerate(self._matched):
            if not (fitting := [each for each in edges if self._can_fill(place, each)]):
                return []
            names = {"^": -2, "$": -1} | {each.name: at for at, each in enumerate(self._matched[: place + 1])}
            tests = [
                (names[left], relation, names[right])
                for left, relation, right in self._relations
                if slot.name in (left, right) and left in names and right in names
            ]
            bounds = (Edge(ends[0], ends[0], b""), Edge(ends[1], ends[1], b""))
            check_time()
            rows = [
                (*row, edge)
                for row in rows
                for edge in fitting
                if edge not in row and all(_lie((*row, edge, *bounds), *each) for each in tests)
            ]
        return rows

    def apply(self, match: Sequence[Edge], serials: Iterator[int]) -> list[Edge] | None:
        """The outputs, or None if the edges do not fit the rule together."""
        heap = self._heap
        fillings = [
            ((*slot.path, *path), heap.string(_INSERTION.sub(lambda found: self._group(found, match), text)))
            for slot in self._outputs
            for path, text in slot.patterns
        ]
        heap.clear()
        root = heap.put(self._structure)
        for slot, edge in zip(self._matched, match, strict=True):
            if not heap.unify(heap.follow(root, slot.path), heap.put(edge.structure)):
                return None
        if not all(
            heap.narrow(heap.follow(root, path), text) for path, text in fillings
        ) or not heap.is_acyclic(root):
            return None
        return [
            Edge(*span, heap.take(heap.follow(root, slot.path)) or b"")
            for slot, span in zip(self._outputs, self._spans(match, serials), strict=True)
        ]

    def _group(self, insertion: re.Match[str], match: Sequence[Edge]) -> str:
        case, name, names, number = insertion.groups()
        wanted = tuple(self._rules.path([names]))
        for slot, edge in zip(self._matched, match, strict=True):
            for path, pattern in slot.patterns:
                if slot.name == name.upper() and path == wanted and int(number) <= pattern.groups:
                    text = str(pattern.search(self._text(edge, path))[int(number)] or "")
                    return text.lower() if case == "lc" else text.upper() if case else text
        raise self._error(f"in {self.name}, {insertion[0]} names no group of a regular expression")

    def _spans(self, match: Sequence[Edge], serials: Iterator[int]) -> list[tuple[Vertex, Vertex]]:
        """A row of adjacent outputs covers all that its members are put at, with new vertices where need be."""
        edges = {slot.name: edge for slot, edge in zip(self._matched, match, strict=True)}
        names = [each.name for each in self._outputs]
        anchors: dict[str, list[Edge]] = {name: [] for name in names}
        following = {}
        for left, relation, right in self._relations:
            if relation == "<" and left in anchors and right in anchors:
                following[left] = right
            for one, other in ((left, right), (right, left)) * 2 if relation == "@" else ():
                if one in anchors:
                    anchors[one] += [edges[other]] if other in edges else anchors.get(other, [])
        spans: dict[str, tuple[Vertex, Vertex]] = {}
        for first in (name for name in names if name not in following.values()):
            row = [first]
            while row[-1] in following and len(row) <= len(names):
                row.append(following[row[-1]])
            covered = [each for name in row for each in anchors[name]] or match[self.contexts :] or match
            starts = [
                edges[a].end for a, how, b in self._relations if (how, b) == ("<", first) and a in edges
            ]
            ends = [
                edges[b].start for a, how, b in self._relations if (how, a) == ("<", row[-1]) and b in edges
            ]
            start = starts[0] if starts else min(each.start for each in covered)
            end = ends[0] if ends else max(each.end for each in covered)
            vertices = [start]
            for place, name in enumerate(row[:-1], 1):
                own = max((each.end for each in anchors[name]), default=end)
                is_joint = vertices[-1][0] < own[0] < end[0] and own in (
                    each.start for each in anchors[row[place]]
                )
                step = Fraction(end[0] - vertices[-1][0], len(row) - place + 1)
                vertices.append(own if is_joint else (vertices[-1][0] + step, next(serials)))
            spans |= dict(zip(row, zip(vertices, [*vertices[1:], end], strict=True), strict=True))
        if len(spans) < len(names) or any(start[0] >= end[0] for start, end in spans.values()):
            raise self._error(f"the position of {self.name} leaves no room for its output")
        return [spans[name] for name in names]


def _lie(edges: Sequence[Edge], first: int, relation: str, second: int) -> bool:
    left, right = edges[first], edges[second]
    if relation == "@":
        return left.start == right.start and left.end == right.end
    return left.end == right.start or (relation == "<<" and left.end[0] < right.start[0])
