"""A project's `subg.toml`, checked against the commands and turned into defaults for their options."""

from __future__ import annotations

import dataclasses
import os
from pathlib import Path
from typing import Any

import click

from subg.formats.settings import Key, read_settings
from subg.support.errors import DataError, did_you_mean
from subg.support.limits import Limits

# These mean the same to every command that has them, so they may stand outside a table.
SHARED = (
    *("grammar", "model", "root", "tagged", "ignore-case", "ordering", "limits", "warnings", "plugins"),
    *("format", "tokenizer", "tokenized", "tagger"),
    *("features", "regularizer", "optimizer", "labels", "likelihood", "max-words", "cutoff", "tune"),
    *("jobs", "scheduler", "cache"),
)
# A project's grammar or model would change what these commands take their arguments for.
_OWN_FILES: dict[Key, tuple[str, ...]] = {("infer",): ("model",), ("orderings",): ("grammar",)}
_KEYS = {"limit": "limits", "plugin": "plugins"}
_PATHS = ("FILE", "FILE.py", "FOLDER", "MODEL", "DATA", "GRAMMAR")
_WANTED = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}


class Project:
    """The whole file is checked at once, so that a slip shows whichever command is run."""

    def __init__(self, path: str, context: click.Context) -> None:
        self.settings = read_settings(path)
        self._folder = Path(path).parent
        self._options = _options_by_command(context.find_root())
        self._running = _options_of(context.command)
        self._values: dict[Key, Any] = {}
        tables: list[tuple[Key, dict[str, Any]]] = [((), self.settings.values)]
        for table, values in tables:
            for name, value in values.items():
                # At the top, `plugins` is the setting and not the command.
                if (key := (*table, name)) not in self._options or name in SHARED:
                    self._values[key] = self._checked(key, value)
                elif isinstance(value, dict):
                    tables.append((key, value))
                else:
                    raise self._error(
                        key, f"{name} is a command", f"put its settings under [{'.'.join(key)}]"
                    )

    def chosen(self, command: Key) -> dict[str, Any]:
        """By the name of the parameter. An inner table wins, but limits and plugins add up.

        A plugin's command has no table, since the file is checked before plugins are loaded.
        """
        found: dict[str, Any] = {}
        for name, option in self._options.get(command, self._running).items():
            first = 1 if name in _OWN_FILES.get(command, ()) else 0
            for depth in range(first, len(command) + 1):
                if (value := self._values.get((*command[:depth], name))) is not None:
                    earlier = found.get(name) if name in _KEYS.values() else None
                    found[str(option.name)] = [*earlier, *value] if earlier else value
        return found

    def _checked(self, key: Key, value: Any) -> Any:
        table, name = key[:-1], key[-1]
        known = {
            each: option
            for command, options in self._options.items()
            if command[: len(table)] == table
            for each, option in options.items()
            if table or each in SHARED
        }
        if name not in known:
            commands = [each[-1] for each in self._options if each[:-1] == table]
            owners = [f"[{'.'.join(each)}]" for each, options in self._options.items() if name in options]
            hint = f"it belongs under {' or '.join(owners[:3])}" if owners else ""
            hint = hint or did_you_mean(name, [*known, *commands]) or f"there are {', '.join(known)}"
            raise self._error(key, f"no setting named {'.'.join(key)}", hint)
        if name == "limits":
            return self._limits(key, value)
        option = known[name]
        if not option.multiple and option.nargs == 1:
            return self._single(key, option, value)
        items = value if isinstance(value, list) else [value]
        if option.nargs > 1 and len(items) != option.nargs:
            raise self._error(key, f"{name} must be a list of {option.nargs}")
        return [self._single(key, option, each) for each in items]

    def _single(self, key: Key, option: click.Parameter, value: Any) -> Any:
        kind = {"boolean": bool, "integer": int, "float": float}.get(option.type.name.split()[0], str)
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise self._error(key, f"{key[-1]} must be {_WANTED[kind]}")
        if isinstance(value, str) and (not value.strip() or "\0" in value):
            raise self._error(key, f"{key[-1]} must name something")
        try:
            option.type.convert(value, None, None)
        except click.BadParameter as error:
            raise self._error(key, f"{key[-1]} cannot be {value}", error.message) from None
        is_file = option.metavar == "NAME|FILE" and (self._folder / value).is_file()
        if (option.metavar not in _PATHS and not is_file) or value == "-":
            return value
        path = self._folder / os.path.expanduser(value)
        is_bundled = option.metavar == "GRAMMAR" and not os.path.exists(path) and "." not in value
        return value if is_bundled else str(path)

    def _limits(self, key: Key, values: Any) -> list[str]:
        names = [field.name for field in dataclasses.fields(Limits)]
        if not isinstance(values, dict):
            raise self._error(key, "limits must be a table", "write limits = { words = 40 }")
        for name, value in values.items():
            if name not in names:
                hint = did_you_mean(name, names) or f"there are {', '.join(names)}"
                raise self._error((*key, name), f"no limit named {name}", hint)
            if type(value) is not int or value < 0:
                raise self._error((*key, name), f"the limit {name} must be a whole number")
        return [f"{name}={value}" for name, value in values.items()]

    def _error(self, key: Key, message: str, hint: str = "") -> DataError:
        return DataError(message, self.settings.locate(key), hint)


def _options_of(command: click.Command) -> dict[str, click.Parameter]:
    return {
        _KEYS.get(name := max(each.opts, key=len).lstrip("-"), name): each
        for each in command.params
        if isinstance(each, click.Option)
    }


def _options_by_command(root: click.Context) -> dict[Key, dict[str, click.Parameter]]:
    """For each command that reads settings, and each group: what can be set, by its longest flag."""
    found: dict[Key, dict[str, click.Parameter]] = {}
    commands: list[tuple[Key, click.Command | None]] = [((), root.command)]
    for path, command in commands:
        options = _options_of(command) if command else {}
        if isinstance(command, click.Group):
            commands += [
                ((*path, name), command.get_command(root, name)) for name in command.list_commands(root)
            ]
            found.update({path: {}} if path else {})
        elif command and options.pop("config", None):
            grammar = next((each for each in command.params if each.metavar == "GRAMMAR"), None)
            found[path] = options | ({"grammar": grammar} if grammar else {})
    return found
