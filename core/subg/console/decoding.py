"""The options that say how a tree is chosen from a forest."""

from __future__ import annotations

import dataclasses
import functools
import warnings
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from subg.console.options import Command, Count
from subg.plugins import Deferred

if TYPE_CHECKING:
    from subg.grammar.grammar import Grammar
    from subg.inference.forest import Forest
    from subg.inference.parse import Parse

# subg.formalisms.dop has these too, but importing it would slow every command down.
DECODERS = ("derivation", "monte-carlo", "k-best", "minimum-risk")


_OPTIONS = ("decoder", "samples", "error", "seed", "pruning")


@dataclasses.dataclass(frozen=True)
class Decoding:
    decoder: str | None = None
    """None leaves it to the grammar."""
    samples: int = 1000
    error: float = 0.01
    seed: int = 0
    pruning: float | None = None
    named: tuple[str, ...] = ()
    """The options that were given, as flags or as settings. A decoder keeps its own defaults for the others."""

    def prepare(self, grammar: Grammar) -> None:
        """A mistake in the decoder shows now, and not at the first sentence that has a parse."""
        if self.decoder:
            Deferred(grammar.parser.plugins, "decoder", self.decoder).settled()
        if self.pruning is not None and hasattr(grammar, "pruning"):
            grammar.pruning = self.pruning

    def parses(self, forest: Forest, decoder: str | None, count: int) -> list[Parse]:
        if not decoder or decoder == "derivation" or not count or forest.log_z() == float("-inf"):
            return list(islice(forest.parses(), count))
        from subg.inference.decoding import SamplingWarning
        from subg.inference.forest import plugins_of

        given: dict[str, Any] = {
            name: getattr(self, name) for name in ("samples", "error", "seed") if name in self.named
        }
        options = Deferred(plugins_of(forest), "decoder", decoder).among(given)
        # This may run in a worker, so the commands warn from the result, in its turn.
        with warnings.catch_warnings(action="ignore", category=SamplingWarning):
            return list(forest.decode(decoder, count, **options))


def is_capped(parses: Sequence[Parse]) -> bool:
    return any(getattr(each, "capped", False) for each in parses)


def cap_warning(decoder: str | None, sentences: str) -> str:
    return (
        f"{decoder} stopped at its cap short of --error for {sentences}, so another tree may be as probable;"
        " raise --samples"
    )


def given_flags() -> list[str]:
    """Those of these options that stand on the command line."""
    source = click.get_current_context().get_parameter_source
    return [name for name in _OPTIONS if source(name) is click.core.ParameterSource.COMMANDLINE]


def _probability(context: click.Context, option: click.Parameter, given: float | None) -> float | None:
    # click's own range lets nan through.
    if given is not None and not 0 <= given <= 1:
        raise click.BadParameter("it must be from 0 to 1")
    return given


def with_decoding(command: Command) -> Command:
    """Add the options, and pass them to the command as `decoding`."""

    @click.option(
        "--decoder",
        metavar="NAME",
        help="How to choose a tree: derivation, monte-carlo, k-best, minimum-risk, or a plugin's."
        " By default minimum-risk for an induced dop grammar, and otherwise derivation.",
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
        source = click.get_current_context().get_parameter_source
        named = tuple(name for name in _OPTIONS if source(name) is not click.core.ParameterSource.DEFAULT)
        decoding = Decoding(**{name: others.pop(name) for name in _OPTIONS}, named=named)
        return command(*arguments, decoding=decoding, **others)

    return run
