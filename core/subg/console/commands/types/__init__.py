"""`subg types`."""

import click

from subg.console.commands.types import models, signatures
from subg.console.options import limit_option


@click.group("types")
def command() -> None:
    """Check type hierarchies, and learn distributions over typed feature structures.

    SIGNATURE is a file in the notation of ALE or TRALE, or the config.tdl of a TDL grammar. MODEL is what
    `train` wrote, or a signature, whose choices are then uniform. A DESCRIPTION is in ALE's notation, or for a
    grammar in TDL. `subg types example` is a place to start.
    """


for each in (
    *(signatures.check, signatures.show, signatures.unify, signatures.subsumes),
    *(models.train, models.inspect, models.score, models.sample, models.complete, models.example),
):
    command.add_command(limit_option(expose_value=False)(each))
