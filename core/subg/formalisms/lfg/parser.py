"""What LFG offers the rest of subg."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from subg.chart.backbone import Backbone, Useful
from subg.chart.chart import Edge
from subg.chart.cycles import unary_cycles
from subg.chart.definition import Entry, Owner
from subg.chart.extraction import extract
from subg.chart.findings import Finding, Tracer
from subg.chart.interface import MOST_REMEMBERED, Input, Parsed, Parser
from subg.chart.lattice import Lattice, Span
from subg.chart.usage import Usage, place_of
from subg.forest.fragments import Mark
from subg.forest.graph import Graph
from subg.formalisms.lfg.attributes import Attributes
from subg.formalisms.lfg.chart import LfgChart
from subg.formalisms.lfg.definition import LexicalFunctional
from subg.formalisms.lfg.describing import Structures
from subg.formalisms.lfg.engine import Engine
from subg.formalisms.lfg.footprints import ANY_SCHEMATA, Footprint, footprint_of
from subg.formalisms.lfg.foresight import Foresight
from subg.formalisms.lfg.growing import Grower
from subg.formalisms.lfg.morphology import Transducers
from subg.formalisms.lfg.notation import spell
from subg.formalisms.lfg.policy import Policy, Showing
from subg.formalisms.lfg.schemata import ANY, And, Schema, always_draws
from subg.formalisms.lfg.workspace import Entangled, Mended
from subg.formalisms.lfg.xle.sections import statement_at
from subg.inference.packed import Packed
from subg.plugins import Plugins
from subg.support.errors import GrammarError
from subg.support.limits import Limits


class LfgParser(Parser):
    definition: LexicalFunctional

    def __init__(self, definition: LexicalFunctional, plugins: Plugins) -> None:
        morphology = definition.settings.morphology
        tokenizer, analyzer, multiwords = Transducers(plugins, definition.warnings).load(morphology)
        super().__init__(definition, analyzer, multiwords)
        cascades = morphology.tokenizers, *morphology.first_of, *morphology.all_of, *morphology.joiners
        self.tokenizer, self.transducers = tokenizer, [path for cascade in cascades for path, _ in cascade]
        self.settings = definition.settings
        self.showing = Showing.FORESEEN
        self.has_fragments = bool(self.settings.fragment_root)
        self.ungrammatical = definition.settings.optimality.ungrammatical
        self._cost = partial(_cost, costs) if (costs := definition.settings.optimality.costs()) else None

    @cached_property
    def engines(self) -> dict[tuple[Any, ...], Engine]:
        return {}

    @cached_property
    def _backbones(self) -> dict[frozenset[str], Backbone]:
        return {}

    @cached_property
    def _footprints(self) -> dict[int, tuple[Schema, Footprint]]:
        return {}

    def parse(self, input: Input) -> Parsed:
        if sum(engine.solver.size for engine in self.engines.values()) > MOST_REMEMBERED:
            self.engines.clear()
        passes = self.settings.optimality.passes
        packed: Packed = self.packed(Graph())
        for disabled in passes if input.wanted != "fragments" else ():
            if packed := self._attempt(input, input.root, disabled):
                return Parsed(packed)
        if self.settings.fragment_root and input.wanted != "whole":
            return Parsed(self._attempt(input, self.settings.fragment_root, passes[-1]), in_fragments=True)
        return Parsed(packed)

    def _attempt(self, input: Input, root: str, disabled: frozenset[str]) -> Packed:
        useful = self._backbone_without(disabled).useful(input.lattice, root)
        graph, solver = Graph(), None
        if useful:
            chart, top = self._chart_of(useful, root, disabled, input.limits)
            graph, solver = extract(top, input.lattice), Structures(chart.engine.solver)
        return self.packed(graph, solver=solver, cost=self._cost)

    def constituents(self, lattice: Lattice, limits: Limits) -> dict[Span, dict[str, int]]:
        useful = self.backbone.useful(lattice, None)
        return self._chart_of(useful, "", self.settings.optimality.passes[-1], limits)[0].constituents()

    def _chart_of(
        self, useful: dict[Span, Useful], root: str, disabled: frozenset[str], limits: Limits
    ) -> tuple[LfgChart, Edge]:
        footprint = self._footprint(useful)
        with suppress(Entangled):
            engine = self._engine(self.showing, footprint, disabled)
            if self.settings.survey.has_idle_searches and ANY not in footprint:
                with suppress(Mended):
                    chart = LfgChart(engine, limits, drops=True)
                    return chart, chart.parse(useful, root)
            chart = LfgChart(engine, limits)
            return chart, chart.parse(useful, root)
        chart = LfgChart(self._engine(Showing.EVERYTHING, footprint, disabled), limits)
        return chart, chart.parse(useful, root)

    def grower(self) -> Grower:
        return Grower(
            self._engine(Showing.ATTRIBUTES, ANY_SCHEMATA, self.settings.optimality.passes[0]), self.limits
        )

    def _backbone_without(self, marks: frozenset[str]) -> Backbone:
        if marks and marks not in self._backbones:
            self._backbones[marks] = Backbone(self.definition.rules, partial(always_draws, marks))
        return self._backbones[marks] if marks else self.backbone

    @cached_property
    def foresight(self) -> Foresight:
        return Foresight(self.definition.hidden, Attributes(self.settings))

    def _engine(self, showing: Showing, footprint: Footprint, disabled: frozenset[str]) -> Engine:
        policy = Policy(self.foresight, showing, footprint, disabled)
        if (key := (showing, policy.enclosed, policy.uses_tree, disabled)) not in self.engines:
            self.engines[key] = Engine(self.definition, self._backbone_without(disabled), policy, self.limits)
        return self.engines[key]

    def _footprint(self, useful: Mapping[Span, Useful]) -> Footprint:
        """That of the schemata which some tree of the sentence has."""
        positions = 0
        for each in useful.values():
            positions |= each.positions
        found = [footprint for footprint, mask in self.definition.footprints.items() if mask & positions]
        found += [
            self._footprint_of(leaf.entry.constraint) for each in useful.values() for leaf in each.leaves
        ]
        return frozenset().union(*set(found))

    def _footprint_of(self, schema: Schema) -> Footprint:
        if id(schema) not in self._footprints:
            self._footprints[id(schema)] = schema, footprint_of(schema)
        return self._footprints[id(schema)][1]

    # Explaining and checking

    def tracer(self, root: str) -> Tracer:
        from subg.formalisms.lfg.tracer import SchemaTracer

        return SchemaTracer(self.settings, self.limits).trace

    def roots(self) -> list[str]:
        return [self.definition.root, *filter(None, [self.settings.fragment_root])]

    def usage(self) -> Usage:
        from subg.formalisms.lfg.usage import usage_of

        return usage_of(self.definition)

    def findings(self) -> Iterator[Finding]:
        rules = self.definition.rules
        places = {rule.category: rule for rule in rules}
        for cycle in {frozenset(cycle): cycle for cycle in reversed(unary_cycles(rules))}.values():
            message = f"unary rules form the cycle {' -> '.join([*cycle, cycle[0]])}"
            place = place_of(places[cycle[0]], cycle[0])
            yield Finding("cycle", GrammarError(message, place, "no parse goes round it"))
        for name, place in self.definition.unused.items():
            yield Finding("unused", GrammarError(f"nothing calls {name}", place), is_note=True)

    def attributes(self) -> Iterable[str]:
        return self.settings.survey.attributes

    def spell(self, owner: Owner, word: str = "") -> str:
        """A rule is shown as it was written. An entry may be one of several, so it is shown as it was read."""
        if isinstance(owner, Entry):
            code = "XLE" if owner.analysed else "*"
            parts = owner.constraint.parts if isinstance(owner.constraint, And) else [owner.constraint]
            schemata = " ".join(map(spell, parts))
            return f"{word.replace(' ', '` ')} {owner.category} {code} {schemata}".rstrip() + "."
        return statement_at(*owner.origin) if owner.origin else owner.category


def _cost(costs: Mapping[str, int], fragment: object) -> int:
    return costs.get(fragment.name, 0) if isinstance(fragment, Mark) else 0
