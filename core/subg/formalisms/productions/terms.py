"""The values that a production may give a feature."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from subg.structures.terms import Atom, Constant, Term, Var, show
from subg.support.limits import enforce, in_force

TYPE = "*type*"
SLASH = "*slash*"
TRUE, FALSE = Constant(True), Constant(False)


class Collection(Term):
    """A tuple or set. A joined one is a concatenation or union of its items.

    A structure that is written inside one stands as a variable, for which `structures` has the pattern.
    """

    def __init__(
        self,
        items: tuple[Atom | Var, ...],
        *,
        ordered: bool,
        joined: bool = False,
        structures: Mapping[Var, Pattern] | None = None,
    ) -> None:
        self.structures = structures or {}
        self.ordered = ordered
        self.joined = joined and any(isinstance(item, Var) or _is_joined(item) for item in items)
        if joined:
            items = tuple(part for item in items for part in self._spliced(item))
        self.items = items if ordered else tuple(sorted(dict.fromkeys(items), key=_key))
        self.size: int = 1 + sum(each.size if isinstance(each, Collection) else 1 for each in self.items)
        enforce(in_force(), "structure", self.size, "a tuple or set")
        # Computed now, from the items' own, so that deep nesting never recurses.
        self._key = self._spell(_key)
        self._text = self._spell(show)

    def _spliced(self, item: Atom | Var) -> tuple[Atom | Var, ...]:
        return item.items if isinstance(item, Collection) and item.ordered == self.ordered else (item,)

    def _spell(self, spell: Callable[[Atom | Var], str]) -> str:
        inside = (" + " if self.joined else ", ").join(map(spell, self.items))
        return f"({inside})" if self.ordered else f"{{{inside or '/'}}}"

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        found = (
            (item,) if isinstance(item, Var) else item.variables
            for item in self.items
            if not isinstance(item, str)
        )
        return tuple(dict.fromkeys(variable for each in found for variable in each))

    def evaluate(self, bindings: Mapping[Var, Atom]) -> Term:
        items = tuple(
            item
            if isinstance(item, str)
            else bindings.get(item, item)
            if isinstance(item, Var)
            else item.evaluate(bindings)
            for item in self.items
        )
        return Collection(items, ordered=self.ordered, joined=self.joined)

    @property
    def key(self) -> str:
        return self._key

    def __str__(self) -> str:
        return self._text


class Enclosed(Term):
    """A structure as an item of a tuple or set. As in NLTK, it is equal to its likes and unifies with nothing."""

    variables = ()

    def __init__(self, text: str, content: object = None) -> None:
        self.text = text
        self.content = content

    def evaluate(self, bindings: Mapping[Var, Atom]) -> Term:
        return self

    @property
    def key(self) -> str:
        return self.text

    def __str__(self) -> str:
        return self.text


def _is_joined(item: Atom | Var) -> bool:
    return isinstance(item, Collection) and item.joined


def _key(item: Atom | Var) -> str:
    return item.key if isinstance(item, Term) else repr(item)


class Pattern(NamedTuple):
    """A feature structure in a production. A tagged one is also the value of the variable `tag`."""

    features: Mapping[str, Value]
    tag: Var | None = None

    def atoms(self) -> list[tuple[Hashable, str]]:
        """The atomic values at the top and one level down, each with its place."""
        found: list[tuple[Hashable, str]] = []
        for feature, value in self.features.items():
            if isinstance(value, str):
                found.append((feature, value))
            elif isinstance(value, Pattern):
                found += [
                    ((feature, inner), atom)
                    for inner, atom in value.features.items()
                    if isinstance(atom, str)
                ]
        return found

    def walk(self) -> Iterator[tuple[tuple[str, ...], Value]]:
        """Each value at any depth, with its path."""
        stack: list[tuple[tuple[str, ...], Pattern]] = [((), self)]
        while stack:
            path, pattern = stack.pop()
            for feature, value in pattern.features.items():
                yield (*path, feature), value
                if isinstance(value, Pattern):
                    stack.append(((*path, feature), value))


Value = Atom | Var | Pattern

NO_FEATURES = Pattern({})


def variables_of(value: Value) -> tuple[Var, ...]:
    """The variables that stand at this very place."""
    if isinstance(value, str):
        return ()
    if isinstance(value, Pattern):
        return (value.tag,) if value.tag else ()
    if isinstance(value, Collection) and value.structures:
        inner = (each for pattern in value.structures.values() for _, each in pattern.walk())
        return (*value.variables, *(variable for each in inner for variable in variables_of(each)))
    return (value,) if isinstance(value, Var) else value.variables
