"""`subg orderings`."""

from __future__ import annotations

import dataclasses
from functools import partial
from pathlib import Path

import click

from subg.console import output
from subg.console.options import Reading, Setup, refuse_grammar, with_reading, with_setup
from subg.console.orderings import chosen_orderings, write_costs
from subg.console.sentences import read_sentences
from subg.experiments.widths import Problem, compiling, cost_of, problem_of
from subg.forest import plain
from subg.formats import uai
from subg.grammar.grammar import Grammar
from subg.inference import network
from subg.inference.ordering import Ordering
from subg.support.errors import LimitError
from subg.support.files import files_in, read_source
from subg.support.limits import Limits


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
) -> int:
    """Compare the variable orderings on sentences, stored forests or networks."""
    if not (items or source) or (source and not grammar_name):
        raise click.UsageError("give files, or --grammar with sentences or --input")
    orderings = chosen_orderings(setup, only)
    is_whole = True
    if grammar_name:
        grammar = setup.grammar(grammar_name)
        sentences = [*items, *(read_sentences(source) if source else ())]
        problems = [problem for each in sentences if (problem := _parse(grammar, each, reading, flatten))]
        is_whole = len(problems) == len(sentences)
        if not problems:
            output.report("warning", "no sentence has a parse, so there is nothing to compare")
            return 1
    else:
        refuse_grammar(items[0])
        problems = [_read(path, flatten) for path in uai.without_evidence(files_in(items))]
    costs = []
    with output.progress() as tell:
        for done, problem in enumerate(problems):
            tell("Comparing", done, len(problems))
            costs.append([cost_of(problem, ordering, setup.limits) for ordering in orderings.values()])
    write_costs(setup, list(orderings), costs, "sentence" if grammar_name else "file", flatten)
    return int(not is_whole)


def _parse(grammar: Grammar, sentence: str, reading: Reading, flatten: bool) -> Problem | None:
    """Without a parse there is nothing to eliminate, and a width of 0 would lower the mean."""
    try:
        forest = grammar.parse(sentence, **dataclasses.asdict(reading))
        if forest.status in ("ok", "fragments"):
            return problem_of(forest, flatten)
        cause = forest.problem
    except LimitError as error:
        cause = str(error)
    output.report("warning", f"left out “{sentence}”: {cause}")
    return None


def _solve(model: network.Network, ordering: Ordering, limits: Limits) -> tuple[int, int, int]:
    plan = network.solve(model, {}, ordering, limits).plan
    return plan.width, max(plan.rows), max(plan.rows)


def _read(path: Path, flatten: bool) -> Problem:
    from subg.storing import read_stored

    if uai.is_network(source := read_source(path)):
        return partial(_solve, uai.read_network(source))
    graph = read_stored(source).graph
    return partial(compiling, plain.flatten(graph).unshared() if flatten else graph)
