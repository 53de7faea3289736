"""Node labels, such as NP and S/NP. A grammar gives them as templates, and the first that fits a node names it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from subg.formalisms.hpsg.cells import Cells, Kinds, Node
from subg.formalisms.hpsg.kernels import operations
from subg.formalisms.hpsg.parsing.engine import Engine

Path = tuple[str, ...]

_AFFIXES = ("META-PREFIX", "META-SUFFIX")
_MOST_REMEMBERED = 512


class _Template(NamedTuple):
    texts: tuple[str, ...]
    """A label; or for a meta template, what goes before and after the label of the gap."""
    structure: bytes
    parts: list[Path]
    """Its own type would clash with that of any node, so its values are unified one by one."""
    tests: list[tuple[Path, int]]
    """Types at paths, which rule most nodes out before unification."""


class Labels:
    def __init__(self, engine: Engine, kinds: Kinds) -> None:
        self._engine, self._kinds = engine, kinds
        grammar = engine.rules.grammar
        features = grammar.tables.features
        name = grammar.feature_path("label-path", "LABEL-NAME" if "LABEL-NAME" in features else "LNAME")
        gap = f"SYNSEM {'NONLOC' if 'NONLOC' in features else 'NON-LOCAL'} SLASH LIST FIRST"
        self._gap = tuple(grammar.feature_path("recursive-label-path-in-sign", gap))
        self._local = tuple(grammar.feature_path("recursive-label-path-in-label", "SYNSEM LOCAL"))
        self._labels: list[_Template] = []
        self._metas: list[_Template] = []
        self._meets: dict[tuple[int, int], bool] = {}
        heap = engine.rules.heap
        with engine.lock:
            for number in engine.rules.roots.values():
                root = Cells(kinds, data := heap.bytes_of(engine.rules.structure(number))).node()
                label, prefix, suffix = (
                    node.kind.text if (node := root.at(path)) else None for path in (name, *zip(_AFFIXES))
                )
                if label or prefix is not None:
                    parts: list[Path] = [
                        (each,) for each in root.kind.slots if each not in (name[0], *_AFFIXES)
                    ]
                    texts = (label,) if label else (prefix or "", suffix or "")
                    tests = [each for each in _tests(root) if each[0][:1] in parts]
                    (self._labels if label else self._metas).append(_Template(texts, data, parts, tests))
        self.of = lru_cache(_MOST_REMEMBERED)(self._label)
        """The label of a structure, or nothing if no template fits it."""

    def __bool__(self) -> bool:
        return bool(self._labels)

    def _label(self, data: bytes) -> str:
        sign = Cells(self._kinds, data).node()
        with self._engine.lock:
            if not (label := self._first(self._labels, data, sign)):
                return ""
            if not (gap := sign.at(self._gap)) or not (meta := self._first(self._metas, data, sign)):
                return label[0]
            inner = (each.texts[0] for each in self._labels if self._fits_gap(each, data, gap))
            return label[0] + meta[0] + next(inner, "?") + meta[1]

    def _first(self, templates: list[_Template], data: bytes, sign: Node) -> tuple[str, ...]:
        types: dict[Path, int] = {}
        for template in templates:
            for path, wanted in template.tests:
                if path not in types:
                    types[path] = node.type if (node := sign.at(path)) else 0
                if not self._meet(wanted, types[path]):
                    break
            else:
                pairs = [(each, each) for each in template.parts if each[0] in sign.kind.slots]
                is_applicable = all(path[0] in sign.kind.slots for path, _ in template.tests)
                if is_applicable and self._unifies(template, data, pairs):
                    return template.texts
        return ()

    def _fits_gap(self, template: _Template, data: bytes, gap: Node) -> bool:
        size = len(self._local)
        return all(
            self._meet(wanted, node.type)
            for path, wanted in template.tests
            if path[:size] == self._local and (node := gap.at(path[size:]))
        ) and self._unifies(template, data, [(self._local, self._gap)])

    def _meet(self, first: int, second: int) -> bool:
        if (found := self._meets.get((first, second))) is None:
            found = self._meets[first, second] = (
                self._engine.rules.heap.run(operations.MEET, first, second) >= 0
            )
        return found

    def _unifies(self, template: _Template, data: bytes, pairs: list[tuple[Path, Path]]) -> bool:
        rules, heap = self._engine.rules, self._engine.rules.heap
        heap.clear()
        own, sign = heap.put(template.structure), heap.put(data)
        return all(
            heap.unify(heap.follow(own, rules.path(first)), heap.follow(sign, rules.path(second)))
            for first, second in pairs
        )


def _tests(root: Node) -> Iterator[tuple[Path, int]]:
    """Each value that is more than its feature demands, shortest path first."""
    queue: list[tuple[Path, Node]] = [((), root)]
    seen = set()
    for path, node in queue:
        for (feature, value), general in zip(node.arcs().items(), node.kind.general, strict=False):
            if value.type not in (general, 0):
                yield (*path, feature), value.type
            if value not in seen:
                seen.add(value)
                queue.append(((*path, feature), value))
