"""Reports as HTML pages that load nothing and run nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING

from subg.console.output import plural
from subg.console.reports.changes import KINDS, Change, summarize
from subg.console.reports.entries import Entry
from subg.grammar.trials import Trial, explanation, found, wanted
from subg.pictures.parses import draw_part
from subg.pictures.text import escape
from subg.structures.analysed import parts_of

if TYPE_CHECKING:
    from subg.pictures.shapes import Part


def parses_page(grammar: str, entries: Sequence[Entry]) -> str:
    parsed = sum(entry.is_ok for entry in entries)
    body = [_tally(parsed, len(entries), "parsed"), *(line for entry in entries for line in _section(entry))]
    return _page(f"Parses with {grammar}", body)


def run_page(title: str, trials: Sequence[Trial], changes: Sequence[Change] | None) -> str:
    failures = [trial for trial in trials if not trial.passed]
    passes = [trial for trial in trials if trial.passed]
    body = [_tally(len(passes), len(trials), "as expected")]
    body += _trials("Failed", failures)
    if changes is not None:
        body.append(f'<h2>Since the saved run <span class="note">{summarize(changes)}</span></h2>')
        body += _table(["Change", "Before", "Now", "Sentence"], list(map(_change, changes)))
    return _page(title, [*body, *_trials("Passed", passes)])


def _page(title: str, body: Iterable[str]) -> str:
    style = files("subg.console.reports").joinpath("page.css").read_text("utf-8")
    lines = [
        "<!DOCTYPE html>",
        '<html><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>\n<style>\n{style}</style></head>",
        f"<body><h1>{escape(title)}</h1>",
        *body,
        "</body></html>",
    ]
    return "\n".join(lines) + "\n"


def _tally(good: int, total: int, state: str) -> str:
    return (
        f"<p>{_bar(good / total if total else 1, 'tally')}{good:,} of {plural(total, 'sentence')} {state}</p>"
    )


def _bar(share: float, kind: str) -> str:
    return f'<span class="bar {kind}"><span style="width:{share:.1%}"></span></span>'


def _section(entry: Entry) -> Iterator[str]:
    verdict = f'<span class="note {"good" if entry.is_ok else "bad"}">{escape(entry.verdict)}</span>'
    yield f"<section><h2><bdi>{escape(entry.sentence)}</bdi> {verdict}</h2>{_verbatim(entry.details)}"
    for parse in entry.parses:
        if parse.label:
            yield f"<h3>{_bar(parse.probability, 'share')}{parse.label}</h3>"
        yield _figure(parse.parts)
    yield "</section>"


def _figure(parts: Sequence[Part]) -> str:
    return f'<figure tabindex="0">{"".join(draw_part(part).to_svg() for part in parts)}</figure>'


def _verbatim(text: str) -> str:
    return f"<pre>{escape(text)}</pre>" if text else ""


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The cells are HTML already."""
    head = "".join(f"<th>{each}</th>" for each in headings)
    lines = [f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows]
    return [f"<table><tr>{head}</tr>", *lines, "</table>"] if rows else []


def _trials(heading: str, trials: Sequence[Trial]) -> list[str]:
    if not trials:
        return []
    table = _table(["Line", "Expected", "Found", "Sentence"], list(map(_trial, trials)))
    return [f'<h2>{heading} <span class="note">{plural(len(trials), "sentence")}</span></h2>', *table]


def _trial(trial: Trial) -> list[str]:
    sentence = f"<bdi>{escape(trial.sentence)}</bdi>"
    if trial.best:
        sentence = f"<details><summary>{sentence}</summary>{_figure(parts_of(trial.best))}</details>"
    return [
        str(trial.line),
        escape(wanted(trial)),
        f'<b class="{"good" if trial.passed else "bad"}">{found(trial)}</b>',
        sentence + _verbatim(explanation(trial)),
    ]


def _change(change: Change) -> list[str]:
    return [
        "<br>".join(KINDS[kind] for kind in change.kinds),
        found(change.before),
        found(change.now),
        f"<bdi>{escape(change.sentence)}</bdi>" + _verbatim("\n".join(change.best_parses())),
    ]
