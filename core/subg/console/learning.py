"""The options that the commands for learning share."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from subg.components import split_choices
from subg.console import output
from subg.console.options import Command, Setup, is_from_settings, refuse_grammar, with_setup, with_workers
from subg.plugins import Deferred
from subg.workers.batches import Workers

if TYPE_CHECKING:
    from subg.formats.evalb import Conventions
    from subg.grammar.grammar import Grammar
    from subg.learning.estimation import Recipe
    from subg.learning.examples import Example


@dataclasses.dataclass
class Learning:
    setup: Setup
    grammar_name: str | None
    choices: dict[str, Any]
    """Only those that were given, as flags or as settings."""
    running: dict[str, Any]
    """The choices that change no result."""

    @property
    def flags(self) -> set[str]:
        """The choices that were made on the command line."""
        return {name for name in self.choices if not is_from_settings(name)}

    @functools.cached_property
    def grammar(self) -> Grammar | None:
        return self.setup.grammar(self.grammar_name) if self.grammar_name else None

    @contextlib.contextmanager
    def recipe(self, **defaults: Any) -> Iterator[Recipe]:
        """The recipe, with its progress shown for as long as it is open."""
        from subg.learning.estimation import Recipe

        grammar = self.grammar  # Its warnings come before the progress bar.
        with output.progress() as tell:
            yield Recipe.of(
                grammar,
                **{**defaults, **self.choices},
                **self.running,
                plugins=self.setup.plugins,
                progress=tell,
            )

    def examples(self, data: Sequence[str], conventions: Conventions | None = None) -> list[Example]:
        from subg.formats.evalb import USUAL
        from subg.learning.examples import read_examples

        if data and not self.grammar_name:
            refuse_grammar(data[0])
        ordering = Deferred(self.setup.plugins, "ordering", self.setup.ordering)
        return (
            read_examples(data, self.grammar, ordering, self.setup.limits, conventions or USUAL)
            if data
            else []
        )


def with_learning(command: Command) -> Command:
    """Add the options, and pass them to the command as its first argument."""

    @click.option(
        "--grammar",
        "-g",
        "grammar_name",
        metavar="GRAMMAR",
        help="What to parse the sentences of trees with.",
    )
    @click.option(
        "--features",
        multiple=True,
        metavar="NAME,...",
        help="Feature templates, each as NAME or NAME:OPTION=VALUE.",
    )
    @click.option("--regularizer", metavar="NAME", help="By default gaussian.")
    @click.option("--optimizer", metavar="NAME", help="By default lbfgs, or owl-qn for L1.")
    @click.option(
        "--labels", metavar="exact|partial|graded", help="What a tree says of the parses. By default exact."
    )
    @click.option(
        "--likelihood",
        metavar="conditional|joint",
        help="A normaliser for each sentence, which is the default, or one for all.",
    )
    @click.option("--max-words", type=click.IntRange(1), metavar="N", help="Leave out longer sentences.")
    @click.option(
        "--cutoff", type=click.IntRange(1), metavar="N", help="Leave out properties of fewer sentences."
    )
    @click.option("--tune/--no-tune", help="Tune the regularizer's strength on a fifth of the training data.")
    @click.option("--cache/--no-cache", default=True, help="Keep the forests on disk for the next run.")
    @with_workers
    @with_setup
    @functools.wraps(command)
    def run(setup: Setup, grammar_name: str | None, workers: Workers, cache: bool, **others: Any) -> Any:
        others["features"] = [name for each in others["features"] for name in split_choices(each)]
        names = "features", "regularizer", "optimizer", "labels", "likelihood", "max_words", "cutoff", "tune"
        choices = {name: value for name in names if (value := others.pop(name))}
        running = {"jobs": workers.jobs, "scheduler": workers.scheduler, "cache": cache}
        return command(Learning(setup, grammar_name, choices, running), **others)

    return run
