"""Results go to standard output, and everything else to standard error."""

from __future__ import annotations

import contextlib
import json
import math
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from subg.structures.features import FeatureStructure
from subg.support.errors import DataWarning, LimitError, Location, PluginError, SubgError

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_MOST_WARNINGS = 10
_PATIENCE = 1.0
"""The seconds for which a wait needs no explanation."""

debugging = ContextVar("debugging", default=False)


def printable(text: object) -> str:
    """The text without the control characters that a terminal would act on."""
    return _CONTROL.sub("\ufffd", str(text))


def console(stderr: bool = False) -> Console:
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def show(*renderables: RenderableType, stderr: bool = False) -> None:
    """Print each. Text is left for the terminal to wrap, so that it can be copied whole."""
    from rich.text import Text

    screen = console(stderr)
    for each in renderables:
        screen.print(
            printable(each) if isinstance(each, str) else each, soft_wrap=isinstance(each, str | Text)
        )


def debug_option() -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """It is eager, since a plugin may fail while the other options are read."""
    import click

    def note(context: click.Context, _: click.Parameter, given: bool) -> None:
        if given:
            debugging.set(True)

    help = "Show the traceback of a plugin's exception."
    return click.option("--debug", is_flag=True, is_eager=True, expose_value=False, callback=note, help=help)


def report(level: str, problem: object) -> None:
    if isinstance(problem, PluginError) and problem.traceback:
        if debugging.get():
            print(printable(problem.traceback), end="", file=sys.stderr)
        elif problem.location:
            problem = f"{problem}\n  --debug shows the traceback"
    if not sys.stderr.isatty():
        print(f"{level}: {printable(problem)}", file=sys.stderr)
        return
    from rich.text import Text

    show(
        Text.assemble((f"{level}: ", "bold red" if level == "error" else "bold yellow"), printable(problem)),
        stderr=True,
    )


def warn(problems: Iterable[object], everything: bool = False) -> None:
    problems = list(problems)
    for problem in problems if everything else problems[:_MOST_WARNINGS]:
        report("warning", problem)
    if len(problems) > _MOST_WARNINGS and not everything:
        report("warning", f"and {len(problems) - _MOST_WARNINGS:,} more; --warnings all shows them")


def report_data_warnings() -> None:
    """Show the warnings of readers like any others, and only once though a file be read twice."""
    show_other, seen = warnings.showwarning, set()

    def show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
        if not isinstance(message, DataWarning):
            show_other(message, *details, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            report("warning", message)

    warnings.simplefilter("always", DataWarning)
    warnings.showwarning = show_warning


def emit(record: dict[str, Any]) -> None:
    """One line of JSON. It has no infinities, so the logarithm of zero is null."""
    print(to_json(record), flush=True)


def where(location: Location | None) -> dict[str, Any]:
    """The keys that place a problem, in JSON."""
    return {"file": location.file, "line": location.line, "column": location.column} if location else {}


def failure(error: SubgError) -> dict[str, Any]:
    """The record of an item that spoils only itself in a batch."""
    return {"status": "limit" if isinstance(error, LimitError) else "error", "problem": error.message}


class Json(str):
    """Text that is JSON already."""


def to_json(value: Any) -> str:
    if isinstance(value, Json):
        return value
    if isinstance(value, FeatureStructure):
        return value.to_json()
    if isinstance(value, dict):
        return "{" + ", ".join(f"{to_json(key)}: {to_json(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return (
        "null"
        if isinstance(value, float) and not math.isfinite(value)
        else json.dumps(value, ensure_ascii=False, default=str)
    )


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextlib.contextmanager
def noting_compilation(grammar: str) -> Iterator[None]:
    """Tell a user at a terminal why loading takes long, if the cache lacks the grammar."""
    if not sys.stderr.isatty():
        yield
        return
    import threading

    from subg.support.cache import on_miss

    note = printable(f"Compiling {grammar}; it will load faster the next time.")
    timer = threading.Timer(_PATIENCE, lambda: print(note, file=sys.stderr, flush=True))
    token = on_miss.set(lambda: None if timer.ident else timer.start())
    try:
        yield
    finally:
        on_miss.reset(token)
        timer.cancel()
        if timer.ident:
            timer.join()


@contextlib.contextmanager
def progress(wanted: bool = True) -> Iterator[Callable[[str, int, int | None], None]]:
    """A function that shows how far a stage has come, if standard error is a terminal."""
    if not wanted or not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress as bars

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(
        *columns, console=console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as display:
        tasks: dict[str, bars.TaskID] = {}

        def update(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                for task in display.task_ids:
                    display.update(task, visible=False)
                tasks[stage] = display.add_task(stage, total=total)
            display.update(tasks[stage], completed=done, total=total, visible=True)

        yield update
