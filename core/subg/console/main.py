"""The entry point, and the one place where errors become messages and exit statuses.

It imports next to nothing at first, so that Ctrl-C is caught from the start.
"""

from __future__ import annotations

import io
import os
import sys

_INTERRUPTED, _CLOSED_PIPE = 130, 141


def main(arguments: list[str] | None = None) -> None:
    try:
        if arguments is None:
            from subg.console.interrupts import watching

            with watching():
                status = _status(None)
        else:
            status = _status(arguments)
    except KeyboardInterrupt:
        status = _INTERRUPTED
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python flushes once more as it exits, which would fail aloud.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)


def _status(arguments: list[str] | None) -> int:
    import contextlib
    import contextvars
    import gc
    import warnings

    from subg.support.memory import ADVICE, detail, is_out_of_memory

    is_exhausted, refused = False, ""
    try:
        from subg.support.collector import collecting_seldom

        _prepare_streams()
        with warnings.catch_warnings(), collecting_seldom(), contextlib.ExitStack() as ending:
            if arguments is None:
                # Otherwise Python scans every chart once the thresholds are back, and again as it exits.
                ending.callback(gc.freeze)
                # The matrices are small, and subg shares out the cores itself, so more threads would only spin.
                os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
            status = contextvars.copy_context().run(
                _run, _own_arguments() if arguments is None else arguments
            )
    except BrokenPipeError:
        status = _CLOSED_PIPE
    except Exception as error:
        is_exhausted, refused = is_out_of_memory(error), detail(error)
        # After any other OSError, not even the message could be written.
        if not is_exhausted and not isinstance(error, OSError):
            raise
        status = 2
    if is_exhausted:  # This needs no import, for which there may be no room.
        with contextlib.suppress(OSError):
            print(f"error: subg ran out of memory{refused}; {ADVICE}", file=sys.stderr)
    return status


def _own_arguments() -> list[str]:
    if sys.getfilesystemencoding() != "ascii":
        return sys.argv[1:]
    return [
        each if os.path.exists(each) else os.fsencode(each).decode("utf-8", "replace")
        for each in sys.argv[1:]
    ]


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if (stream := getattr(sys, name)) is None:  # It was closed before subg started.
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")


def _run(arguments: list[str]) -> int:
    import click

    from subg.console import output
    from subg.console.group import ClosedPipeError, cli
    from subg.support.errors import SubgError
    from subg.support.memory import is_out_of_memory

    sys.set_int_max_str_digits(0)
    output.report_data_warnings()
    problem: object
    try:
        status: int = cli.main(arguments, "subg", standalone_mode=False) or 0
        sys.stdout.flush()
    except click.Abort:
        return _INTERRUPTED
    except click.ClickException as error:
        error.show()
        return 2
    except (ClosedPipeError, BrokenPipeError):
        return _CLOSED_PIPE
    except Exception as error:
        if is_out_of_memory(error) or not isinstance(error, SubgError | OSError):
            raise
        problem = (
            f"{error.filename or 'the output'}: {error.strerror}" if isinstance(error, OSError) else error
        )
    else:
        return status
    output.report("error", problem)
    return 2
