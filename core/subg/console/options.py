"""Options that several commands share, and the things that they stand for."""

from __future__ import annotations

import dataclasses
import functools
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from subg.components import split_choices
from subg.console import output
from subg.console.output import debug_option
from subg.plugins import DEFAULT_ORDERING, Plugins
from subg.support.errors import DataError, PluginError, did_you_mean
from subg.support.limits import Limits, applying
from subg.workers.batches import Workers

if TYPE_CHECKING:
    from subg.grammar.grammar import Grammar
    from subg.learning.model import Model

Command = Callable[..., Any]

_SETTINGS_FILE = "subg.toml"


class Count(click.ParamType):  # type: ignore[type-arg, unused-ignore]  # Generic only in the newest click.
    """A range whose upper end only keeps the machinery sound, and so would be noise in --help."""

    name = "integer"

    def __init__(self, least: int, most: int = sys.maxsize) -> None:
        self._range = click.IntRange(least, most)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        return int(self._range.convert(value, param, ctx))


@dataclasses.dataclass
class Setup:
    """What the shared options chose."""

    plugins: Plugins
    limits: Limits = dataclasses.field(default_factory=Limits)
    ordering: str = DEFAULT_ORDERING
    warnings: str = "some"
    as_json: bool = False
    format: str | None = None
    tokenizer: str | None = None
    tokenized: bool = False
    tagger: str | None = None

    def grammar(self, name: str) -> Grammar:
        from subg.grammar.grammar import load_grammar

        with output.noting_compilation(name):
            grammar = load_grammar(
                name,
                format=self.format,
                tokenizer="white-space" if self.tokenized else self.tokenizer,
                tagger=self.tagger,
                ordering=self.ordering,
                plugins=self.plugins,
                limits=self.limits,
            )
        output.warn(() if self.warnings == "none" else grammar.warnings, everything=self.warnings == "all")
        return grammar

    def ranker(self, given: str | None, grammar: Grammar | None) -> Model | None:
        """The model in the `chosen_model` file, if there is one."""
        return self.model(path, grammar) if (path := chosen_model(given, grammar)) else None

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


def chosen_model(given: str | None, grammar: Grammar | None) -> str | None:
    """The file that --model names, or else the grammar's own. `none` is no file, unless one has that name."""
    if given == "none" and not os.path.isfile(given):
        return None
    return given or (str(grammar.model_file) if grammar and grammar.model_file else None)


def refuse_grammar(path: str) -> None:
    """Other commands take GRAMMAR first, so it is easily given first where it needs --grammar."""
    from subg.grammar.sources import bundled_grammars, is_grammar_file

    if is_grammar_file(path) or (not os.path.exists(path) and path in bundled_grammars()):
        raise DataError(f"{path} is a grammar, and not data", hint=f"write --grammar {path}")


def is_from_settings(name: str) -> bool:
    """Whether a parameter of the running command has its value from the settings file."""
    return click.get_current_context().get_parameter_source(name) is click.core.ParameterSource.DEFAULT_MAP


def training_settings() -> dict[str, Any]:
    """The choices that the settings file makes for `train`, for a command that has no flags for them."""
    context = click.get_current_context(silent=True)
    settings = context.meta.get("subg.training", {}) if context else {}
    names = "regularizer", "optimizer", "likelihood", "cutoff", "jobs", "cache"
    found = {"jobs": None} | {name: settings[name] for name in names if name in settings}
    features = [name for each in settings.get("features", ()) for name in split_choices(each)]
    return found | ({"features": features} if features else {})


def _read_settings(context: click.Context, _: click.Parameter, given: str | None) -> None:
    """Make the settings the defaults of the other options, which click reads after this one."""
    if context.resilient_parsing or given == "none" or not (given or os.path.isfile(_SETTINGS_FILE)):
        return
    from subg.console.settings import Project

    project = Project(given or _SETTINGS_FILE, context)
    command = tuple(context.command_path.split()[1:])
    chosen = project.chosen(command)
    if chosen.get("plugins") and not given:
        # The folder may be someone else's, and a plugin can do anything.
        output.report(
            "warning",
            PluginError(
                f"the plugins that {_SETTINGS_FILE} names are not loaded",
                hint=f"if you trust {', '.join(chosen.pop('plugins'))}, add --config {_SETTINGS_FILE}",
            ),
        )
    if chosen.get("scheduler") and not given:
        # A cluster is sent the data, and what it sends back can run code here.
        address = chosen.pop("scheduler")
        output.report(
            "warning",
            f"the scheduler that {_SETTINGS_FILE} names is not used;"
            f" if you trust {address}, add --config {_SETTINGS_FILE}",
        )
    context.meta["subg.added"] = {name: chosen.pop(name, []) for name in ("limits", "plugins")}
    context.meta["subg.training"] = project.chosen(("train",))
    context.default_map = chosen


