"""How well a model did, beside the baseline and the bounds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from subg.console import output
from subg.console.views.tables import table
from subg.learning.corpus import describe
from subg.learning.measures import BOUNDS, MOST_LISTED

_TITLES = ("Random parse", "Model", "Best available")
_MOST_CAUSES = 5


def show_scores(report: dict[str, Any]) -> None:
    size = max(report["sentences"], 1)
    low, high = (each / size for each in report["correct_interval"])
    rows = [
        (
            name,
            f"{report[f'{key}correct']:,.1f}",
            f"{report[f'{key}correct'] / size:.1%}",
            f"{report[f'{key}neg_log_likelihood']:,.1f}",
            spread,
        )
        for name, key, spread in (("Baseline", "baseline_", ""), ("Model", "", f"{low:.1%} to {high:.1%}"))
    ]
    headings = [f"{report['sentences']:,} ambiguous", "C", "Correct", "-log L", "95% interval"]
    output.show(
        describe(report["outcomes"]), *misfit_lines(report), "", table(headings, rows, numeric=(1, 2, 3, 4))
    )
    for measure in ("brackets", "dependencies"):
        if measure not in report:
            continue
        rows = []
        for bound, title in zip(BOUNDS, _TITLES, strict=True):
            precision, recall, f1, (low, high) = report[measure][bound].values()
            rows.append((title, f"{precision:.1%}", f"{recall:.1%}", f"{f1:.1%}", f"{low:.1%} to {high:.1%}"))
        output.show(
            "",
            table([measure.title(), "Precision", "Recall", "F1", "95% interval"], rows, numeric=(1, 2, 3, 4)),
        )
    if "attachment" in report:
        _show_attachment(report["attachment"])
    if notes := list(_notes(report)):
        output.show("", *notes)


def misfit_lines(report: Mapping[str, Any]) -> Iterator[str]:
    """The commonest reasons why trees no longer fit the grammar."""
    places: dict[str, list[str]] = {}
    for each in report.get("misfits", ()):
        places.setdefault(each["cause"], []).append(each["where"])
    causes = sorted(places, key=lambda cause: -len(places[cause]))
    for cause in causes[:_MOST_CAUSES]:
        first, *others = places[cause]
        yield f"  {first}{f' and {len(others):,} more' if others else ''}: {cause}"
    if rest := sum(len(places[cause]) for cause in causes[_MOST_CAUSES:]):
        yield f"  and {output.plural(rest, 'other tree')}, which --json lists"


def show_comparison(report: dict[str, Any]) -> None:
    """Of one file of trees with another."""
    parts = {"All": report}
    if short := report.get("short"):
        parts[f"Up to {short['max_words']}"] = short
    rows = [
        (
            name,
            *(f"{part[key]:.1%}" for key in ("exact", "precision", "recall", "f1", "tagging")),
            f"{part['crossing']:.2f}",
        )
        for name, part in parts.items()
    ]
    headings = ["Length", "Exact", "Precision", "Recall", "F1", "Tags", "Crossing"]
    output.show(
        f"{output.plural(report['sentences'], 'sentence')}, {report['unparsed']:,} without a parse",
        "",
        table(headings, rows, numeric=(1, 2, 3, 4, 5, 6)),
    )


def _notes(report: dict[str, Any]) -> Iterator[str]:
    if pruned := report.get("pruned"):
        yield (
            f"The forests of {output.plural(pruned, 'sentence')} were pruned."
            " The baseline, the random parse and the best available are those of the pruned forests."
        )
    if sampled := report.get("dependencies", {}).get("sampled"):
        yield (
            f"For {output.plural(sampled, 'sentence')} with more than {MOST_LISTED} parses,"
            f" the random parse's dependencies are the mean of {MOST_LISTED} draws."
        )


def _show_attachment(scores: dict[str, Any]) -> None:
    rows = []
    for bound, title in zip(BOUNDS, _TITLES, strict=True):
        uas, las, (low, high) = (scores[bound][name] for name in ("uas", "las", "las_interval"))
        rows.append((title, f"{uas:.1%}", f"{las:.1%}", f"{low:.1%} to {high:.1%}"))
    output.show(
        "", table([f"{scores['words']:,} words", "UAS", "LAS", "95% interval"], rows, numeric=(1, 2, 3))
    )
