"""Functional schemata, with templates, macros and lexical rules already expanded."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple, TypeVar

from subg.chart.automata import Automaton, minimize, relabel
from subg.support.errors import Location

PRED = "PRED"
NAME = "FN"
MEMBER = "$"
"""The step of a path that goes from a set to a member."""
ANY = "\0?"
"""The step that takes any attribute."""

# Attributes that the solver keeps for itself. No symbol of a grammar can begin with this character.
INTERNAL = "\0"
POSITION = f"{INTERNAL}position"
UNPLACED = -1
"""The position of a word that is in no sentence yet. It passes every test of precedence."""
MOTHER = f"{INTERNAL}MOTHER"
LEFT_SISTER = f"{INTERNAL}LEFT_SISTER"
RIGHT_SISTER = f"{INTERNAL}RIGHT_SISTER"
F_STRUCTURE = f"{INTERNAL}f::"
IN_TREE = f"{INTERNAL}in tree"
TO_RELATIVES = frozenset({MOTHER, LEFT_SISTER, RIGHT_SISTER})
TREE_STEPS = TO_RELATIVES | {F_STRUCTURE}


def category_attribute(category: str) -> str:
    """The attribute which records that a node of this category maps to an f-structure."""
    return f"{INTERNAL}@{category}"


def is_projection(attribute: str) -> bool:
    return attribute.endswith("::")


def is_ordinary(attribute: str) -> bool:
    """Whether `?` can stand for it."""
    is_special = attribute == MEMBER or attribute.startswith(INTERNAL)
    return not (is_special or is_projection(attribute) or is_part_of_form(attribute))


def is_part_of_form(attribute: str) -> bool:
    return attribute in (NAME, POSITION) or attribute.rstrip("0123456789") in ("ARG", "NOTARG")


@dataclass(frozen=True, slots=True)
class Anchor:
    """An arrow, a tree node or a local name."""

    name: str


UP, DOWN = Anchor("^"), Anchor("!")
NODE, MOTHER_NODE = Anchor("*"), Anchor("M*")
OFF_PATH_VALUE, OFF_PATH_HOLDER = Anchor("->"), Anchor("<-")
STEM = Anchor("%stem")


@dataclass(frozen=True, slots=True)
class Symbol:
    name: str
    instantiated: bool = False


@dataclass(frozen=True, slots=True)
class Path:
    base: Designator
    attributes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Computed:
    """The value of an attribute that is itself the value of a designator, as in `(^ (! PCASE))`."""

    base: Designator
    attribute: Designator


class Step(NamedTuple):
    attribute: str
    upward: bool = False
    off_path: Schema | None = None
    starred: bool = False
    """Whether a defining path takes it only to a value that something else supplies."""
    excluded: tuple[str, ...] = ()
    """The attributes that `ANY` does not stand for here."""

    @property
    def picks(self) -> bool:
        """Whether it may lead to several values from one."""
        return self.upward or self.attribute == MEMBER


TO_MEMBERS = Step("")


@dataclass(frozen=True, eq=False, repr=False)
class Route:
    """A regular set of paths, as an automaton that has one way to spell each, so that each counts once."""

    spelling: Automaton[Step]
    """With `TO_MEMBERS` arcs among the steps."""

    def __repr__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return f"Route({self.spelling.arcs}, {sorted(self.spelling.finals)})"

    @cached_property
    def automaton(self) -> Automaton[Step]:
        arcs = [[arc for arc in each if arc[0] != TO_MEMBERS] for each in self.spelling.arcs]
        return Automaton(arcs, self.spelling.finals)

    @cached_property
    def steps(self) -> list[tuple[Step, ...]]:
        """For each state, those that leave it."""
        return [tuple(step for step, _ in each) for each in self.automaton.arcs]

    @cached_property
    def off_paths(self) -> tuple[Schema, ...]:
        return tuple(step.off_path for step in self.automaton.labels() if step.off_path)

    @cached_property
    def on_members(self) -> dict[int, int]:
        """For each state at which a search may distribute over a set, the state in which the members go on."""
        arcs = enumerate(self.spelling.arcs)
        return {state: to for state, each in arcs for step, to in each if step == TO_MEMBERS}

    @cached_property
    def loops(self) -> bool:
        return any(state in self.automaton.reachable(state) for state in range(len(self.automaton.arcs)))

    @cached_property
    def may_repeat(self) -> list[frozenset[str]]:
        """For each state, the attributes that a walk must remember having taken, in case a cycle leads back.

        If any attribute may follow any other, a walk can go round a cycle again and again, and is caught then.
        """
        names = [frozenset(step.attribute for step, _ in each) for each in self.automaton.arcs]
        after = [{state, *self.automaton.reachable(state)} for state in range(len(names))]
        every = frozenset[str]().union(*names)
        if all(names[state] == every for state in self.automaton.reachable(0)):
            return [frozenset()] * len(names)
        # At a set, a search goes on from another state.
        after = [
            each.union(*(after[self.on_members[at]] for at in each if at in self.on_members))
            for each in after
        ]
        return [frozenset[str]().union(*(names[state] for state in each)) for each in after]

    @cached_property
    def searches(self) -> bool:
        """Whether it depends on structure that other schemata supply. If not, it is just a disjunction."""
        return any(step.starred or step.picks or step.off_path for step in self.automaton.labels())

    @cached_property
    def branches(self) -> bool:
        """Whether it searches, or has several paths."""
        arcs, finals = self.automaton.arcs, self.automaton.finals
        return self.searches or any(len(each) + (state in finals) > 1 for state, each in enumerate(arcs))

    @cached_property
    def for_tests(self) -> Route:
        """The same paths in fewer states. A test takes only steps that exist, so stars make no difference."""
        return Route(minimize(relabel(self.automaton, lambda step: [step._replace(starred=self.searches)])))

    @cached_property
    def climbs(self) -> bool:
        return any(step.upward for step in self.automaton.labels())

    @cached_property
    def captured(self) -> tuple[Anchor, ...]:
        """The anchors of the surrounding schemata that its off-path constraints mention."""
        parts = (part for each in self.off_paths for part in parts_of(each))
        anchors = dict.fromkeys(part for part in parts if isinstance(part, Anchor))
        return tuple(anchor for anchor in anchors if anchor not in (OFF_PATH_VALUE, OFF_PATH_HOLDER))


@dataclass(frozen=True, slots=True)
class Uncertain:
    base: Designator
    route: Route
    written: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """Its steps as the grammar has them, for messages. Empty if it was made from another path."""


@dataclass(frozen=True, slots=True)
class Form:
    """A semantic form. An argument is None where it is suppressed."""

    name: Designator
    thematic: tuple[Designator | None, ...] = ()
    nonthematic: tuple[Designator | None, ...] = ()


Designator = Anchor | Symbol | Path | Computed | Uncertain | Form


def path(base: Designator, *attributes: str) -> Designator:
    if isinstance(base, Path):
        return Path(base.base, (*base.attributes, *attributes))
    return Path(base, attributes) if attributes else base


def beginning(designator: Designator) -> tuple[Anchor | None, tuple[str, ...]]:
    """The anchor of a path that must first go down an attribute, and what that may be. Otherwise None."""
    while isinstance(designator, Path | Uncertain) and not isinstance(designator.base, Anchor):
        designator = designator.base
    match designator:
        case Path(Anchor() as anchor, attributes):
            return anchor, attributes[:1]
        case Uncertain(Anchor() as anchor, Route(automaton=automaton)):
            if 0 not in automaton.finals and not any(step.picks for step, _ in automaton.arcs[0]):
                return anchor, tuple(step.attribute for step, _ in automaton.arcs[0])
    return None, ()


def common_prefix(one: Designator, other: Designator) -> tuple[str, ...]:
    """The attributes that two plain paths from one anchor both begin with, short of the last of either."""
    if not (isinstance(one, Path) and isinstance(other, Path) and isinstance(one.base, Anchor)):
        return ()
    pairs = zip(one.attributes[:-1], other.attributes[:-1] if one.base == other.base else (), strict=False)
    return tuple(first for first, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))


@dataclass(frozen=True, slots=True)
class Written:
    where: Callable[[], tuple[Location, ...]] | None = field(
        default=None, kw_only=True, compare=False, repr=False
    )
    """Gives its place in a rule or entry, and then its place in a template, if it comes from one."""


def nowhere() -> tuple[Location, ...]:
    """The `where` of a schema that many entries share."""
    return ()


@dataclass(frozen=True, slots=True)
class Equal(Written):
    left: Designator
    right: Designator


@dataclass(frozen=True, slots=True)
class Member(Written):
    element: Designator
    container: Designator


@dataclass(frozen=True, slots=True)
class Subsumes(Written):
    general: Designator
    specific: Designator


@dataclass(frozen=True, slots=True)
class Agree(Written):
    """Restriction: two f-structures share every attribute but these."""

    left: Designator
    right: Designator
    excluded: frozenset[str]


@dataclass(frozen=True, slots=True)
class Concat(Written):
    pieces: tuple[Designator, ...]
    result: Designator


@dataclass(frozen=True, slots=True)
class Exists:
    designator: Designator


@dataclass(frozen=True, slots=True)
class Precedes:
    """Head precedence: the word that gives one its PRED comes before the other's."""

    first: Designator
    second: Designator


