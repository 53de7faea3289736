"""Recursion on the heap, for structures whose depth the input decides."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeVar

T = TypeVar("T")

Recursive = Generator[Any, Any, T]
"""A function that writes `result = yield f(x)` where it would write `result = f(x)`."""


def run(call: Recursive[T]) -> T:
    stack: list[Recursive[Any]] = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    final: T = result
    return final
