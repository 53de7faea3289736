"""Running a command from Python."""

from __future__ import annotations

import contextlib
import io
import json
import os
from typing import Any

import click

from subg.console.group import cli
from subg.support.arguments import listed
from subg.support.errors import SubgError


def run(*arguments: object) -> list[Any]:
    """The records that `subg ARGUMENTS --json` prints. Where it could not run, an error is raised."""
    words = list(
        map(str, listed(arguments, str | int | float | os.PathLike, "the arguments", "strings or paths"))
    )
    end = words.index("--") if "--" in words else len(words)
    flags = [] if not words or words[0] in ("-h", "--help", "--version") else ["--json"]
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            cli.main([*words[:end], *flags, *words[end:]], "subg", standalone_mode=False)
        except click.ClickException as error:
            raise SubgError(error.format_message()) from None
        except click.Abort:
            raise KeyboardInterrupt from None
    return [_record(line) for line in printed.getvalue().split("\n") if line]


def _record(line: str) -> Any:
    """Help, and what a plugin's command prints by itself, is not JSON."""
    try:
        return json.loads(line)
    except ValueError:
        return line
