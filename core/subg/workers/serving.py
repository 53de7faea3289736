"""The program of a worker process, and the messages on its pipes.

It greets, is sent a `Setting` and a function, says what is wrong with those if anything is, and then answers items.
"""

from __future__ import annotations

import gc
import os
import pickle
import queue
import sys
import threading
import warnings
from collections.abc import Callable
from typing import IO, Any, NamedTuple, NoReturn

from subg.support.collector import collecting_seldom
from subg.support.compiling import on_compiling
from subg.support.limits import Limits, applying
from subg.support.memory import is_out_of_memory
from subg.workers.replies import Caution, Reply, answer

GREETING = b"subg worker\n"
COMPILING = b"compiling"
NO_MEMORY = 112
"""The exit status of a worker that cannot even send word of it."""


class Setting(NamedTuple):
    """What work may depend on, beside its function."""

    limits: Limits
    recursion: int
    digits: int
    arguments: list[str]


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.writelines([len(message).to_bytes(8, "little"), message])
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(head := pipe.read(8), "little")
    if len(head) < 8 or len(message := pipe.read(size)) < size:
        raise EOFError
    return message


def serve() -> NoReturn:
    try:
        # The pipes stay open to the end, since closing one would wait for the thread that reads it.
        _serve(open(os.dup(0), "rb"), open(os.dup(1), "wb"))  # noqa: SIM115
    except BaseException as error:
        _leave(error)
    os._exit(1)


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    # What a plugin reads or prints must not touch the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    replies.write(GREETING)
    replies.flush()
    limits, recursion, digits, sys.argv = pickle.loads(inbox.get())
    sys.setrecursionlimit(recursion)
    sys.set_int_max_str_digits(digits)
    with applying(limits), collecting_seldom():
        try:
            function = pickle.loads(inbox.get())
        except Exception as error:
            send(replies, f"{type(error).__name__}: {error}".encode(errors="replace"))
            return
        gc.freeze()
        send(replies, b"")
        on_compiling.set(lambda: send(replies, COMPILING))
        while True:
            send(replies, pickle.dumps(_answer(function, pickle.loads(inbox.get()))))


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it does. Then the worker ends too, even within an item."""
    try:
        while True:
            inbox.put(receive(requests))
    except BaseException as error:
        _leave(error)


def _leave(error: BaseException) -> NoReturn:
    os._exit(NO_MEMORY if is_out_of_memory(error) else 1)


def _answer(function: Callable[[Any], Any], item: Any) -> Reply:
    with warnings.catch_warnings(record=True, action="always") as caught:
        reply = answer(function, item)
    return reply._replace(cautions=tuple(map(Caution.of, caught)))
