"""Options that several commands share, and the things that they stand for."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from subg.console import output
from subg.errors import did_you_mean
from subg.limits import Limits
from subg.plugins import DEFAULT_ORDERING, Plugins

if TYPE_CHECKING:
    from subg.chart.parser import Grammar
    from subg.learning.model import Model

Command = Callable[..., Any]


@dataclasses.dataclass
class Setup:
    """What the shared options chose."""

    plugins: Plugins
    limits: Limits
    ordering: str
    warnings: str
    as_json: bool

    def grammar(self, name: str) -> Grammar:
        from subg.loading import load_grammar

        grammar = load_grammar(name, ordering=self.ordering, plugins=self.plugins, limits=self.limits)
        output.warn(() if self.warnings == "none" else grammar.warnings, everything=self.warnings == "all")
        return grammar

    def model(self, path: str, grammar: Grammar | None) -> Model:
        from subg.learning.model import load_model

        model = load_model(path, plugins=self.plugins)
        if grammar and model.training.get("fingerprint") not in (None, grammar.fingerprint):
            trained_on = model.training.get("grammar")
            cause = (
                "which has changed since"
                if trained_on == grammar.name
                else f"which differs from {grammar.name}"
            )
            output.report(
                "warning", f"{path} was trained on {trained_on}, {cause}; train it again to be safe"
            )
        return model


def _read_limits(_: click.Context, __: click.Parameter, settings: tuple[str, ...]) -> Limits:
    names = [field.name for field in dataclasses.fields(Limits)]
    values = {}
    for setting in settings:
        name, _equals, number = setting.partition("=")
        if name not in names:
            raise click.BadParameter(
                f"no limit named {name}; {did_you_mean(name, names) or 'there are ' + ', '.join(names)}"
            )
        if not number.isdecimal():
            raise click.BadParameter(f"write {name}=N with a whole number")
        values[name] = int(number)
    return Limits(**values)


def with_setup(command: Command) -> Command:
    """Add the shared options, and pass them to the command as its first argument."""

    @click.option(
        "--ordering",
        default=DEFAULT_ORDERING,
        metavar="NAME",
        show_default=True,
        help="The variable ordering.",
    )
    @click.option(
        "--limit", "limits", multiple=True, metavar="NAME=N", callback=_read_limits, help="Change a limit."
    )
    @click.option(
        "--warnings",
        type=click.Choice(["some", "all", "none"]),
        default="some",
        help="How many of a grammar's to show.",
    )
    @click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line.")
    @functools.wraps(command)
    def run(ordering: str, limits: Limits, warnings: str, as_json: bool, **others: Any) -> Any:
        return command(Setup(Plugins(), limits, ordering, warnings, as_json), **others)

    return run


@dataclasses.dataclass(frozen=True)
class Reading:
    """How sentences are to be read: the keyword arguments of `Grammar.parse`."""

    root: str | None = None
    tagged: bool = False
    ignore_case: bool = False


def with_reading(command: Command) -> Command:
    @click.option("--root", metavar="CAT", help="The category of a whole sentence.")
    @click.option("--tagged", is_flag=True, help="Each token is word/TAG.")
    @click.option("--ignore-case", is_flag=True, help="Let a token match a word that differs in case.")
    @functools.wraps(command)
    def run(*arguments: Any, root: str | None, tagged: bool, ignore_case: bool, **others: Any) -> Any:
        return command(*arguments, reading=Reading(root, tagged, ignore_case), **others)

    return run
