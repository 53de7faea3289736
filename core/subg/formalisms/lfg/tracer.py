"""Solving the schemata of one tree, and noting what fails instead of stopping.

Structure is built first. Values then go in one at a time, so that each can be held against those before it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from subg.chart.findings import Fault, Picks, Trace, Witness
from subg.chart.skeletons import Step
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import Attributes
from subg.formalisms.lfg.cells import ABSENT, FORM, Cell, join
from subg.formalisms.lfg.checks import Checker
from subg.formalisms.lfg.distribution import template_nodes
from subg.formalisms.lfg.equations import Scope
from subg.formalisms.lfg.footprints import ANY_SCHEMATA
from subg.formalisms.lfg.foresight import Foresight
from subg.formalisms.lfg.formulas import bind
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.notation import spell, spell_attribute
from subg.formalisms.lfg.operations import Kind, Operation, perform
from subg.formalisms.lfg.pending import Search
from subg.formalisms.lfg.policy import Policy, Showing
from subg.formalisms.lfg.program import compile_schema
from subg.formalisms.lfg.settings import Settings
from subg.formalisms.lfg.settling import settle
from subg.formalisms.lfg.solver import every_way
from subg.formalisms.lfg.variables import Clash
from subg.formalisms.lfg.verdict import Verdict
from subg.formalisms.lfg.workspace import Workspace
from subg.support.limits import Limits

_MOST_WAYS = 8


class SchemaTracer:
    def __init__(self, settings: Settings, limits: Limits) -> None:
        # Coherence must not be enforced early, or its faults would look like clashes.
        lenient = replace(settings, survey=replace(settings.survey, governs_elsewhere=True))
        self.policy = Policy(
            Foresight({}, Attributes(lenient)), Showing.EVERYTHING, ANY_SCHEMATA, frozenset()
        )
        self.disabled = settings.optimality.passes[-1]
        self.limits = limits

    def trace(self, steps: Sequence[Step], picks: Picks) -> tuple[Trace, Picks]:
        sizes: Picks = {}
        chosen = [
            list(_flatten(step.constraint, (number,), picks, sizes)) for number, step in enumerate(steps)
        ]
        runs: list[_Run] = []

        def attempt(choose: Callable[[int], int]) -> Trace:
            runs.append(_Run(self, steps, chosen, choose))
            return runs[-1].solve()

        traces = list(islice(every_way(attempt, self.limits), _MOST_WAYS))
        fault = Fault("this cannot hold together with the rest", runs[-1].culprits, gravity=4)
        return min(traces, key=lambda trace: trace.gravity, default=Trace([fault], lambda _: [])), sizes


def _flatten(schema: s.Schema, place: tuple[int, ...], picks: Picks, sizes: Picks) -> Iterator[s.Schema]:
    if isinstance(schema, s.And):
        for index, part in enumerate(schema.parts):
            yield from _flatten(part, (*place, index), picks, sizes)
    elif isinstance(schema, s.Or) and schema.parts:
        sizes[place], index = len(schema.parts), picks.get(place, 0)
        yield from _flatten(schema.parts[index], (*place, index), picks, sizes)
    else:
        yield schema


def _witness(schema: s.Schema) -> Witness:
    return Witness(spell(schema), schema.where() if isinstance(schema, s.Written) and schema.where else ())


def _on_distribution(attribute: str | None) -> list[Witness]:
    lines = (
        f"{attribute} was distributed: what is said of a coordination holds of each conjunct.",
        f"To keep it on the coordination, declare NONDISTRIBUTIVES {attribute}.",
    )
    return [Witness(line, ()) for line in lines] if attribute else []


def _stage(schema: s.Schema) -> int:
    match schema:
        case s.Equal(s.Path(s.Anchor()), s.Form()):
            return 1
        case s.Equal(s.Path(s.Anchor()), s.Symbol()):
            return 2
    return 3 if isinstance(schema, s.Check | s.OtMark) else 0


class _Run:
    def __init__(
        self,
        tracer: SchemaTracer,
        steps: Sequence[Step],
        chosen: list[list[s.Schema]],
        choose: Callable[[int], int],
    ) -> None:
        self.tracer = tracer
        self.choose = choose
        self.workspace = Workspace(tracer.policy, tracer.limits, self, scale=4 * len(steps))
        self.workspace.has_all_schemata = False
        self.faults: list[Fault] = []
        self.culprits: list[Witness] = []
        self.asserted: list[tuple[list[Node], str, s.Schema]] = []
        self.distributed: dict[Witness, str] = {}
        """The schemata that reached the members of a set, each with the attribute that took it there."""
        self.items: list[tuple[Scope, s.Schema]] = []
        stack: list[list[Node]] = []
        for step, schemata in zip(steps, chosen, strict=True):
            below = [stack.pop() for _ in range(step.arity)][::-1]
            daughter = [] if step.finishes else below.pop()
            kind = Kind.FINISH if step.finishes else Kind.DAUGHTER
            operation = Operation(kind, category=step.finishes, stem=step.stem, position=step.position)
            roots, scope = perform(self.workspace, operation, below[0] if below else [], daughter)
            stack.append(roots)
            self.items += [(scope, schema) for schema in schemata]
        self.root = stack[0][0]

    def reply(self, side: int, demand: Any) -> Any:
        raise AssertionError("the whole tree is in one workspace, so nothing is hidden")

    def solve(self) -> Trace:
        workspace = self.workspace
        for stage in range(3):
            for scope, schema in self.items:
                if _stage(schema) == stage:
                    self._apply(scope, schema, stage)
            if stage == 0:
                self.culprits = [
                    _witness(each) for _, each in self.items if _stage(each) == 0 and _is_uncertain(each)
                ]
            settle(workspace)
        if any(isinstance(item, Search) for item in workspace.pending):
            paths = [_witness(each) for _, each in self.items if _stage(each) == 0 and _is_uncertain(each)]
            self.faults.append(Fault("a path finds nothing to settle on", paths, gravity=3))
        checker = Checker(workspace, ())
        for scope, schema in self.items:
            if isinstance(schema, s.OtMark) and schema.name in self.tracer.disabled:
                self.faults.append(Fault(f"the mark {schema.name} is NOGOOD", []))
            elif isinstance(schema, s.Check) and checker.judge(bind(schema, True, scope.resolve)) is not True:
                self.faults.append(self._failed_check(scope, schema))
        self.faults += [*self._incomplete(), *self._incoherent()]
        if not self.faults and not self._is_wellformed():
            self.faults.append(
                Fault("a semantic function has no PRED, or a computed value is never known", [])
            )
        return Trace(self.faults, lambda path: self._sources(self._ends(self.root, path)))

    def _is_wellformed(self) -> bool:
        try:
            return not Verdict(settle(self.workspace)).is_doomed
        except Clash:
            return False

    def _templates(self) -> set[Node]:
        workspace = self.workspace
        return {
            each for node in workspace.nodes() if node.members for each in template_nodes(workspace, node)
        }

    def _apply(self, scope: Scope, schema: s.Schema, stage: int) -> None:
        self.culprits = [_witness(schema)]
        if not stage:
            scope.run(compile_schema(schema))
            return
        assert isinstance(schema, s.Equal) and isinstance(schema.left, s.Path)
        value, holder, path = schema.right, scope.resolve(schema.left.base), schema.left.attributes
        cell = (
            Cell(value.name, value.instantiated) if isinstance(value, s.Symbol) else Cell(FORM, unique=True)
        )
        text = spell(value).replace("%stem", self.workspace.atom(scope.resolve(s.STEM)) or "")
        if attribute := self._distributed(holder, path):
            self.distributed[_witness(schema)] = attribute
        taken = [node for node in self._ends(holder, path) if not join(self.workspace.definite(node), cell)]
        if taken and (earlier := self._sources(taken)):
            other, witness = next((each for each in earlier if each[0] == text), earlier[0])
            kind = "an instantiated symbol" if isinstance(value, s.Symbol) else "a semantic form"
            message = (
                f"is given {text} twice, and two uses of {kind} never unify"
                if other == text
                else f"cannot be both {other} and {text}"
            )
            notes = _on_distribution(attribute or self.distributed.get(witness))
            self.faults.append(
                Fault(f"{spell_attribute(path[-1])} {message}", [witness, _witness(schema), *notes])
            )
            return
        scope.run(compile_schema(schema))
        if holder.members:
            settle(self.workspace)
        self.asserted.append((self._ends(holder, path), text, schema))

    def _ends(self, node: Node, path: Sequence[str]) -> list[Node]:
        """The values at the end of a path, in each conjunct if it leads through a set."""
        nodes = [node.find()]
        for attribute in path:
            for each in nodes:
                if self.workspace.bits.distributes(attribute):
                    nodes += [member for member in self.workspace.members(each) if member not in nodes]
            nodes = [each.arcs[attribute].find() for each in nodes if attribute in each.arcs]
        return nodes

    def _distributed(self, node: Node, path: Sequence[str]) -> str | None:
        """The first attribute of the path that a set hands to its members. A function is meant to be shared."""
        bits = self.workspace.bits
        for at, attribute in enumerate(path):
            is_feature = bits.distributes(attribute) and not bits[attribute] & bits.governable
            if is_feature and any(map(self.workspace.members, self._ends(node, path[:at]))):
                return attribute
        return None

    def _sources(self, nodes: Sequence[Node]) -> list[tuple[str, Witness]]:
        wanted = {node.find() for node in nodes}
        return [
            (text, _witness(schema))
            for ends, text, schema in self.asserted
            if any(each.find() in wanted for each in ends)
        ]

    def _failed_check(self, scope: Scope, check: s.Check) -> Fault:
        paths = [
            each for each in s.parts_of(check) if isinstance(each, s.Path) and isinstance(each.base, s.Anchor)
        ]
        found = [
            pair
            for path in paths
            for pair in self._sources(self._ends(scope.resolve(path.base), path.attributes))
        ]
        state, notes = "", []
        if len(paths) == 1 and not paths[0].attributes[-1].startswith(s.INTERNAL):
            exists = any(
                self.workspace.definite(each).value
                for each in self._ends(scope.resolve(paths[0].base), paths[0].attributes)
            )
            value = f"is {found[0][0]}" if found else "is present" if exists else "has no value"
            state = f": {paths[0].attributes[-1]} {value}"
            notes = _on_distribution(self._distributed(scope.resolve(paths[0].base), paths[0].attributes))
        return Fault(
            f"the constraint {spell(check)} fails{state}",
            [_witness(check), *(each for _, each in found[:2]), *notes],
        )

    def _incomplete(self) -> Iterator[Fault]:
        applied = {id(schema) for _, _, schema in self.asserted}
        skipped = self._templates()
        for scope, schema in self.items:
            if (
                id(schema) not in applied
                or not isinstance(schema, s.Equal)
                or not isinstance(form := schema.right, s.Form)
            ):
                continue
            for argument in (
                each for each in (*form.thematic, *form.nonthematic) if isinstance(each, s.Path)
            ):
                for path in [
                    argument.attributes,
                    *([(*argument.attributes, s.PRED)] * (argument in form.thematic)),
                ]:
                    ends = [
                        each for each in self._ends(scope.resolve(argument.base), path) if each not in skipped
                    ]
                    if any(self.workspace.definite(each).value == ABSENT for each in ends):
                        lack = "is missing" if path == argument.attributes else "has no PRED"
                        yield Fault(
                            f"the {' '.join(argument.attributes)} of {spell(form.name)} {lack}",
                            [_witness(schema)],
                        )
                        break

    def _incoherent(self) -> Iterator[Fault]:
        skipped = self._templates()
        for node in self.workspace.nodes():
            for attribute, value in node.children() if node not in skipped and not node.members else ():
                is_spare = self.workspace.bits[attribute] & self.workspace.bits.governable & ~node.governs
                if is_spare and self.workspace.definite(value).value != ABSENT:
                    preds = self._sources(self._ends(node, [s.PRED]))
                    message = (
                        f"{attribute} is not governed by {preds[0][0]}"
                        if preds
                        else f"no PRED governs {attribute}"
                    )
                    yield Fault(
                        message, [*self._mentions(value, attribute)[:1], *(each for _, each in preds[:1])]
                    )

    def _mentions(self, value: Node, attribute: str) -> list[Witness]:
        """The defining schemata whose paths go through this value."""
        return [
            _witness(schema)
            for scope, schema in self.items
            for path in (s.parts_of(schema) if _stage(schema) in (0, 2) else ())
            if isinstance(path, s.Path) and isinstance(path.base, s.Anchor) and attribute in path.attributes
            if value
            in self._ends(scope.resolve(path.base), path.attributes[: path.attributes.index(attribute) + 1])
        ]


def _is_uncertain(schema: s.Schema) -> bool:
    return any(isinstance(part, s.Uncertain) for part in s.parts_of(schema))
