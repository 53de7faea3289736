"""What the files of a lexical-functional grammar define."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from subg.chart.cycles import unary_descendants
from subg.chart.definition import Definition, Entry
from subg.formalisms.lfg.footprints import Footprint
from subg.formalisms.lfg.foresight import Hidden
from subg.formalisms.lfg.schemata import Schema
from subg.formalisms.lfg.settings import Settings
from subg.support.errors import Location


@dataclass(kw_only=True, repr=False)
class LexicalFunctional(Definition[Schema]):
    settings: Settings
    hidden: Hidden
    footprints: Mapping[Footprint, int]
    """Those of the rules, each with the positions that bring it."""
    unused: Mapping[str, Location]
    """The templates and macros that no rule or entry calls."""
    outline: Callable[[], Mapping[str, Sequence[Entry[Schema]]]]
    """Gives an equal lexicon that is far cheaper to go through. The schemata that its entries share are `nowhere`."""

    def entries(self) -> list[Entry[Schema]]:
        return list(dict.fromkeys(entry for listed in self.outline().values() for entry in listed))

    @cached_property
    def _descendants(self) -> dict[str, set[str]]:
        return unary_descendants(self.rules)

    @cached_property
    def recurring(self) -> frozenset[str]:
        """The categories that can dominate themselves over one span."""
        return frozenset(category for category, below in self._descendants.items() if category in below)

    @cached_property
    def unary_heights(self) -> dict[str, int]:
        """A category that is higher than another cannot stand below it over the same span."""
        above_some = self._descendants.keys()
        return {
            category: len((below | {category}) & above_some) for category, below in self._descendants.items()
        }