@dataclass(frozen=True, slots=True)
class OtMark:
    name: str


@dataclass(frozen=True, slots=True)
class Check(Written):
    """Defines nothing, and requires that the smallest solution does, or does not, satisfy the schema."""

    schema: Schema
    holds: bool = True


@dataclass(frozen=True, slots=True)
class And:
    parts: tuple[Schema, ...]


@dataclass(frozen=True, slots=True)
class Or:
    """Each branch that is consistent gives a solution of its own."""

    parts: tuple[Schema, ...]


Schema = Equal | Member | Subsumes | Agree | Concat | Exists | Precedes | OtMark | Check | And | Or

ALWAYS: Schema = And(())
NEVER: Schema = Or(())


def conjoin(schemata: Iterable[Schema]) -> Schema:
    """A lone schema comes back as it is, because later passes know one by its identity."""
    if len(given := [schema for schema in schemata if schema is not ALWAYS]) == 1:
        return given[0]
    parts = [part for schema in given for part in (schema.parts if isinstance(schema, And) else (schema,))]
    if not parts:
        return ALWAYS
    return NEVER if NEVER in parts else parts[0] if len(parts) == 1 else And(tuple(parts))


def disjoin(schemata: Iterable[Schema]) -> Schema:
    parts = [part for schema in schemata for part in (schema.parts if isinstance(schema, Or) else (schema,))]
    return parts[0] if len(parts) == 1 else Or(tuple(parts))


