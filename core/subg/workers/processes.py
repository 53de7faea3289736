"""Workers that are new Python processes. Each is sent its function whole, and never runs the user's script.

They are not forks, which Windows lacks and which threads make unsafe. Windows cannot wait on several pipes
either, so a thread for each worker does the sending and receiving.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

from subg.support.compiling import on_compiling
from subg.support.errors import SubgError, warn
from subg.support.limits import in_force
from subg.support.pickling import pack
from subg.workers.replies import Reply
from subg.workers.serving import COMPILING, GREETING, NO_MEMORY, Setting, receive, send

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from subg.workers.serving import serve; serve()"
_KILLED = -9


class Processes:
    """Each has one item at a time, so it is plain which item killed it. Another then takes its place.

    If workers cannot be given the function, every reply is empty, and the caller does the work itself.
    """

    def __init__(self, function: Callable[[Any], Any], size: int) -> None:
        self.size = size
        self._workers: list[_Worker] = []
        self._numbers: dict[_Worker, int] = {}
        self._declined: list[int] = []
        self._news: queue.SimpleQueue[tuple[_Worker, object]] = queue.SimpleQueue()
        self._is_usable = True
        try:
            setting = Setting(in_force(), sys.getrecursionlimit(), sys.get_int_max_str_digits(), sys.argv)
            self._opening = pickle.dumps(setting), pack(function)
        except Exception as error:
            self._give_up(f"it cannot be sent to others ({error})")

    @property
    def busy(self) -> int:
        return len(self._numbers) + len(self._declined)

    def submit(self, number: int, item: Any) -> None:
        if worker := self._is_usable and (self._idle() or self._start()):
            self._numbers[worker] = number
            worker.items.put(pickle.dumps(item, pickle.HIGHEST_PROTOCOL))
        else:
            self._declined.append(number)

    def collect(self) -> dict[int, Reply]:
        if self._declined:
            return {self._declined.pop(0): Reply()}
        try:
            worker, news = self._news.get(timeout=0.2)  # On Windows, Ctrl-C does not end a wait.
        except queue.Empty:
            return {}
        if news == COMPILING:
            on_compiling.get()()
            return {}
        reply = news if isinstance(news, Reply) else Reply()
        # What a worker remembers may be half made after a death, and a new one gives the memory back.
        if reply.death or isinstance(news, str):
            self._end(worker)
        if isinstance(news, str):
            self._give_up(news)
        return {self._numbers.pop(worker): reply}

    def close(self) -> None:
        for worker in self._workers:
            worker.process.kill()
        for worker in list(self._workers):
            self._end(worker)

    def _idle(self) -> _Worker | None:
        for worker in [each for each in self._workers if each not in self._numbers]:
            if worker.process.poll() is None:
                return worker
            self._end(worker)
        return None

    def _start(self) -> _Worker:
        try:
            self._workers.append(worker := _Worker(self._opening, self._news))
        except OSError as error:
            raise SubgError(f"cannot start a worker: {error.strerror}", hint="give fewer --jobs") from None
        worker.thread.start()
        return worker

    def _end(self, worker: _Worker) -> None:
        worker.stop()
        self._workers.remove(worker)

    def _give_up(self, cause: str) -> None:
        if self._is_usable:
            self._is_usable = False
            warn(SubgError(f"the work is done in one process, because {cause}"))


class _Worker:
    """Its news is a `Reply`, `COMPILING`, or the text of why it could not begin."""

    def __init__(self, opening: tuple[bytes, ...], news: queue.SimpleQueue[tuple[_Worker, object]]) -> None:
        # In a group of its own it never hears Ctrl-C, not even while Python starts.
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
        paths = [each for each in sys.path if isinstance(each, str)]
        self.process = subprocess.Popen(
            [sys.executable, "-X", f"utf8={sys.flags.utf8_mode}", "-c", _PROGRAM, *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            **apart,
        )
        assert self.process.stdin and self.process.stdout
        self._input, self._output = self.process.stdin, self.process.stdout
        self._opening, self._news = opening, news
        self.items: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.thread = threading.Thread(target=self._converse, daemon=True)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.items.put(b"")
        if self.thread.is_alive():
            self.thread.join(1)  # A process that a plugin forked may hold the pipes open.

    def _converse(self) -> None:
        with contextlib.suppress(OSError), self._input, self._output:
            if refusal := self._begin():
                self._news.put((self, refusal))
                return
            while item := self.items.get():
                self._news.put((self, self._ask(item)))

    def _begin(self) -> str:
        try:
            # Something may have printed while Python started.
            while not (line := self._output.readline()).endswith(GREETING):
                if not line:
                    raise EOFError
            for each in self._opening:
                send(self._input, each)
            problem = receive(self._output).decode(errors="replace")
        except (EOFError, OSError, MemoryError):
            return f"as it started, {self._death()}"
        return problem and f"a worker cannot load it ({problem})"

    def _ask(self, item: bytes) -> Reply:
        try:
            send(self._input, item)
            while (message := receive(self._output)) == COMPILING:
                self._news.put((self, COMPILING))
            reply: Reply = pickle.loads(message)
        except (EOFError, OSError):
            return Reply(death=self._death())
        except MemoryError:
            return Reply(death="there was not enough memory to receive its result")
        return reply

    def _death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.process.kill()
        if (status := self.process.wait()) == _KILLED:
            return "its worker was killed, most likely because the system ran out of memory"
        if status == NO_MEMORY:
            return "its worker ran out of memory"
        return f"its worker died with {f'signal {-status}' if status < 0 else f'status {status}'}"
