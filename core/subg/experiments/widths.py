"""The widths that each variable ordering reaches."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from subg.errors import LimitError
from subg.forest.graph import Graph
from subg.inference.compiler import compile_graph
from subg.inference.forest import Forest
from subg.inference.ordering import Ordering
from subg.inference.planning import TooWideError
from subg.limits import Limits

Problem = Callable[[Ordering, Limits], tuple[int, int]]
"""Solves something, and gives the width and the rows of the largest table."""


class Cost(NamedTuple):
    width: int
    rows: int
    seconds: float
    is_refused: bool


def compiling(graph: Graph, ordering: Ordering, limits: Limits) -> tuple[int, int]:
    circuit = compile_graph(graph, ordering, limits)
    return circuit.width, circuit.largest_table


def problem_of(forest: Forest, flatten: bool) -> Problem:
    return partial(compiling, (forest.flattened() if flatten else forest)._graph)


def cost_of(problem: Problem, ordering: Ordering, limits: Limits) -> Cost:
    started, is_refused = time.perf_counter(), False
    try:
        width, rows = problem(ordering, limits)
    except LimitError as error:
        width, rows = (error.width, error.rows) if isinstance(error, TooWideError) else (0, 0)
        is_refused = True
    return Cost(width, rows, time.perf_counter() - started, is_refused)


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
            }
        )
    return records
