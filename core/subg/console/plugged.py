"""Commands that plugins offer."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from subg.components import Component
from subg.console import output
from subg.console.catalogue import COMMANDS
from subg.console.options import Setup, with_setup
from subg.plugins import Plugins
from subg.support.errors import PluginError, SubgError

_TYPES = {"int": int, "float": float, "Path": Path}


def plugged_commands(arguments: list[str]) -> dict[str, click.Command]:
    """Those of installed plugins, and of the files that the command's own arguments name."""
    finder = click.Command("", params=_finding_options(), add_help_option=False)
    settings: dict[str, Any] = {"ignore_unknown_options": True, "allow_extra_args": True}
    with finder.make_context("", list(arguments), click.get_current_context(), **settings) as context:
        plugins = context.params["plugins"]
    return {each.name: command_of(each, plugins) for each in offered(plugins)}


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


def _finding_options() -> list[click.Parameter]:
    return [each for each in _shared_options() if each.name in ("plugins", "config", "debug")]


def command_of(component: Component, plugins: Plugins) -> click.Command:
    if isinstance(component.value, click.Command):
        return _adopted(component, component.value)
    own = [
        _parameter(each, component) for each in component.parameters.values() if _is_typed(each, component)
    ]
    taken = {name for each in own for name in (each.name, *each.opts)}
    shared = [each for each in _shared_options() if taken.isdisjoint([each.name, *each.opts])]

    def run(**values: Any) -> int:
        given = {name: values.pop(name, None) for name in component.parameters}
        setup = Setup(plugins, **values)
        arguments: list[Any] = []
        for name, parameter in component.parameters.items():
            if parameter.kind is parameter.VAR_POSITIONAL:
                arguments += given[name]
            elif parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                arguments.append(
                    setup.grammar(given[name]) if name == "grammar" and given[name] else given[name]
                )
        options = {name: given[name] for name in component.options}
        return _guarded(component, lambda: _written(component.value(*arguments, **options), setup.as_json))

    params = [*own, *(_inert(each) if each.name == "plugins" else each for each in shared)]
    return click.Command(component.name, callback=run, params=params, help=inspect.getdoc(component.value))


def _is_typed(parameter: inspect.Parameter, component: Component) -> bool:
    is_keyword = parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD)
    return parameter.name in component.options or not is_keyword


def _parameter(parameter: inspect.Parameter, component: Component) -> click.Parameter:
    name = parameter.name
    if name in component.options:
        default, flag = component.options[name], name.replace("_", "-")
        spelling = f"--{flag}/--no-{flag}" if isinstance(default, bool) else f"--{flag}"
        return click.Option([spelling, name], default=default, show_default=True)
    annotation = getattr(parameter.annotation, "__name__", str(parameter.annotation)).rpartition(".")[2]
    if parameter.kind is parameter.VAR_POSITIONAL:
        return click.Argument([name], nargs=-1, type=_TYPES.get(annotation))
    optional: dict[str, Any] = {} if parameter.default is parameter.empty else {"default": parameter.default}
    return click.Argument([name], required=not optional, type=_TYPES.get(annotation), **optional)


def _inert(option: click.Parameter) -> click.Parameter:
    """It did its work when the command was looked for."""
    option.callback, option.expose_value = None, False
    return option


def _adopted(component: Component, original: click.Command) -> click.Command:
    """A click command is run as it is, but it must tolerate the options by which it was found."""
    command = copy.copy(original)
    taken = {flag for each in command.params for flag in each.opts}
    command.params = [
        *command.params,
        *(_inert(each) for each in _finding_options() if taken.isdisjoint(each.opts)),
    ]
    vars(command)["invoke"] = lambda context: _guarded(component, lambda: original.invoke(context))
    return command


def _guarded(component: Component, run: Callable[[], object]) -> int:
    try:
        status = run()
    except (SubgError, BrokenPipeError, click.ClickException, click.Abort, click.exceptions.Exit):
        raise
    except Exception as error:
        raise component.failure(error) from error
    return status if type(status) is int else 0


def _written(result: object, as_json: bool) -> object:
    """An integer is the exit status. Anything else that the function returns or yields is printed."""
    if result is None or type(result) is int:
        return result
    for each in result if isinstance(result, Iterator | list | tuple) else [result]:
        if as_json:
            output.emit(each if isinstance(each, dict) else {"result": each})
        else:
            output.show(
                "  ".join(f"{name}: {value}" for name, value in each.items())
                if isinstance(each, dict)
                else str(each)
            )
    return None
