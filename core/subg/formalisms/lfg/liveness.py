"""The attributes of a phrase's own f-structure that are *spent*: given, and not to be mentioned again.

An edge hides them, so that verb phrases with and without an object, say, are one edge to the clause above.
Like the rest of the policy, this is a guess that the solver checks. Sets of attributes are bit masks.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.mentions import ANYTHING, Mentions, mentions
from subg.formalisms.lfg.visibility import EVERYTHING, MEMBERS, SPENT, Policy
from subg.grammar.definition import Rule

Place = str | tuple[Rule[s.Schema], int]
"""A finished category, or a state of a rule."""

_GIVEN, _AHEAD = "given", "ahead"


def spent_attributes(rules: Sequence[Rule[s.Schema]], policy: Policy) -> dict[Place, int]:
    survey = policy.survey
    # A schema that climbs the tree or the f-structure can mention anything from anywhere.
    if SPENT in policy.opened or survey.upward or survey.uses_tree:
        return {}
    flow = _Flow(policy)
    for category, attribute in survey.lexical:
        flow.masks[_GIVEN, category] |= flow.mask([attribute])
    for rule in rules:
        flow.add(rule)
    flow.solve()

    ordinary = flow.mask(each for each in survey.attributes if not each.startswith(s.INTERNAL))
    hideable = ordinary & ~policy.bit(s.PRED) & ~MEMBERS
    spent = {}
    for (kind, place), given in list(flow.masks.items()):
        if kind == _GIVEN:
            ahead = flow.masks[_AHEAD, place]
            # A member that is still to come must be told what was said of its set.
            spent[place] = (
                given & hideable & ~ahead & (policy.nondistributive if ahead & MEMBERS else EVERYTHING)
            )
    return spent


class _Flow:
    """For each place, what may have been mentioned below it, and what may be mentioned by all the rest."""

    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self.masks: defaultdict[tuple[str, Place], int] = defaultdict(int)
        self._arrows: defaultdict[Hashable, set[tuple[tuple[str, Place], int]]] = defaultdict(set)
        self._mentions: dict[int, tuple[Mentions, int, int]] = {}

    def mask(self, attributes: Iterable[str]) -> int:
        mask = 0
        for attribute in attributes:
            mask |= EVERYTHING if attribute == ANYTHING else self.policy.bit(attribute)
        return mask

    def add(self, rule: Rule[s.Schema]) -> None:
        for state, arcs in enumerate(rule.arcs):
            for category, schema, target in arcs:
                self._add_step((rule, state), (rule, target), schema, category)
            for schema in rule.endings.get(state, ()):
                self._add_step((rule, state), rule.category, schema, "")

    def _add_step(self, before: Place, after: Place, schema: s.Schema, daughter: str) -> None:
        if id(schema) not in self._mentions:
            self._mentions[id(schema)] = self._masked(mentions(schema))
        (found, own, below), masks, policy = self._mentions[id(schema)], self.masks, self.policy
        masks[_GIVEN, after] |= own
        masks[_AHEAD, before] |= own
        self._join((_GIVEN, before), (_GIVEN, after))
        self._join((_AHEAD, after), (_AHEAD, before))
        masks[_AHEAD, daughter] |= below
        if found.is_head:
            self._join((_GIVEN, daughter), (_GIVEN, after))
            self._join((_GIVEN, daughter), (_AHEAD, before))
        if found.is_head or found.is_conjunct:
            passed = EVERYTHING if found.is_head else ~policy.nondistributive & ~MEMBERS
            masks[_AHEAD, daughter] |= own & passed
            self._join((_GIVEN, before), (_AHEAD, daughter), passed)
            self._join((_AHEAD, after), (_AHEAD, daughter), passed)

    def _masked(self, found: Mentions) -> tuple[Mentions, int, int]:
        """With what may be mentioned of the mother, and of the daughter."""
        below = self.mask(found.down)
        own = self.mask(found.up) | (below if found.is_head else 0)
        for function in (*found.functions, s.MEMBER):
            below |= self.policy.below(function)
        return found, own, below

    def _join(self, source: tuple[str, Place], target: tuple[str, Place], passed: int = EVERYTHING) -> None:
        self._arrows[source].add((target, passed))

    def solve(self) -> None:
        masks = self.masks
        agenda = dict.fromkeys(masks)
        while agenda:
            source, _ = agenda.popitem()
            for target, passed in self._arrows.get(source, ()):
                if masks[source] & passed & ~masks[target]:
                    masks[target] |= masks[source] & passed
                    agenda[target] = None
