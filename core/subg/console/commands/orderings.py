"""`subg orderings`."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from subg.console import output
from subg.console.options import Reading, Setup, with_reading, with_setup
from subg.console.sentences import read_sentences
from subg.errors import LimitError
from subg.files import files_in, read_source
from subg.forest import plain
from subg.forest.graph import Graph
from subg.formats import uai
from subg.inference import network
from subg.inference.compiler import compile_graph
from subg.inference.ordering import Ordering
from subg.inference.planning import TooWideError
from subg.limits import Limits

Problem = Callable[[Ordering, Limits], tuple[int, int]]
"""Solves something, and gives the width and the rows of the largest table."""


@click.command("orderings")
@click.argument("items", nargs=-1, metavar="[FILE | SENTENCE]...")
@click.option("--grammar", "-g", "grammar_name", metavar="GRAMMAR", help="Parse the arguments as sentences.")
@click.option("--input", "-i", "source", metavar="FILE", help="With a grammar: one sentence a line.")
@click.option("--only", multiple=True, metavar="NAME", help="Compare these orderings, and not all.")
@click.option("--flatten", is_flag=True, help="Eliminate the plain form, with a variable for each node.")
@with_reading
@with_setup
def command(
    setup: Setup,
    items: tuple[str, ...],
    grammar_name: str | None,
    source: str | None,
    only: tuple[str, ...],
    flatten: bool,
    reading: Reading,
) -> None:
    """Compare the variable orderings on sentences, stored forests or networks."""
    if not (items or source) or (source and not grammar_name):
        raise click.UsageError("give files, or --grammar with sentences or --input")
    for name in only:
        setup.plugins.find("ordering", name.partition(":")[0])
    problems: list[Problem]
    if grammar_name:
        grammar = setup.grammar(grammar_name)
        forests = [
            grammar.parse(each, **dataclasses.asdict(reading))
            for each in (*items, *(read_sentences(source) if source else ()))
        ]
        problems = [partial(_compile, (each.flattened() if flatten else each)._graph) for each in forests]
    else:
        problems = [_read(path, flatten) for path in files_in(items)]
    records = list(
        _compare(setup, only or [each.name for each in setup.plugins.components("ordering")], problems)
    )
    if setup.as_json:
        for record in records:
            output.emit(record)
        return
    from subg.console.views.tables import table

    rows = [
        (
            each["ordering"],
            each["width"],
            f"{each['largest_table']:,}",
            f"{each['seconds']:.3f}",
            each["refused"] or "",
        )
        for each in records
    ]
    output.show(
        table(["Ordering", "Width", "Largest table", "Seconds", "Refused"], rows, numeric=(1, 2, 3, 4))
    )


def _compare(setup: Setup, names: Sequence[str], problems: list[Problem]) -> Iterator[dict[str, Any]]:
    with output.progress() as tell:
        for done, name in enumerate(names):
            tell("Comparing", done, len(names))
            ordering, started = setup.plugins.function("ordering", name), time.perf_counter()
            costs, refused = [(0, 0)], 0
            for problem in problems:
                try:
                    costs.append(problem(ordering, setup.limits))
                except LimitError as error:
                    costs.append((error.width, error.rows) if isinstance(error, TooWideError) else (0, 0))
                    refused += 1
            width, rows = map(max, zip(*costs, strict=True))
            yield {
                "ordering": name,
                "width": width,
                "largest_table": rows,
                "seconds": time.perf_counter() - started,
                "refused": refused,
            }


def _compile(graph: Graph, ordering: Ordering, limits: Limits) -> tuple[int, int]:
    circuit = compile_graph(graph, ordering, limits)
    return circuit.width, circuit.largest_table


def _solve(model: network.Network, ordering: Ordering, limits: Limits) -> tuple[int, int]:
    plan = network.solve(model, {}, ordering, limits).plan
    return plan.width, max(plan.rows)


def _read(path: Path, flatten: bool) -> Problem:
    from subg.storing import read_stored

    if uai.is_network(source := read_source(path)):
        return partial(_solve, uai.read_network(source))
    graph = read_stored(source).graph
    return partial(_compile, plain.flatten(graph).unshared() if flatten else graph)
