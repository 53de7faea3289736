"""All the ways in which one step can go, given what its edges show.

A step is a deterministic function of its *history*: the options that it took, and what its daughters
answered. So few workspaces are kept. To go on from a result, its history is played again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from subg.chart.engine import Move, Variation
from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import searches
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE, MEMBERS
from subg.formalisms.lfg.cells import EMPTY
from subg.formalisms.lfg.copying import copied
from subg.formalisms.lfg.demands import Demand, fetch, returned
from subg.formalisms.lfg.distribution import Handout, hand_out
from subg.formalisms.lfg.idle import drop_idle_searches
from subg.formalisms.lfg.nodes import Node, Shown
from subg.formalisms.lfg.operations import Kind, Operation, perform, role
from subg.formalisms.lfg.pending import Slot, nodes_in, substitute
from subg.formalisms.lfg.policy import Policy
from subg.formalisms.lfg.relaying import Relay, relay_for
from subg.formalisms.lfg.settling import settle
from subg.formalisms.lfg.showing import Handover
from subg.formalisms.lfg.state import Content, Record, State, load
from subg.formalisms.lfg.variables import Clash
from subg.formalisms.lfg.verdict import Proviso, Verdict
from subg.formalisms.lfg.watching import Watch
from subg.formalisms.lfg.workspace import Entangled, Workspace
from subg.support.limits import Limits, check_time, enforce

T = TypeVar("T")

# A search that goes to and fro between a step and its daughters more often than this is in a cycle.
_MOST_ORDERS = 48
# The plain method keeps the whole f-structure of a phrase.
_SCALE, _PLAIN_SCALE = 4, 40


class Step(NamedTuple):
    operation: Operation
    earlier: State | None
    daughter: State | None
    history: tuple[int | State, ...] = ()
    demand: tuple[Outcome, Demand] | None = None
    """If the step has already had an outcome: that, and what the mother then demanded."""
    relay: Relay | None = None
    """In place of the history, if the step is not played."""


class Suspended:
    """A step that cannot go on until a daughter has met a demand."""

    __slots__ = ("demand", "next", "side", "step")

    def __init__(self, step: Step, side: int, demand: Demand) -> None:
        self.step = step
        self.side = side
        self.demand = demand
        self.next: dict[State | Demand, list[Result]] = {}


class Outcome:
    """A step that is complete, unless its mother demands more."""

    __slots__ = (
        "hidden",
        "is_doomed",
        "is_untrue",
        "kept",
        "move",
        "next",
        "places",
        "proviso",
        "sealed",
        "state",
        "step",
    )

    def __init__(self, step: Step, state: State, move: Move, verdict: Verdict | Relay) -> None:
        self.step = step
        self.state = state
        self.is_doomed = verdict.is_doomed
        self.is_untrue = step.operation.kind is Kind.DROP
        self.sealed = verdict.sealed
        self.proviso: Proviso | None = verdict.proviso
        self.places = verdict.places
        """Where the answer to each question of the proviso stands."""
        self.move = move._replace(source=self)
        self.kept: tuple[Workspace, list[Node]] | None = None
        """Its workspace and roots, once something has been demanded of it."""
        self.hidden: Any = None
        """What `reading` keeps of it, once a parse has been read."""
        self.next: dict[State | Demand, list[Result]] = {}


Result = Suspended | Outcome


class _Unanswered(Exception):
    pass


class _Tape:
    """Plays a history, and then takes new options as it is told."""

    def __init__(self, history: tuple[Any, ...], choose: Callable[[int], int]) -> None:
        self.events = list(history)
        self.played = 0
        self.orders = 0
        self._choose = choose

    def next(self) -> Any:
        self.played += 1
        return self.events[self.played - 1]

    @property
    def is_over(self) -> bool:
        return self.played == len(self.events)

    def choose(self, count: int) -> int:
        if self.is_over:
            self.events.append(self._choose(count))
        option: int = self.next()
        return option

    def reply(self, side: int, demand: Demand) -> Any:
        self.orders += isinstance(demand.order, searches.Onward | Handout)
        if self.orders > _MOST_ORDERS:
            raise Entangled
        if self.is_over:
            raise _Unanswered(side, demand)
        return self.next()


class Played(NamedTuple):
    roots: list[Node]
    role: str
    verdict: Verdict
    handover: Handover


class Solver:
    def __init__(self, policy: Policy, limits: Limits) -> None:
        self.policy = policy
        self.limits = limits
        self.size = 0
        """How many results it has given."""
        self._states: dict[Content, State] = {}
        self._records: dict[Record, Record] = {}

    def solve(self, step: Step) -> list[Result]:
        """Each result stands for different solutions."""

        def attempt(choose: Callable[[int], int]) -> Result:
            tape = _Tape(step.history, choose)
            try:
                played = self._play(step, tape)
            except _Unanswered as stop:
                return Suspended(_with_history(step, tape), *stop.args)
            state = self._state(played.handover.content)
            return Outcome(_with_history(step, tape), state, _move(step, played), played.verdict)

        if relay := step.relay or relay_for(self.policy, step.operation, step.earlier, step.daughter):
            results = [_relayed(step, relay)]
        else:
            results = list(every_way(attempt, self.limits))
        self.size += 1 + len(results)
        return results

    def _state(self, content: Content) -> State:
        """States share their equal records, which leaves far fewer objects for the collector to scan."""
        if (state := self._states.get(content)) is None:
            records = tuple(map(self._records.setdefault, content.records, content.records))
            state = State(content._replace(records=records))
            self._states[state.content] = state
        return state

    def after(self, result: Result, event: State | Demand) -> list[Result]:
        """How a suspended step goes on from an answer, or an outcome from a demand."""
        if (results := result.next.get(event)) is None:
            if relay := result.step.relay:
                step = result.step._replace(relay=Relay(relay.side, *relay.events, event))
            elif isinstance(result, Outcome) and isinstance(event, Demand):
                if result.kept is None:
                    result.kept = self.replay(result)
                    self.size += len(result.kept[0].everything)
                step = result.step._replace(history=(), demand=(result, event))
            else:
                assert isinstance(event, State)
                step = result.step._replace(history=(*result.step.history, event))
            results = result.next[event] = self.solve(step)
        return results

    def replay(self, outcome: Outcome) -> tuple[Workspace, list[Node]]:
        """A fresh workspace with what the step hides, and its roots."""
        tape = _Tape(outcome.step.history, lambda _: 0)
        if relay := outcome.step.relay:
            workspace = Workspace(self.policy, self.limits, tape, _SCALE)
            return workspace, relay.replay(workspace)
        played = self._play(outcome.step, tape)
        played.handover.complete()
        return played.handover.workspace, played.roots

    def _play(self, step: Step, tape: _Tape) -> Played:
        operation, is_plain = step.operation, self.policy.is_plain
        most_left = math.inf
        if step.demand:
            outcome, demand = step.demand
            assert outcome.kept
            workspace, roots = copied(*outcome.kept, tape)
            found_role = outcome.move.role
            _receive(workspace, demand)
        else:
            workspace = Workspace(self.policy, self.limits, tape, _PLAIN_SCALE if is_plain else _SCALE)
            earlier = load(workspace, 0, step.earlier) if step.earlier else []
            daughter = load(workspace, 1, step.daughter) if step.daughter else []
            roots, scope = perform(workspace, operation, earlier, daughter)
            found_role = role(scope)
            if operation.kind is Kind.DROP:
                drop_idle_searches(workspace, roots)
            if step.earlier and operation.kind in (Kind.RESUME, Kind.DROP):
                most_left = step.earlier.unfinished
        settled = settle(workspace, roots, operation.shows, most_left)
        verdict = Verdict(settled)
        handover = Handover(verdict, roots, settled.unfinished)
        workspace.ports += handover.variables
        if not is_plain:
            enforce(self.limits, "structure", len(handover.records), "a feature structure")
        return Played(roots, found_role, verdict, handover)


def _with_history(step: Step, tape: _Tape) -> Step:
    return step._replace(history=tuple(tape.events)) if tape.events else step


def _relayed(step: Step, relay: Relay) -> Result:
    step, latest = step._replace(relay=relay), relay.events[-1]
    if isinstance(latest, Demand):
        return Suspended(step, relay.side, latest)
    return Outcome(step, latest, relay.move(), relay)


def _receive(workspace: Workspace, demand: Demand) -> None:
    slots = workspace.slots
    for _ in range(demand.new_slots):
        slots.append(node := workspace.node(EMPTY, n.SHARED))
        node.shown = Shown(len(slots) - 1, flags=n.SHARED)
    fetch(workspace, [(slots[slot], attributes, parents) for slot, attributes, parents in demand.requests])
    for slot, attributes, parents in demand.requests:
        _release(workspace, slots[slot].find(), attributes)
        for attribute, holder in workspace.parents().get(slots[slot].find(), ()) if parents else ():
            if (bit := workspace.bits[attribute]) & parents:
                _release(workspace, holder, bit, only=slots[slot].find())
    match order := substitute(demand.order, Slot, lambda slot: slots[slot.number]):
        case searches.Onward():
            searches.resume(workspace, order)
        case Handout():
            hand_out(workspace, order._replace(content=returned(workspace, order.content)))
        case Watch(tests):
            workspace.watched += tests
            for test in tests:
                # The mother sends a second node only if it is shared, and it may have to go further down.
                for start, legs in test.references if len(set(nodes_in(test))) > 1 else ():
                    if isinstance(start, Node) and not legs:
                        workspace.share(start)


def _release(workspace: Workspace, node: Node, attributes: int, only: Node | None = None) -> None:
    """Let the mother have these attributes. Of the members, it gets all, or `only` one."""
    workspace.requested.append((node, attributes & EVERY_ATTRIBUTE))
    if node.shown:
        node.shown.hidden &= ~(attributes & EVERY_ATTRIBUTE if only else attributes)
    if attributes & MEMBERS:
        node.members = tuple(
            each._replace(hidden=False) if only in (None, each.node.find()) else each for each in node.members
        )


def _move(step: Step, played: Played) -> Move:
    verdict, workspace = played.verdict, played.handover.workspace
    certain = tuple([fragment for fragment, literal in verdict.fragments if literal is None])
    is_silent = step.operation.kind in (Kind.PREPARE, Kind.RESUME, Kind.DROP)
    sizes = workspace.variables.sizes
    if not sizes:
        return Move(None, 0, played.role, certain, is_silent=is_silent)
    order = workspace.numbered_variables()
    own = order[sum(len(each.variables) for each in workspace.daughters) :]
    numbers = {variable: number for number, variable in enumerate(order)}
    variation = Variation(
        tuple([(numbers[each], sizes[each]) for each in workspace.ports]),
        tuple([sizes[each] for each in own]),
        tuple(
            dict.fromkeys(tuple([(numbers[v], values) for v, values in each]) for each in verdict.no_goods)
        ),
        tuple([(fragment, (numbers[when[0]], when[1])) for fragment, when in verdict.fragments if when]),
    )
    return Move(None, 0, played.role, certain, variation=variation, is_silent=is_silent)


def every_way(attempt: Callable[[Callable[[int], int]], T], limits: Limits) -> Iterator[T]:
    """Run the attempt again and again, until it has made every series of choices."""
    script: list[list[int]] = []  # For each choice so far: the option taken, and how many there are.
    made = runs = 0

    def choose(count: int) -> int:
        nonlocal made
        if made == len(script):
            script.append([0, count])
            enforce(limits, "structure", len(script), "an uncertain path")
        made += 1
        return script[made - 1][0]

    while True:
        made, runs = 0, runs + 1
        enforce(limits, "splits", runs, "the number of ways to satisfy one daughter or word")
        check_time()
        try:
            result = attempt(choose)
        except Clash:
            pass
        else:
            yield result
        while script and script[-1][0] + 1 == script[-1][1]:
            script.pop()
        if not script:
            return
        script[-1][0] += 1
