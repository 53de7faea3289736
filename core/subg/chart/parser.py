"""The grammar as users meet it: something that parses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any, Literal

from subg.chart.backbone import Backbone
from subg.chart.chart import Chart
from subg.chart.engine import Engine
from subg.chart.extraction import extract
from subg.chart.lattice import Analyzer, Lattice, Token, Vocabulary
from subg.chart.tokens import split_tag, split_words
from subg.collector import collecting_seldom
from subg.errors import CURLY_CAUSE, CURLY_QUOTE, GrammarError, did_you_mean
from subg.files import normalize
from subg.forest.fragments import Mark, Weight
from subg.forest.graph import Graph
from subg.formalisms.lfg.engine import LfgEngine
from subg.formalisms.lfg.schemata import always_draws
from subg.formalisms.lfg.settings import Optimality
from subg.formalisms.lfg.visibility import Policy
from subg.grammar.definition import Definition, LexicalFunctional, Productions
from subg.grammar.productions.terms import Pattern
from subg.inference.forest import Forest
from subg.inference.ordering import Ordering
from subg.limits import Limits, timed

Status = Literal["ok", "no-parse", "unknown-word", "fragments"]
Tokenizer = Callable[[str], Iterable[Sequence[str]]]

# Past this many remembered results, the next sentence starts afresh. This keeps memory flat.
_MOST_REMEMBERED = 500_000

_NONE: frozenset[str] = frozenset()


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
        self._settings = definition.settings if isinstance(definition, LexicalFunctional) else None
        self._optimality = self._settings.optimality if self._settings else Optimality()
        self._costs = self._optimality.costs()
        self._backbones: dict[frozenset[str], Backbone] = {}
        self._charts: dict[tuple[frozenset[str], frozenset[str]], Chart] = {}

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
        self._limits._check("words", max(map(len, tokenizations)), "the sentence")
        if sum(chart.engine.size for chart in self._charts.values()) > _MOST_REMEMBERED:
            self._charts.clear()
        lattice = self._vocabulary.lattice(tokenizations, ignore_case)
        for disabled in self._optimality.passes:
            if forest := self._attempt(lattice, root, disabled):
                return forest
        if self._settings and self._settings.fragment_root:
            forest = self._attempt(lattice, self._settings.fragment_root, self._optimality.passes[-1])
            forest._in_fragments, forest._root = True, root
        return forest

    @cached_property
    def _backbone(self) -> Backbone:
        return Backbone(self._definition.rules)

    def _backbone_without(self, marks: frozenset[str]) -> Backbone:
        """The strictest one. `_backbone` knows categories alone, as explanations need."""
        if marks not in self._backbones:
            rules = self._definition.rules
            if isinstance(self._definition, Productions):
                self._backbones[marks] = Backbone(rules, atoms=Pattern.atoms)
            elif marks:
                self._backbones[marks] = Backbone(rules, partial(always_draws, marks))
            else:
                self._backbones[marks] = self._backbone
        return self._backbones[marks]

    def _attempt(self, lattice: Lattice, root: str, disabled: frozenset[str]) -> SentenceForest:
        useful = self._backbone_without(disabled).useful(lattice, root)
        graph, solver = Graph(), None
        # Each sentence starts from the same policy, so that its forest does not depend on earlier ones.
        opened = _NONE
        while useful or not lattice.length:
            chart = self._chart(opened, disabled)
            top = chart.parse(useful, root)
            if not chart.reach:
                graph, solver = extract(top, lattice), chart.engine.solve
                break
            assert not chart.reach <= opened
            opened |= chart.reach
        weighted = isinstance(self._definition, Productions) and self._definition.weighted
        score, cost = own_score if weighted else None, self._cost if self._costs else None
        forest = SentenceForest(graph, self._ordering, self._limits, score=score, cost=cost, solver=solver)
        forest._lattice, forest._vocabulary, forest._root = lattice, self._vocabulary, root
        return forest

    def _chart(self, opened: frozenset[str], disabled: frozenset[str]) -> Chart:
        if (opened, disabled) not in self._charts:
            definition = self._definition
            engine: Engine
            if isinstance(definition, LexicalFunctional):
                policy = Policy(definition.settings, opened, disabled)
                engine = LfgEngine(definition, self._backbone, policy, self._limits)
            else:
                from subg.chart.productions import ProductionEngine

                assert isinstance(definition, Productions)
                engine = ProductionEngine(definition, self._backbone_without(disabled), self._limits)
            self._charts[opened, disabled] = Chart(engine, self._limits)
        return self._charts[opened, disabled]

    def _cost(self, fragment: object) -> int:
        return self._costs.get(fragment.name, 0) if isinstance(fragment, Mark) else 0


def own_score(fragment: object) -> float:
    return fragment.score if isinstance(fragment, Weight) else 0.0
