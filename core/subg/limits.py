"""Bounds on work whose size the input decides."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic

from subg.errors import LimitError

# Readers refuse deeper nesting, which is what bounds every recursion over a grammar's expressions.
MAX_NESTING = 100


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Past one of these, a `LimitError` is raised. No result is ever cut short."""

    words: int = 1000
    """Tokens in a sentence."""
    chart: int = 20_000_000
    """Alternatives in the chart of one sentence."""
    edges: int = 10_000
    """Edges over one span."""
    structure: int = 500
    """Nodes in the visible feature structure of one edge."""
    splits: int = 2000
    """Ways to satisfy the schemata of one daughter or word, where they differ in shape."""
    table: int = 2_000_000
    """Rows in one table of variable elimination, in a forest."""
    memory: int = 2048
    """Megabytes of tables, in a Markov network."""
    time: int = 600
    """Seconds for one sentence."""

    def check(self, name: str, size: int, what: str) -> None:
        limit = getattr(self, name)
        if size > limit:
            raise LimitError(
                f"{what} passes the {name} limit of {limit:,}", hint=f"raise it with --limit {name}=N"
            )


_in_force: ContextVar[Limits] = ContextVar("limits")
_deadline: ContextVar[tuple[float, Limits] | None] = ContextVar("deadline", default=None)
_DEFAULTS = Limits()


def in_force() -> Limits:
    """The limits for code that is too far from the user to be handed them, such as readers."""
    return _in_force.get(_DEFAULTS)


@contextlib.contextmanager
def applying(limits: Limits | None) -> Iterator[None]:
    """Put limits in force, for this thread."""
    token = _in_force.set(limits or in_force())
    try:
        yield
    finally:
        _in_force.reset(token)


@contextlib.contextmanager
def timed(limits: Limits) -> Iterator[None]:
    """Put limits in force and start the clock, unless the work is part of something that is timed already."""
    token = _deadline.set(_deadline.get() or (monotonic() + min(limits.time, 10**9), limits))
    try:
        with applying(limits):
            yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    """Loops that the input can make long call this, at a point where they leave nothing half done."""
    if (deadline := _deadline.get()) and monotonic() > deadline[0]:
        deadline[1].check("time", deadline[1].time + 1, "the number of seconds")
