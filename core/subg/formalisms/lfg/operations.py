"""What one step of a derivation does to f-structures.

The roots of a phrase are its f-structure and, where the grammar looks at the tree, its tree node
and the node of its latest daughter.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from subg.forest.fragments import CONJUNCT, HEAD
from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE
from subg.formalisms.lfg.cells import COMPLEX, PRESENT, Cell
from subg.formalisms.lfg.equations import Scope
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.program import Program
from subg.formalisms.lfg.workspace import Workspace


class Kind(Enum):
    DAUGHTER = auto()
    """A rule takes one more."""
    FINISH = auto()
    """A word, or the end of a rule."""
    PREPARE = auto()
    """A daughter meets the schemata that concern it alone. That is then done once, and not for each mother."""
    RESUME = auto()
    """Choices that a step has left go on."""
    DROP = auto()
    """A flawed edge drops its idle searches."""
    ACCEPT = auto()
    """The root is reached, and nothing more can come."""


class Operation(NamedTuple):
    kind: Kind
    program: Program = ()
    shows: int = EVERY_ATTRIBUTE
    """The attributes that the phrase's own f-structure shows afterwards."""
    category: str | None = None
    """What is finished, if some schema asks."""
    stem: str | None = None
    position: int | None = None


def perform(
    workspace: Workspace, operation: Operation, earlier: list[Node], daughter: list[Node]
) -> tuple[list[Node], Scope]:
    """From the roots of the edge that the step starts from, and of its daughter, to its own. Either may be empty."""
    anchors: dict[s.Anchor, Node] = {}
    roots = [] if operation.kind is Kind.ACCEPT else earlier
    if operation.kind is Kind.PREPARE:
        anchors[s.DOWN] = earlier[0]
    elif operation.kind in (Kind.DAUGHTER, Kind.FINISH):
        mother = earlier or _new_roots(workspace)
        anchors[s.UP], roots = mother[0], mother[:2]
        if daughter:
            anchors[s.DOWN] = daughter[0]
        if workspace.policy.uses_tree:
            node = daughter[1] if daughter else workspace.node(COMPLEX, n.SHARED)
            anchors |= {s.MOTHER_NODE: mother[1], s.NODE: node}
            _relate(workspace, node, s.MOTHER, mother[1])
            if daughter and len(mother) > 2:
                _relate(workspace, node, s.LEFT_SISTER, mother[2])
                _relate(workspace, mother[2], s.RIGHT_SISTER, node)
            roots += daughter[1:2]
        elif workspace.policy.survey.uses_tree:
            anchors[s.NODE] = workspace.node(COMPLEX, n.SHARED)  # No other schemata can get at it.
    if operation.stem is not None:
        anchors[s.STEM] = workspace.node(Cell(operation.stem))
    if operation.category:
        workspace.assign(workspace.child(roots[0], s.category_attribute(operation.category)), Cell("+"))
    scope = Scope(workspace, anchors.items(), operation.position)
    scope.run(operation.program)
    return roots, scope


def _new_roots(workspace: Workspace) -> list[Node]:
    roots = [workspace.node(PRESENT, n.SHARED)]
    if workspace.policy.uses_tree:
        roots.append(workspace.node(COMPLEX, n.SHARED))
        _relate(workspace, roots[1], s.F_STRUCTURE, roots[0])
        if not workspace.policy.survey.attributes.isdisjoint(s.TO_RELATIVES):
            workspace.assign(workspace.child(roots[1], s.IN_TREE), Cell("+"))
    return roots


def _relate(workspace: Workspace, node: Node, relation: str, other: Node) -> None:
    if workspace.bits.is_read(relation):
        workspace.unify(other, workspace.child(node, relation))


def role(scope: Scope) -> str:
    """The function that a daughter has in its mother, or the predicate that a word gives itself."""
    workspace = scope.workspace
    if s.UP not in scope.anchors:
        return ""
    mother = scope.resolve(s.UP)
    if s.DOWN not in scope.anchors:
        if not workspace.has_pred(mother):
            return ""
        pred = mother.arcs[s.PRED].find()
        names = (workspace.atom(use.name) or "" for use in workspace.forms if use.node.find() is pred)
        # That of a form which a morpheme below has made is not at hand, but only its presence matters then.
        return next(names, "" if s.STEM in scope.anchors else s.PRED)
    daughter = scope.resolve(s.DOWN)
    if daughter is mother or daughter in workspace.members(mother):
        return HEAD if daughter is mother else CONJUNCT
    queue, seen = [("", mother)], {mother}
    for path, node in queue:
        for attribute, child in sorted(node.children(), key=lambda arc: arc[0]):
            if attribute == s.PRED or attribute.startswith(s.INTERNAL):
                continue
            if child is daughter or daughter in workspace.members(child):
                return path + attribute
            if child not in seen:
                seen.add(child)
                queue.append((f"{path}{attribute} ", child))
    return ""
