"""What productions offer the rest of subg."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from subg.chart.backbone import Backbone
from subg.chart.chart import Chart
from subg.chart.definition import Owner
from subg.chart.engine import Engine
from subg.chart.extraction import extract_with_cycles
from subg.chart.findings import Finding, Tracer
from subg.chart.interface import MOST_REMEMBERED, Input, Parsed, Parser
from subg.chart.lattice import Lattice, Span
from subg.chart.usage import Usage, constraints_of
from subg.forest.cyclic import CyclicGraph
from subg.forest.fragments import own_score
from subg.forest.graph import Derivation, Graph
from subg.formalisms.productions.definition import Productions
from subg.formalisms.productions.engine import ProductionEngine
from subg.formalisms.productions.nltk.reader import read_root
from subg.formalisms.productions.rebuild import solve
from subg.formalisms.productions.terms import NO_FEATURES, SLASH, Pattern
from subg.inference.packed_cycles import packed_of
from subg.structures.features import FeatureStructure
from subg.support.errors import GrammarError
from subg.support.limits import Limits

if TYPE_CHECKING:
    from subg.formalisms.productions.compiled import CompiledChart

_MOST_ROOTS = 8
# A smaller grammar is parsed in Python, which needs no compiler.
_FEWEST_RULES_COMPILED = 200


class _Solver:
    def __init__(self, has_light_notes: bool = False) -> None:
        self.has_light_notes = has_light_notes
        """Whether the forest's notes can be pickled as they are, because they lead into no chart."""

    def __call__(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        return solve(derivation)

    def instantiate(self, graph: Graph, note_of: Callable[[Any], Any]) -> Graph:
        from subg.formalisms.productions.instances import instantiate

        return instantiate(graph, note_of)


class ProductionParser(Parser):
    definition: Productions
    has_own_node_features = True

    def parse(self, input: Input) -> Parsed:
        score = own_score if self.definition.weighted else None
        lattice = input.lattice
        is_plain = not (input.guesses or input.phrases or lattice.analysed)
        if is_plain and self.compiled and (found := self.compiled.parse(lattice, input.root, input.limits)):
            return Parsed(found.packed(self.ordering, self.limits, solver=_Solver(True), score=score))
        if "_chart" in vars(self) and self._chart.engine.size > MOST_REMEMBERED:
            del self._chart
        useful = self.strict_backbone.useful(input.lattice, input.root)
        graph: Graph | CyclicGraph = Graph()
        solver = None
        if useful or not input.lattice.length:
            self._chart.limits = input.limits
            graph = extract_with_cycles(self._chart.parse(useful, input.root), input.lattice)
            solver = _Solver()
        return Parsed(packed_of(graph, self.ordering, self.limits, solver=solver, score=score))

    @cached_property
    def compiled(self) -> CompiledChart | None:
        if len(self.definition.rules) < _FEWEST_RULES_COMPILED:
            return None
        from subg.formalisms.productions.compiled import CompiledChart
        from subg.formalisms.productions.kernels.chart import KERNEL
        from subg.formalisms.productions.tables import tables_of

        if tables := tables_of(self.definition):
            KERNEL.compile()
        return tables and CompiledChart(self.definition, tables)

    def rooted(self, root: str) -> ProductionParser | None:
        """It needs its own chart, as edges keep only what is tested."""
        if "[" not in root and "/" not in root:
            return None
        if root not in self._rooted:
            name, start = read_root(root, self.definition.slashed)
            if SLASH in start.features and not self.definition.slashed:
                raise GrammarError(f"the root {root} has a slash, and no category of the grammar has one")
            if len(self._rooted) >= _MOST_ROOTS:
                self._rooted.clear()
            other = self._rooted[root] = copy.copy(self)
            other.definition = replace(self.definition, root=name, start=start)
        other = self._rooted[root]
        vars(other).update(self.__getstate__(), definition=other.definition)  # Limits may have changed.
        return other

    @cached_property
    def _rooted(self) -> dict[str, ProductionParser]:
        return {}

    def has_structures(self) -> bool:
        owners: list[Owner] = [*self.definition.rules, *self.definition.entries()]
        return any(pattern.features for owner in owners for pattern in constraints_of(owner))

    @cached_property
    def strict_backbone(self) -> Backbone:
        """It also knows the atomic values that are written in the productions."""
        return Backbone(self.definition.rules, atoms=Pattern.atoms)

    @cached_property
    def _chart(self) -> Chart:
        return Chart(ProductionEngine(self.definition, self.strict_backbone, self.limits), self.limits)

    def constituents(self, lattice: Lattice, limits: Limits) -> dict[Span, dict[str, int]]:
        return self._constituents(self._chart.engine, lattice, limits)

    def tracer(self, root: str) -> Tracer:
        from subg.formalisms.productions.tracer import trace_patterns

        start = self.definition.start if root == self.definition.root else NO_FEATURES
        return lambda steps, _: (trace_patterns(steps, start), {})

    def usage(self) -> Usage:
        from subg.formalisms.productions.usage import usage_of

        return usage_of([*self.definition.rules, *self.definition.entries()])

    def findings(self) -> Iterable[Finding]:
        from subg.formalisms.productions.overlaps import overlaps

        return overlaps(self.definition, self.spell)

    def spell(self, owner: Owner, word: str = "") -> str:
        from subg.formalisms.productions.nltk.spelling import spell_production

        return spell_production(owner, word, self.definition.weighted)

    def grower(self) -> Engine:
        return self._chart.engine
