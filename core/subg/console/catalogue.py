"""The built-in commands. Each is imported only when it is wanted."""

from __future__ import annotations

import importlib

import click

COMMANDS = (
    "parse",
    "shell",
    "test",
    "check",
    "generate",
    "train",
    "eval",
    "diagnose",
    "experiment",
    "induce",
    "types",
    "infer",
    "orderings",
    "plugins",
    "new-plugin",
    "demo",
)


def built_in(name: str) -> click.Command:
    command: click.Command = importlib.import_module(
        f"subg.console.commands.{name.replace('-', '_')}"
    ).command
    return command
