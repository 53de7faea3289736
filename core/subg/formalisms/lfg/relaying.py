"""Steps that say nothing: a first daughter with `^=!` alone, and the end of a rule with no schema.

Such a step is not played. Its edge has the very state of the edge below, and it *relays* each demand down
and each answer up. So the mother deals with the edge below as if the step were not there.
"""

from __future__ import annotations

from subg.chart.engine import Move, Variation
from subg.forest.fragments import HEAD
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import Cell
from subg.formalisms.lfg.demands import Demand
from subg.formalisms.lfg.formulas import answer_to
from subg.formalisms.lfg.nodes import Node, Shown
from subg.formalisms.lfg.operations import Kind, Operation
from subg.formalisms.lfg.policy import Policy
from subg.formalisms.lfg.state import State
from subg.formalisms.lfg.verdict import Proviso
from subg.formalisms.lfg.workspace import Workspace

# A step that would hide more attributes than this is played, since that may make many edges one.
_MOST_LEFT_SHOWN = 3

_HEADS = (s.Equal(s.UP, s.DOWN),), (s.Equal(s.DOWN, s.UP),)


def relay_for(
    policy: Policy, operation: Operation, earlier: State | None, daughter: State | None
) -> Relay | None:
    """None if the step has to be played."""
    if operation.kind is Kind.DAUGHTER:
        below, says_nothing = daughter, not earlier and operation.program in _HEADS
    else:
        below, says_nothing = earlier, operation.kind is Kind.FINISH and not operation.program
    if not (below and says_nothing) or operation.category or policy.uses_tree or policy.is_plain:
        return None
    _, arcs, _, _, shown, *_ = below.content.records[below.content.roots[0]]
    for attribute, _ in arcs:
        shown |= policy.bits[attribute]
    surplus = shown & ~operation.shows & ~policy.foresight.always
    return Relay(int(not earlier), below) if surplus.bit_count() <= _MOST_LEFT_SHOWN else None


class Relay:
    """All that has passed through a step: the state of the edge below, and then each demand and its answer."""

    __slots__ = ("events", "side", "states")

    # As in a `Verdict`.
    is_doomed = False
    sealed = False, False

    def __init__(self, side: int, *events: State | Demand) -> None:
        self.side = side
        """0 at the end of a rule, and 1 for a first daughter."""
        self.events = events
        self.states = [each for each in events if isinstance(each, State)]

    def move(self) -> Move:
        """The open variables of the edge below are its own."""
        sizes = [size for state in self.states for size, _ in state.content.ports]
        variation = Variation(tuple(enumerate(sizes)), (), (), ()) if sizes else None
        return Move(None, 0, self._role(), variation=variation)

    def _role(self) -> str:
        if self.side:
            return HEAD
        content = self.states[0].content
        pred = dict(content.records[content.roots[0]][1]).get(s.PRED)
        cell = None if pred is None else content.records[pred][0]
        return s.PRED if isinstance(cell, Cell) and cell.unique else ""

    @property
    def places(self) -> tuple[int, ...]:
        return tuple(range(sum(len(state.content.questions) for state in self.states)))

    @property
    def proviso(self) -> Proviso | None:
        """The mother's answers go down as they are."""
        answers = tuple(map(answer_to, self.places))
        return Proviso(True, (), ((), answers) if self.side else (answers, ())) if answers else None

    def replay(self, workspace: Workspace) -> list[Node]:
        """Fill an empty workspace, and return its roots. The step has only slots, whose values the mother owns."""
        count = sum(each.new_slots for each in self.events if isinstance(each, Demand))
        for state in self.states:
            count += len(state.content.records) - len({number for _, number in state.content.known})
        for slot in range(count):
            workspace.slots.append(node := Node())
            node.shown = Shown(slot)
        workspace.everything += workspace.slots
        workspace.daughters[self.side].nodes += workspace.slots
        return [workspace.slots[number] for number in self.states[0].content.roots]
