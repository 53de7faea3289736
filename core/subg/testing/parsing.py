"""Contract checks for the components that parsing uses."""

from __future__ import annotations

import functools
import os
import pickle
import random
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, islice
from pathlib import Path

from subg.components import Given, Option
from subg.grammar.grammar import load_grammar
from subg.grammar.stages import takes_sentence
from subg.inference.decoding import decoded
from subg.inference.forest import Forest
from subg.inference.ordering import DependencyGraph
from subg.support.errors import DataError, GrammarError, PluginError, SubgError
from subg.support.files import StrPath, read_text
from subg.testing.subjects import checking, require, sample_forests

_MOST_CUTS = 60
_MOST_RESULTS = 10_000
_NO_FORMAT = "This is in no format at all.\n"


def check_ordering(ordering: Given, /, **options: Option) -> None:
    """It gives each variable once and no open one, and the same order each time."""
    generator = random.Random(0)
    with checking("ordering", ordering, options) as (component, choice):
        order_of = component.guarded(lambda graph: list(component.function(choice.options)(graph)))
        for size in (2, 3, 5, 9):
            for density in (0.0, 0.3, 0.6, 1.0):
                numbers = generator.sample(range(30), size + 2)
                edges = [pair for pair in combinations(numbers, 2) if generator.random() < density]
                sizes = [generator.randint(2, 5) for _ in range(30)]
                for kept in ([], numbers[:2]):
                    graph = DependencyGraph.of([*edges, *([each] for each in numbers)], sizes, kept)
                    order = order_of(graph)
                    require(
                        len(order) == len(graph.variables) and all(each in order for each in graph.variables),
                        f"{order} does not have each of {graph.variables} exactly once",
                    )
                    require(order_of(graph) == order, "it gave two orders for one graph; seed its choices")


def check_format(format: Given, path: StrPath, sentences: Iterable[str], /, **options: Option) -> None:
    """It reads the file as a grammar that parses the sentences, and refuses a damaged one with a `SubgError`."""
    with checking("format", format, options) as (component, choice), tempfile.TemporaryDirectory() as folder:
        read = functools.partial(load_grammar, format=component.make(choice.options))
        try:
            grammar, again = read(path), read(path)
        except (GrammarError, DataError) as error:
            raise AssertionError(f"it does not read {path}: {error}") from error
        require(grammar.fingerprint == again.fingerprint, "it made two different grammars of one file")
        sent = pickle.loads(pickle.dumps(grammar))
        for sentence in [sentences] if isinstance(sentences, str) else sentences:
            forest = grammar.parse(sentence)
            require(forest.status == "ok", f"{sentence!r} has no parse: {forest.problem}")
            require(sent.parse(sentence).count() == forest.count(), "the grammar changed when it was pickled")
        data = Path(path).read_bytes()
        if recognises := getattr(component.value, "recognises", None):
            require(
                component.guarded(recognises)(read_text(path)), f"it does not recognise the text of {path}"
            )
            require(
                not component.guarded(recognises)(_NO_FORMAT), "it recognises a text that is in no format"
            )
        cuts = [data[:end] for end in range(0, len(data), -(-len(data) // _MOST_CUTS) or 1)]
        for content in (_NO_FORMAT.encode(), *cuts):
            (damaged := Path(folder, Path(path).name)).write_bytes(content)
            try:
                read(damaged)
            except PluginError as error:
                ending = content.decode("utf-8", "replace")[-40:]
                raise AssertionError(
                    f"for a file that ends in {ending!r}, it must raise source.error(...), but {error}"
                ) from error
            except SubgError:
                continue


def check_decoder(decoder: Given, forests: Iterable[Forest] | None = None, /, **options: Option) -> None:
    """It gives at least one parse of the forest and no more than it was asked for, and the same ones each time."""
    if forests is None:
        forests = [*sample_forests(), load_grammar("abcd").parse("a b c d")]
    with checking("decoder", decoder, options) as (component, choice):
        function = component.function(choice.options)
        for forest in [forests] if isinstance(forests, Forest) else forests:
            for count in (1, 3):
                given, again = (function(forest, count) for _ in range(2))
                found, repeated = (
                    decoded(each, count + 1, forest.log_z(), choice.name) for each in (given, again)
                )
                require(1 <= len(found) <= count, f"asked for up to {count}, it gave {len(found)} parses")
                require(
                    all(not each.tree or forest.probability(each.tree) for each in found),
                    f"it gave a tree that is not among those of {forest.sentence or forest!r}",
                )
                require(
                    [(each.tree, each.probability) for each in found]
                    == [(each.tree, each.probability) for each in repeated],
                    "it gave other parses the second time; seed its choices",
                )


def check_tokenizer(
    tokenizer: Given,
    path: StrPath | Iterable[str] | None = None,
    sentences: Iterable[str] = (),
    /,
    **options: Option,
) -> None:
    """It splits each sentence into tokens. One that takes a file reads its own, and declines others.

    For one that takes no file, the sentences stand in place of the path.
    """
    if isinstance(path, str | os.PathLike):
        _check_stage("tokenizer", tokenizer, path, sentences, options)
    else:
        _check_stage("tokenizer", tokenizer, None, path or ["Kim, wake up!"], options)


def check_analyzer(analyzer: Given, path: StrPath, tokens: Iterable[str], /) -> None:
    """It reads its own file and declines others, and analyzes each token into sequences of stems and tags."""
    _check_stage("analyzer", analyzer, path, tokens, {})


def _check_stage(
    kind: str, subject: Given, path: StrPath | None, inputs: Iterable[str], options: Mapping[str, Option]
) -> None:
    with checking(kind, subject, options) as (component, choice), tempfile.TemporaryDirectory() as folder:
        stage = load = component.function(choice.options)
        if path is None:
            require(
                takes_sentence(component), "a tokenizer that takes no file must call its parameter `sentence`"
            )
        else:
            stage = load(Path(path))
            require(callable(stage), f"it made no {kind} of {path}")
            (other := Path(folder, "other")).write_text(_NO_FORMAT, "utf-8")
            require(load(other) is None, "it must give None for a file in another format")
        # A lattice may pack more ways than can be listed.
        run = component.guarded(lambda text: list(islice(stage(text), _MOST_RESULTS)))
        run("\N{SNOWMAN}")  # Unknown input may have no result, but must not fail.
        for text in [inputs] if isinstance(inputs, str) else inputs:
            results = run(text)
            require(results, f"it gave nothing for {text!r}")
            is_one_way = path is None and all(isinstance(each, str) for each in results)
            for result in [results] if is_one_way else results:
                require(
                    isinstance(result, Sequence)
                    and not isinstance(result, str)
                    and all(isinstance(each, str) and each for each in result),
                    f"each result must be a sequence of strings, none empty, but {text!r} gave {result!r}",
                )
            require(run(text) == results, f"it gave other results for {text!r} the second time")
            if begins := getattr(stage, "begins", None):
                for start in (text[:end] for end in range(len(text) + 1)):
                    require(
                        component.guarded(begins)(start), f"it reads {text!r}, but begins({start!r}) is false"
                    )
