"""Where schemata name each attribute and value, and which of their tests nothing can satisfy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from subg.chart.definition import Owner
from subg.chart.usage import Usage, constraints_of, place_of, pointing
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.mentions import last_attributes
from subg.formalisms.lfg.notation import spell
from subg.formalisms.lfg.program import Vary, compile_schema
from subg.support.errors import Location, did_you_mean

_ANY = "\0any"


def _leaves(schema: s.Schema) -> Iterable[s.Schema]:
    stack = [schema]
    while stack:
        if isinstance(item := stack.pop(), s.And | s.Or):
            stack += reversed(item.parts)
        else:
            yield item


def usage_of(owners: Sequence[Owner]) -> Usage:
    usage = Usage()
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
                            pointing(place, value),
                            did_you_mean(value, known) if known else did_you_mean(attribute, defined),
                        )
                    )
            case s.Exists(s.Path(_, (*_, attribute))) if (
                attribute not in defined and _ANY not in defined and attribute[0] != s.INTERNAL
            ):
                message = f"nothing defines {attribute}, so {spell(check)} always fails"
                usage.impossible.append(
                    (message, pointing(place, attribute), did_you_mean(attribute, defined))
                )
    return usage


def _note_schema(schema: s.Schema, place: Location | None, usage: Usage) -> None:
    def note(attribute: str, value: str | None) -> None:
        if not attribute.startswith(s.INTERNAL) and not s.is_part_of_form(attribute) and attribute != s.PRED:
            usage.note(attribute, value, place)

    for part in s.parts_of(schema):
        if isinstance(part, s.Path):
            for attribute in part.attributes:
                note(attribute, None)
        elif isinstance(part, s.Equal) and isinstance(part.left, s.Path) and isinstance(part.right, s.Symbol):
            note(part.left.attributes[-1], part.right.name)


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
