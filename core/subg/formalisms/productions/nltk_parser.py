"""The parser of productions, with what needs their notation: roots with features, and the check of overlaps."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from subg.chart.findings import Finding
from subg.formalisms.productions.nltk.reader import read_root
from subg.formalisms.productions.parser import ProductionParser
from subg.formalisms.productions.terms import SLASH
from subg.support.errors import GrammarError

_MOST_ROOTS = 8


class NltkParser(ProductionParser):
    has_own_node_features = True
    """Each node has features of its own, and not a part of the root's."""

    def rooted(self, root: str) -> NltkParser:
        """The parser for a root with features. It needs its own chart, as edges keep only what is tested."""
        if root not in self._rooted:
            name, start = read_root(root, self.definition.slashed)
            if SLASH in start.features and not self.definition.slashed:
                raise GrammarError(f"the root {root} has a slash, and no category of the grammar has one")
            if len(self._rooted) >= _MOST_ROOTS:
                self._rooted.clear()
            other = self._rooted[root] = copy.copy(self)
            other.definition = replace(self.definition, root=name, start=start)
        other = self._rooted[root]
        vars(other).update(self.__getstate__(), definition=other.definition)  # Limits may have changed.
        return other

    @cached_property
    def _rooted(self) -> dict[str, NltkParser]:
        return {}

    def findings(self) -> Iterable[Finding]:
        from subg.formalisms.productions.overlaps import overlaps

        return overlaps(self.definition, self.spell)
