"""Mapping a function over a batch, with the same results in the same order wherever it runs."""

from __future__ import annotations

import contextlib
import gc
import math
import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

from subg.support.errors import SubgError
from subg.support.memory import detail, is_out_of_memory

if TYPE_CHECKING:
    from subg.workers.cluster import Cluster
    from subg.workers.replies import Pool, Reply

T = TypeVar("T")
R = TypeVar("R")

# A worker takes up to a second to start and to warm up, which a shorter batch would not repay.
_SECONDS_ALONE = 2.0
# Results wait for the slowest item before them, so this bounds their memory.
_AHEAD_FOR_EACH = 32


def cores() -> int:
    """How many this process may use. A container may see more than it is given."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with contextlib.suppress(OSError, ValueError), open("/sys/fs/cgroup/cpu.max", "rb") as file:
        quota, period = map(int, file.read().split())
        return min(seen, math.ceil(quota / period))
    return seen


class Workers:
    """Where work runs. With `jobs` as None, a batch takes every core once it has proved to be long."""

    def __init__(self, jobs: int | None = 1, scheduler: str | None = None) -> None:
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise SubgError(
                f"jobs cannot be {jobs!r}", hint="give a number above zero, or None for all cores"
            )
        self.jobs = jobs
        self.scheduler = scheduler

    @cached_property
    def cluster(self) -> Cluster | None:
        if not self.scheduler:
            return None
        from subg.workers.cluster import Cluster

        return Cluster(self.scheduler)

    def map(
        self,
        function: Callable[[T], R],
        items: Iterable[T],
        lost: Callable[[T, str], R],
        *,
        is_ready: Callable[[], bool] = lambda: True,
        locally: bool = False,
    ) -> contextlib.closing[Generator[R, None, None]]:
        """The results, as they are asked for. Leaving the `with` block stops the workers.

        `lost` makes the result of an item that killed its worker or ran out of memory, and is told how.
        `is_ready` says whether the next item can be had without waiting. Work that needs this machine's files
        must run `locally`.
        """
        return contextlib.closing(self._map(function, iter(items), lost, is_ready, locally))

    def _map(
        self,
        function: Callable[[T], R],
        items: Iterator[T],
        lost: Callable[[T, str], R],
        is_ready: Callable[[], bool],
        locally: bool,
    ) -> Generator[R, None, None]:
        cluster = None if locally else self.cluster
        jobs = self.jobs or cores()
        patience = 0.0 if cluster else math.inf if jobs == 1 else 0.0 if self.jobs else _SECONDS_ALONE
        for item in items:
            if patience <= 0:
                break
            started = time.perf_counter()
            result = _here(function, item, lost)
            patience -= time.perf_counter() - started
            yield result
        else:
            return
        from subg.workers.processes import Processes

        with contextlib.closing(cluster.pool(function) if cluster else Processes(function, jobs)) as pool:
            for each, reply in _in_order(pool, chain([item], items), is_ready):
                # An item that failed is done again here, so that its error is just what one job would raise.
                yield (
                    lost(each, reply.death)
                    if reply.death
                    else reply.value(partial(_here, function, each, lost))
                )


def _here(function: Callable[[T], R], item: T, lost: Callable[[T, str], R]) -> R:
    try:
        return function(item)
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        refused = detail(error)
    # Only now has the traceback let go of what filled the memory.
    gc.collect()
    return lost(item, f"subg ran out of memory{refused}")


def _in_order(pool: Pool, items: Iterator[Any], is_ready: Callable[[], bool]) -> Iterator[tuple[Any, Reply]]:
    sent: dict[int, Any] = {}
    replies: dict[int, Reply] = {}
    turn = 0
    ending: Exception | None = None
    while True:
        while not ending and pool.busy < pool.size and len(sent) < _AHEAD_FOR_EACH * pool.size:
            # Whoever feeds the input may be waiting for an answer.
            if sent and not is_ready():
                break
            try:
                item = next(items)
            except Exception as error:  # Bad input is raised in its turn, after the results before it.
                ending = error
            else:
                pool.submit(turn + len(sent), item)
                sent[turn + len(sent)] = item
        if turn in replies:
            yield sent.pop(turn), replies.pop(turn)
            turn += 1
        elif sent:
            replies.update(pool.collect())
        elif ending and not isinstance(ending, StopIteration):
            raise ending
        else:
            return
