"""The feature structures of a parse, as users hold them. Each node is read from its cells when it is first used."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from subg.forest.graph import Derivation
from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels.memory import LEAF, resolve
from subg.formalisms.hpsg.parsing.analysis import Analysis
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.structures import Signature, TypedStructure
from subg.structures.features import FeatureStructure


class _Cells:
    """One copy of a stored structure. `above` has the types whose constraints it is spelt out within."""

    def __init__(
        self, heap: Heap, signature: Callable[[], Signature], data: bytes, above: tuple[int, ...] = ()
    ):
        self.heap, self.signature, self.above = heap, signature, above
        self.cells = memoryview(data).cast("i")
        self._nodes: dict[int, Value] = {}

    def node(self, address: int) -> Value:
        address = resolve(self.cells, address)
        if address not in self._nodes:
            self._nodes[address] = Value(lambda: (self, address))
        return self._nodes[address]

    def arcs(self, address: int) -> dict[str, TypedStructure]:
        heap, cells, type = self.heap, self, self.cells[address] >> 2
        if not (features := heap.tables.appropriate(type)) or (
            self.cells[address] & 3 == LEAF and type in self.above
        ):
            return {}
        if self.cells[address] & 3 == LEAF:
            constraint = heap.bytes_of(heap.memory.constraints[type])
            cells, address = _Cells(heap, self.signature, constraint, (*self.above, type)), 1
        return {
            heap.tables.features[each]: cells.node(slot) for slot, each in enumerate(features, address + 1)
        }


class Value(TypedStructure):
    def __init__(self, place: Callable[[], tuple[_Cells, int]]) -> None:
        self._find = place
        self.members = ()

    @cached_property
    def _place(self) -> tuple[_Cells, int]:
        return self._find()

    @cached_property
    def signature(self) -> Signature:  # type: ignore[override]
        return self._place[0].signature()

    @cached_property
    def type(self) -> str:  # type: ignore[override]
        cells, address = self._place
        return cells.heap.name(cells.cells[address] >> 2)

    @cached_property
    def arcs(self) -> dict[str, TypedStructure]:  # type: ignore[override]
        cells, address = self._place
        return cells.arcs(address)


class Sign(Value):
    """The structure of a word or a phrase."""

    def __init__(self, analysis: Analysis, number: int, signature: Callable[[], Signature]) -> None:
        def place() -> tuple[_Cells, int]:
            is_top = number == len(analysis.nodes) - 1
            data = (analysis.edges if is_top else analysis.finals)[number]
            cells = _Cells(analysis.engine.rules.heap, signature, data)
            return cells, resolve(cells.cells, 0)

        super().__init__(place)
        self.analysis, self.number = analysis, number


class Solver:
    def __init__(self, engine: Engine, roots: Sequence[int], signature: Callable[[], Signature]) -> None:
        self._engine, self._roots, self._signature = engine, roots, signature

    def __call__(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        analysis = Analysis(self._engine, self._roots, derivation)
        return {
            node.place: Sign(analysis, number, self._signature) for number, node in enumerate(analysis.nodes)
        }
