"""The results of an experiment, as a table or as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from subg.console import output
from subg.console.options import Setup
from subg.console.views.tables import table
from subg.experiments.comparisons import Record
from subg.learning.corpus import describe

# For each key that a table shows: its heading and its format.
_COLUMNS = {
    "labels": ("Labels", ""),
    "templates": ("Templates", ""),
    "regularizer": ("Regularizer", ""),
    "size": ("Size", ","),
    "parses": ("Parses", ","),
    "used": ("Used", ","),
    "weights": ("Weights", ","),
    "accuracy": ("Correct", ".1%"),
    "neg_log_likelihood": ("-log L", ",.1f"),
    "chosen": ("Chosen by folds", ","),
    "f1": ("F1", ".1%"),
    "f1_interval": ("95% interval", ".1%"),
    "at_least": ("Parses from", ","),
    "sentences": ("Trees", ","),
    "packed_bytes": ("Packed bytes", ","),
    "enumerated_bytes": ("Listed bytes", ","),
    "packed_seconds": ("Packed seconds", ".2f"),
    "enumerated_seconds": ("Listed seconds", ".2f"),
    "weight_difference": ("Weights differ", ".0e"),
}


def write_comparison(setup: Setup, report: Record, records: Sequence[Record]) -> None:
    output.show(f"Held out {describe(report['outcomes'])}", stderr=setup.as_json)
    if brackets := report.get("brackets"):
        lower, upper = (brackets[bound]["f1"] for bound in ("lower", "upper"))
        where = ", in the pruned forests" if report["pruned"] else ""
        output.show(
            f"F1 is {lower:.1%} for a random parse, and {upper:.1%} at best{where}", stderr=setup.as_json
        )
    write_rows(setup, records)


def write_rows(setup: Setup, records: Sequence[Record], missing: str = "") -> None:
    def cell(key: str, value: Any) -> str:
        parts = value if isinstance(value, list) else [value]
        return missing if value is None else " to ".join(format(each, _COLUMNS[key][1]) for each in parts)

    if setup.as_json:
        for record in records:
            output.emit(record)
        return
    keys = [key for key in records[0] if key in _COLUMNS]
    rows = ([cell(key, record[key]) for key in keys] for record in records)
    numeric = [place for place, key in enumerate(keys) if _COLUMNS[key][1]]
    output.show(table([_COLUMNS[key][0] for key in keys], rows, numeric))
