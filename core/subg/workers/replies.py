"""What passes between a batch and its workers."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

from subg.support.collector import collecting_seldom
from subg.support.memory import is_out_of_memory

R = TypeVar("R")


class Reply(NamedTuple):
    """With neither field, the work raised an error, or its result could not be sent."""

    pickled: bytes = b""
    death: str = ""
    """How the worker ended, if it did."""

    def value(self, otherwise: Callable[[], R]) -> R:
        result: R = pickle.loads(self.pickled) if self.pickled else otherwise()
        return result


_EXHAUSTED = Reply(death="its worker ran out of memory")


class Pool(Protocol):
    """Workers that apply one function."""

    @property
    def size(self) -> int:
        """How many items it can have at once."""

    @property
    def busy(self) -> int:
        """How many it has."""

    def submit(self, number: int, item: Any) -> None: ...

    def collect(self) -> dict[int, Reply]:
        """Wait for some replies, and give them by the numbers of their items."""

    def close(self) -> None: ...


def answer(function: Callable[[Any], Any], item: Any) -> Reply:
    try:
        with collecting_seldom():
            return Reply(pickle.dumps(function(item), pickle.HIGHEST_PROTOCOL))
    except Exception as error:
        return _EXHAUSTED if is_out_of_memory(error) else Reply()
