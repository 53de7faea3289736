"""The grammar as users meet it, and how one is loaded."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from subg.chart.interface import Input, Parsed, Parser
from subg.chart.tokens import Token, Tokens, packed_ways, split_tag
from subg.components import Component, Given
from subg.grammar.beams import parse_with_tagger
from subg.grammar.defaults import Defaults
from subg.grammar.sentence import SentenceForest
from subg.grammar.sources import GrammarSource, choose_format, given_path, grammar_path, suffixes_of
from subg.grammar.stages import chosen_tokenizer
from subg.grammar.tagger import Tagger, chosen_tagger
from subg.inference.forest import Forest
from subg.plugins import DEFAULT_ORDERING, Plugins, or_installed, ordering_of
from subg.structures.tree import bare
from subg.support.arguments import expect, expect_count, listed, wrong
from subg.support.collector import collecting_seldom
from subg.support.errors import GrammarError, PluginError, SubgError, did_you_mean
from subg.support.files import Source, StrPath, normalize, read_source
from subg.support.limits import Limits, applying, enforce, or_default, timed
from subg.support.pickling import Shipped

if TYPE_CHECKING:
    from subg.chart.findings import Finding
    from subg.grammar.listing import Entry, Rule
    from subg.grammar.trials import Trial

F = TypeVar("F", bound=Forest)

_SENTENCE = "a string, or a list of words"


class Ranker(Protocol):
    def rank(self, forest: F) -> F: ...


class Grammar(Shipped):
    """A loaded grammar. Get one from `load_grammar`, `Grammar.fromstring` or a `GrammarBuilder`."""

    def __init__(self, parser: Parser) -> None:
        expect(parser, Parser, "the argument of Grammar", "left to load_grammar or Grammar.fromstring")
        self.parser = parser
        self.name = "<string>"
        self.root = parser.definition.root
        self.fingerprint = parser.definition.fingerprint
        """A digest of the grammar's files."""
        self.warnings: Sequence[GrammarError] = parser.definition.warnings
        self.model_file: Path | None = None
        """The grammar's own model, if its `parsing.toml` or its configuration for ACE names one."""

    @staticmethod
    def fromstring(
        text: str,
        format: Given | None = None,
        *,
        tokenizer: Given | StrPath | None = None,
        tagger: Given | None = None,
        ordering: Given = DEFAULT_ORDERING,
        plugins: Plugins | None = None,
        limits: Limits | None = None,
    ) -> Grammar:
        """Read a grammar from its text. Its format is recognised, unless it is named."""
        expect(text, str, "text", "the text of a grammar (load_grammar reads a file)")
        return _load(
            "<string>",
            GrammarSource(text, or_installed(plugins)),
            format,
            tokenizer,
            tagger,
            ordering,
            limits,
        )

    def __repr__(self) -> str:
        return f"<Grammar {self.name}>"

    def parse(
        self,
        sentence: str | Sequence[str | tuple[str, str | None]],
        *,
        root: str | None = None,
        tagged: bool = False,
        ignore_case: bool = False,
    ) -> SentenceForest:
        """The packed parses of a sentence, given as text or as tokens.

        Text may begin with `CAT: ` to choose its root. If `tagged`, each token is `word/TAG` or `(word, tag)`.
        Otherwise the grammar's tagger, if it has one, chooses the tags. Either way, it may prune phrases.
        """
        if isinstance(sentence, str):
            root, sentence = self._with_root(normalize(sentence), root)
        elif hasattr(sentence, "leaves"):
            raise wrong("sentence", f"{_SENTENCE}, such as a tree's leaves()", sentence)
        parser, root = checked_root(self, root)
        with timed(self.parser.limits), collecting_seldom():
            tokens = self._tokens(sentence, tagged, ignore_case)
            enforce(self.parser.limits, "words", tokens.depths()[-1], "the sentence")
            try:
                return self._forest(Input(parser, tokens, root, ignore_case), tagged)
            except MemoryError:
                self.parser.forget()  # It can strike anywhere, and leave what is remembered half made.
                raise

    def _with_root(self, text: str, root: str | None) -> tuple[str | None, str]:
        """The space after `CAT:` may be left out. A word of the grammar never chooses a root."""
        first = "".join(text.split(maxsplit=1)[:1])
        name, _, rest = (first[:-1], "", "") if first.endswith(":") else first.partition(":")
        is_word = not first.endswith(":") and (not rest or rest[0] == "/")
        if is_word or name not in self.parser.possible_roots() or first in self.parser.vocabulary:
            return root, text
        return name, text.lstrip()[len(name) + 1 :].lstrip()

    def _tokens(self, sentence: str | Sequence[Any], tagged: bool, ignore_case: bool) -> Tokens:
        if tagged or not isinstance(sentence, str):
            given = (
                sentence.split()
                if isinstance(sentence, str)
                else listed(sentence, str | tuple, "sentence", _SENTENCE)
            )
            return Tokens.of([_token(each, tagged) for each in given])
        found = packed_ways(self.parser.tokenizer(sentence)) if self.parser.tokenizer else None
        return found or self.parser.vocabulary.split(sentence, ignore_case)

    def _forest(self, input: Input, tagged: bool) -> SentenceForest:
        return SentenceForest(*self._parsed(input, tagged))

    def _parsed(self, input: Input, tagged: bool) -> tuple[Input, Parsed]:
        if isinstance(tagger := self.parser.tagger, Tagger):
            return parse_with_tagger(input, tagger, tagged)
        return input, input.parser.parse(input)

    def rules(self, category: str | None = None) -> list[Rule]:
        """All the rules, or those that build a category."""
        from subg.grammar.listing import rules_of

        expect(category, str | None, "category", "a string")
        return rules_of(self.parser, category)

    def entries(self, word: str | None = None) -> list[Entry]:
        """All the lexical entries, or those of a word."""
        from subg.grammar.listing import entries_of

        expect(word, str | None, "word", "a string")
        return entries_of(self.parser, word and normalize(word))

    def check(self) -> list[Finding]:
        """The likely mistakes that `subg check` reports."""
        from subg.workbench.lint import lint

        with applying(self.parser.limits):
            return lint(self.parser)

    def generate(
        self, count: int | None = 10, *, root: str | None = None, max_words: int = 12, seed: int = 0
    ) -> Iterator[str]:
        """Distinct random sentences that the grammar accepts: so many, or with None as many as can be found."""
        from subg.workbench.generation import generate

        expect_count(0 if count is None else count, "count")
        expect_count(max_words, "max_words", 1)
        return islice(generate(*checked_root(self, root), max_words, seed), count)

    def test(
        self,
        suite: StrPath | Iterable[str] | Mapping[str, int | str] | None = None,
        *,
        model: Ranker | None = None,
        negative: bool = False,
        **reading: Any,
    ) -> list[Trial]:
        """Run a suite: a file, its lines, or sentences with their counts. `reading` is as for `parse`."""
        from subg.formats.suites import cases_of, suite_beside
        from subg.grammar.trials import try_case

        if model is not None and not hasattr(model, "rank"):
            raise wrong("model", "a subg.Model", model)
        if suite is None and not self.parser.definition.files:
            raise SubgError("a grammar without a file has no suite beside it", hint="give one")
        suite = suite_beside(self.parser.definition.files[0]) if suite is None else suite
        if isinstance(suite, str | os.PathLike):
            source = read_source(suite)
        elif isinstance(suite, Mapping):
            listed(suite, str, "the sentences of a suite", "strings")
            source = Source("<suite>.tsv", "\n".join(f"{count}\t{text}" for text, count in suite.items()))
        else:
            source = Source(
                "<suite>", "\n".join(listed(suite, str, "suite", "a path, lines or a dictionary"))
            )

        def parse(sentence: str) -> SentenceForest:
            return self.parse(sentence, **reading)

        def rank(forest: SentenceForest) -> SentenceForest:
            return model.rank(forest) if model else forest

        return [try_case(case, parse, self.parser.limits, rank) for case in cases_of(source, negative)]


