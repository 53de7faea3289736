"""`subg plugins`."""

from __future__ import annotations

import click

from subg.components import Component, spell
from subg.console import output
from subg.console.catalogue import COMMANDS, built_in
from subg.console.options import Setup, with_setup
from subg.console.plugged import offered
from subg.plugins import HOOKS


@click.command("plugins")
@with_setup
def command(setup: Setup) -> None:
    """List the components that plugins offer."""
    components = [each for kind in HOOKS if kind != "command" for each in setup.plugins.components(kind)]
    components += [Component("command", name, "subg", built_in(name)) for name in COMMANDS]
    components += offered(setup.plugins)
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
