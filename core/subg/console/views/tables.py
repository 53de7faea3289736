"""Plain tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.table import Table
from rich.text import Text

from subg.console.output import printable


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], numeric: Iterable[int] = ()) -> Table:
    """The columns whose places are in `numeric` are set to the right."""
    result = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    right = set(numeric)
    for place, heading in enumerate(headings):
        result.add_column(Text(heading), justify="right" if place in right else "left", overflow="fold")
    for row in rows:
        result.add_row(*(cell if isinstance(cell, Text) else Text(printable(cell)) for cell in row))
    return result


def records_table(records: Sequence[Mapping[str, Any]]) -> Table:
    """A column for each key."""

    def cell(key: str, value: Any) -> str:
        return (
            f"{value:.1%}"
            if key.endswith("accuracy")
            else f"{value:.4g}"
            if isinstance(value, float)
            else str(value)
        )

    headings = [
        "-log L" if key == "neg_log_likelihood" else key.replace("_", " ").capitalize() for key in records[0]
    ]
    numeric = [place for place, value in enumerate(records[0].values()) if not isinstance(value, str)]
    return table(headings, ([cell(*pair) for pair in record.items()] for record in records), numeric)
