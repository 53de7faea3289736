"""The commands of `subg types` that need no probabilities."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from subg.console import output
from subg.console.structures import Batch, comment_mark, json_option, with_descriptions
from subg.support.errors import DataError

if TYPE_CHECKING:
    from subg.formalisms.hpsg.structures import TypedStructure

_signature = click.argument("path", metavar="SIGNATURE")


@click.command()
@_signature
@click.option("--draw/--no-draw", default=True, help="Whether to draw the hierarchy.")
@click.option("--dot", is_flag=True, help="Draw it in Graphviz's DOT, and report on standard error.")
@json_option
def check(path: str, draw: bool, dot: bool, as_json: bool) -> int:
    """Draw a hierarchy, and report its faults.

    Cycles and appropriateness conflicts are errors, and make the exit status 1. Types with no unique meet
    get a warning.
    """
    from subg.formalisms.hpsg.checks import doubts
    from subg.formalisms.hpsg.signature import load_signature

    if dot and as_json:
        raise click.UsageError("choose either --dot or --json")
    signature = load_signature(path, strict=False)
    faults, warnings = signature.hierarchy.faults, list(doubts(signature.hierarchy))
    findings = [("error", each) for each in faults] + [("warning", each) for each in warnings]
    counts = {"types": len(signature.types), "attributes": len(signature.attributes)}
    if as_json:
        problems = [
            {
                "kind": kind,
                "level": level,
                "types": types,
                "message": problem.message,
                **output.where(problem.location),
            }
            for level, (kind, types, problem) in findings
        ]
        output.emit({**counts, "problems": problems})
        return int(bool(faults))

    from subg.console.views.hierarchies import draw_hierarchy, hierarchy_dot

    if dot:
        print(hierarchy_dot(signature))
    elif draw:
        output.show(draw_hierarchy(signature), "")
    counts |= {"errors": len(faults), "warnings": len(warnings)}
    summary = ", ".join(output.plural(count, noun[:-1]) for noun, count in counts.items())
    output.show(*(f"{level}: {each.problem}" for level, each in findings), summary, stderr=dot)
    return int(bool(faults))


def _draw(structure: TypedStructure, as_json: bool) -> None:
    if as_json:
        facts = {"total": structure.is_total, "complete": structure.is_complete}
        output.emit({"status": "ok", "description": str(structure), **facts, "structure": structure})
        return
    from subg.console.views.drawings import draw_matrix
    from subg.formalisms.hpsg.structures import untyped

    kind = (
        "complete" if structure.is_complete else "totally well-typed" if structure.is_total else "well-typed"
    )
    line = f"{structure}.  {comment_mark(structure.signature)} {kind}"
    output.show(line, draw_matrix(untyped(structure), output.console().width))


@click.command()
@_signature
@with_descriptions
@json_option
def show(path: str, texts: tuple[str, ...], files: tuple[str, ...], as_json: bool) -> int:
    """Check that descriptions are well-typed, and draw their structures."""
    from subg.formalisms.hpsg.signature import load_signature

    batch = Batch(texts, files, as_json)
    for structure, _ in batch.structures(load_signature(path)):
        _draw(structure, as_json)
    return batch.status


@click.command()
@_signature
@click.argument("first")
@click.argument("others", metavar="OTHER...", nargs=-1, required=True)
@json_option
def unify(path: str, first: str, others: tuple[str, ...], as_json: bool) -> int:
    """Unify descriptions, or say why they clash."""
    from subg.formalisms.hpsg.signature import load_signature

    result, *structures = map(load_signature(path).parse, (first, *others))
    try:
        for each in structures:
            result = result.unify(each)
    except DataError as error:
        if as_json:
            output.emit({"status": "clash", "problem": error.message})
        else:
            output.show(f"They do not unify: {error}")
        return 1
    _draw(result, as_json)
    return 0


@click.command()
@_signature
@click.argument("general")
@click.argument("specific")
@json_option
def subsumes(path: str, general: str, specific: str, as_json: bool) -> int:
    """Say whether one description subsumes another.

    The exit status is 1 if it does not.
    """
    from subg.formalisms.hpsg.signature import load_signature

    answer = load_signature(path).parse(general).subsumes(specific)
    if as_json:
        output.emit({"subsumes": answer})
    else:
        output.show("yes" if answer else "no")
    return int(not answer)
