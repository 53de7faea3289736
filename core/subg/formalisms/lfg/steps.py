"""The three things that happen to f-structures in a derivation: a word, a further daughter, an ending.

The roots of a structure are its f-structure and, where the grammar looks at the tree, its tree node
and the node of its latest daughter.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from subg.forest.fragments import CONJUNCT, HEAD
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import COMPLEX, PRESENT, Cell
from subg.formalisms.lfg.equations import Scope
from subg.formalisms.lfg.program import Program
from subg.formalisms.lfg.workspace import Node, Workspace


class Operation(NamedTuple):
    program: Program
    finishes: str | None = None
    """The category that is complete after this. Without one, the operation adds a daughter."""
    stem: str | None = None
    """The headword, for a word."""
    position: int | None = None
    spent: int = 0
    """The attributes that the mother may hide afterwards."""


class Performed(NamedTuple):
    roots: list[Node]
    scope: Scope


def perform(
    workspace: Workspace, operation: Operation, below: Sequence[list[Node]], *, contexts: bool
) -> Performed:
    """`below` holds the roots of the unfinished mother, if there is one yet, and then the daughter's."""
    survey = workspace.policy.survey
    daughter = below[-1] if operation.finishes is None else None
    mother = below[0] if len(below) > (daughter is not None) else _new_roots(workspace)
    anchors = {s.UP: mother[0]}
    if daughter:
        anchors[s.DOWN] = daughter[0]
    if operation.stem is not None:
        anchors[s.STEM] = workspace.node(Cell(operation.stem))

    roots = mother[:2]
    if survey.uses_tree:
        node = daughter[1] if daughter else workspace.node(COMPLEX)
        anchors |= {s.MOTHER_NODE: mother[1], s.NODE: node}
        workspace.unify(workspace.child(node, s.MOTHER), mother[1])
        if daughter:
            roots.append(node)
        if daughter and len(mother) > 2:
            workspace.unify(workspace.child(node, s.LEFT_SISTER), mother[2])
            workspace.unify(workspace.child(mother[2], s.RIGHT_SISTER), node)
    if operation.finishes and (attribute := s.category_attribute(operation.finishes)) in survey.attributes:
        workspace.assign(workspace.child(mother[0], attribute), Cell("+"))

    scope = Scope(workspace, anchors, contexts=contexts, position=operation.position)
    scope.run(operation.program)
    return Performed(roots, scope)


def _new_roots(workspace: Workspace) -> list[Node]:
    survey = workspace.policy.survey
    roots = [workspace.node(PRESENT)]
    if survey.uses_tree:
        roots.append(workspace.node(COMPLEX))
        if s.F_STRUCTURE in survey.attributes:
            roots[1].arcs[s.F_STRUCTURE] = roots[0]
    return roots


def role(scope: Scope) -> str:
    """The function that a daughter has in its mother, or the predicate that a word gives itself."""
    mother = scope.resolve(s.UP)
    if s.DOWN not in scope.anchors:
        name = mother.arcs[s.PRED].find().arcs.get(s.NAME) if s.PRED in mother.arcs else None
        return (name and scope.workspace.atom(name)) or ""
    daughter = scope.resolve(s.DOWN)
    if daughter is mother or daughter in mother.elements():
        return HEAD if daughter is mother else CONJUNCT
    queue, seen = [("", mother)], {mother}
    for path, node in queue:
        for attribute, child in sorted(node.children(), key=lambda arc: arc[0]):
            if attribute == s.PRED or attribute.startswith(s.INTERNAL):
                continue
            if child is daughter or daughter in child.elements():
                return path + attribute
            if child not in seen:
                seen.add(child)
                queue.append((f"{path}{attribute} ", child))
    return ""
