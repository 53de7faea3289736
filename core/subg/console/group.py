"""The `subg` command itself. Each subcommand is imported only when it is run."""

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


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(
            f"subg.console.commands.{cmd_name.replace('-', '_')}"
        ).command
        return command


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="subg")
def cli() -> None:
    """Parse with a unification grammar, and learn which parse people mean.

    GRAMMAR is a file in the notation of XLE or NLTK, or the name of a bundled grammar such as toy.
    The exit status is 1 if a sentence had no parse or a test failed, and 2 if subg could not run.
    """
