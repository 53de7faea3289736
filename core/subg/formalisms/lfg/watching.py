"""How a constraint learns about what a daughter hides.

That is fetched; or, if there could be much of it, the daughter is told to *watch* the test, and gives its
latest verdict with every answer.
"""

from __future__ import annotations

from typing import NamedTuple, cast

from subg.formalisms.lfg.demands import fetch, in_slots, send
from subg.formalisms.lfg.formulas import (
    SAME,
    Answer,
    Formula,
    Stage,
    Test,
    evaluated,
)
from subg.formalisms.lfg.nodes import Node, Stub
from subg.formalisms.lfg.pending import Slot, nodes_in, substitute
from subg.formalisms.lfg.workspace import Workspace


class Watch(NamedTuple):
    """An order to keep the mother told of the truth of these tests."""

    tests: tuple[Test, ...]


class Changed(Exception):
    """A daughter has answered a demand, so the view is out of date."""


def fetch_or_restart(workspace: Workspace, node: Node, attributes: int, parents: int = 0) -> None:
    if fetch(workspace, [(node, attributes, parents)]):
        raise Changed


def can_be_watched(workspace: Workspace, test: Test, node: Node) -> bool:
    """Whether it is about what lies beyond this node alone, and at most compares that with another."""
    if all(each is node for each in nodes_in(test)):
        return True
    ends = [start for start, legs in test.references if not legs]
    if test.relation != SAME or len(test.references) != 2 or not ends or not isinstance(ends[0], Node):
        return False
    # Sending a node down shares it, which must make no difference.
    return workspace.is_shared(ends[0]) and all(each in (node, ends[0]) for each in nodes_in(test))


def is_unbounded(test: Test) -> bool:
    legs = (leg for reference in test.references for leg in reference.legs)
    return any(isinstance(leg, Stage) and leg.route.loops for leg in legs)


class Watcher:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._unwatched: dict[tuple[int, Test], None] = {}

    def verdict(self, test: Test, node: Node, stub: Stub, scope: str) -> Formula:
        """The daughter's verdict, in terms of the tests that it has asked about in turn."""
        asked = substitute(
            test._replace(scope=scope), Node, lambda each: Slot(stub.slot) if each is node else each
        )
        daughter = self.workspace.daughters[stub.side]
        if (known := in_slots(self.workspace, stub.side, asked)) not in daughter.watching:
            self._unwatched[stub.side, asked] = None
            return Answer(-1)
        verdict = daughter.verdicts[daughter.watching.index(known)]
        return evaluated(verdict, lambda answer: daughter.questions[cast(Answer, answer).number])

    def ask_daughters(self) -> None:
        """The verdicts so far are right only if this raises no `Changed`. All tests go in one order."""
        if self._unwatched:
            side = next(iter(self._unwatched))[0]
            tests = tuple([test for asked, test in self._unwatched if asked == side])
            self.workspace.daughters[side].watching += send(self.workspace, side, Watch(tests)).tests
            raise Changed