def _after_settings(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[str]:
    """For an option whose flags add to its settings, and do not replace them."""
    return [*context.meta.get("subg.added", {}).get(option.name, ()), *given]


def _read_plugins(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Plugins:
    files = {os.path.realpath(each): Path(each) for each in _after_settings(context, option, given)}
    if missing := [file for file in files.values() if not file.is_file()]:
        raise click.BadParameter(f"there is no file {missing[0]}")
    plugins = Plugins(*files.values(), on_problem=functools.partial(output.report, "warning"))
    # Installed plugins load at first need, but the faults of a file that was named should show at once.
    if files:
        plugins.components()
    return plugins


def _read_limits(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Limits:
    names = [field.name for field in dataclasses.fields(Limits)]
    values = {}
    for setting in _after_settings(context, option, given):
        name, _equals, number = setting.partition("=")
        if name not in names:
            raise click.BadParameter(
                f"no limit named {name}; {did_you_mean(name, names) or 'there are ' + ', '.join(names)}"
            )
        if not number.isdecimal():
            raise click.BadParameter(f"write {name}=N with a whole number")
        values[name] = int(number)
    context.with_resource(applying(limits := Limits(**values)))
    return limits


model_option = functools.partial(
    click.option,
    "--model",
    "-m",
    "model_path",
    metavar="FILE|none",
    help="Rank with a trained model, in place of the grammar's own.",
)

limit_option = functools.partial(
    click.option,
    "--limit",
    "limits",
    multiple=True,
    metavar="NAME=N",
    callback=_read_limits,
    help=f"Change a limit: {', '.join(field.name for field in dataclasses.fields(Limits))}.",
)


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
        "--format", metavar="NAME", help="The grammar's format, if its file's ending does not tell."
    )
    @click.option(
        "--tokenizer", metavar="NAME|FILE", help="How to split sentences, in place of the grammar's way."
    )
    @click.option("--tokenized", is_flag=True, help="Split sentences at white space, and nowhere else.")
    @click.option(
        "--tagger", metavar="NAME|none", help="What tags the tokens, in place of the grammar's tagger."
    )
    @limit_option()
    @click.option(
        "--warnings",
        type=click.Choice(["some", "all", "none"]),
        default="some",
        help="How many of the grammar's warnings to show.",
    )
    @click.option(
        "--plugin",
        "plugins",
        multiple=True,
        metavar="FILE.py",
        callback=_read_plugins,
        help="Load a local plugin.",
    )
    @click.option(
        "--config",
        metavar="FILE",
        is_eager=True,
        expose_value=False,
        callback=_read_settings,
        help=f"Take defaults from this file, or from none. By default, {_SETTINGS_FILE} here.",
    )
    @debug_option()
    @click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line.")
    @functools.wraps(command)
    def run(**others: Any) -> Any:
        return command(
            Setup(**{each.name: others.pop(each.name) for each in dataclasses.fields(Setup)}), **others
        )

    return run


def with_workers(command: Command) -> Command:
    """Add the options, and pass them to the command as `workers`."""

    @click.option(
        "--jobs",
        "-j",
        type=click.IntRange(1),
        metavar="N",
        help="How many processes parse. By default, a long batch takes every core.",
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster.")
    @functools.wraps(command)
    def run(*arguments: Any, jobs: int | None, scheduler: str | None, **others: Any) -> Any:
        return command(*arguments, workers=Workers(jobs, scheduler), **others)

    return run


@dataclasses.dataclass(frozen=True)
class Reading:
    """How sentences are to be read: the keyword arguments of `Grammar.parse`."""

    root: str | None = None
    tagged: bool = False
    ignore_case: bool = False


def with_reading(command: Command) -> Command:
    @click.option("--root", metavar="CAT", help="The category of a whole sentence.")
    @click.option("--tagged/--no-tagged", help="Each token is word/TAG.")
    @click.option("--ignore-case/--no-ignore-case", help="Let a token match a word that differs in case.")
    @functools.wraps(command)
    def run(*arguments: Any, root: str | None, tagged: bool, ignore_case: bool, **others: Any) -> Any:
        return command(*arguments, reading=Reading(root, tagged, ignore_case), **others)

    return run
