"""Finishing whatever an edge is about to hide: its demands are judged, and its facts counted."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from subg.forest.fragments import Fact, Function
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, FORBIDDEN, FORM, SOMETHING, Cell, Varying, join
from subg.formalisms.lfg.checks import Checker, Group, Test
from subg.formalisms.lfg.equations import take_step
from subg.formalisms.lfg.pending import Join, Link, Lookup, Report, Walk, nodes_in
from subg.formalisms.lfg.propagation import is_shared, propagate
from subg.formalisms.lfg.view import View
from subg.formalisms.lfg.workspace import Node, Workspace


def close(workspace: Workspace, roots: Sequence[Node], spent: int = 0) -> View:
    """Settle everything that cannot be reached from the roots under the workspace's policy."""
    view = finish_walks(workspace, roots, spent)
    checker = Checker(workspace, view)
    waiting, workspace.pending = workspace.pending, []
    for item in waiting:
        _review(workspace, view, checker, item)

    templates = templates_in(workspace)
    for node in workspace.nodes():
        if node not in view.masks and node not in templates:
            _rule_out(workspace, node, lambda cell: cell.needed != ABSENT)
        for attribute, value in view.hidden_arcs(node) if node.arcs else ():
            if node not in templates and not (
                workspace.is_set(node) and workspace.policy.distributes(attribute)
            ):
                _require_governed(workspace, view, node, attribute, value)
                count_fact(workspace, view, attribute, value)
    view.seal()
    return view


def finish_walks(workspace: Workspace, roots: Sequence[Node], spent: int = 0) -> View:
    """Draw all consequences, and follow every uncertain path that nothing later can change."""
    while True:
        propagate(workspace)
        view = View(workspace, roots, spent)
        due = [
            (_is_stuck(workspace, item), index)
            for index, item in enumerate(workspace.pending)
            if isinstance(item, Walk) and item.node.find() not in view.masks
        ]
        if not due:
            return view
        # One walk may supply the structure that another is waiting for, so stuck ones go last.
        rest = take_step(workspace, workspace.pending.pop(min(due)[1]))
        workspace.pending += rest


def _is_stuck(workspace: Workspace, walk: Walk) -> bool:
    return walk.must_exist and workspace.definite(walk.node).value == ABSENT


def _review(workspace: Workspace, view: View, checker: Checker, item: Any) -> None:
    """Keep a waiting constraint, or what is left of it, if anything can still affect it."""
    match item:
        case Test() | Group():
            formula = checker.reduce(item)
            workspace.doomed |= formula is False
            if not isinstance(formula, bool) and formula not in workspace.pending:
                workspace.pending.append(formula)
        case Report(attribute, value):
            count_fact(workspace, view, attribute, value.find())
        case Walk() | Link() | Lookup() | Join() if all(node in view.masks for node in nodes_in(item)):
            workspace.pending.append(item)
        case Lookup() | Join():
            workspace.doomed = True


def templates_in(workspace: Workspace) -> set[Node]:
    """The nodes that only record what a set says of its members. The members answer for their demands."""
    found: set[Node] = set()
    stack = [
        value
        for node in workspace.nodes()
        if node.members or node.emptied
        for attribute, value in node.children()
        if workspace.policy.distributes(attribute)
    ]
    while stack:
        node = stack.pop()
        if node not in found and not is_shared(workspace, node):
            found.add(node)
            stack += [child for _, child in node.children()]
    return found


def _require_governed(workspace: Workspace, view: View, node: Node, attribute: str, value: Node) -> None:
    if attribute not in workspace.policy.governable or attribute in (node.governs or ()):
        return
    if value not in view.masks:
        _rule_out(workspace, value, lambda cell: cell.value != ABSENT)
    elif join(workspace.definite(value), FORBIDDEN):
        workspace.assign(value, FORBIDDEN)
    else:
        workspace.doomed = True


def _rule_out(workspace: Workspace, node: Node, is_bad: Callable[[Cell], bool]) -> None:
    """Rule out the cases in which a cell is bad. They stay alive in the edge, so that a reach is noticed."""
    cell = workspace.cell(node)
    if isinstance(cell, Cell):
        workspace.doomed |= is_bad(cell)
        return
    alive = workspace.alive[cell.variable]
    bad = frozenset(value for value in alive if is_bad(cell.cells[value]))
    workspace.doomed |= len(bad) == len(alive)
    if bad:
        workspace.no_goods.append(((cell.variable, bad),))


def count_fact(workspace: Workspace, view: View, attribute: str, value: Node) -> None:
    """Record the fragment of an arc that is going out of sight, or wait until its value is known."""
    if attribute.startswith(s.INTERNAL) or s.is_part_of_form(attribute):
        return
    cell = workspace.cell(value)
    if (
        value in view.masks
        and cell != FORBIDDEN
        and (isinstance(cell, Varying) or cell.value in (ABSENT, SOMETHING))
    ):
        workspace.pending.append(Report(attribute, value))
    elif isinstance(cell, Cell):
        if fragment := _fragment(attribute, cell):
            workspace.fragments.append((fragment, None))
    else:
        cases: dict[Hashable, set[int]] = {}
        for each in workspace.alive[cell.variable]:
            cases.setdefault(_fragment(attribute, cell.cells[each]), set()).add(each)
        workspace.fragments += [
            (each, (cell.variable, frozenset(values))) for each, values in cases.items() if each
        ]


def _fragment(attribute: str, cell: Cell) -> Fact | Function | None:
    if cell.is_atom:
        return Fact(attribute, cell.value)
    return None if cell.value in (ABSENT, FORM) else Function(attribute)
