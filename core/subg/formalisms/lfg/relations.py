"""Whether the relation of a test holds between the ends of its paths."""

from __future__ import annotations

from collections.abc import Container, Iterable

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, COMPOUND, FORM, SOMETHING, Cell
from subg.formalisms.lfg.formulas import (
    BEFORE,
    EXISTS,
    SAME,
    SUBSUMES,
    Answer,
    Formula,
    Hop,
    Leg,
    Reference,
    Test,
    evaluated,
    group,
    negation,
)
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.watching import fetch_or_restart
from subg.formalisms.lfg.workspace import Workspace


def evident(workspace: Workspace, formula: Formula) -> Formula:
    """True or False, if what is known already settles the formula whatever is added."""

    def verdict(test: Test | Answer) -> Formula:
        assert isinstance(test, Test)
        ends = [_evident_end(workspace, each) for each in test.sides]
        if None in ends or test.scope:
            return test
        match test.relation, ends:
            case "before", [str(first), str(second)]:
                return s.UNPLACED in (int(first), int(second)) or (int(first) < int(second)) == test.holds
            case "same", [str(first), str(second)]:
                return (first == second) == test.holds
        return (
            test.holds if test.relation == EXISTS or (test.relation == SAME and ends[0] is ends[1]) else test
        )

    return evaluated(formula, verdict)


def _evident_end(workspace: Workspace, reference: Reference) -> Node | str | None:
    start, legs = reference
    if isinstance(start, str):
        return None if legs else start
    start = start.find()
    for leg in legs:
        if not is_plain(leg) or leg.step.attribute not in start.arcs or workspace.is_set(start):  # type: ignore[union-attr]
            return None
        start = start.arcs[leg.step.attribute].find()  # type: ignore[union-attr]
    cell = workspace.cell(start)
    if not isinstance(cell, Cell) or cell.value == ABSENT:
        return None
    return cell.value if cell.is_atom else start


def is_plain(leg: Leg) -> bool:
    return isinstance(leg, Hop) and not (
        leg.step.picks or leg.step.off_path or leg.distributed or leg.step.attribute == s.ANY
    )


def conclude(workspace: Workspace, test: Test, still_open: Container[Node]) -> Formula | None:
    """Whatever is evident has been seen to, so the relation holds only by what is yet to come."""
    ends = [start for start, _ in test.sides]
    closed = [each for each in ends if isinstance(each, Node) and each not in still_open]
    if test.relation == SUBSUMES:
        return _subsumes(workspace, test, still_open, *ends)
    if closed or (test.relation in (SAME, BEFORE) and all(isinstance(each, str) for each in ends)):
        return not test.holds
    return None


def _subsumes(
    workspace: Workspace, test: Test, still_open: Container[Node], general: Node | str, specific: Node | str
) -> Formula | None:
    if any(each in still_open for each in (general, specific) if isinstance(each, Node)):
        return None
    one, other = (
        Cell(each) if isinstance(each, str) else workspace.definite(each) for each in (general, specific)
    )
    if ABSENT in (one.value, other.value):
        return not test.holds
    if one.unique or one.is_atom:
        return (general is specific if one.unique else one.value == other.value) == test.holds
    if one.value != SOMETHING and (other.is_atom or (other.value == FORM and one.value != COMPOUND)):
        return not test.holds
    assert isinstance(general, Node)
    fetch_or_restart(workspace, general, -1)
    whole = group(True, _parts(workspace, general, specific))
    return whole if test.holds else negation(whole)


def _parts(workspace: Workspace, general: Node, specific: Node | str) -> Iterable[Formula]:
    for member in workspace.members(general):
        yield Test(SAME, True, (Reference(member), Reference(specific, (Hop(s.Step(s.MEMBER)),))))
    for attribute, child in general.children():
        if not attribute.startswith(s.INTERNAL) and not (
            workspace.is_set(general) and workspace.bits.distributes(attribute)
        ):
            below = Test(SUBSUMES, True, (Reference(child), Reference(specific, (Hop(s.Step(attribute)),))))
            yield group(False, [Test(EXISTS, False, (Reference(child),)), below])
