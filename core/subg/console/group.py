"""The `subg` command itself. Each subcommand is imported only when it is run."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import click

from subg.console.catalogue import COMMANDS, built_in
from subg.support.errors import did_you_mean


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


def _command_first(args: list[str]) -> list[str]:
    """`--debug` and `--plugin` belong to the command, but it is natural to write them before a plugin's own."""
    place = 0
    while place < len(args) and args[place].partition("=")[0] in ("--debug", "--plugin", "--config"):
        place += 2 if args[place] in ("--plugin", "--config") else 1
    if place >= len(args):
        return args
    end = args.index("--") if "--" in args[place:] else len(args)
    return [*args[place:end], *args[:place], *args[end:]]


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _minding_pipes():
            return super().parse_args(ctx, _command_first(args))

    def invoke(self, ctx: click.Context) -> Any:
        with _minding_pipes():
            return super().invoke(ctx)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] in COMMANDS or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        from subg.console.plugged import own_arguments, plugged_commands

        offered = plugged_commands(args[1:])
        if args[0] in offered:
            return args[0], offered[args[0]], own_arguments(offered[args[0]], args[1:])
        if hint := did_you_mean(args[0], [*COMMANDS, *offered]):
            ctx.fail(f"there is no command {args[0]}; {hint}")
        return super().resolve_command(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return built_in(cmd_name) if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from subg.console.plugged import plugged_commands

        super().format_commands(ctx, formatter)
        if offered := plugged_commands(["--config", "none"]):
            with formatter.section("Commands from plugins"):
                formatter.write_dl([(name, each.get_short_help_str(70)) for name, each in offered.items()])


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="subg")
def cli() -> None:
    """Parse with a unification grammar, and learn which parse people mean.

    GRAMMAR is a file in the notation of XLE or NLTK, an .stsg file, a DELPH-IN grammar's config.tdl
    or folder, or a bundled grammar such as toy.
    The exit status is 1 if a sentence had no parse or a test failed, and 2 if subg could not run.
    """
