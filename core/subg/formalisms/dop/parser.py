"""What tree-substitution grammars offer the rest of subg."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from subg.chart.definition import UNKNOWN, Definition, Entry, Owner, Rule, terminal
from subg.chart.interface import Input, Parsed, Parser
from subg.chart.lattice import Lattice, Span
from subg.chart.tokens import Token, Tokens
from subg.forest.fragments import own_score
from subg.forest.graph import Graph
from subg.formalisms.dop.annotation import cleaned
from subg.formalisms.dop.chart import Chart
from subg.formalisms.dop.derivations import Derivations
from subg.formalisms.dop.glue import FRAGMENTS, glued
from subg.formalisms.dop.lexicon import Lexicon
from subg.formalisms.dop.packed import PackedDerivations
from subg.formalisms.dop.plain_rules import PlainRule, plain_definition
from subg.formalisms.dop.shapes import Shape
from subg.formalisms.dop.showing import shown_rules
from subg.formalisms.dop.storage import read_tables
from subg.formalisms.dop.stsg import Elementary, read_stsg
from subg.formalisms.dop.tables import LEXICAL, UNARY, Tables
from subg.formalisms.dop.written import tabulate
from subg.structures.tree import Tree, unescape
from subg.support import cache
from subg.support.errors import LimitError
from subg.support.files import Source
from subg.support.limits import Limits, enforce

PRUNING = 3e-4

_MOST_GLUED = 4
# The Penn Treebank respells quotation marks, and a tokenizer need not.
_QUOTES = {'"': ("``", "''"), "“": ("``",), "”": ("''",)}


class TreeParser(Parser):
    weighs_tags = False

    def __init__(
        self, definition: Definition[None], tables: Tables, decoder: str, written: Sequence[Elementary] = ()
    ) -> None:
        super().__init__(definition)
        self.tables = tables
        self.decoder = decoder
        self.is_induced = not written
        self.can_explain = bool(written)
        self.pruning = PRUNING if self.is_induced else 0.0
        self.tokenizer_name: str | None = None
        """The tokenizer that it was induced for."""
        self._written = {each.offset: each for each in written}

    @classmethod
    def read(cls, source: Source) -> TreeParser:
        if source.text.lstrip().startswith("{"):
            tables, decoder, tokenizer = read_tables(source)
            parser = cls(_definition(tables, cache.digest(source.text)), tables, decoder)
            parser.tokenizer_name = tokenizer
            return parser
        trees, definition = read_stsg(source)
        return cls(definition, tabulate(trees, definition.root).arranged(), "derivation", trees)

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.tables, self.is_induced)

    @cached_property
    def _chart(self) -> Chart:
        return Chart(self.tables, self.limits)

    @cached_property
    def _glued(self) -> dict[tuple[str, ...], tuple[Chart, Lexicon]]:
        return {}

    def parse(self, input: Input) -> Parsed:
        if input.tokens.is_ambiguous:
            raise LimitError(
                "a tree-substitution grammar takes one way to split a sentence, and this has several"
            )
        tokens = _tokens(input)
        readings = self.readings(self.lexicon, tokens, input.ignore_case)
        unknown = [token for token, found in zip(tokens, readings, strict=True) if not found]
        found = self._chart.parse(readings, input.root, self.pruning if self.is_induced else 0.0)
        in_fragments = found is None and self.is_induced and (not unknown or UNKNOWN in self.lexicon)
        if in_fragments:
            found = self._in_pieces(tokens, unknown, input.ignore_case)
        if found is None:
            return Parsed(self.packed(Graph(), score=own_score))
        words = [each.text for each in tokens]
        return Parsed(PackedDerivations(found, words, self.ordering, self.limits), in_fragments, found.pruned)

    def look_up(self, input: Input) -> Lattice:
        lattice = self.vocabulary.lattice(Tokens.of(tokens := _tokens(input)), input.ignore_case)
        readings = zip(tokens, self.readings(self.lexicon, tokens, input.ignore_case), strict=True)
        lattice.unknown = list(dict.fromkeys(token for token, found in readings if not found))
        return lattice

    def log_probability(self, tree: Tree) -> float:
        shape = Shape((self.is_induced and cleaned(tree, self.definition.categories)) or tree)
        enforce(self.limits, "words", len(shape.tokens), "the tree")
        top = next(reversed(shape.chains.values()))[-1]
        found = self._chart.parse(self.readings(self.lexicon, shape.tokens, False), top, 0.0, shape)
        return found.score_of(shape) if found else -math.inf

    def constituents(self, lattice: Lattice, limits: Limits) -> dict[Span, dict[str, int]]:
        found = super().constituents(lattice, limits)
        if not self.is_induced:
            return found
        shown = {each.name: each.category for each in self.tables.symbols} | {
            self.definition.root: self.definition.root
        }
        cells = (
            (span, {shown[name]: 1 for name in names if shown.get(name)}) for span, names in found.items()
        )
        return {span: categories for span, categories in cells if categories}

    def listed_rules(self) -> Sequence[Rule[None]]:
        if not self.is_induced:
            return self.definition.rules
        return plain_definition(self.definition.root, shown_rules(self.tables), frozenset(), "").rules

    def spell(self, owner: Owner, word: str = "") -> str:
        """An induced grammar has too many trees to list, and gives the rules of its coarse pass."""
        if owner.origin:
            tree, weight, _ = self._written[owner.origin[1]]
            return str(tree) if weight is None else f"{tree} {weight:.12g}"
        names = (
            [terminal(word)]
            if isinstance(owner, Entry)
            else [arcs[0].category for arcs in owner.arcs if arcs]
        )
        return " ".join([owner.category, "->", *names])

    def readings(
        self, lexicon: Lexicon, tokens: Sequence[Token], ignore_case: bool
    ) -> list[dict[int, float]]:
        found = []
        for place, (text, tag) in enumerate(tokens):
            # A capital says nothing about the first word.
            spellings = self.vocabulary.spellings(text, ignore_case or (self.is_induced and place == 0))
            if self.is_induced and not spellings:
                spellings = [each for each in _QUOTES.get(text, ()) if each in lexicon]
            found.append(lexicon.readings(text, spellings, tag))
        return found

    def _in_pieces(
        self, tokens: Sequence[Token], unknown: Sequence[Token], ignore_case: bool
    ) -> Derivations | None:
        tags = tuple(sorted({token.tag for token in unknown if token.tag}))
        if tags not in self._glued:
            if len(self._glued) == _MOST_GLUED:
                self._glued.clear()
            tables = glued(self.tables, tags)
            self._glued[tags] = Chart(tables, self.limits), Lexicon(tables, True)
        chart, lexicon = self._glued[tags]
        return chart.parse(self.readings(lexicon, tokens, ignore_case), FRAGMENTS, self.pruning)


def _tokens(input: Input) -> list[Token]:
    """Treebanks write brackets as -LRB-, and their reader has turned those back."""
    return [Token(unescape(text), tag) for text, tag in input.tokens.first]


def _definition(tables: Tables, fingerprint: str) -> Definition[None]:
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
    return plain_definition(root, rules(), categories, fingerprint)
