"""The chart's engine for lexical-functional grammars."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from subg.chart.backbone import Backbone
from subg.chart.engine import Complete, Engine, Move, Partial
from subg.forest.graph import Derivation
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.enclosure import STAND_IN, Halves, halves_of, joined
from subg.formalisms.lfg.liveness import spent_attributes
from subg.formalisms.lfg.program import Program, compile_schema
from subg.formalisms.lfg.rebuild import Replay, rebuild
from subg.formalisms.lfg.solver import SPLITS, Outcome, solve
from subg.formalisms.lfg.state import State
from subg.formalisms.lfg.steps import Operation
from subg.formalisms.lfg.visibility import Policy
from subg.grammar.cycles import unary_cycles
from subg.grammar.definition import Entry, LexicalFunctional, Rule
from subg.grammar.structures import FeatureStructure
from subg.limits import Limits

_NO_CHAIN: frozenset[str] = frozenset()


class _Content(NamedTuple):
    state: int | None
    """A place in the engine's list of states."""
    chain: frozenset[str]
    """The categories of the unary chain that ends here, of those that could recur in one."""
    dots: tuple[tuple[Rule[s.Schema], int], ...] = ()


class _Arc(NamedTuple):
    """An arc of a rule, ready to be taken."""

    operation: Operation
    halves: Halves | None
    position: int
    dots: tuple[tuple[Rule[s.Schema], int], ...]


