"""A tree-substitution grammar as users meet it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import cast

from subg.chart.definition import UNKNOWN, Productions, terminal
from subg.chart.lattice import Lattice, Token
from subg.chart.parser import Grammar
from subg.formalisms.dop.annotation import cleaned
from subg.formalisms.dop.chart import Chart
from subg.formalisms.dop.forest import DerivationForest
from subg.formalisms.dop.glue import FRAGMENTS, glued
from subg.formalisms.dop.lexicon import Lexicon
from subg.formalisms.dop.packed import Packed
from subg.formalisms.dop.plain_rules import PlainRule, plain_definition
from subg.formalisms.dop.shapes import Shape
from subg.formalisms.dop.storage import read_tables
from subg.formalisms.dop.stsg import read_stsg
from subg.formalisms.dop.tables import LEXICAL, UNARY, Tables
from subg.formalisms.dop.written import tabulate
from subg.inference.ordering import Ordering
from subg.structures.tree import Tree, unescape
from subg.support import cache
from subg.support.errors import SubgError
from subg.support.files import read_source
from subg.support.limits import Limits, enforce

PRUNING = 3e-4

_MOST_GLUED = 4


class TreeGrammar(Grammar):
    """What `load_grammar` makes of an .stsg file."""

    def __init__(self, name: str, path: Path, ordering: Ordering, limits: Limits) -> None:
        source = read_source(path)
        self._is_induced = source.text.lstrip().startswith("{")
        if self._is_induced:
            tables, decoder = read_tables(path)
            definition = _definition(tables, cache.digest(source.text), path)
        else:
            trees, definition = read_stsg(source)
            tables, decoder = tabulate(trees, definition.root).arranged(), "derivation"
        super().__init__(name, definition, ordering, limits)
        self.decoder = decoder
        """The one that `subg parse` uses unless it is told another."""
        self.pruning = PRUNING if self._is_induced else 0.0
        """In a large forest of an induced grammar, how probable an edge must be to stay. 0 keeps all."""
        self._tables = tables
        self._own = Chart(tables, limits), Lexicon(tables, self._is_induced)
        self._glued: dict[tuple[str, ...], tuple[Chart, Lexicon]] = {}

    def parse(
        self,
        sentence: str | Sequence[str],
        *,
        root: str | None = None,
        tagged: bool = False,
        ignore_case: bool = False,
    ) -> DerivationForest:
        """The packed derivations of a sentence, which is read as by any `Grammar`."""
        return cast(
            DerivationForest, super().parse(sentence, root=root, tagged=tagged, ignore_case=ignore_case)
        )

    def log_probability(self, tree: Tree) -> float:
        """The natural logarithm of the weight of all the tree's derivations. Nothing is pruned.

        The words are read as tagged. An induced grammar ignores traces and function tags, as it did in training.
        """
        shape = Shape((self._is_induced and cleaned(tree)) or tree)
        enforce(self._limits, "words", len(shape.tokens), "the tree")
        chart, lexicon = self._own
        top = next(reversed(shape.chains.values()))[-1]
        packed = chart.parse(self._readings(lexicon, shape.tokens, False), top, 0.0, shape)
        return packed.score_of(shape) if packed else -math.inf

    def _parse_tokens(
        self, tokenizations: Sequence[Sequence[Token]], root: str | None, ignore_case: bool
    ) -> DerivationForest:
        root = root or self.root
        self._check_root(root)
        if not 0 <= self.pruning <= 1:
            raise SubgError(f"pruning is a probability, and cannot be {self.pruning}")
        # Treebanks write brackets as -LRB-, and their reader has turned those back.
        tokens = [Token(unescape(text), tag) for text, tag in tokenizations[0]]
        enforce(self._limits, "words", len(tokens), "the sentence")
        chart, lexicon = self._own
        readings = self._readings(lexicon, tokens, ignore_case)
        unknown = [token for token, found in zip(tokens, readings, strict=True) if not found]
        packed = chart.parse(readings, root, self.pruning if self._is_induced else 0.0)
        in_fragments = packed is None and self._is_induced and (not unknown or UNKNOWN in lexicon)
        if in_fragments:
            packed = self._in_pieces(tokens, unknown, ignore_case)

        def look_up() -> Lattice:
            lattice = self._vocabulary.lattice([tokens], ignore_case)
            lattice.unknown = list(dict.fromkeys(unknown))
            return lattice

        forest = DerivationForest(
            packed, [each.text for each in tokens], look_up, self._ordering, self._limits
        )
        forest._vocabulary, forest._root, forest._in_fragments = self._vocabulary, root, in_fragments
        return forest

    def _readings(
        self, lexicon: Lexicon, tokens: Sequence[Token], ignore_case: bool
    ) -> list[dict[int, float]]:
        found = []
        for place, (text, tag) in enumerate(tokens):
            # A capital says nothing about the first word.
            spellings = self._vocabulary.spellings(text, ignore_case or (self._is_induced and place == 0))
            found.append(lexicon.readings(text, spellings, tag))
        return found

    def _in_pieces(
        self, tokens: Sequence[Token], unknown: Sequence[Token], ignore_case: bool
    ) -> Packed | None:
        tags = tuple(sorted({token.tag for token in unknown if token.tag}))
        if tags not in self._glued:
            if len(self._glued) == _MOST_GLUED:
                self._glued.clear()
            tables = glued(self._tables, tags)
            self._glued[tags] = Chart(tables, self._limits), Lexicon(tables, True)
        chart, lexicon = self._glued[tags]
        return chart.parse(self._readings(lexicon, tokens, ignore_case), FRAGMENTS, self.pruning)


def _definition(tables: Tables, fingerprint: str, path: Path) -> Productions:
    """The coarse grammar, which has the same sentences as the whole one."""
    names = [symbol.name for symbol in tables.symbols]
    root = names[tables.start] = tables.symbols[tables.start].category

    def rules() -> Iterator[PlainRule]:
        for mother, first, second in tables.productions.tolist():
            if second != LEXICAL:
                yield PlainRule(
                    names[mother], [names[first]] if second == UNARY else [names[first], names[second]]
                )
            elif " " not in tables.words[first]:
                yield PlainRule(names[mother], [terminal(tables.words[first])])

    categories = frozenset(symbol.category for symbol in tables.symbols if symbol.category)
    return plain_definition(root, rules(), categories, fingerprint, path)
