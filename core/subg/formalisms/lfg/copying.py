"""Copies of a workspace, so that several demands can go on from one step."""

from __future__ import annotations

import copy
from collections.abc import Sequence

from subg.formalisms.lfg.nodes import Membership, Node, Shown
from subg.formalisms.lfg.pending import substitute
from subg.formalisms.lfg.workspace import FormUse, Outside, Workspace


def copied(workspace: Workspace, roots: Sequence[Node], outside: Outside) -> tuple[Workspace, list[Node]]:
    """The workspace has handed its open part over, so it has no demand half done."""
    twins = {node: Node(node.cell, node.flags) for node in workspace.everything if node.forward is None}

    def twin(node: Node) -> Node:
        return twins[node.find() if node.forward else node]

    for node, new in twins.items():
        new.governs, new.inherited = node.governs, node.inherited
        if node.arcs:
            new.arcs = {attribute: twin(child) for attribute, child in node.arcs.items()}
        if node.members:
            new.members = tuple([Membership(twin(each.node), *each[1:]) for each in node.members])
        if node.stubs:
            new.stubs = (
                substitute(node.stubs, Node, twin) if any(each.handed for each in node.stubs) else node.stubs
            )
        if shown := node.shown:
            new.shown = Shown(shown.slot, shown.cell, shown.flags)
            new.shown.governs, new.shown.hidden = shown.governs, shown.hidden
            new.shown.parents = [(twin(holder), bit) for holder, bit in shown.parents]

    result = Workspace(workspace.policy, workspace.limits, outside, workspace.scale)
    result.everything = list(twins.values())
    result.slots = list(map(twin, workspace.slots))
    for name in ("pending", "walks", "questions", "watched", "imposed"):
        setattr(result, name, [substitute(each, Node, twin) for each in getattr(workspace, name)])
    result.copied_arcs = {substitute(each, Node, twin) for each in workspace.copied_arcs}
    for name in ("marks", "ports", "asking_order"):
        setattr(result, name, list(getattr(workspace, name)))
    for name, values in vars(workspace.variables).items():
        setattr(result.variables, name, copy.copy(values))
    result.forms = [
        FormUse(twin(node), form, twin(name), {key: twin(each) for key, each in arguments.items()})
        for node, form, name, arguments in workspace.forms
    ]
    for old, daughter in zip(workspace.daughters, result.daughters, strict=True):
        daughter.nodes = list(map(twin, old.nodes))
        daughter.questions = [substitute(each, Node, twin) for each in old.questions]
        daughter.variables, daughter.watching = list(old.variables), list(old.watching)
        daughter.verdicts = old.verdicts
    return result, list(map(twin, roots))
