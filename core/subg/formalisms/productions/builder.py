"""Stating a grammar from Python, as the reader of a new format does."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Real

from subg.chart.definition import terminal
from subg.formalisms.productions.nltk.patterns import PatternReader
from subg.formalisms.productions.nltk.reader import productions_of, read_category
from subg.formalisms.productions.nltk.remembering import Written
from subg.formalisms.productions.parser import ProductionParser
from subg.formalisms.productions.terms import TYPE, Pattern
from subg.formats.syntax import Origin
from subg.grammar.grammar import Grammar
from subg.grammar.sources import GrammarSource
from subg.support import cache
from subg.support.arguments import expect, listed
from subg.support.errors import GrammarError
from subg.support.files import Source, normalize


class GrammarBuilder:
    """A category is a name. Features may follow it in NLTK's notation, as in `NP[NUM=?n]`.

    Given the source that a format is reading, errors and explanations point at the `line` of each rule.
    """

    def __init__(self, source: GrammarSource | None = None) -> None:
        expect(source, GrammarSource | None, "source", "what a format is given")
        self._source = source.content.source if source else Source("<builder>", "")
        self._starts = [offset for offset, _ in self._source.lines()]
        self._written: list[Written] = []

    def rule(
        self, category: str, daughters: Sequence[str], *, weight: float | None = None, line: int = 1
    ) -> None:
        """A phrase over some daughters. One in quotes is a word. A variable reaches over the whole rule."""
        wanted = "a list of categories"
        names = (
            daughters.split() if isinstance(daughters, str) else listed(daughters, str, "daughters", wanted)
        )
        expect(category, str, "category", "a string")
        expect(weight, Real | None, "weight", "a number")
        expect(line, int, "line", "a whole number")
        origin = Origin(self._source, self._starts[min(max(line, 1), len(self._starts)) - 1])
        if weight is not None and not 0 <= weight < math.inf:
            raise self._error(f"a weight cannot be {weight}", origin)
        if _is_word(category):
            raise self._error(f"the word {category} cannot have daughters", origin)
        reader = PatternReader(Origin(Source("", ""), 0))
        categories = [self._category(normalize(each), reader, origin) for each in (category, *names)]
        self._written.append(Written(origin, categories, None if weight is None else float(weight)))

    def word(self, word: str, category: str, *, weight: float | None = None, line: int = 1) -> None:
        """A lexical entry."""
        expect(word, str, "word", "a string")
        self.rule(category, [terminal(word)], weight=weight, line=line)

    def build(self, root: str | None = None) -> Grammar:
        """The root is by default the category of the first rule."""
        expect(root, str | None, "root", "a category")
        origin = Origin(self._source, 0)
        start = self._category(root, PatternReader(origin), origin) if root else None
        parser = ProductionParser(productions_of(self._source, start, self._written, normalised=False))
        definition = parser.definition
        # The source alone would not show a change in the code that read it.
        texts = [parser.spell(each, word) for word, entries in definition.lexicon.items() for each in entries]
        definition.fingerprint = cache.digest(root or "", *map(parser.spell, definition.rules), *texts)
        return Grammar(parser)

    def _category(self, text: str, reader: PatternReader, origin: Origin) -> Pattern:
        text = terminal(text[1:-1]) if len(text) > 2 and text[0] == text[-1] == '"' else text
        if not _is_word(text) and len(text.partition("[")[0].split()) > 1:
            raise self._error(f"the category {text!r} has a space", origin, "give each daughter by itself")
        if _is_word(text) or (text and "[" not in text and not text.startswith("'")):
            return Pattern({TYPE: text})
        try:
            return read_category(text, reader)
        except GrammarError as error:
            raise self._error(
                f"cannot read the category {text!r}: {error.message}", origin, error.hint
            ) from None

    def _error(self, message: str, origin: Origin, hint: str = "") -> GrammarError:
        return GrammarError(
            message, origin.source.locate(origin.offset) if origin.source.text else None, hint
        )


def _is_word(text: str) -> bool:
    return len(text) > 2 and text == terminal(text[1:-1])
