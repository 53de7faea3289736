"""The passes of a parse, in order, with all that they remember from one sentence to the next."""

from __future__ import annotations

import threading
from collections.abc import Sequence

from subg.chart.tokens import Tokens
from subg.forest.graph import Graph
from subg.formalisms.hpsg.heap import PoolFullError
from subg.formalisms.hpsg.parsing.coarse import CoarseChart
from subg.formalisms.hpsg.parsing.exact import Exact
from subg.formalisms.hpsg.parsing.forests import graph_of
from subg.formalisms.hpsg.parsing.lookup import Found, Lookup, unknown
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.formalisms.hpsg.parsing.words import Words
from subg.formalisms.hpsg.tdl.compiled import Compiled
from subg.support.errors import LimitError, OutOfTimeError
from subg.support.limits import Limits

# Past this many cells of remembered items and steps, the next sentence starts afresh. This keeps memory flat.
_MOST_CELLS = 80_000_000


class Engine:
    def __init__(self, grammar: Compiled, index: dict[str, list[int]], limits: Limits) -> None:
        self.lock = threading.RLock()
        """Whoever uses the heap holds this."""
        self.rules = Rules(grammar, limits)
        self.words = Words(self.rules)
        self.exact = Exact(self.rules)
        self._lookup = Lookup(self.rules, self.words.morphology, index)
        self._last: tuple[Tokens, Found] | None = None

    def look_up(self, tokens: Tokens) -> Found:
        with self.lock:
            if not self._last or self._last[0] is not tokens:
                self._last = tokens, self._lookup(tokens)
            return self._last[1]

    def forget(self, restricting: bool = True) -> None:
        self.rules.reset(restricting)
        self.words.forget()
        self.exact.forget()

    def make_room(self) -> None:
        if self.rules.heap.size > _MOST_CELLS or not self.rules.is_restricting:
            self.forget()

    def parse(self, tokens: Tokens, roots: Sequence[int], limits: Limits) -> Graph:
        with self.lock:
            self.make_room()
            is_fresh = False
            while True:
                try:
                    return self._parse(tokens, roots, limits)
                except PoolFullError:
                    self.forget(self.rules.is_restricting)
                    if is_fresh:
                        raise
                    is_fresh = True

    def _parse(self, tokens: Tokens, roots: Sequence[int], limits: Limits) -> Graph:
        if unknown(found := self.look_up(tokens)):
            return Graph()
        tops = self.chart(found, limits).accepted(roots)
        return graph_of(self.exact(tops, roots, limits) if tops else [], self.rules)

    def chart(self, found: Found, limits: Limits) -> CoarseChart:
        try:
            return CoarseChart(self.rules, self.words(found.matches), found.vertices, limits)
        except LimitError as error:
            if isinstance(error, OutOfTimeError) or not self.rules.is_restricting:
                raise
        # A restricted feature may be all that keeps some rule from feeding itself.
        self.forget(restricting=False)
        return CoarseChart(self.rules, self.words(found.matches), found.vertices, limits)
