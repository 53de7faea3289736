"""`subg plugins`."""

from __future__ import annotations

import click

from subg.components import spell
from subg.console import output
from subg.console.options import Setup, with_setup
from subg.plugins import HOOKS


@click.command("plugins")
@with_setup
def command(setup: Setup) -> None:
    """List the components that plugins offer."""
    components = [each for kind in HOOKS for each in setup.plugins.components(kind)]
    if setup.as_json:
        for each in components:
            output.emit(
                {name: getattr(each, name) for name in ("kind", "name", "origin", "options", "description")}
            )
        return
    from rich.text import Text

    from subg.console.views.tables import table

    rows = []
    for each in components:
        options = " ".join(f"{name}={spell(value)}" for name, value in each.options.items())
        about = Text.assemble(
            output.printable(each.description), (options and f"\n{output.printable(options)}", "dim")
        )
        rows.append((each.kind, each.name, each.origin, about))
    output.show(table(["Kind", "Name", "Origin", "Description and options"], rows))
