"""Workers of a Dask cluster. They share no disk with this process, and may come and go."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import logging
import pickle
import threading
import time
import uuid
import weakref
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from subg.support.cache import code_stamp
from subg.support.errors import SubgError
from subg.support.memory import is_out_of_memory
from subg.workers.replies import Reply, answer

_SECONDS_TO_CONNECT = 10.0
_SECONDS_WITHOUT_WORKERS = 60.0
_MOST_ATTEMPTS = 3
_ITEMS_FOR_EACH_WORKER = 4

# These serve on a worker, whose threads share one grammar that is not made for threads.
_lock = threading.Lock()
_unpacked: dict[str, Callable[[Any], Any]] = {}


class _Resident:
    """Something that a worker keeps for many tasks. It is sent again if that worker is lost."""

    def __init__(self, value: Any, everywhere: bool = False) -> None:
        self.value = weakref.ref(value)
        self.everywhere = everywhere
        self.future: Any = None


class _Task:
    def __init__(self, function: Callable[[Any, Any], Any], resident: _Resident, argument: Any) -> None:
        self.function, self.resident, self.argument = function, resident, argument
        self.attempts = 0
        self.source: Any = None
        self.future: Any = None


_INTERRUPTED = object()
"""In place of the result of a task that was lost with a worker, whether or not it was to blame."""


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise SubgError(
                "--scheduler needs Dask distributed", hint="install it with: pip install 'subg[cluster]'"
            ) from None
        self.address = address
        self._dask = distributed
        self._residents: weakref.WeakKeyDictionary[Any, _Resident] = weakref.WeakKeyDictionary()
        self._turns = itertools.count()
        # Whatever matters is raised as an error here. Dask's own account of it is a traceback.
        if not (logger := logging.getLogger("distributed.client")).isEnabledFor(logging.DEBUG):
            logger.setLevel(logging.CRITICAL + 1)
        try:
            distributed.comm.get_address_host_port(address)
        except (ValueError, NotImplementedError):
            raise SubgError(
                f"{address} is not the address of a scheduler", hint="write tcp://HOST:PORT"
            ) from None
        try:
            with ThreadPoolExecutor(
                1
            ) as apart:  # This thread may have an event loop already, as in a notebook.
                apart.submit(asyncio.run, _greet(distributed, address)).result()
            self._client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except Exception as error:
            cause = "" if isinstance(error, OSError) else f": {error}"
            raise SubgError(
                f"cannot reach the scheduler at {address}{cause}",
                hint="start one with `dask scheduler`, and give the address that it prints",
            ) from None
        weakref.finalize(self, _disconnect, self._client)
        self.workers()
        try:
            stamps = set(self._client.run(code_stamp).values())
        except (ImportError, AttributeError):
            stamps = {""}
        except Exception:  # A worker left meanwhile. Each checks the work that it is sent, in any case.
            stamps = set()
        if stamps - {code_stamp()}:
            raise self._mismatch()

    def pool(self, function: Callable[[Any], Any]) -> _Pool:
        return _Pool(self, function)

    def each(self, function: Callable[[Any, Any], Any], pairs: Sequence[tuple[Any, Any]]) -> Iterator[Any]:
        """In order, the function of each pair. The first of a pair is sent once, and stays on its worker."""
        tasks = [
            self.start(_Task(function, self._residents.setdefault(large, _Resident(large)), small))
            for large, small in pairs
        ]
        for task in tasks:
            while (found := self.finished([task])).get(task, _INTERRUPTED) is _INTERRUPTED:
                if found and task.attempts >= _MOST_ATTEMPTS:
                    raise SubgError("a shard killed each worker that took it", hint="give them more memory")
                if found:
                    self.start(task)
            yield found[task]

    def start(self, task: _Task) -> _Task:
        resident = task.resident
        task.attempts += 1
        with self._reporting():
            # After a failure, the first task to notice sends the resident again.
            for left in reversed(range(_MOST_ATTEMPTS) if resident.future is task.source else ()):
                workers = self.workers()
                homes = workers if resident.everywhere else [workers[next(self._turns) % len(workers)]]
                try:
                    [resident.future] = self._client.scatter(
                        [resident.value()], homes, resident.everywhere, direct=False, hash=False, timeout=2
                    )
                    break
                except (OSError, KeyError):  # The worker that it was going to has died.
                    if not left:
                        raise
                    time.sleep(0.5)
            task.source = resident.future
            try:
                task.future = self._client.submit(task.function, task.source, task.argument, pure=False)
            except self._dask.client.FutureCancelledError:
                task.future = task.source
        return task

    def finished(self, tasks: Sequence[_Task]) -> dict[_Task, Any]:
        """Wait a while for some results."""
        with self._reporting(), self._client.as_current():
            try:
                if not any(task.future.done() for task in tasks):
                    self._dask.wait([task.future for task in tasks], 1, return_when="FIRST_COMPLETED")
            except TimeoutError:
                self.workers()
            except self._dask.client.CancelledError:
                pass
        found: dict[_Task, Any] = {}
        for task in [each for each in tasks if each.future.done()]:
            try:
                is_submitted = task.future is not task.source
                found[task] = task.future.result(_SECONDS_WITHOUT_WORKERS) if is_submitted else _INTERRUPTED
            except (self._dask.KilledWorker, self._dask.client.CancelledError, OSError):
                found[task] = _INTERRUPTED
            except SubgError:
                raise
            except Exception as error:
                cause = (
                    "it ran out of memory" if is_out_of_memory(error) else f"{type(error).__name__}: {error}"
                )
                raise SubgError(f"a worker at {self.address} failed: {cause}") from None
        return found

    def workers(self) -> list[str]:
        """If there are none, wait for one."""
        deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
        with self._reporting():
            while not (addresses := sorted(self._client.nthreads())):
                if time.monotonic() > deadline:
                    raise SubgError(
                        f"the scheduler at {self.address} has had no worker for {_SECONDS_WITHOUT_WORKERS:g} seconds",
                        hint=f"start some with `dask worker {self.address}`",
                    )
                time.sleep(0.1)
        return addresses

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except SubgError:
            raise
        except Exception as error:
            is_gone = isinstance(error, OSError) or self._client.status != "running"
            cause = "it has stopped answering" if is_gone else f"{type(error).__name__}: {error}"
            raise SubgError(f"cannot go on with the scheduler at {self.address}: {cause}") from None

    def _mismatch(self) -> SubgError:
        return SubgError(
            f"a worker at {self.address} lacks this version of subg", hint="install the same one on all"
        )


class _Pool:
    """An item that was lost with a worker is tried again alone, so that only the guilty one is given up."""

    def __init__(self, cluster: Cluster, function: Callable[[Any], Any]) -> None:
        from subg.support.pickling import pack

        self._cluster = cluster
        try:
            self._work = _Work(pack(function))
        except Exception as error:
            raise SubgError(
                f"the work cannot be sent to a cluster: {error}", hint="use --jobs instead"
            ) from None
        self._resident = _Resident(self._work, everywhere=True)
        self._numbers: dict[_Task, int] = {}
        self._running: list[_Task] = []
        self._suspects: list[_Task] = []
        self._count()

    @property
    def busy(self) -> int:
        return self.size if self._suspects else len(self._running)

    def submit(self, number: int, item: Any) -> None:
        self._running.append(task := self._cluster.start(_Task(_Work.answer, self._resident, item)))
        self._numbers[task] = number

    def collect(self) -> dict[int, Reply]:
        if time.monotonic() > self._counted_at + 5:
            self._count()
        self._running = self._running or [self._cluster.start(self._suspects[0])]
        replies = {}
        for task, reply in self._cluster.finished(self._running).items():
            self._running.remove(task)
            if reply is _INTERRUPTED and task.attempts < _MOST_ATTEMPTS:
                self._suspects += [task] if task.attempts == 1 else []
                continue
            self._suspects = [each for each in self._suspects if each is not task]
            killed = Reply(death="each worker that took it died, most likely because it ran out of memory")
            replies[self._numbers.pop(task)] = killed if reply is _INTERRUPTED else reply
        return replies

    def close(self) -> None:
        # Dask drops a task when its future goes.
        self._numbers, self._running, self._suspects = {}, [], []

    def _count(self) -> None:
        self.size = _ITEMS_FOR_EACH_WORKER * len(self._cluster.workers())
        self._counted_at = time.monotonic()


class _Work:
    """A packed function, which each worker unpacks once, so that its grammar's memory serves many items."""

    def __init__(self, packed: bytes) -> None:
        self.packed = packed
        self.name = uuid.uuid4().hex
        self.stamp = code_stamp()

    def answer(self, item: Any) -> Reply:
        with _lock:
            if self.name not in _unpacked:
                if self.stamp != code_stamp():
                    raise SubgError(
                        "a worker has another version of subg", hint="install the same one on all"
                    )
                _unpacked.clear()
                try:
                    _unpacked[self.name] = pickle.loads(self.packed)
                except ImportError as error:
                    raise SubgError(
                        f"a worker lacks the module {error.name}", hint="install the same plugins on all"
                    ) from None
            return answer(_unpacked[self.name], item)


async def _greet(dask: Any, address: str) -> None:
    """Dask's client waits for ever on a port that stays silent, and cannot be closed after some failures."""
    security = dask.Security().get_connection_args("client")
    async with asyncio.timeout(_SECONDS_TO_CONNECT), dask.rpc(address, connection_args=security) as other:
        if (await other.identity()).get("type") != "Scheduler":
            raise ValueError("something else answers there")


def _disconnect(client: Any) -> None:
    with contextlib.suppress(Exception):
        client.close(timeout=2)
