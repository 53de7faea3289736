"""The entry point, and the one place where errors become messages and exit statuses."""

from __future__ import annotations

import importlib
import io
import os
import sys

import click

from subg.collector import collecting_seldom
from subg.console import output
from subg.errors import SubgError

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


def main(arguments: list[str] | None = None) -> None:
    sys.set_int_max_str_digits(0)
    if arguments is None and sys.getfilesystemencoding() == "ascii":
        arguments = [
            os.fsencode(each).decode("utf-8", "replace") if not os.path.exists(each) else each
            for each in sys.argv[1:]
        ]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    try:
        with collecting_seldom():
            status = cli.main(arguments, "subg", standalone_mode=False) or 0
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        status = 2
    except (click.Abort, KeyboardInterrupt):
        status = 130
    except SubgError as error:
        output.report("error", error)
        status = 2
    except MemoryError:
        output.report("error", "out of memory; lower --limit chart=N or --limit table=N to stop sooner")
        status = 2
    except OSError as error:
        if error.filename is None:  # Python flushes once more as it exits, which would fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            output.report("error", f"{error.filename or 'the output'}: {error.strerror}")
        status = 141 if isinstance(error, BrokenPipeError) else 2
    sys.exit(status)