def always_draws(marks: frozenset[str], schema: Schema) -> bool:
    """Whether the schema has one of these marks outside every disjunction."""
    parts = schema.parts if isinstance(schema, And) else (schema,)
    return any(isinstance(part, OtMark) and part.name in marks for part in parts)


Part = Schema | Designator
P = TypeVar("P", bound=Part)

_FIELDS = {kind: [each.name for each in fields(kind) if each.compare] for kind in Part.__args__}


def parts_of(whole: Part, into: Callable[[Part], bool] | None = None) -> Iterator[Part]:
    """The schema or designator, and every one inside it, off-path constraints included.

    Parts that `into` rejects are not looked into.
    """
    stack: list[Any] = [whole]
    while stack:
        item = stack.pop()
        if (names := _FIELDS.get(type(item))) is not None:
            yield item
            if into is None or into(item):
                for name in names:
                    stack.append(getattr(item, name))
        elif isinstance(item, tuple):
            stack += item
        elif isinstance(item, Route):
            stack += item.off_paths


def rewrite(whole: P, change: Callable[[Part], Part | None]) -> P:
    """Replace the outermost parts for which `change` returns something."""

    def visit(item: Any) -> Any:
        if (names := _FIELDS.get(type(item))) is not None:
            return change(item) or replace(item, **{name: visit(getattr(item, name)) for name in names})
        if isinstance(item, Route) and item.off_paths:
            return Route(relabel(item.spelling, lambda step: [step._replace(off_path=visit(step.off_path))]))
        return tuple(map(visit, item)) if isinstance(item, tuple) else item

    result: P = visit(whole)
    return result
