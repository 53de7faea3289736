"""What passes between a batch and its workers."""

from __future__ import annotations

import pickle
import sys
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

from subg.support.collector import collecting_seldom
from subg.support.memory import detail, is_out_of_memory

R = TypeVar("R")


class Caution(NamedTuple):
    """A warning that a worker met. The parent gives it, so that it comes in its turn and meets the parent's filters."""

    text: str
    category: type[Warning]
    file: str
    line: int

    @classmethod
    def of(cls, met: warnings.WarningMessage) -> Caution:
        """A class from a plugin's file cannot be sent back, so the nearest that can stands in for it."""
        category = next(
            each
            for each in met.category.__mro__
            if issubclass(each, Warning)
            and getattr(sys.modules.get(each.__module__), each.__qualname__, None) is each
        )
        return cls(str(met.message), category, met.filename, met.lineno)


_given: dict[Any, Any] = {}
"""Where Python notes the warnings that it shows only once."""


class Reply(NamedTuple):
    """With neither a result nor a death, the work raised an error, or it or its result could not be sent."""

    pickled: bytes = b""
    death: str = ""
    """How the worker ended, if it did."""
    cautions: tuple[Caution, ...] = ()

    def value(self, otherwise: Callable[[], R]) -> R:
        for each in self.cautions if self.pickled else ():
            warnings.warn_explicit(*each, registry=_given)
        result: R = pickle.loads(self.pickled) if self.pickled else otherwise()
        return result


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
        """Wait a while for some replies, and give them by the numbers of their items."""

    def close(self) -> None: ...


def answer(function: Callable[[Any], Any], item: Any) -> Reply:
    try:
        with collecting_seldom():
            return Reply(pickle.dumps(function(item), pickle.HIGHEST_PROTOCOL))
    except Exception as error:
        if not is_out_of_memory(error):
            return Reply()
        refused = detail(error)
    return Reply(death=f"its worker ran out of memory{refused}")
