"""The rules of a grammar as operations, with every result that they have had."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

from subg.chart.backbone import Backbone
from subg.chart.definition import Entry, Rule
from subg.chart.engine import Complete, Partial
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE
from subg.formalisms.lfg.definition import LexicalFunctional
from subg.formalisms.lfg.foresight import Place
from subg.formalisms.lfg.mentions import ANYTHING, mentions
from subg.formalisms.lfg.operations import Kind, Operation
from subg.formalisms.lfg.policy import Policy, Showing
from subg.formalisms.lfg.program import Program, compile_schema
from subg.formalisms.lfg.solver import Result, Solver, Step
from subg.formalisms.lfg.state import State
from subg.support.limits import Limits


class Table(dict[tuple[State | None, State | None], list[Result]]):
    """The results of one operation, by the states of the edges that it starts from. It fills itself."""

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, solver: Solver, operation: Operation) -> None:
        super().__init__()
        self.solver = solver
        self.operation = operation

    def __missing__(self, states: tuple[State | None, State | None]) -> list[Result]:
        results = self[states] = self.solver.solve(Step(self.operation, *states))
        return results


class Transition(NamedTuple):
    """An arc of a rule, ready to be taken."""

    position: int
    prepare: Table | None
    attach: Table
    target: Goal


class Goal:
    """A category, or a state of a rule. All its edges over a span, with one unary chain, are finished together."""

    def __init__(self, engine: Engine, place: Place | None) -> None:
        self.engine = engine
        self.place = place
        self.item: Complete | Partial | None = None
        self.category = place if isinstance(place, str) or place is None else place[0].category
        self.wants: dict[str, int] = {}
        """For each category that may come next, the backbone positions that would take it."""
        self._transitions: dict[str, list[Transition]] = {}
        if isinstance(place, str):
            self.item = Complete(place, None)
        elif place:
            rule, state = place
            for category, _, target in rule.arcs[state]:
                position = engine.backbone.positions[rule][category, target]
                self.wants[category] = self.wants.get(category, 0) | 1 << position
            self.item = Partial(self.wants, None)

    @cached_property
    def shows(self) -> int:
        return (
            self.engine.policy.foresight.at(self.place)
            if self.place and self.engine.hides
            else EVERY_ATTRIBUTE
        )

    @cached_property
    def endings(self) -> list[Table]:
        if not isinstance(self.place, tuple):
            return []
        rule, state = self.place
        return [self.engine.finishing(rule.category, schema) for schema in rule.endings.get(state, ())]

    def transitions(self, category: str) -> list[Transition]:
        if (found := self._transitions.get(category)) is None:
            assert isinstance(self.place, tuple)
            rule, state = self.place
            found = self._transitions[category] = [
                self.engine.transition(rule, *arc) for arc in rule.arcs[state] if arc.category == category
            ]
        return found


class Engine:
    def __init__(
        self, definition: LexicalFunctional, backbone: Backbone, policy: Policy, limits: Limits
    ) -> None:
        self.definition = definition
        self.backbone = backbone
        self.policy = policy
        self.hides = policy.showing is Showing.FORESEEN
        self.solver = Solver(policy, limits)
        self._goals: dict[Place | None, Goal] = {}
        self._tables: dict[Hashable, Table] = {}
        self._programs: dict[s.Schema, Program] = {}
        self._programs_by_id: dict[int, tuple[s.Schema, Program]] = {}
        self._halves: dict[int, tuple[Table | None, Program]] = {}
        self.accept = self.table(Operation(Kind.ACCEPT))
        self.starts: dict[str, list[Goal]] = {}
        """The rules that can begin with each category."""
        self.opening: dict[str, int] = {}
        """Their first positions that take it."""
        for rule in definition.rules:
            for category, positions in self.goal((rule, 0)).wants.items():
                self.opening[category] = self.opening.get(category, 0) | positions
                self.starts.setdefault(category, []).append(self.goal((rule, 0)))

    def goal(self, place: Place | None) -> Goal:
        """None is the place above the root."""
        return self._goals.get(place) or self._goals.setdefault(place, Goal(self, place))

    def table(self, operation: Operation) -> Table:
        key = (operation.kind, id(operation.program), *operation[2:])
        if (table := self._tables.get(key)) is None:
            table = self._tables[key] = Table(self.solver, operation)
        return table

    def word(self, entry: Entry[s.Schema], category: str, stem: str, position: int) -> Table:
        place = position if s.POSITION in self.policy.survey.attributes else None
        return self.finishing(category, entry.constraint, stem, place)

    def finishing(
        self, category: str, schema: s.Schema, stem: str | None = None, position: int | None = None
    ) -> Table:
        asked = category if s.category_attribute(category) in self.policy.survey.attributes else None
        return self.table(
            Operation(Kind.FINISH, self._program(schema), self.goal(category).shows, asked, stem, position)
        )

    def transition(self, rule: Rule[s.Schema], category: str, schema: s.Schema, target: int) -> Transition:
        whole = self._program(schema)
        if id(whole) not in self._halves:
            self._halves[id(whole)] = self._halved(schema) or (None, whole)
        (prepare, program), goal = self._halves[id(whole)], self.goal((rule, target))
        attach = self.table(Operation(Kind.DAUGHTER, program, goal.shows))
        return Transition(1 << self.backbone.positions[rule][category, target], prepare, attach, goal)

    def _halved(self, schema: s.Schema) -> tuple[Table, Program] | None:
        """A daughter that is no head shows its mother little, so many of its edges are alike to that."""
        lower, upper = list[s.Schema](), list[s.Schema]()
        for part in schema.parts if isinstance(schema, s.And) else (schema,):
            anchors = {each for each in s.parts_of(part) if isinstance(each, s.Anchor)}
            (lower if anchors == {s.DOWN} else upper).append(part)
        found, foresight = mentions(s.conjoin(upper)), self.policy.foresight
        if not self.hides or found.is_head or found.is_conjunct or ANYTHING in found.down:
            return None
        shows = foresight.mask(found.down)
        for function in found.functions:
            shows |= foresight.below(function)
        prepare = Operation(Kind.PREPARE, self._program(s.conjoin(lower)), shows & EVERY_ATTRIBUTE)
        return self.table(prepare), self._program(s.conjoin(upper))

    def _program(self, schema: s.Schema) -> Program:
        """Equal schemata get one program, so that rules share their results. Hashing a schema is slow."""
        if id(schema) not in self._programs_by_id:
            if schema not in self._programs:
                self._programs[schema] = compile_schema(schema)
            self._programs_by_id[id(schema)] = schema, self._programs[schema]
        return self._programs_by_id[id(schema)][1]