def _token(given: str | tuple[Any, ...], tagged: bool) -> Token:
    if isinstance(given, str):
        return split_tag(normalize(given)) if tagged else Token(normalize(given))
    if not tagged or len(given) != 2 or not isinstance(given[0], str) or not isinstance(given[1], str | None):
        raise wrong("a token", "a word or, with tagged=True, a word and its tag", given)
    return Token(normalize(given[0]), given[1])


def checked_root(grammar: Grammar, root: str | None) -> tuple[Parser, str]:
    """The parser for a root, and its category."""
    expect(root, str | None, "root", "the name of a category")
    categories = grammar.parser.possible_roots()
    parser = grammar.parser
    if root and root not in categories and (rooted := parser.rooted(normalize(root))):
        parser, root = rooted, rooted.definition.root
    if root and root != grammar.root and root not in categories:
        kinds = " or ".join(sorted(each for each in categories if bare(each) == root))
        hint = f"name one with its parameters: {kinds}" if kinds else did_you_mean(root, categories)
        raise GrammarError(f"{grammar.name} has no category {root}", hint=hint)
    return parser, root or grammar.root


def load_grammar(
    grammar: StrPath,
    *,
    format: Given | None = None,
    tokenizer: Given | StrPath | None = None,
    tagger: Given | None = None,
    ordering: Given = DEFAULT_ORDERING,
    plugins: Plugins | None = None,
    limits: Limits | None = None,
) -> Grammar:
    """Read a grammar from a file, or a bundled one by its name.

    Unless a format is named, the file's ending decides it, or else its text. The last resort is XLE's notation.
    A `parsing.toml` beside the file gives the default tokenizer and tagger, and `model_file`.
    """
    source = GrammarSource(grammar_path(grammar), or_installed(plugins))
    loaded = _load(str(grammar), source, format, tokenizer, tagger, ordering, limits)
    if (script := given_path(grammar)) != source.path:  # An edit of an xlerc, too, calls for a reload.
        loaded.parser.definition.files = [*loaded.parser.definition.files, script]
    return loaded


