"""The structures of parsed sentences, for `subg types`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import click

from subg.console.options import Count, Setup
from subg.console.structures import Batch
from subg.plugins import Plugins
from subg.support.errors import DataError, SubgError, did_you_mean
from subg.support.limits import in_force

if TYPE_CHECKING:
    from subg.formalisms.hpsg.structures import Signature, TypedStructure
    from subg.formats.suites import Case
    from subg.structures.tree import Tree


def with_sentences(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in (
        click.option(
            "--ranker", metavar="FILE|none", help="Rank the parses with this, not the grammar's model."
        ),
        click.option("--path", "part", metavar="A.B", help="Take this part of each parse's structure."),
        click.option(
            "--parses", type=Count(1), metavar="N", help="Take the N best parses, not the best alone."
        ),
        click.option(
            "--sentences", is_flag=True, help="The input is sentences, which the TDL grammar parses."
        ),
    ):
        command = option(command)
    return command


def check_options(sentences: bool, **others: object) -> None:
    for name, value in others.items():
        if value is not None and not sentences:
            raise click.UsageError(f"--{name} needs --sentences")


class Parsed(NamedTuple):
    case: Case
    rank: int
    tree: Tree | None
    structure: TypedStructure
    weight: float
    """The parse's share of the probability of those that were taken."""


def parsed(
    batch: Batch, signature: Signature, parses: int | None, part: str | None, ranker: str | None
) -> Iterator[Parsed]:
    """A sentence that fails is reported to the batch, and gives nothing."""
    from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy

    if not isinstance(signature.hierarchy, GrammarHierarchy):
        raise DataError("this signature parses no sentences", hint="--sentences needs a TDL grammar")
    path = tuple((part or "").upper().replace(".", " ").split())
    for name in path:
        if name not in signature.attributes:
            raise DataError(f"no feature named {name}", hint=did_you_mean(name, signature.attributes))
    setup = Setup(Plugins(), in_force())
    grammar = setup.grammar(signature.hierarchy.config)
    model = setup.ranker(ranker, grammar)
    for case in batch.sentences():
        try:
            if not (forest := grammar.parse(case.sentence)):
                raise DataError(forest.problem or "")
            best = list(islice((model.rank(forest) if model else forest).parses(), parses or 1))
            structures = [_part(cast("TypedStructure", each.features), path) for each in best]
        except SubgError as error:
            batch.fail(SubgError(error.message, case.location, error.hint))
            continue
        odds = [math.exp(each.score - best[0].score) for each in best]
        total = sum(odds)
        for rank, parse in enumerate(best):
            yield Parsed(case, rank + 1, parse.tree, structures[rank], odds[rank] / total)


def _part(structure: TypedStructure, path: tuple[str, ...]) -> TypedStructure:
    try:
        return structure[path]
    except KeyError:
        raise DataError(f"a parse of this sentence has no {'.'.join(path)}") from None
