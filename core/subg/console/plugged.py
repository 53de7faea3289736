"""Commands that plugins offer."""

from __future__ import annotations

import copy
import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from subg.components import Component
from subg.console import output
from subg.console.catalogue import COMMANDS
from subg.console.options import Setup, with_setup
from subg.console.results import parse_record
from subg.inference.parse import Parse
from subg.plugins import Plugins
from subg.support.errors import PluginError, SubgError

_TYPES = {"int": int, "float": float, "Path": Path}


_FINDING = {"--plugin": 1, "--config": 1, "--debug": 0}
"""The options by which a command is found, with how many values each takes."""


def plugged_commands(arguments: list[str]) -> dict[str, click.Command]:
    """Those of installed plugins, and of the files that the command's own arguments name."""
    options = [each for each in _shared_options() if each.opts[0] in _FINDING]
    finder = click.Command("", params=options, add_help_option=False)
    settings: dict[str, Any] = {"ignore_unknown_options": True, "allow_extra_args": True}
    with finder.make_context("", list(arguments), click.get_current_context(), **settings) as context:
        plugins = context.params["plugins"]
    return {each.name: command_of(each, plugins) for each in offered(plugins)}


def own_arguments(command: click.Command, arguments: list[str]) -> list[str]:
    """Without the options by which the command was found, unless it has them too."""
    foreign = _FINDING.keys() - {flag for each in command.params for flag in each.opts}
    kept: list[str] = []
    rest = iter(arguments)
    for each in rest:
        if each == "--":
            return [*kept, each, *rest]
        if each.partition("=")[0] not in foreign:
            kept.append(each)
        elif _FINDING.get(each):
            next(rest, None)
    return kept


def offered(plugins: Plugins) -> Iterable[Component]:
    for each in plugins.components("command"):
        if each.name in COMMANDS:
            output.report(
                "warning", f"the command {each.name} of {each.origin} is left out, since subg has one"
            )
        else:
            yield each


def trial_run(component: Component, arguments: list[str], flags: list[str]) -> int | None:
    """The exit status, or None if the command lacks one of the flags, as a click command may."""
    command = command_of(component, Plugins())
    if not {flag for each in command.params for flag in each.opts}.issuperset(flags):
        return None
    try:
        return command.main([*flags, *arguments], component.name, standalone_mode=False) or 0
    except click.ClickException as error:
        raise PluginError(
            f"the command {component.name} refuses its arguments: {error.format_message()}"
        ) from None


def _shared_options() -> list[click.Parameter]:
    return click.command()(with_setup(lambda _: None)).params


def command_of(component: Component, plugins: Plugins) -> click.Command:
    if isinstance(original := component.value, click.Command):
        command = copy.copy(original)
        vars(command)["invoke"] = lambda context: _guarded(component, lambda: original.invoke(context))
        return command
    parameters = [each for each in component.parameters.values() if each.kind is not each.VAR_KEYWORD]
    own = [_parameter(each, component) for each in parameters]
    taken = {"--plugin"} | {name for each in own for name in (each.name, *each.opts)}
    shared = [each for each in _shared_options() if taken.isdisjoint([each.name, *each.opts])]

    def run(**values: Any) -> int:
        given: list[Any] = [values.pop(each.name or "") for each in own]
        setup = Setup(plugins, **values)
        arguments: list[Any] = []
        options = {}
        for parameter, value in zip(parameters, given, strict=True):
            is_grammar = parameter.name == "grammar" and isinstance(value, str)
            value = setup.grammar(value) if is_grammar else value
            if parameter.kind is parameter.KEYWORD_ONLY:
                options[parameter.name] = value
            else:
                arguments += (
                    value
                    if isinstance(value, tuple) and parameter.kind is parameter.VAR_POSITIONAL
                    else [value]
                )
        return _guarded(component, lambda: _written(original(*arguments, **options), setup.as_json))

    return click.Command(component.name, callback=run, params=[*own, *shared], help=inspect.getdoc(original))


def _parameter(parameter: inspect.Parameter, component: Component) -> click.Parameter:
    name, default = parameter.name.lower(), component.options.get(parameter.name, parameter.default)
    named = re.search(r"\b(int|float|Path)\b", str(parameter.annotation))
    settings: dict[str, Any] = {"required": True} if default is parameter.empty else {"default": default}
    settings |= {"type": _TYPES[named[1]]} if named else {}
    if parameter.kind is parameter.VAR_POSITIONAL:
        return click.Argument([name], nargs=-1, type=settings.get("type"))
    if parameter.kind is not parameter.KEYWORD_ONLY:
        return click.Argument([name], **{"required": False, **settings})
    flag = name.replace("_", "-")
    spelling = f"--{flag}/--no-{flag}" if isinstance(default, bool) else f"--{flag}"
    return click.Option([spelling, name], show_default=True, **settings)


def _guarded(component: Component, run: Callable[[], object]) -> int:
    try:
        status = run()
    except (SubgError, BrokenPipeError, click.ClickException, click.Abort, click.exceptions.Exit):
        raise
    except Exception as error:
        raise component.failure(error) from error
    if type(status) is int and status not in (0, 1):
        hint = "a number that it returns is its exit status, so yield one that is to be printed"
        output.report("warning", PluginError(f"the command {component.name} returned {status}", hint=hint))
    return status if type(status) is int else 0


def _written(result: object, as_json: bool) -> object:
    """An integer is the exit status. Anything else that the function returns or yields is printed."""
    if inspect.iscoroutine(result):
        result.close()
        raise ValueError("a command cannot be async")
    if result is None or type(result) is int:
        return result
    for each in result if isinstance(result, Iterator | list | tuple) else [result]:
        each = parse_record(each) if as_json and isinstance(each, Parse) else each
        if as_json:
            output.emit(each if isinstance(each, dict) else {"result": each})
        elif isinstance(each, dict):
            output.show("  ".join(f"{name}: {value}" for name, value in each.items()))
        else:
            output.show(str(each))
    return None