def _in_context(
    error: GrammarError, source: GrammarSource, format: Component, is_chosen: bool
) -> GrammarError:
    """The error, with what the user would need to know of how the file was read."""
    if source.path and error.location and error.location.file == "<string>":
        note = f"in what the format {format.name} made of {source.path}"
    elif source.path and source.suffix and not is_chosen and source.suffix not in suffixes_of(format):
        note = f"no format claims {source.suffix} files, so it is read as {format.name}"
    else:
        return error
    return type(error)(f"{error.message} ({note})", error.location, error.hint)


@collecting_seldom()
def _load(
    name: str,
    source: GrammarSource,
    format: Given | None,
    tokenizer: Given | StrPath | None,
    tagger: Given | None,
    ordering: Given,
    limits: Limits | None,
) -> Grammar:
    order, bounds = ordering_of(ordering, source.plugins), or_default(limits)
    with applying(limits):
        chosen = None if tokenizer is None else chosen_tokenizer(tokenizer, source.plugins)
        tagging = None if tagger is None else chosen_tagger(tagger, source.plugins)
        if defaults := Defaults.beside(source.path, source.plugins):
            chosen = chosen or defaults.tokenizer()
            tagging = defaults.tagger() if tagger is None else tagging
        component, choice = choose_format(source, format)
        try:
            grammar = component.function(choice.options)(source)
        except GrammarError as error:
            raise _in_context(error, source, component, is_chosen=format is not None) from None
    if not isinstance(grammar, Grammar):
        hint = "make one with subg.GrammarBuilder or subg.Grammar.fromstring"
        raise PluginError(f"the format {component.name} must return a Grammar", hint=hint)
    grammar.name, parser = name, grammar.parser
    parser.forget()
    parser.plugins, parser.ordering, parser.limits = source.plugins, order, bounds
    if chosen:
        parser.tokenizer, parser.transducers = chosen[0], [*parser.transducers, *chosen[1]]
    if tagging or tagger is not None:
        parser.tagger = tagging
    if source.path and source.path not in parser.definition.files:
        parser.definition.files = [source.path, *parser.definition.files]
    if defaults:  # An edit of it, too, calls for a reload.
        parser.definition.files = [*parser.definition.files, defaults.path]
        grammar.model_file = defaults.model_file() or grammar.model_file
    return grammar
