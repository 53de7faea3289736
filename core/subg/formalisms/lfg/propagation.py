"""The consequences of new schemata that follow whatever else the parse may bring."""

from __future__ import annotations

from typing import Any

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.attributes import MEMBERS
from subg.formalisms.lfg.cells import ABSENT, FORBIDDEN, NEEDED, Cell
from subg.formalisms.lfg.demands import fetch, fetch_clashing
from subg.formalisms.lfg.equations import Scope, descend
from subg.formalisms.lfg.formulas import FORMULAS
from subg.formalisms.lfg.links import restrict
from subg.formalisms.lfg.pending import Awaiting, Fork, Join, Link, Lookup, Search
from subg.formalisms.lfg.program import FORK
from subg.formalisms.lfg.relations import evident
from subg.formalisms.lfg.schemata import PRED
from subg.formalisms.lfg.searches import arrive, stop
from subg.formalisms.lfg.variables import Clash
from subg.formalisms.lfg.workspace import Workspace

_CONSTRAINED = n.FRAMED | n.SEMANTIC


def propagate(workspace: Workspace) -> None:
    """Daughters are asked last, since most steps that fail do so without them."""
    while True:
        while workspace.pending and _finish_some(workspace):
            pass
        before, stubbed = workspace.changes, []
        for node in workspace.everything:
            if node.forward is None:
                if node.flags & _CONSTRAINED:
                    _require_wellformed(workspace, node)
                if node.stubs:
                    stubbed.append(node)
        if workspace.pending and workspace.changes != before:
            continue
        if workspace.unchecked:
            fetch(workspace, [(workspace.unchecked.pop(), MEMBERS, 0)])
        elif not fetch_clashing(workspace, stubbed):
            return


def _require_wellformed(workspace: Workspace, node: n.Node) -> None:
    """Demand a PRED of the members of a semantic function, and rule out early what coherence is sure to."""
    bits = workspace.bits
    if node.flags & n.FRAMED and (spare := bits.governable & ~node.governs & ~node.hidden_below()):
        for attribute, value in node.arcs.items():
            if bits[attribute] & spare:
                workspace.assign(value, FORBIDDEN)
    for each in node.members if node.flags & n.SEMANTIC else ():
        if not each.hidden or node.shown is None:
            workspace.assign(workspace.child(each.node, PRED), NEEDED)


def _finish_some(workspace: Workspace) -> bool:
    before, items = workspace.changes, workspace.pending
    workspace.pending = []
    left = [item for item in items if not _finish(workspace, item)]
    workspace.pending += left
    return workspace.changes != before or len(left) < len(items)


def _finish(workspace: Workspace, item: Any) -> bool:
    """Whether the item is done with."""
    if type(item) is Search:
        return _finish_search(workspace, item)
    match item:
        case Fork(node) if not divides(workspace, item) or (
            workspace.has_pred(node) and not workspace.is_set(node) and not workspace.policy.is_plain
        ):
            go_through(workspace, item)
        case Lookup(holder, name, target) if attribute := workspace.atom(name):
            workspace.bits.meet([attribute])
            workspace.unify(descend(workspace, holder, attribute), target)
        case Join(pieces, result) if all(map(workspace.atom, pieces)):
            workspace.assign(result, Cell("".join(workspace.atom(piece) or "" for piece in pieces)))
        case Link(excluded=tuple()):
            restrict(workspace, item)
            return False
        case _ if isinstance(item, FORMULAS):
            if (verdict := evident(workspace, item)) is False:
                raise Clash
            return verdict is True
        case _:
            return False
    return True


def _finish_search(workspace: Workspace, search: Search) -> bool:
    if not search.awaiting:
        if search.route.spelling.arcs[search.state]:
            return False
        if search.state not in search.route.automaton.finals:
            raise Clash
        stop(workspace, search)
        return True
    if search.awaiting is not Awaiting.VALUE:
        return False
    if exists := isinstance(cell := workspace.cell(search.node), Cell) and cell.value != ABSENT:
        arrive(workspace, search)
    return exists


def divides(workspace: Workspace, fork: Fork) -> bool:
    """Whether it matters to a joint schema that its node is a set."""
    attributes = fork.joint.prefix[fork.depth : fork.depth + 1] or fork.joint.firsts
    return all(map(workspace.bits.distributes, attributes))


def go_through(workspace: Workspace, fork: Fork) -> None:
    """Take a joint schema through a node that is a single f-structure."""
    node, joint = fork.node.find(), fork.joint
    node.flags |= n.NO_SET if divides(workspace, fork) else 0
    if fork.depth < len(joint.prefix):
        below = descend(workspace, node, joint.prefix[fork.depth])
        below.flags |= n.OCCUPIED
        workspace.pending.append(Fork(below, joint, fork.depth + 1, fork.anchors))
    else:
        Scope(workspace, (*fork.anchors, (FORK, node))).run((joint.schema,))
