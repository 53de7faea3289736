"""What became of a sentence, as CoNLL-U."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, NamedTuple

from subg.chart.tokens import Token, Tokens, packed_ways, split_tag
from subg.dependencies.trees import dependency_tree, guessed_tree
from subg.formats.conllu import Line, write_sentence
from subg.support.errors import LimitError, NoParseError
from subg.support.files import check_writable, normalize, write_atomically
from subg.support.limits import timed

if TYPE_CHECKING:
    from subg.console.options import Reading
    from subg.console.results import Result
    from subg.dependencies.mapping import DependencyMapping
    from subg.grammar.grammar import Grammar


class Analysis(NamedTuple):
    text: str
    words: list[Line]
    status: str


def analysis_of(result: Result, grammar: Grammar, reading: Reading, mapping: DependencyMapping) -> Analysis:
    """The tree of the best parse, or else a guess."""
    text = normalize(result.sentence)
    given = getattr(result.forest, "input", None)
    tokens: Tokens = given.tokens if given else _tokens(text, grammar, reading)
    forms = [each.text for each in tokens.first]
    if result.forest:
        is_fixed = all(len({(token.text, end) for token, end in arcs}) < 2 for arcs in tokens.arcs)
        with contextlib.suppress(LimitError, NoParseError), timed(grammar.parser.limits):
            parse = result.parses[0] if result.parses else result.forest.best()
            return Analysis(text, dependency_tree(parse, mapping, forms if is_fixed else None), result.status)
    return Analysis(text, guessed_tree(forms), "limit" if result.forest else result.status)


def _tokens(text: str, grammar: Grammar, reading: Reading) -> Tokens:
    """Those of a sentence that passed a limit, which the tokenizer itself may have done."""
    words, parser = text.split(), grammar.parser
    if len(words) > 1 and words[0].endswith(":") and words[0][:-1] in parser.definition.categories:
        del words[0]
    if reading.tagged:
        return Tokens.of(list(map(split_tag, words)))
    with contextlib.suppress(LimitError), timed(parser.limits):
        found = packed_ways(parser.tokenizer(" ".join(words))) if parser.tokenizer else None
        return found or parser.vocabulary.split(" ".join(words), reading.ignore_case)
    return Tokens.of(list(map(Token, words)))


class TreebankExport:
    def __init__(self, path: str, inputs: list[str]) -> None:
        check_writable(path, inputs)
        self._path = path
        self._sentences: list[str] = []

    def add(self, number: int, analysis: Analysis) -> None:
        if analysis.words:  # The format has no way to write a sentence without words.
            self._sentences.append(
                write_sentence(analysis.words, str(number), analysis.text, analysis.status)
            )

    def write(self) -> None:
        write_atomically(self._path, "".join(self._sentences))
