"""The forest of one sentence, which can also say why it is as it is."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from subg.chart.interface import Input, Parsed
from subg.forest.fragments import Mark
from subg.inference.forest import Forest, require_weight
from subg.inference.parse import Decoded, Parse
from subg.support.arguments import expect, expect_count, listed
from subg.support.errors import SubgError
from subg.support.limits import timed

if TYPE_CHECKING:
    from subg.workbench.discriminants import Discriminant

Status = Literal["ok", "no-parse", "unknown-word", "fragments"]

_MOST_DIFFERENCES = 10


class SentenceForest(Forest):
    """The parses of one sentence. If there are none, `problem` says so, and `explain` says why."""

    def __init__(self, input: Input, parsed: Parsed) -> None:
        super().__init__(parsed.packed, input.text)
        self.input = input
        self.pruned = parsed.pruned
        """Whether unlikely parses were left out, so that counts and sums cover the others alone."""
        self._parsed = parsed

    @property
    def status(self) -> Status:
        if self:
            return "fragments" if self._parsed.in_fragments else "ok"
        return "unknown-word" if self.input.lattice.unknown else "no-parse"

    @property
    def problem(self) -> str | None:
        if self:
            return None
        from subg.workbench.explain import unknown_words

        return "\n".join(unknown_words(self.input)) or "no parse"

    @property
    def ungrammatical(self) -> tuple[str, ...]:
        """If every parse has a mark that the grammar calls ungrammatical, those marks. Otherwise nothing."""
        starred = {Mark(name) for name in self.input.parser.ungrammatical}
        if not starred or starred.isdisjoint(self.packed.fragments) or self.lacking(starred.__contains__):
            return ()
        return tuple(
            sorted(each.name for each in starred.intersection(self.packed.fragments) if self.containing(each))
        )

    def explain(
        self,
        path: str | Sequence[str] | None = None,
        parse: Parse | None = None,
        *,
        rule: str | None = None,
        span: tuple[int, int] | None = None,
    ) -> str:
        """Why there is no parse, or how the parses differ.

        Given a path of attributes: which lines of the grammar gave a parse, by default the best, its values there.
        Given a rule or root of a TDL grammar: whether it applies over a span, by default the whole sentence.
        """
        from subg.workbench import explain

        expect(parse, Parse | None, "parse", "a parse of this forest")
        expect(rule, str | None, "rule", "the name of a rule")
        if span is not None and (rule is None or len(listed(span, int, "span", "a start and an end")) != 2):
            raise SubgError("a span is a start and an end, and goes with a rule")
        if rule is not None and (path is not None or parse):
            raise SubgError("ask about a rule or about a parse, but not both at once")
        if parse and not (parse.tree and self._listed().probability(parse.tree)):
            raise SubgError("this parse is not one of the forest's")
        with timed(self.packed.limits):
            if rule is not None:
                return "\n".join(explain.why_rule(self.input, rule, span))
            if path is not None or parse:
                names = (
                    path.split() if isinstance(path, str) else listed(path or (), str, "path", "attributes")
                )
                tree = (parse or self.best()).tree
                lines = explain.why_value(self.input, tree, names) if tree else []
                return "\n".join(lines) or "There are no atomic values there."
            if self.status == "ok":
                return self._differences()
            if self._parsed.packed and not self:
                return "no parse is left of those that the sentence has"
            if self.status == "unknown-word":
                return self.problem or ""
            return "\n".join(
                ["no parse", *(explain.why_not(self.input) if self.input.parser.can_explain else ())]
            )

    def _differences(self) -> str:
        if self.infinite:
            return f"infinitely many parses; without a cycle, {self.without_cycles().explain()}"
        heading = f"{self.count():,} parse{'' if self.count() == 1 else 's'}"
        heading += f", ungrammatical by {', '.join(marks)}" if (marks := self.ungrammatical) else ""
        found = self.discriminants(_MOST_DIFFERENCES) if self.count() > 1 else []
        return "\n".join(
            [heading, *(f"  {each.text}: in {each.parses:,} of them, {each.mass:.1%}" for each in found)]
        )

    def discriminants(self, most: int = 20) -> list[Discriminant]:
        """Fragments that some parses have and others lack. Those that split them most evenly come first."""
        from subg.workbench.discriminants import discriminants

        expect_count(most, "most", 1)
        require_weight(self)
        return discriminants(self, most)

    def distinct(self, count: int = 1, *, samples: int = 1000) -> list[Decoded]:
        """Up to `count` best parses, where those with equal trees and features are one, with their summed probability.

        They are looked for among the `samples` best derivations, with a warning if a better one may lie beyond.
        """
        from subg.inference.decoding import SamplingWarning
        from subg.inference.distinct import distinct_parses

        expect_count(count, "count", 1)
        expect_count(samples, "samples", 1)
        with timed(self.packed.limits):
            require_weight(forest := self._listed())
            parses, is_exact = distinct_parses(forest, count, samples, self.input.parser.has_structures())
        if not is_exact:
            warnings.warn("a better sum may have been missed, so raise `samples`", SamplingWarning, 2)
        return parses

    def constituents(self) -> dict[tuple[int, int], dict[str, int]]:
        """For each span of tokens, the categories built over it with their edges, though no parse may use them."""
        from subg.workbench.explain import constituents

        with timed(self.packed.limits):
            return constituents(self.input)

    def __getstate__(self) -> dict[str, Any]:
        from subg.grammar.travelling import detached

        origin, packed = detached(self.input, self._parsed.packed, self.packed)
        return vars(self) | {"packed": packed, "_parsed": self._parsed._replace(packed=origin)}
