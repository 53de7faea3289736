"""All the ways in which one operation can succeed on the states of its edges."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from subg.formalisms.lfg.closing import close
from subg.formalisms.lfg.state import State, load, save
from subg.formalisms.lfg.steps import Operation, perform, role
from subg.formalisms.lfg.visibility import Policy
from subg.formalisms.lfg.workspace import Chooser, Clash, Decision, Literal, Reach, Workspace
from subg.limits import Limits, check_time

T = TypeVar("T")
SPLITS = "the number of ways to satisfy one daughter or word"


class Outcome(NamedTuple):
    """Variables are numbered through the ports of the edges below, and then through the new ones."""

    operation: Operation | None
    """None where the root is accepted."""
    state: State
    role: str
    ports: tuple[int, ...]
    new_sizes: tuple[int, ...]
    no_goods: tuple[tuple[Literal, ...], ...]
    fragments: tuple[tuple[Hashable, Literal | None], ...]
    decisions: tuple[Decision, ...]
    """Those of the operation's own schemata, in order."""
    late_decisions: tuple[Decision, ...]
    """Those of uncertain paths that had to wait."""
    doomed: bool


def solve(
    policy: Policy, limits: Limits, operation: Operation | None, below: Sequence[State]
) -> list[Outcome | frozenset[str]]:
    """Each outcome is a distinct solution. A set names what the policy must open to find out."""

    def attempt(choose: Chooser) -> Outcome | frozenset[str]:
        workspace = new_workspace(policy, limits, choose)
        loaded = [load(workspace, state) for state in below]
        inherited = len(workspace.sizes)
        try:
            roots, scope = perform(workspace, operation, loaded, contexts=True) if operation else ([], None)
            own = len(workspace.decisions)
            found_role = role(scope) if scope else ""
            view = close(workspace, roots, operation.spent if operation else 0)
            workspace.require_all_seen()
        except Reach:
            return frozenset(workspace.reached)
        state, ports = save(workspace, view, roots)
        limits._check("structure", len(state.records), "a feature structure")
        return Outcome(
            operation,
            state,
            found_role,
            ports,
            tuple(workspace.sizes[inherited:]),
            tuple(dict.fromkeys(workspace.no_goods)),
            tuple(workspace.fragments),
            tuple(workspace.decisions[:own]),
            tuple(workspace.decisions[own:]),
            workspace.doomed,
        )

    return list(every_way(attempt, limits))


def new_workspace(policy: Policy, limits: Limits, choose: Chooser, scale: int = 4) -> Workspace:
    """`scale` is how many edges' worth of nodes it may hold."""
    return Workspace(
        policy, choose, lambda size: limits._check("structure", size // scale, "a feature structure")
    )


def every_way(attempt: Callable[[Chooser], T], limits: Limits) -> Iterator[T]:
    """Run the attempt again and again, until it has made every series of choices."""
    script: list[list[int]] = []  # For each choice so far: the option taken, and how many there are.
    made = runs = 0

    def choose(_: Hashable, options: Sequence[Hashable]) -> int:
        nonlocal made
        if made == len(script):
            script.append([0, len(options)])
            limits._check("structure", len(script), "an uncertain path")
        made += 1
        return script[made - 1][0]

    while True:
        made, runs = 0, runs + 1
        limits._check("splits", runs, SPLITS)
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
