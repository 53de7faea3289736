"""A lexical-functional grammar as users meet it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from subg.chart.backbone import Backbone, Useful
from subg.chart.chart import Edge
from subg.chart.extraction import extract
from subg.chart.kinds import mask_of
from subg.chart.lattice import Analyzer, Lattice, Span
from subg.chart.parser import MOST_REMEMBERED, Grammar, SentenceForest, Tokenizer
from subg.forest.fragments import Mark
from subg.forest.graph import Graph
from subg.formalisms.lfg.attributes import Attributes
from subg.formalisms.lfg.chart import LfgChart
from subg.formalisms.lfg.definition import LexicalFunctional
from subg.formalisms.lfg.engine import Engine
from subg.formalisms.lfg.footprints import ANY_SCHEMATA, Footprint, footprint_of
from subg.formalisms.lfg.foresight import Foresight
from subg.formalisms.lfg.growing import Grower
from subg.formalisms.lfg.policy import Policy, Showing
from subg.formalisms.lfg.reading import read_structures
from subg.formalisms.lfg.schemata import ANY, Schema, always_draws
from subg.formalisms.lfg.workspace import Entangled, Mended
from subg.inference.ordering import Ordering
from subg.support.limits import Limits


class LfgGrammar(Grammar):
    """What `load_grammar` makes of a file in XLE's notation."""

    _definition: LexicalFunctional

    def __init__(
        self,
        name: str,
        definition: LexicalFunctional,
        ordering: Ordering,
        limits: Limits,
        tokenizer: Tokenizer | None = None,
        analyzer: Analyzer | None = None,
    ) -> None:
        super().__init__(name, definition, ordering, limits, tokenizer, analyzer)
        self._settings = definition.settings
        self._costs = definition.settings.optimality.costs()
        self._showing = Showing.FORESEEN
        self._backbones: dict[frozenset[str], Backbone] = {}
        self._engines: dict[tuple[Any, ...], Engine] = {}
        self._footprints: dict[int, tuple[Schema, Footprint]] = {}

    def _forget(self) -> None:
        self._engines.clear()

    def _parse_lattice(self, lattice: Lattice, root: str) -> SentenceForest:
        if sum(engine.solver.size for engine in self._engines.values()) > MOST_REMEMBERED:
            self._forget()
        passes = self._settings.optimality.passes
        for disabled in passes:
            if forest := self._attempt(lattice, root, disabled):
                return forest
        if self._settings.fragment_root:
            forest = self._attempt(lattice, self._settings.fragment_root, passes[-1])
            forest._in_fragments, forest._root = True, root
        return forest

    def _attempt(self, lattice: Lattice, root: str, disabled: frozenset[str]) -> SentenceForest:
        useful = self._backbone_without(disabled).useful(lattice, root)
        graph, solver = Graph(), None
        if useful:
            chart, top = self._chart_of(useful, root, disabled, self._limits)
            graph, solver = extract(top, lattice), partial(read_structures, chart.engine.solver)
        return self._forest(graph, lattice, root, solver=solver, cost=self._cost if self._costs else None)

    def _constituents(self, lattice: Lattice, limits: Limits) -> dict[Span, dict[str, int]]:
        useful = self._backbone.useful(lattice, None)
        return self._chart_of(useful, "", self._settings.optimality.passes[-1], limits)[0].constituents()

    def _chart_of(
        self, useful: dict[Span, Useful], root: str, disabled: frozenset[str], limits: Limits
    ) -> tuple[LfgChart, Edge]:
        footprint = self._footprint(useful)
        with suppress(Entangled):
            engine = self._engine(self._showing, footprint, disabled)
            if self._settings.survey.has_idle_searches and ANY not in footprint:
                with suppress(Mended):
                    chart = LfgChart(engine, limits, drops=True)
                    return chart, chart.parse(useful, root)
            chart = LfgChart(engine, limits)
            return chart, chart.parse(useful, root)
        chart = LfgChart(self._engine(Showing.EVERYTHING, footprint, disabled), limits)
        return chart, chart.parse(useful, root)

    def _grower(self) -> Grower:
        return Grower(
            self._engine(Showing.ATTRIBUTES, ANY_SCHEMATA, self._settings.optimality.passes[0]), self._limits
        )

    def _backbone_without(self, marks: frozenset[str]) -> Backbone:
        if marks and marks not in self._backbones:
            self._backbones[marks] = Backbone(self._definition.rules, partial(always_draws, marks))
        return self._backbones[marks] if marks else self._backbone

    @cached_property
    def _foresight(self) -> Foresight:
        return Foresight(self._definition.rules, Attributes(self._settings))

    def _engine(self, showing: Showing, footprint: Footprint, disabled: frozenset[str]) -> Engine:
        policy = Policy(self._foresight, showing, footprint, disabled)
        if (key := (showing, policy.enclosed, policy.uses_tree, disabled)) not in self._engines:
            self._engines[key] = Engine(self._definition, self._backbone, policy, self._limits)
        return self._engines[key]

    def _footprint(self, useful: Mapping[Span, Useful]) -> Footprint:
        """That of the schemata which some tree of the sentence has."""
        positions = 0
        for each in useful.values():
            positions |= each.positions
        found = [footprint for footprint, mask in self._rule_footprints.items() if mask & positions]
        found += [
            self._footprint_of(leaf.entry.constraint) for each in useful.values() for leaf in each.leaves
        ]
        return frozenset().union(*set(found))

    @cached_property
    def _rule_footprints(self) -> dict[Footprint, int]:
        """Each with the positions that bring it. An ending goes with the positions that it can follow."""
        found: dict[Footprint, list[int]] = {}
        for rule, positions in self._backbone.positions.items():
            for category, schema, target in (arc for arcs in rule.arcs for arc in arcs):
                for each in (schema, *rule.endings.get(target, ())):
                    found.setdefault(self._footprint_of(each), []).append(positions[category, target])
        return {footprint: mask_of(positions) for footprint, positions in found.items()}

    def _footprint_of(self, schema: Schema) -> Footprint:
        if id(schema) not in self._footprints:
            self._footprints[id(schema)] = schema, footprint_of(schema)
        return self._footprints[id(schema)][1]

    def _cost(self, fragment: object) -> int:
        return self._costs.get(fragment.name, 0) if isinstance(fragment, Mark) else 0
