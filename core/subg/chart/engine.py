"""What the chart asks of a kind of grammar."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from subg.chart.definition import Entry
from subg.forest.graph import Derivation
from subg.structures.features import FeatureStructure


class Complete:
    """A category with a visible feature structure. There is one object for each, so identity is equality."""

    __slots__ = ("category", "content", "rejects")

    def __init__(self, category: str, content: Any, rejects: int = 0) -> None:
        self.category = category
        self.content = content
        self.rejects = rejects
        """Bits for the atomic values that it clashes with."""


class Partial:
    """Some daughters of a rule, likewise. It remembers what it has been combined with."""

    __slots__ = ("content", "endings", "moves", "parts", "requires", "wants")

    def __init__(self, wants: dict[str, int], content: Any) -> None:
        self.wants = wants
        """For each category that may come next, the backbone positions that would take it."""
        self.content = content
        self.requires: dict[str, int] = {}
        """For some of those categories, bits for atomic values that such a daughter must not reject."""
        self.moves: dict[Complete, Sequence[Move]] = {}
        self.parts: dict[int, Partial] | None = None
        """If it is worth narrowing, what it is for some of the positions that it wants."""
        self.endings: Sequence[Move] | None = None


Literal = tuple[int, frozenset[int]]
"""A variable, and the values for which the literal is true."""


class Variation(NamedTuple):
    """The context of a move. Variables are numbered through the ports of the edges below, and then its own."""

    ports: tuple[tuple[int, int], ...]
    """The number and size of each variable that the new edge leaves open."""
    new_sizes: tuple[int, ...]
    no_goods: tuple[tuple[Literal, ...], ...]
    fragments: tuple[tuple[Hashable, Literal], ...]


class Move(NamedTuple):
    """One result of combining or finishing items."""

    item: Any
    """A `Partial` after a daughter, a `Complete` after a word or an ending, and None after the root."""
    positions: int = 0
    role: str = ""
    """A daughter's function, or a word's predicate."""
    fragments: tuple[Hashable, ...] = ()
    source: Any = None
    """What the engine needs to solve this step again."""
    variation: Variation | None = None
    is_silent: bool = False
    """Whether it only goes on from the move before it, and so leaves no trace in the tree."""


class Engine(ABC):
    """Unifies for one grammar. Every result is kept, so later sentences mostly look things up."""

    start: Partial
    """No daughter yet, of any rule."""

    def __init__(self) -> None:
        self.size = 0
        """How many results are kept."""

    @abstractmethod
    def word(self, entry: Entry[Any], category: str, stem: str, position: int) -> Sequence[Move]: ...

    @abstractmethod
    def extend(self, partial: Partial, daughter: Complete) -> Sequence[Move]: ...

    def narrow(self, partial: Partial, category: str, positions: int) -> Partial:
        """The item without the rules that would take the category at any other position."""
        return partial

    def is_flawed(self, item: Complete | Partial) -> bool:
        """Whether it is ill formed in a part that it hides, which a larger phrase may yet mend."""
        return False

    @abstractmethod
    def finish(self, partial: Partial) -> Sequence[Move]: ...

    @abstractmethod
    def accept(self, root: Complete) -> Sequence[Move]: ...

    @abstractmethod
    def solve(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        """The feature structures of a parse, by place in `derivation.alternatives`."""
