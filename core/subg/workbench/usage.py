"""Where a grammar names each attribute and value, and which of its tests nothing can satisfy."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from subg.chart.definition import Entry, Rule
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.mentions import last_attributes
from subg.formalisms.lfg.notation import spell
from subg.formalisms.lfg.program import Vary, compile_schema
from subg.formalisms.productions.terms import SLASH, TYPE, Pattern, show
from subg.support.errors import Location, did_you_mean

Owner = Rule[Any] | Entry[Any]

_ANY = "\0any"
_LINES_SEARCHED = 60


@dataclass
class Usage:
    attributes: dict[str, set[Location | None]] = field(default_factory=dict)
    values: dict[str, dict[str, set[Location | None]]] = field(default_factory=dict)
    impossible: list[tuple[str, Location | None, str]] = field(default_factory=list)

    def note(self, attribute: str, value: str | None, place: Location | None) -> None:
        if (
            not attribute.startswith(s.INTERNAL)
            and not s.is_part_of_form(attribute)
            and attribute not in (s.PRED, SLASH, TYPE)
        ):
            self.attributes.setdefault(attribute, set()).add(_pointing(place, attribute))
            if value is not None:
                self.values.setdefault(attribute, {}).setdefault(value, set()).add(_pointing(place, value))


def _word(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w-]){re.escape(name)}(?![\w'-])")


def _pointing(place: Location | None, name: str) -> Location | None:
    match = place and _word(name).search(place.text, place.column - 1)
    return replace(place, column=match.start() + 1, length=len(name)) if place and match else place


def place_of(owner: Owner, name: str = "") -> Location | None:
    """Where the rule or entry first has the name, or else where it begins."""
    if owner.origin is None:
        return None
    source, offset = owner.origin
    match = _word(name).search(source.text, offset, offset + 80 * _LINES_SEARCHED) if name else None
    return source.locate(match.start(), len(name)) if match else source.locate(offset)


def constraints_of(owner: Owner) -> list[Any]:
    if isinstance(owner, Entry):
        return [owner.constraint]
    return [
        *(arc.constraint for arcs in owner.arcs for arc in arcs),
        *(each for listed in owner.endings.values() for each in listed),
    ]


def usage_of(owners: Sequence[Owner]) -> Usage:
    usage = Usage()
    is_lfg = not any(isinstance(each, Pattern) for owner in owners[:1] for each in constraints_of(owner))
    (_survey_schemata if is_lfg else _survey_patterns)(owners, usage)
    return usage


def _survey_patterns(owners: Sequence[Owner], usage: Usage) -> None:
    mothers: dict[str, list[Pattern]] = {}
    for owner in owners:
        mothers.setdefault(owner.category, []).append(constraints_of(owner)[-1])
        place = place_of(owner)
        for path, value in (pair for pattern in constraints_of(owner) for pair in pattern.walk()):
            usage.note(path[-1], show(value) if isinstance(value, str) else None, place)
    for rule in (owner for owner in owners if isinstance(owner, Rule)):
        for category, pattern, _ in (arc for arcs in rule.arcs for arc in arcs if arc.category in mothers):
            for feature, wanted in pattern.features.items():
                offered = (each.features.get(feature) for each in mothers[category])
                if isinstance(wanted, str) and all(
                    isinstance(each, str) and each != wanted for each in offered
                ):
                    usage.impossible.append(
                        (f"no {category} can have {feature}={show(wanted)}", place_of(rule, feature), "")
                    )


def _leaves(schema: s.Schema) -> Iterable[s.Schema]:
    stack = [schema]
    while stack:
        if isinstance(item := stack.pop(), s.And | s.Or):
            stack += reversed(item.parts)
        else:
            yield item


def _survey_schemata(owners: Sequence[Owner], usage: Usage) -> None:
    defined: dict[str, set[str]] = {}
    aliases: set[tuple[str, str]] = set()
    checks: list[tuple[s.Check, Location | None]] = []
    for owner in owners:
        for constraint in constraints_of(owner):
            if any(
                isinstance(each, Vary) and not each.branches for each in compile_schema(s.Or((constraint,)))
            ):
                usage.impossible.append(
                    (f"these schemata of {owner.category} contradict one another", place_of(owner), "")
                )
            for schema in _leaves(constraint):
                place = (
                    schema.where()[0] if isinstance(schema, s.Written) and schema.where else place_of(owner)
                )
                _note_schema(schema, place, usage)
                if isinstance(schema, s.Check):
                    checks += [(schema, place)] * schema.holds
                else:
                    _note_definitions(schema, defined, aliases)

    for check, place in checks:
        match check.schema:
            case s.Equal(s.Path(_, (*_, attribute)), s.Symbol(value)) if not s.is_part_of_form(attribute):
                alike = [attribute]
                for name in alike:
                    alike += sorted({other for one, other in aliases if one == name} - set(alike))
                known = set[str]().union(*(defined.get(name, ()) for name in alike))
                if not known & {value, _ANY}:
                    message = f"nothing defines {attribute} as {value}, so {spell(check)} always fails"
                    usage.impossible.append(
                        (
                            message,
                            _pointing(place, value),
                            did_you_mean(value, known) if known else did_you_mean(attribute, defined),
                        )
                    )
            case s.Exists(s.Path(_, (*_, attribute))) if (
                attribute not in defined and _ANY not in defined and attribute[0] != s.INTERNAL
            ):
                message = f"nothing defines {attribute}, so {spell(check)} always fails"
                usage.impossible.append(
                    (message, _pointing(place, attribute), did_you_mean(attribute, defined))
                )


def _note_schema(schema: s.Schema, place: Location | None, usage: Usage) -> None:
    for part in s.parts_of(schema):
        if isinstance(part, s.Path):
            for attribute in part.attributes:
                usage.note(attribute, None, place)
        elif isinstance(part, s.Equal) and isinstance(part.left, s.Path) and isinstance(part.right, s.Symbol):
            usage.note(part.left.attributes[-1], part.right.name, place)


def _note_definitions(schema: s.Schema, defined: dict[str, set[str]], aliases: set[tuple[str, str]]) -> None:
    for part in s.parts_of(schema):
        match part:
            case s.Path(_, attributes):
                defined.update({each: defined.get(each, set()) for each in attributes})
            case s.Uncertain(_, route):
                defined.update(
                    {each.attribute: defined.get(each.attribute, set()) for each in route.automaton.labels()}
                )
            case s.Computed():
                defined[_ANY] = {_ANY}
            case s.Equal(left, right) | s.Subsumes(left, right):
                for one, other in ((left, right), (right, left)):
                    for attribute in last_attributes(one):
                        aliases.update((attribute, each) for each in last_attributes(other))
                        if isinstance(other, s.Symbol | s.Anchor):
                            defined.setdefault(attribute, set()).add(
                                other.name if isinstance(other, s.Symbol) else _ANY
                            )
            case s.Concat(_, result):
                defined.update({attribute: {_ANY} for attribute in last_attributes(result)})
