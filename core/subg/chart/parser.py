"""The grammar as users meet it: something that parses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Literal

from subg.chart.backbone import Backbone
from subg.chart.chart import Chart
from subg.chart.definition import Definition, Productions
from subg.chart.engine import Engine
from subg.chart.extraction import extract
from subg.chart.lattice import Analyzer, Lattice, Span, Token, Vocabulary
from subg.chart.tokens import split_tag, split_words
from subg.forest.fragments import Weight
from subg.forest.graph import Graph
from subg.formalisms.productions.terms import Pattern
from subg.inference.forest import Forest
from subg.inference.ordering import Ordering
from subg.support.collector import collecting_seldom
from subg.support.errors import CURLY_CAUSE, CURLY_QUOTE, GrammarError, did_you_mean
from subg.support.files import normalize
from subg.support.limits import Limits, enforce, timed

Status = Literal["ok", "no-parse", "unknown-word", "fragments"]
Tokenizer = Callable[[str], Iterable[Sequence[str]]]

# Past this many remembered results, the next sentence starts afresh. This keeps memory flat.
MOST_REMEMBERED = 500_000


class SentenceForest(Forest):
    """The parses of one sentence. If there are none, `problem` says why."""

    _lattice: Lattice
    _vocabulary: Vocabulary
    _root: str
    _in_fragments = False
    pruned = False
    """Whether unlikely parses were left out, so that counts and sums cover the others alone."""

    @property
    def status(self) -> Status:
        if self:
            return "fragments" if self._in_fragments else "ok"
        return "unknown-word" if self._lattice.unknown else "no-parse"

    @property
    def problem(self) -> str | None:
        return None if self else self._why_empty()

    def _why_empty(self) -> str:
        return "\n".join(map(self._describe, self._lattice.unknown)) or "no parse"

    def _describe(self, token: Token) -> str:
        if token.tag is not None:
            return (
                f"unknown word {str(token)!r}: neither it nor -unknown has an entry of category {token.tag}"
            )
        if token.text in self._vocabulary:
            return (
                f"unknown word {token.text!r}: it has only entries marked XLE, and no analysis reaches them"
            )
        hint = did_you_mean(token.text, self._vocabulary)
        if CURLY_QUOTE.search(token.text):
            hint = f"it has {CURLY_CAUSE}" + (f"; {hint}" if hint else "")
        return f"unknown word {token.text!r}" + (f"; {hint}" if hint else "")


class Grammar:
    """A loaded grammar. Get one from `load_grammar`."""

    def __init__(
        self,
        name: str,
        definition: Definition[Any],
        ordering: Ordering,
        limits: Limits,
        tokenizer: Tokenizer | None = None,
        analyzer: Analyzer | None = None,
    ) -> None:
        self.name = name
        self.root = definition.root
        self.fingerprint = definition.fingerprint
        """A digest of the grammar's files."""
        self.warnings: Sequence[GrammarError] = definition.warnings
        self._definition = definition
        self._ordering = ordering
        self._limits = limits
        self._tokenizer = tokenizer
        self._vocabulary = Vocabulary(definition, analyzer)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}>"

    def parse(
        self,
        sentence: str | Sequence[str],
        *,
        root: str | None = None,
        tagged: bool = False,
        ignore_case: bool = False,
    ) -> SentenceForest:
        """The packed parses of a sentence, given as text or as tokens.

        Text may begin with `CAT: ` to choose its root. If `tagged`, each token is `word/TAG`.
        """
        if isinstance(sentence, str):
            sentence = normalize(sentence)
            first, *rest = sentence.split(maxsplit=1) or [""]
            if first.endswith(":") and first[:-1] in self._definition.categories:
                root, sentence = first[:-1], "".join(rest)
        if tagged or not isinstance(sentence, str):
            texts = sentence.split() if isinstance(sentence, str) else map(normalize, sentence)
            tokenizations = [[split_tag(text) if tagged else Token(text) for text in texts]]
        elif self._tokenizer:
            tokenizations = [[Token(text) for text in texts] for texts in self._tokenizer(sentence) if texts]
        else:
            tokenizations = []
        if not tokenizations:
            tokenizations = [
                split_words(str(sentence), lambda text: bool(self._vocabulary.spellings(text, ignore_case)))
            ]
        with timed(self._limits):
            forest = self._parse_tokens(tokenizations, root, ignore_case)
        forest.sentence = " ".join(token.text for token in tokenizations[0])
        return forest

    def _check_root(self, root: str | None) -> None:
        if root and root != self.root and root not in self._definition.categories:
            raise GrammarError(
                f"{self.name} has no category {root}", hint=did_you_mean(root, self._definition.categories)
            )

    @collecting_seldom()
    def _parse_tokens(
        self, tokenizations: Sequence[Sequence[Token]], root: str | None, ignore_case: bool
    ) -> SentenceForest:
        root = root or self.root
        self._check_root(root)
        enforce(self._limits, "words", max(map(len, tokenizations)), "the sentence")
        return self._parse_lattice(self._vocabulary.lattice(tokenizations, ignore_case), root)

    @cached_property
    def _backbone(self) -> Backbone:
        """It knows categories alone, as explanations need."""
        return Backbone(self._definition.rules)

    def _forest(self, graph: Graph, lattice: Lattice, root: str, **options: Any) -> SentenceForest:
        forest = SentenceForest(graph, self._ordering, self._limits, **options)
        forest._lattice, forest._vocabulary, forest._root = lattice, self._vocabulary, root
        return forest

    # The rest is for productions. Other formalisms put their own in its place.

    def _parse_lattice(self, lattice: Lattice, root: str) -> SentenceForest:
        if "_chart" in vars(self) and self._chart.engine.size > MOST_REMEMBERED:
            self._forget()
        useful = self._strict_backbone.useful(lattice, root)
        graph, solver = Graph(), None
        if useful or not lattice.length:
            graph, solver = extract(self._chart.parse(useful, root), lattice), self._chart.engine.solve
        weighted = isinstance(self._definition, Productions) and self._definition.weighted
        return self._forest(graph, lattice, root, solver=solver, score=own_score if weighted else None)

    def _constituents(self, lattice: Lattice, limits: Limits) -> dict[Span, dict[str, int]]:
        """How many edges of each category can be built over each span, whether or not a parse uses them."""
        chart = Chart(self._chart.engine, limits)
        chart.parse(self._backbone.useful(lattice, None), "", keep=True)
        return chart.constituents()

    def _grower(self) -> Engine:
        """An engine that builds phrases with no sentence to guide it."""
        return self._chart.engine

    def _forget(self) -> None:
        """Drop the results that are remembered from sentence to sentence."""
        vars(self).pop("_chart", None)

    @cached_property
    def _strict_backbone(self) -> Backbone:
        return Backbone(self._definition.rules, atoms=Pattern.atoms)

    @cached_property
    def _chart(self) -> Chart:
        from subg.formalisms.productions.engine import ProductionEngine

        assert isinstance(self._definition, Productions)
        return Chart(ProductionEngine(self._definition, self._strict_backbone, self._limits), self._limits)


def own_score(fragment: object) -> float:
    return fragment.score if isinstance(fragment, Weight) else 0.0
