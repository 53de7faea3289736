"""The options that say how a tree is chosen from a forest."""

from __future__ import annotations

import dataclasses
import functools
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from subg.console.options import Command, Count

if TYPE_CHECKING:
    from subg.chart.parser import Grammar
    from subg.inference.forest import Forest
    from subg.inference.parse import Parse

# subg.formalisms.dop has these too, but importing it would slow every command down.
DECODERS = ("derivation", "monte-carlo", "k-best", "minimum-risk")


@dataclasses.dataclass(frozen=True)
class Decoding:
    decoder: str | None = None
    """None leaves it to the grammar."""
    samples: int = 1000
    error: float = 0.01
    seed: int = 0
    pruning: float | None = None

    def prepare(self, grammar: Grammar) -> None:
        if self.pruning is not None and hasattr(grammar, "pruning"):
            grammar.pruning = self.pruning

    def parses(self, forest: Forest, decoder: str | None, count: int) -> list[Parse]:
        if not decoder or decoder == "derivation" or not count or forest.log_z() == float("-inf"):
            return list(islice(forest.parses(), count))
        from subg.dop import decode

        return list(decode(forest, decoder, count, samples=self.samples, error=self.error, seed=self.seed))


def given_flags() -> list[str]:
    """Those of these options that stand on the command line."""
    source = click.get_current_context().get_parameter_source
    names = (field.name for field in dataclasses.fields(Decoding))
    return [name for name in names if source(name) is click.core.ParameterSource.COMMANDLINE]


def _probability(context: click.Context, option: click.Parameter, given: float | None) -> float | None:
    # click's own range lets nan through.
    if given is not None and not 0 <= given <= 1:
        raise click.BadParameter("it must be from 0 to 1")
    return given


def with_decoding(command: Command) -> Command:
    """Add the options, and pass them to the command as `decoding`."""

    @click.option(
        "--decoder",
        type=click.Choice(DECODERS),
        help="How to choose a tree. By default minimum-risk for an induced dop grammar, and otherwise derivation.",
    )
    @click.option(
        "--samples",
        type=Count(1, 10**9),
        default=Decoding.samples,
        show_default=True,
        metavar="N",
        help="The most derivations that a decoder draws or lists.",
    )
    @click.option(
        "--error",
        default=Decoding.error,
        show_default=True,
        metavar="P",
        callback=_probability,
        help="Stop drawing once the wrong tree leads with less than this chance.",
    )
    @click.option("--seed", default=Decoding.seed, metavar="N", help="For drawing derivations.")
    @click.option(
        "--pruning",
        type=float,
        metavar="P",
        callback=_probability,
        help="With an induced grammar, drop edges that are less probable; 0 keeps all.",
    )
    @functools.wraps(command)
    def run(*arguments: Any, **others: Any) -> Any:
        chosen = {field.name: others.pop(field.name) for field in dataclasses.fields(Decoding)}
        return command(*arguments, decoding=Decoding(**chosen), **others)

    return run
