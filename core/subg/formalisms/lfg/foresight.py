"""A guess at what the rest of a parse will touch, which is what an edge shows at first.

No result depends on it: whatever else is touched gets fetched from the edge that hides it. It looks at
bounded paths alone, since searches are sent to where they lead.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence

from subg.chart.definition import Rule
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE, MEMBERS, Attributes
from subg.formalisms.lfg.mentions import ANYTHING, Mentions, mentions

Place = str | tuple[Rule[s.Schema], int]
"""A finished category, or a state of a rule."""

Hidden = Mapping[str | Rule[s.Schema], Sequence[int]]
"""What is not shown: one mask for a category, and one for each state of a rule.

They hold only attributes of the survey, which have the same bits in every process.
"""

_GIVEN, _AHEAD = "given", "ahead"
_ALL = -1


class Foresight:
    def __init__(self, hidden: Hidden, bits: Attributes) -> None:
        self.bits = bits
        self.survey = bits.survey
        self.always = bits.pred | self.mask(self.survey.sought)
        """A PRED always shows, because it is what stops two f-structures from unifying."""
        # A semantic form mostly serves its own word, and would tell apart edges that are otherwise alike.
        self._below: dict[str, int] = {s.PRED: self.always}
        self._hidden = hidden

    def mask(self, attributes: Iterable[str]) -> int:
        mask = 0
        for attribute in attributes:
            mask |= _ALL if attribute == ANYTHING else self.bits[attribute]
        return mask

    def at(self, place: Place) -> int:
        """What a phrase shows of its own f-structure."""
        owner, state = (place, 0) if isinstance(place, str) else place
        return EVERY_ATTRIBUTE & ~(self._hidden[owner][state] if owner in self._hidden else 0)

    def below(self, function: str) -> int:
        """What is shown of the value of an attribute."""
        if function not in self._below:
            alike = self.survey.alike([function])
            following = sorted(second for first, second in self.survey.pairs if first in alike)
            self._below[function] = self.always | self.mask(following)
        return self._below[function]


def foresee(rules: Sequence[Rule[s.Schema]], bits: Attributes) -> Hidden:
    """A phrase hides what may be given and is not mentioned again."""
    foresight = Foresight({}, bits)
    flow = _Flow(foresight)
    for category, attribute in bits.survey.lexical:
        flow.masks[_GIVEN, category] |= foresight.mask([attribute])
    for rule in rules:
        flow.add(rule)
    flow.solve()
    ordinary = foresight.mask(each for each in bits.survey.attributes if not each.startswith(s.INTERNAL))
    hideable = ordinary & ~foresight.always

    def hidden(place: Place) -> int:
        given, ahead = flow.masks[_GIVEN, place], flow.masks[_AHEAD, place]
        # A member that is still to come must be told what was said of its set.
        return given & hideable & ~ahead & (bits.nondistributive if ahead & MEMBERS else _ALL)

    found: dict[str | Rule[s.Schema], Sequence[int]] = {}
    for category in sorted({place for _, place in flow.masks if isinstance(place, str)}):
        found[category] = (hidden(category),)
    for rule in rules:
        found[rule] = tuple(hidden((rule, state)) for state in range(len(rule.arcs)))
    return found


class _Flow:
    """For each place, what may have been mentioned below it, and what may be mentioned by all the rest."""

    def __init__(self, foresight: Foresight) -> None:
        self.foresight = foresight
        self.masks: defaultdict[tuple[str, Place], int] = defaultdict(int)
        self._arrows: defaultdict[Hashable, set[tuple[tuple[str, Place], int]]] = defaultdict(set)
        self._mentions: dict[int, tuple[Mentions, int, int]] = {}

    def add(self, rule: Rule[s.Schema]) -> None:
        for state, arcs in enumerate(rule.arcs):
            for category, schema, target in arcs:
                self._add_step((rule, state), (rule, target), schema, category)
            for schema in rule.endings.get(state, ()):
                self._add_step((rule, state), rule.category, schema, "")

    def _add_step(self, before: Place, after: Place, schema: s.Schema, daughter: str) -> None:
        if id(schema) not in self._mentions:
            self._mentions[id(schema)] = self._masked(mentions(schema))
        (found, own, below), masks = self._mentions[id(schema)], self.masks
        masks[_GIVEN, after] |= own
        masks[_AHEAD, before] |= own
        self._join((_GIVEN, before), (_GIVEN, after))
        self._join((_AHEAD, after), (_AHEAD, before))
        masks[_AHEAD, daughter] |= below
        if found.is_head:
            self._join((_GIVEN, daughter), (_GIVEN, after))
            self._join((_GIVEN, daughter), (_AHEAD, before))
        if found.is_head or found.is_conjunct:
            passed = _ALL if found.is_head else self.foresight.bits.distributive
            masks[_AHEAD, daughter] |= own & passed
            self._join((_GIVEN, before), (_AHEAD, daughter), passed)
            self._join((_AHEAD, after), (_AHEAD, daughter), passed)

    def _masked(self, found: Mentions) -> tuple[Mentions, int, int]:
        """With what may be mentioned of the mother, and of the daughter."""
        below = self.foresight.mask(found.down)
        own = self.foresight.mask(found.up) | (below if found.is_head else 0)
        for function in found.functions:
            below |= self.foresight.below(function)
        return found, own, below

    def _join(self, source: tuple[str, Place], target: tuple[str, Place], passed: int = _ALL) -> None:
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
