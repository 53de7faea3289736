"""The widths that each variable ordering reaches."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from subg.forest.graph import Graph
from subg.inference.compiler import compile_graph
from subg.inference.forest import Forest
from subg.inference.ordering import DependencyGraph, Ordering, name_of
from subg.inference.planning import TooWideError
from subg.support.errors import LimitError
from subg.support.limits import Limits

Problem = Callable[[Ordering, Limits], tuple[int, int, int]]
"""Solves something, and gives the width and the rows of the largest table, as made and as predicted."""


class Cost(NamedTuple):
    width: int
    rows: int
    predicted_rows: int
    seconds: float
    is_refused: bool
    needed_ordering: bool


def compiling(graph: Graph, ordering: Ordering, limits: Limits) -> tuple[int, int, int]:
    circuit = compile_graph(graph, ordering, limits)
    return circuit.width, circuit.largest_table, circuit.predicted_table


def problem_of(forest: Forest, flatten: bool) -> Problem:
    return partial(compiling, (forest.flattened() if flatten else forest).packed.graph)


def cost_of(problem: Problem, ordering: Ordering, limits: Limits) -> Cost:
    was_called = False

    def watched(graph: DependencyGraph) -> Iterable[int]:
        nonlocal was_called
        was_called = True
        return ordering(graph)

    watched.__name__ = name_of(ordering)
    started, is_refused = time.perf_counter(), False
    try:
        width, rows, predicted = problem(watched, limits)
    except LimitError as error:
        width, rows = (error.width, error.rows) if isinstance(error, TooWideError) else (0, 0)
        predicted, is_refused = rows, True
    return Cost(width, rows, predicted, time.perf_counter() - started, is_refused, was_called)


def summarize(names: Sequence[str], costs: Iterable[Sequence[Cost]]) -> list[dict[str, Any]]:
    """A row for each ordering, from each problem's cost under each."""
    columns = list(zip(*costs, strict=True)) or [()] * len(names)
    records = []
    for name, own in zip(names, columns, strict=True):
        solved = [each.width for each in own if not each.is_refused]
        records.append(
            {
                "ordering": name,
                "width": max((each.width for each in own), default=0),
                "largest_table": max((each.rows for each in own), default=0),
                "seconds": sum(each.seconds for each in own),
                "refused": len(own) - len(solved),
                "mean_width": sum(solved) / len(solved) if solved else None,
                "predicted_table": max((each.predicted_rows for each in own), default=0),
                "needed": sum(each.needed_ordering for each in own),
            }
        )
    return records
