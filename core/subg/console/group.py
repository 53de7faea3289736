"""The `subg` command itself. Each subcommand is imported only when it is run."""

from __future__ import annotations

import contextlib
import importlib
from collections.abc import Iterator
from typing import Any

import click

from subg.support.errors import did_you_mean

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


class ClosedPipeError(Exception):
    """click and rich would exit with status 1, which here means that a sentence had no parse."""


@contextlib.contextmanager
def _minding_pipes() -> Iterator[None]:
    try:
        yield
    except (BrokenPipeError, SystemExit) as error:
        if isinstance(error, BrokenPipeError) or isinstance(error.__context__, BrokenPipeError):
            raise ClosedPipeError from None
        raise


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _minding_pipes():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _minding_pipes():
            return super().invoke(ctx)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        # click looks for near spellings only among commands that are imported already.
        if (
            args[0] not in COMMANDS
            and not ctx.resilient_parsing
            and (hint := did_you_mean(args[0], COMMANDS))
        ):
            ctx.fail(f"there is no command {args[0]}; {hint}")
        return super().resolve_command(ctx, args)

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

    GRAMMAR is a file in the notation of XLE or NLTK, an .stsg file, or a bundled grammar such as toy.
    The exit status is 1 if a sentence had no parse or a test failed, and 2 if subg could not run.
    """
