"""Daughters that nothing can reach again, as most adjuncts are. Unlike the policy, this is no guess.

If all that a grammar does with a set is to add members and ask whether it exists, no later schema can touch
a member. So a member's failure is final, and it is solved once by itself, and not once for each mother.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.mentions import ANYTHING
from subg.formalisms.lfg.program import Program
from subg.formalisms.lfg.solver import Outcome
from subg.formalisms.lfg.steps import Operation
from subg.formalisms.lfg.visibility import Policy
from subg.formalisms.lfg.workspace import Decision, Literal

STAND_IN = s.Equal(s.Path(s.UP, (s.PRED,)), s.Form(s.Symbol("")))
"""Describes the member that the mother is solved with. It meets every demand on a member, and has no facts."""


class Halves(NamedTuple):
    """Each half also adds the member."""

    mother: Program
    daughter: Program


def halves_of(schema: s.Schema, policy: Policy, compile_: Callable[[s.Schema], Program]) -> Halves | None:
    """None unless all that ties the daughter to its mother is being in such a set."""
    ties, upper, lower = [], [], []
    for part in schema.parts if isinstance(schema, s.And) else (schema,):
        anchors = {each for each in s.parts_of(part) if isinstance(each, s.Anchor)}
        if _encloses(part, policy):
            ties.append(part)
        elif s.DOWN not in anchors:
            upper.append(part)
        elif len(anchors) == 1:
            lower.append(part)
        else:
            return None
    return Halves(compile_(s.conjoin(ties + upper)), compile_(s.conjoin(ties + lower))) if ties else None


def _encloses(part: s.Schema, policy: Policy) -> bool:
    survey = policy.survey
    match part:
        case s.Member(s.DOWN, s.Path(s.UP, (attribute,))) if not (survey.upward or survey.uses_tree):
            return survey.entered.isdisjoint((attribute, ANYTHING)) and not policy.below(attribute)
    return False


def joined(operation: Operation, upper: Outcome, lower: Outcome, above: int, below: int) -> Outcome:
    """The outcome of both halves, the mother's first. The mother had `above` ports, and the daughter `below`."""

    def of_upper(variable: int) -> int:
        return variable if variable < above else variable + below

    def of_lower(variable: int) -> int:
        return variable + above + (0 if variable < below else len(upper.new_sizes))

    if below or lower.new_sizes:
        upper, lower = _renumbered(upper, of_upper), _renumbered(lower, of_lower)
    return Outcome(
        operation,
        upper.state,
        upper.role,
        upper.ports,
        upper.new_sizes + lower.new_sizes,
        upper.no_goods + lower.no_goods,
        upper.fragments + lower.fragments,
        upper.decisions + lower.decisions,
        upper.late_decisions + lower.late_decisions,
        upper.doomed,
    )


def _renumbered(outcome: Outcome, number: Callable[[int], int]) -> Outcome:
    def literal(old: Literal) -> Literal:
        return number(old[0]), old[1]

    def decision(old: Decision) -> Decision:
        return old if old.variable is None else old._replace(variable=number(old.variable))

    return outcome._replace(
        ports=tuple(map(number, outcome.ports)),
        no_goods=tuple(tuple(map(literal, each)) for each in outcome.no_goods),
        fragments=tuple((fragment, when and literal(when)) for fragment, when in outcome.fragments),
        decisions=tuple(map(decision, outcome.decisions)),
    )
