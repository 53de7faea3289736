"""What `subg orderings` and `subg experiment widths` share."""

from __future__ import annotations

from collections.abc import Sequence

from subg.console import output
from subg.console.options import Setup
from subg.experiments.widths import Cost, summarize
from subg.inference.ordering import Ordering


def chosen_orderings(setup: Setup, only: Sequence[str]) -> dict[str, Ordering]:
    for name in only:
        setup.plugins.find("ordering", name.partition(":")[0])
    names = only or [each.name for each in setup.plugins.components("ordering")]
    return {name: setup.plugins._function("ordering", name) for name in names}


def write_costs(setup: Setup, names: Sequence[str], costs: Sequence[Sequence[Cost]]) -> None:
    records = summarize(names, costs)
    if setup.as_json:
        for record in records:
            output.emit(record)
        return
    from subg.console.views.tables import table

    rows = [
        (
            each["ordering"],
            each["width"],
            "" if each["mean_width"] is None else f"{each['mean_width']:.1f}",
            f"{each['largest_table']:,}",
            f"{each['seconds']:.3f}",
            each["refused"] or "",
        )
        for each in records
    ]
    headings = ["Ordering", "Width", "Mean width", "Largest table", "Seconds", "Refused"]
    output.show(table(headings, rows, numeric=range(1, 6)))
