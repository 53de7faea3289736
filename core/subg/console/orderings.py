"""What `subg orderings` and `subg experiment widths` share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from subg.console import output
from subg.console.options import Setup
from subg.experiments.widths import Cost, summarize
from subg.inference.ordering import Ordering
from subg.plugins import Deferred


def chosen_orderings(setup: Setup, only: Sequence[str]) -> dict[str, Ordering]:
    for name in only:
        setup.plugins.find("ordering", name.partition(":")[0])
    names = only or [each.name for each in setup.plugins.components("ordering")]
    return {name: Deferred(setup.plugins, "ordering", name) for name in names}


def write_costs(
    setup: Setup, names: Sequence[str], costs: Sequence[Sequence[Cost]], noun: str, flatten: bool
) -> None:
    """`costs` has a row for each input, and `noun` says what an input is."""
    records = summarize(names, costs)
    if setup.as_json:
        for record in records:
            output.emit(record)
    else:
        _show_table(records)
    if note := _note(costs, noun, flatten):
        output.show(note, stderr=setup.as_json)


def _note(costs: Sequence[Sequence[Cost]], noun: str, flatten: bool) -> str:
    """Equal figures mean nothing where no ordering was asked for an order."""
    needed = sum(any(each.needed_ordering for each in own) for own in costs)
    if needed == len(costs):
        return ""
    if needed:
        return f"An ordering was needed for {needed:,} of {output.plural(len(costs), noun)}."
    if any(each.is_refused for own in costs for each in own):
        return "No ordering was called before a limit was passed. Raise it with --limit."
    german = 'subg orderings --grammar german "die junge Frau sieht die kleine Katze"'
    flattening = "" if flatten else "--flatten, which makes a variable of each choice in a forest, or "
    return (
        "No ordering was needed: no elimination had two or more variables to put in order.\n"
        f"Try {flattening}a grammar whose disjunctions constrain one another:\n  {german}"
    )


def _show_table(records: Sequence[Mapping[str, Any]]) -> None:
    from subg.console.views.tables import table

    rows = [
        (
            each["ordering"],
            each["width"],
            "" if each["mean_width"] is None else f"{each['mean_width']:.1f}",
            f"{each['largest_table']:,}",
            f"{each['predicted_table']:,}",
            f"{each['seconds']:.3f}",
            each["refused"] or "",
        )
        for each in records
    ]
    headings = [
        "Ordering",
        "Width",
        "Mean\nwidth",
        "Largest\ntable",
        "Predicted\ntable",
        "Seconds",
        "Refused",
    ]
    output.show(table(headings, rows, numeric=range(1, 7)))
