"""Subsumption and restriction, which keep one value in step with another for as long as either can change.

Subsumption copies each arc once. The mother may own the copy by the time of the next demand. A second copy
would then have to be unified with the first, which takes another demand, and so on without end.
"""

from __future__ import annotations

from collections.abc import Container, Sequence

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, Cell
from subg.formalisms.lfg.demands import fetch
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Link, current
from subg.formalisms.lfg.workspace import Workspace


def follow_links(workspace: Workspace, links: Sequence[Link], still_open: Container[Node]) -> None:
    """For links that no longer wait. Following one twice does no harm."""
    wanted = [(link.first, -1, 0) for link in links if link.excluded is None]
    for link in links:
        if link.excluded is not None:
            shared = _shared_attributes(workspace, link)
            wanted += [(link.first, shared, 0), (link.second, shared, 0)]
    if fetch(workspace, wanted):
        return
    known = {(each.first.find(), each.second.find()) for each in workspace.pending if type(each) is Link}
    workspace.copied_arcs = set(map(current, workspace.copied_arcs))
    agenda = list(links)
    for link in agenda:
        if link.excluded is not None:
            restrict(workspace, link, still_open)
            continue
        for pair in _copy(workspace, link.first.find(), link.second.find(), still_open):
            if pair not in known:
                known.add(pair)
                workspace.pending.append(below := Link(*pair, None))
                workspace.changes += 1
                if pair[0] not in still_open and not pair[0].stubs:
                    agenda.append(below)


def _copy(
    workspace: Workspace, general: Node, specific: Node, still_open: Container[Node]
) -> list[tuple[Node, Node]]:
    """Copy one value, and return the new pairs of values below it."""
    if general is specific or (cell := workspace.definite(general)).value == ABSENT:
        return []
    if cell.unique:
        workspace.equate(general, specific)
        return []
    workspace.assign(specific, Cell(cell.value))
    workspace.govern(specific, general.governs)
    for member in workspace.members(general):
        if _is_first_copy(workspace, specific, s.MEMBER, member):
            workspace.add_member(specific, member)
    pairs = []
    for attribute, child in general.children():
        is_wanted = not attribute.startswith(s.INTERNAL) and (
            child in still_open or _may_exist(workspace, child)
        )
        if is_wanted and _is_first_copy(workspace, specific, attribute, child):
            twin = workspace.child(specific, attribute)
            twin.flags |= n.OCCUPIED  # Its link may fill it later, so its arc must not be dropped as blank.
            pairs.append((child, twin))
    return pairs


def _is_first_copy(workspace: Workspace, specific: Node, attribute: str, value: Node) -> bool:
    """Later changes to the value reach the copy through a link of their own, and no link is ever dropped."""
    is_first = (specific, attribute, value) not in workspace.copied_arcs
    workspace.copied_arcs.add((specific, attribute, value))
    return is_first


def _may_exist(workspace: Workspace, node: Node) -> bool:
    cell = workspace.cell(node)
    return any(
        each.value != ABSENT
        for each in ([cell] if isinstance(cell, Cell) else workspace.variables.cases(cell))
    )


def _shared_attributes(workspace: Workspace, link: Link) -> int:
    mask = workspace.bits[s.MEMBER]
    for attribute in link.excluded or ():
        mask |= workspace.bits[attribute]
    return ~mask


def restrict(workspace: Workspace, link: Link, still_open: Container[Node] | None = None) -> None:
    """Share the values that exist. Once the link is out of sight, share those that still may, too."""
    shared = _shared_attributes(workspace, link)
    for one, other in ((link.first, link.second), (link.second, link.first)):
        workspace.govern(other, one.find().governs & shared)
        for attribute, value in one.find().children():
            if not workspace.bits[attribute] & shared or attribute.startswith(s.INTERNAL):
                continue
            is_open = still_open is not None and value in still_open
            cell = workspace.cell(value) if still_open is None or is_open else workspace.definite(value)
            exists = isinstance(cell, Cell) and cell.value != ABSENT
            if exists or is_open:
                twin = workspace.child(other, attribute)
                if not exists and twin is not value.find() and workspace.bits.distributes(attribute):
                    other.find().flags |= n.NO_SET  # Its members would share a value that it may never have.
                workspace.equate(value, twin)
