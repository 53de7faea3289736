"""`subg check`."""

from __future__ import annotations

import dataclasses

import click

from subg.console import output
from subg.console.options import Setup, with_setup


@click.command("check")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.option(
    "--notes",
    is_flag=True,
    help="List the notes too: unused templates, and rare names with no near spelling.",
)
@with_setup
def command(setup: Setup, grammar_name: str, notes: bool) -> int:
    """Look for likely mistakes in a grammar.

    The exit status is 1 if there are any, notes aside.
    """
    findings = dataclasses.replace(setup, warnings="none").grammar(grammar_name).check()
    serious = [each for each in findings if not each.is_note]
    minor = [each for each in findings if each.is_note]
    # A few notes cost the reader little, but a shared template library may bring hundreds.
    hidden = not notes and not setup.as_json and len(minor) > 10
    for kind, problem, is_note in serious + ([] if hidden else minor):
        level = "note" if is_note else "warning"
        if setup.as_json:
            where = output.where(problem.location)
            output.emit(
                {"kind": kind, "level": level, "message": problem.message, "hint": problem.hint, **where}
            )
        else:
            output.show(f"{level}: {problem}")
    summary = f"{output.plural(len(serious), 'warning')}, {output.plural(len(minor), 'note')}"
    output.show(summary + ("; --notes lists them" if hidden else ""), stderr=setup.as_json)
    return int(bool(serious))
