"""Workers that are forks of this process, so that they start at once with its grammar and plugins."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import sys
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn

from subg.support.errors import SubgError
from subg.workers.replies import Reply, answer

_NO_MEMORY = 112
"""The exit status of a worker that cannot even send word of it."""


class Processes:
    """Each has one item at a time, so it is plain which item killed it. Another then takes its place."""

    def __init__(self, function: Callable[[Any], Any], size: int) -> None:
        self.size = size
        self._function = function
        self._ids: dict[Connection, int] = {}
        self._numbers: dict[Connection, int] = {}

    @property
    def busy(self) -> int:
        return len(self._numbers)

    def submit(self, number: int, item: Any) -> None:
        for idle in [each for each in self._ids if each not in self._numbers]:
            try:
                idle.send(item)
            except OSError:
                self._end(idle)
            else:
                self._numbers[idle] = number
                return
        self._numbers[self._start(item)] = number

    def collect(self) -> dict[int, Reply]:
        replies = {}
        for pipe in wait(list(self._numbers)):
            assert isinstance(pipe, Connection)
            number = self._numbers.pop(pipe)
            try:
                replies[number] = pipe.recv()
            except (EOFError, OSError):
                replies[number] = Reply(death=self._end(pipe))
            except MemoryError:
                replies[number] = Reply(death="there was not enough memory to receive its result")
            # What a worker remembers may be half made after that, and a new one gives the memory back.
            if replies[number].death and pipe in self._ids:
                self._end(pipe)
        return replies

    def close(self) -> None:
        for pipe in list(self._ids):
            self._end(pipe)

    def _end(self, pipe: Connection) -> str:
        process, status = self._ids.pop(pipe), 0
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(process, signal.SIGKILL)
            status = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
        pipe.close()
        if status == -signal.SIGKILL:
            return "its worker was killed, most likely because the system ran out of memory"
        if status == _NO_MEMORY:
            return "its worker ran out of memory"
        return f"its worker died with {f'signal {-status}' if status < 0 else f'status {status}'}"

    def _start(self, item: Any) -> Connection:
        # Ctrl-C must not come before the child ignores it and the parent knows the child.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            ours, theirs = Pipe()
            with warnings.catch_warnings():
                # The child takes no lock that the thread of a progress bar might hold.
                warnings.simplefilter("ignore", DeprecationWarning)
                process = os.fork()
            if not process:
                self._serve(theirs, [ours, *self._ids], item)
            self._ids[ours] = process
            theirs.close()
        except OSError as error:
            raise SubgError(f"cannot start a worker: {error.strerror}", hint="give fewer --jobs") from None
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return ours

    def _serve(self, pipe: Connection, inherited: list[Connection], item: Any) -> NoReturn:
        """Answer until the parent is gone, which shows only if no child keeps the parent's ends open."""
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            for each in inherited:
                each.close()
            gc.freeze()  # Collecting would copy every page that is shared with the parent.
            _unflushed = sys.stdout, sys.stderr  # If these were freed, their buffers would be written twice.
            with open(2, "w", buffering=1, errors="replace", closefd=False) as errors:
                sys.stdout = sys.stderr = errors
                while True:
                    pipe.send(answer(self._function, item))
                    item = pipe.recv()
        except MemoryError:
            os._exit(_NO_MEMORY)
        finally:
            os._exit(1)
