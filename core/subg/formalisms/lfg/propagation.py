"""Drawing the consequences of new schemata: distribution, subsumption, restriction and what waited."""

from __future__ import annotations

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, COMPLEX, FORBIDDEN, NEEDED, SET, Cell
from subg.formalisms.lfg.equations import descend, equate, take_step
from subg.formalisms.lfg.pending import Join, Link, Lookup, Walk
from subg.formalisms.lfg.workspace import Node, Workspace


def propagate(workspace: Workspace) -> None:
    """Repeat until nothing changes."""
    while True:
        before = workspace.changes
        for node in workspace.nodes():
            if node.forward is None and node.arcs:
                if node.members or node.emptied:
                    _distribute(workspace, node)
                _require_wellformed(workspace, node)
        for item in list(workspace.pending):
            if isinstance(item, Link):
                _follow_link(workspace, item)
        if workspace.changes == before and not _resume_one(workspace):
            return


def is_shared(workspace: Workspace, node: Node) -> bool:
    """Whether the members of a set get this very value. Otherwise each gets what is said about it."""
    return node.linked or workspace.is_unique(node) or workspace.has_pred(node)


def _distribute(workspace: Workspace, node: Node) -> None:
    for attribute, value in node.children():
        if workspace.policy.distributes(attribute):
            for member in workspace.conjuncts(node.find()):
                workspace.assign(member, COMPLEX)
                _impose(workspace, value, workspace.child(member, attribute), share=True)
                if node.governs and attribute in node.governs:
                    workspace.govern(member, (attribute,))


def _impose(workspace: Workspace, source: Node, target: Node, *, share: bool) -> None:
    """Make what is said of one value true of another. Distribution shares demands too; subsumption does not."""
    stack, seen = [(source, target)], set()
    while stack:
        source, target = (node.find() for node in stack.pop())
        if source is target or (source, target) in seen:
            continue
        seen.add((source, target))
        if workspace.is_unique(source) or (share and is_shared(workspace, source)):
            equate(workspace, source, target)
            continue
        workspace.reached |= source.seals | (source.lost if source.emptied else frozenset())
        cell = workspace.definite(source)
        if not share and cell.value == ABSENT:
            continue
        workspace.assign(target, cell if share else Cell(cell.value))
        if source.governs is not None:
            workspace.govern(target, source.governs)
        for member in source.elements():
            if member not in target.elements():
                workspace.add_member(target, member)
        stack += [(child, workspace.child(target, attribute)) for attribute, child in source.children()]


def _require_wellformed(workspace: Workspace, node: Node) -> None:
    """Demand a PRED of semantic functions, and rule out early what coherence is sure to."""
    policy = workspace.policy
    node = node.find()
    for attribute, value in list(node.arcs.items()):
        if attribute in policy.governable and workspace.lacks(node, attribute):
            workspace.assign(value, FORBIDDEN)
        if attribute in policy.semantic and not (workspace.is_set(node) and policy.distributes(attribute)):
            value = value.find()
            for each in value.elements() or [value]:
                if each is not value or workspace.definite(value).value not in (ABSENT, SET):
                    workspace.assign(workspace.child(each, s.PRED), NEEDED)


def _follow_link(workspace: Workspace, link: Link) -> None:
    if link.excluded is None:
        _impose(workspace, link.first, link.second, share=False)
        return
    for one, other in ((link.first, link.second), (link.second, link.first)):
        one = one.find()
        workspace.reached |= one.seals
        for attribute, value in one.children():
            if attribute not in link.excluded and not attribute.startswith(s.INTERNAL):
                equate(workspace, value, descend(workspace, other, attribute))
                if one.governs and attribute in one.governs:
                    workspace.govern(other, (attribute,))


def _resume_one(workspace: Workspace) -> bool:
    """Finish one waiting constraint that now can be."""
    for index, item in enumerate(workspace.pending):
        match item:
            case Walk() if _can_walk(workspace, item):
                del workspace.pending[index]
                rest = take_step(workspace, item)
                workspace.pending += rest
            case Lookup(holder, name, target) if workspace.definite(name).is_atom:
                del workspace.pending[index]
                equate(workspace, descend(workspace, holder, workspace.definite(name).value), target)
            case Join(pieces, result) if all(workspace.definite(piece).is_atom for piece in pieces):
                del workspace.pending[index]
                workspace.assign(result, Cell("".join(workspace.definite(piece).value for piece in pieces)))
            case _:
                continue
        return True
    return False


def _can_walk(workspace: Workspace, walk: Walk) -> bool:
    """A step must wait until it is known whether the node is a set, and who its parents and members are."""
    steps = [step for step, _ in walk.route.automaton.arcs[walk.state]]
    if not steps and not walk.must_exist:
        return True
    if any(step.upward or step.attribute == s.MEMBER for step in steps):
        return False
    return workspace.has_pred(walk.node) and not workspace.is_set(walk.node)
