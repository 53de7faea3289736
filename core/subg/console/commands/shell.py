"""`subg shell`."""

from __future__ import annotations

from pathlib import Path

import click

from subg.console.options import Reading, Setup, model_option, with_reading, with_setup


@click.command("shell")
@click.argument("grammar_name", metavar="GRAMMAR")
@model_option()
@click.option(
    "--decisions",
    metavar="FILE",
    help="Where treebanking decisions are kept. By default, NAME.decisions here.",
)
@with_reading
@with_setup
def command(
    setup: Setup, grammar_name: str, model_path: str | None, decisions: str | None, reading: Reading
) -> int:
    """Explore a grammar, and build a treebank, at a prompt."""
    from subg.console.shell.loop import converse
    from subg.console.shell.session import Session

    if setup.as_json:
        raise click.UsageError("the shell has no --json; use subg parse")
    path = Path(grammar_name).resolve()
    if path.name == "config.tdl":
        path = path.parents[path.parent.name == "ace"]
    name = path.parent.name if path.stem == "grammar" else path.stem
    converse(
        session := Session(setup, grammar_name, reading, Path(decisions or f"{name}.decisions"), model_path)
    )
    return 0 if session.loaded else 2


# It comes with the shared options, and is kept only so that the refusal can say what to do.
for _option in command.params:
    if isinstance(_option, click.Option) and _option.name == "as_json":
        _option.hidden = True
