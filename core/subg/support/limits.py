"""Bounds on work whose size the input decides."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic

from subg.support.arguments import expect
from subg.support.errors import LimitError, Location, OutOfTimeError, SubgError

# Recursion over a grammar's expressions is bounded by the nesting limit, and must fit the stack.
_DEEPEST = 1000
_FRAMES_IN_A_LEVEL = 20
_UNITS = {"file": " MB", "time": " s"}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Past one of these, a `LimitError` is raised. No result is ever cut short."""

    file: int = 500
    """Megabytes in one file, before and after it is gunzipped."""
    nesting: int = 100
    """Levels of brackets, template calls or conditions."""
    expansion: int = 100_000
    """Parts that templates, macros and parameters make of one rule or entry."""
    states: int = 20_000
    """States in the automaton of one rule or uncertain path."""
    words: int = 1000
    """Tokens in a sentence."""
    chart: int = 20_000_000
    """Alternatives in the chart of one sentence."""
    edges: int = 10_000
    """Edges over one span."""
    structure: int = 500
    """Nodes in what one edge shows of its feature structure."""
    splits: int = 2000
    """Ways to satisfy the schemata of one daughter or word, where they differ in shape."""
    table: int = 2_000_000
    """Rows in one table of variable elimination, in a forest."""
    memory: int = 2048
    """Megabytes of tables, in a Markov network."""
    time: int = 600
    """Seconds for one sentence, forest or network."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, int) or value < 0:
                raise SubgError(f"the {name} limit must be a whole number, not {value!r}")
        if self.nesting > _DEEPEST:
            raise SubgError(f"the nesting limit can be at most {_DEEPEST:,}")


def enforce(limits: Limits, name: str, size: int, what: str) -> None:
    if size > getattr(limits, name):
        raise refusal(limits, name, what)


def refusal(limits: Limits, name: str, what: str, location: Location | None = None) -> LimitError:
    message = f"{what} passes the {name} limit of {getattr(limits, name):,}{_UNITS.get(name, '')}"
    return (OutOfTimeError if name == "time" else LimitError)(
        message, location, f"raise it with --limit {name}=N"
    )


@dataclass
class _Deadline:
    time: float
    limits: Limits


_in_force: ContextVar[Limits] = ContextVar("limits")
_deadline: ContextVar[_Deadline | None] = ContextVar("deadline", default=None)
_DEFAULTS = Limits()


def or_default(limits: Limits | None) -> Limits:
    expect(limits, Limits | None, "limits", "made with subg.Limits, as in subg.Limits(words=40)")
    return limits or _DEFAULTS


def in_force() -> Limits:
    """The limits for code that is too far from the user to be handed them, such as readers."""
    return _in_force.get(_DEFAULTS)


@contextlib.contextmanager
def applying(limits: Limits | None) -> Iterator[None]:
    """Put limits in force, for this thread."""
    limits = limits or in_force()
    if limits.nesting > _DEFAULTS.nesting:  # It is never lowered again, since other threads may rely on it.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_IN_A_LEVEL * limits.nesting))
    token = _in_force.set(limits)
    try:
        yield
    finally:
        _in_force.reset(token)


@contextlib.contextmanager
def timed(limits: Limits) -> Iterator[None]:
    """Put limits in force and start the clock, unless the work is part of something that is timed already."""
    token = _deadline.set(_deadline.get() or _Deadline(monotonic() + min(limits.time, 10**9), limits))
    try:
        with applying(limits):
            yield
    finally:
        _deadline.reset(token)


@contextlib.contextmanager
def untimed() -> Iterator[None]:
    """Stop the clock, for work that is not the input's fault."""
    started = monotonic()
    try:
        yield
    finally:
        if deadline := _deadline.get():
            deadline.time += monotonic() - started


def check_time() -> None:
    """Loops that the input can make long call this, at a point where they leave nothing half done."""
    if (deadline := _deadline.get()) and monotonic() > deadline.time:
        raise refusal(deadline.limits, "time", "the work")