class LfgEngine(Engine):
    def __init__(
        self, definition: LexicalFunctional, backbone: Backbone, policy: Policy, limits: Limits
    ) -> None:
        super().__init__()
        self.backbone = backbone
        self.policy = policy
        self.limits = limits
        self._recurring = frozenset(
            category for cycle in unary_cycles(definition.rules) for category in cycle
        )
        self._spent = spent_attributes(definition.rules, policy)
        self._states: list[State] = []
        self._numbers: dict[State, int] = {}
        self._items: dict[tuple[str | None, _Content], Partial | Complete] = {}
        self._programs: dict[s.Schema, Program] = {}
        self._programs_by_id: dict[int, tuple[s.Schema, Program]] = {}
        self._halves: dict[int, Halves | None] = {}
        self._arcs: dict[tuple[Rule[s.Schema], int], dict[str, list[_Arc]]] = {}
        self._results: dict[Hashable, list[tuple[Move, int]]] = {}
        self._words: dict[Hashable, list[Move]] = {}
        self.start = self._partial(_Content(None, _NO_CHAIN, tuple((rule, 0) for rule in definition.rules)))

    def word(self, entry: Entry[s.Schema], category: str, stem: str, position: int) -> Sequence[Move]:
        place = position if s.POSITION in self.policy.survey.attributes else None
        if (key := (entry, stem, place)) not in self._words:
            operation = Operation(self._program(entry.constraint), category, stem, place)
            self._words[key] = self._completions(operation, (), _NO_CHAIN)
        return self._words[key]

    def extend(self, partial: Partial, daughter: Complete) -> Sequence[Move]:
        state, _, dots = partial.content
        below = (daughter.content.state,) if state is None else (state, daughter.content.state)
        chain = daughter.content.chain if state is None else _NO_CHAIN
        moves = []
        for dot in dots:
            for operation, halves, position, after in self._leaving(dot, daughter.category):
                found = (
                    self._solve_apart(operation, halves, below) if halves else self._solve(operation, below)
                )
                for move, result in found:
                    item = None if move.reach else self._partial(_Content(result, chain, after))
                    moves.append(Move(item, position, *move[2:]))
        return moves

    def _leaving(self, dot: tuple[Rule[s.Schema], int], category: str) -> list[_Arc]:
        if (known := self._arcs.setdefault(dot, {})).get(category) is None:
            rule, state = dot
            known[category] = [self._arc(rule, *arc) for arc in rule.arcs[state] if arc.category == category]
        return known[category]

    def _arc(self, rule: Rule[s.Schema], category: str, schema: s.Schema, target: int) -> _Arc:
        program = self._program(schema)
        if id(program) not in self._halves:
            self._halves[id(program)] = halves_of(schema, self.policy, self._program)
        if halves := self._halves[id(program)]:
            program = halves.mother + halves.daughter  # The order in which `joined` gives the decisions.
        operation = Operation(program, spent=self._spent.get((rule, target), 0))
        return _Arc(
            operation, halves, 1 << self.backbone.positions[rule][category, target], ((rule, target),)
        )

    def finish(self, partial: Partial) -> Sequence[Move]:
        state, chain, dots = partial.content
        moves = []
        for rule, dot in dots:
            for schema in rule.endings.get(dot, ()) if rule.category not in chain else ():
                moves += self._completions(Operation(self._program(schema), rule.category), (state,), chain)
        return moves

    def accept(self, root: Complete) -> Sequence[Move]:
        return [move for move, _ in self._solve(None, (root.content.state,))]

    def solve(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        steps = []
        for alternative in derivation.alternatives:
            move, variables = alternative.note
            choices = [
                option if variable is None else derivation.assignment[variables[variable]]
                for _, option, variable in move.source.decisions
            ]
            steps.append(Replay(move.source, len(alternative.children), choices))
        structures = rebuild(self.policy, self.limits, steps)
        return {place: structure for place, structure in enumerate(structures) if structure is not None}

    def _program(self, schema: s.Schema) -> Program:
        """Equal schemata get one program, so that rules share their results. Hashing a schema is slow."""
        if id(schema) not in self._programs_by_id:
            if schema not in self._programs:
                self._programs[schema] = compile_schema(schema)
            self._programs_by_id[id(schema)] = schema, self._programs[schema]
        return self._programs_by_id[id(schema)][1]

    def _completions(self, operation: Operation, below: tuple[int, ...], chain: frozenset[str]) -> list[Move]:
        category = operation.finishes
        assert category is not None
        chain |= self._recurring & {category}
        moves = []
        for move, result in self._solve(operation._replace(spent=self._spent.get(category, 0)), below):
            content = _Content(result, chain)
            item = self._items.setdefault((category, content), Complete(category, content))
            moves.append(move._replace(item=item))
        return moves

    def _partial(self, content: _Content) -> Partial:
        if (item := self._items.get((None, content))) is None:
            wants: dict[str, int] = {}
            for rule, dot in content.dots:
                for category, _, target in rule.arcs[dot]:
                    wants[category] = (
                        wants.get(category, 0) | 1 << self.backbone.positions[rule][category, target]
                    )
            item = self._items[None, content] = Partial(wants, content)
        assert isinstance(item, Partial)
        return item

    def _solve(self, operation: Operation | None, below: tuple[int, ...]) -> list[tuple[Move, int]]:
        """Each move, as yet without its item, with the state that it leads to."""
        key = (id(operation.program), *operation[1:], below) if operation else below
        if key not in self._results:
            results = solve(self.policy, self.limits, operation, [self._states[number] for number in below])
            self._results[key] = [self._move(result) for result in results]
            self.size += 1 + len(results)
        return self._results[key]

    def _solve_apart(
        self, operation: Operation, halves: Halves, below: tuple[int, ...]
    ) -> list[tuple[Move, int]]:
        lowers = [move for move, _ in self._solve(Operation(halves.daughter), below[-1:]) if not move.doomed]
        if not lowers:
            return []
        uppers = self._solve(Operation(halves.mother, spent=operation.spent), (*below[:-1], self._stand_in))
        self.limits._check("splits", len(uppers) * len(lowers), SPLITS)
        ports = [0, *(len(self._states[number].ports) for number in below)][-2:]
        return [
            (Move(None, reach=upper.reach or lower.reach), -1)
            if upper.reach or lower.reach
            else (_move_of(joined(operation, upper.source, lower.source, *ports)), number)
            for upper, number in uppers
            for lower in lowers
        ]

    @cached_property
    def _stand_in(self) -> int:
        return self._solve(Operation(self._program(STAND_IN), finishes=""), ())[0][1]

    def _move(self, result: Outcome | frozenset[str]) -> tuple[Move, int]:
        if isinstance(result, frozenset):
            return Move(None, reach=result), -1
        number = self._numbers.setdefault(result.state, len(self._states))
        if number == len(self._states):
            self._states.append(result.state)
        return _move_of(result._replace(state=self._states[number])), number


def _move_of(result: Outcome) -> Move:
    certain = tuple([fragment for fragment, literal in result.fragments if literal is None])
    has_context = result.ports or result.new_sizes or result.no_goods or len(certain) < len(result.fragments)
    return Move(None, 0, result.role, certain, result, result if has_context else None, result.doomed)
