"""The contract check for commands."""

from __future__ import annotations

import contextlib
import io
import json
import os

from subg.components import Given
from subg.testing.subjects import checking, require


def check_command(command: Given, /, *arguments: str | os.PathLike[str]) -> None:
    """It is described, runs on the arguments with the status 0 or 1, and with `--json` prints JSON alone."""
    from subg.console.plugged import trial_run

    with checking("command", command, {}) as (component, _):
        require(component.description, "it needs a docstring, which is its --help")
        for flags in ([], ["--json"]):
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                status = trial_run(component, list(map(str, arguments)), flags)
            require(status in (0, 1, None), f"it gave the exit status {status}")
        for line in printed.getvalue().splitlines() if status is not None else ():
            require(
                _is_record(line),
                f"with --json it printed {line!r}; return or yield results, and do not print them",
            )


def _is_record(line: str) -> bool:
    try:
        return isinstance(json.loads(line), dict)
    except ValueError:
        return False
