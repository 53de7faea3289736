"""Where schemata name each attribute and value, and which of their tests nothing can satisfy."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

from subg.chart.definition import Entry, Owner
from subg.chart.usage import Usage, constraints_of, place_of, pointing
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.definition import LexicalFunctional
from subg.formalisms.lfg.mentions import last_attributes
from subg.formalisms.lfg.notation import spell
from subg.formalisms.lfg.program import is_contradictory
from subg.support.errors import Location, did_you_mean

_ANY = "\0any"
MOST_REPORTS = 10
"""A test in a template that always fails is pointed out at this many calls. Mending it mends the rest."""

_Note = tuple[str, str | None]
"""An attribute, with a value that it is given."""


def usage_of(definition: LexicalFunctional) -> Usage:
    """Goes through the lexicon in outline, and expands an entry in full only where a place could be reported.

    Of an attribute or value that has two places, further ones are of no use.
    """
    outline = definition.outline()
    words: dict[Entry[s.Schema], tuple[str, int]] = {}
    for word, entries in outline.items():
        for number, entry in enumerate(entries):
            words.setdefault(entry, (word, number))
    rules = [(rule, constraint) for rule in definition.rules for constraint in constraints_of(rule)]
    examiner = _Examiner([*(schema for _, schema in rules), *(entry.constraint for entry in words)])
    for rule, constraint in rules:
        examiner.examine(rule, constraint)
    for entry, (word, number) in words.items():
        known = entry if examiner.is_exhausted(entry.constraint) else definition.lexicon[word][number]
        examiner.examine(entry, known.constraint)
    examiner.usage.impossible += examiner.failures
    return examiner.usage


class _Examiner:
    def __init__(self, schemata: Iterable[s.Schema]) -> None:
        """These are all that the grammar has. They must outlive this."""
        self.usage = Usage()
        self.failures: list[tuple[str, Location | None, str]] = []
        self._reported: dict[str, set[Location | None]] = {}
        self._defined: dict[str, set[str]] = {}
        self._aliases: set[tuple[str, str]] = set()
        self._exhausted: set[int] = set()
        """The addresses of shared schemata that have nothing more to tell."""
        seen: set[int] = set()
        for schema in schemata:
            for part in _walk(schema, seen):
                seen.add(id(part))
                if not isinstance(part, s.And | s.Or | s.Check):
                    _note_definitions(part, self._defined, self._aliases)

    def is_exhausted(self, schema: s.Schema) -> bool:
        """Whether all that it shares with other entries has enough places."""
        for part in reversed(list(_walk(schema, self._exhausted))):
            if isinstance(part, s.And | s.Or):
                if self._exhausted.issuperset(map(id, part.parts)):
                    self._exhausted.add(id(part))
            elif not isinstance(part, s.Written) or part.where is s.nowhere:
                if self._needs_places(part):
                    return False
                self._exhausted.add(id(part))
        return True

    def _needs_places(self, schema: s.Schema) -> bool:
        if (failure := self._failure(schema)) and len(self._reported.get(failure[0], ())) < MOST_REPORTS:
            return True
        attributes, values = self.usage.attributes, self.usage.values
        return any(
            len(attributes.get(name, ()) if value is None else values.get(name, {}).get(value, ())) < 2
            for name, value in _notes(schema)
        )

    def examine(self, owner: Owner, constraint: s.Schema) -> None:
        if is_contradictory(constraint):
            message = f"these schemata of {owner.category} contradict one another"
            self.usage.impossible.append((message, place_of(owner), ""))
        for schema in _walk(constraint, self._exhausted):
            if isinstance(schema, s.And | s.Or):
                continue
            place = schema.where()[0] if isinstance(schema, s.Written) and schema.where else place_of(owner)
            for attribute, value in _notes(schema):
                self.usage.note(attribute, value, place)
            if failure := self._failure(schema):
                message, name, hint = failure
                self._reported.setdefault(message, set()).add(place)
                self.failures.append((message, pointing(place, name), hint))

    def _failure(self, check: s.Schema) -> tuple[str, str, str] | None:
        """If nothing can satisfy a test: a message, the name to point at, and a hint."""
        defined = self._defined
        match check.schema if isinstance(check, s.Check) and check.holds else None:
            case s.Equal(s.Path(_, (*_, attribute)), s.Symbol(value)) if not s.is_part_of_form(attribute):
                alike = [attribute]
                for name in alike:
                    alike += sorted({other for one, other in self._aliases if one == name} - set(alike))
                known = set[str]().union(*(defined.get(name, ()) for name in alike))
                if not known & {value, _ANY}:
                    hint = did_you_mean(value, known) if known else did_you_mean(attribute, defined)
                    message = f"nothing defines {attribute} as {value}, so {spell(check)} always fails"
                    return message, value, hint
            case s.Exists(s.Path(_, (*_, attribute))) if (
                attribute not in defined and _ANY not in defined and attribute[0] != s.INTERNAL
            ):
                message = f"nothing defines {attribute}, so {spell(check)} always fails"
                return message, attribute, did_you_mean(attribute, defined)
        return None


def _walk(schema: s.Schema, skipped: Container[int]) -> Iterator[s.Schema]:
    """The conjunctions and disjunctions and their parts, as they are written, but for those at some addresses."""
    stack = [schema]
    while stack:
        if id(item := stack.pop()) not in skipped:
            yield item
            stack += reversed(item.parts) if isinstance(item, s.And | s.Or) else ()


def _notes(schema: s.Schema) -> list[_Note]:
    found: list[_Note] = []
    for part in s.parts_of(schema):
        if isinstance(part, s.Path):
            found += [(attribute, None) for attribute in part.attributes]
        elif isinstance(part, s.Equal) and isinstance(part.left, s.Path) and isinstance(part.right, s.Symbol):
            found.append((part.left.attributes[-1], part.right.name))
    return [
        (name, value)
        for name, value in found
        if not name.startswith(s.INTERNAL) and not s.is_part_of_form(name) and name != s.PRED
    ]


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
