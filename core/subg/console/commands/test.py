"""`subg test`."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from subg.console import output
from subg.console.options import (
    Reading,
    Setup,
    chosen_model,
    model_option,
    with_reading,
    with_setup,
    with_workers,
)
from subg.console.reports.changes import KINDS, Change, compare, kinds_of, summarize
from subg.formats.runs import Outcome, load_run, save_run
from subg.formats.suites import Case, read_suite, suite_beside
from subg.grammar.grammar import checked_root
from subg.grammar.sentence import SentenceForest
from subg.grammar.trials import Trial, explanation, found, refused, try_case, wanted
from subg.support.errors import DataError
from subg.support.files import StrPath, check_writable, suffix, write_atomically
from subg.workers.batches import Workers


@click.command("test")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("suite", required=False)
@model_option()
@click.option("--save", metavar="FILE", help="Store this run, for --compare.")
@click.option("--compare", "saved", metavar="FILE", help="Report what has changed since a stored run.")
@click.option("--junit", metavar="FILE", help="Write JUnit XML.")
@click.option("--export", metavar="FILE", help="Write an .html report with pictures.")
@click.option("--negative", is_flag=True, help="Expect no parse for each sentence that has no count.")
@with_reading
@with_workers
@with_setup
def command(
    setup: Setup,
    grammar_name: str,
    suite: str | None,
    model_path: str | None,
    save: str | None,
    saved: str | None,
    junit: str | None,
    export: str | None,
    negative: bool,
    reading: Reading,
    workers: Workers,
) -> int:
    """Check a grammar against the counts that a test suite expects.

    Without SUITE, the file suite.tsv beside the grammar is used.
    """
    from subg.grammar.sources import grammar_path

    suite = suite or str(suite_beside(grammar_path(grammar_name)))
    grammar = setup.grammar(grammar_name)
    model_file = chosen_model(model_path, grammar)
    _check_outputs(save, junit, export, saved, [grammar_path(grammar_name), suite, model_file])
    cases = read_suite(suite, negative)
    earlier = load_run(saved) if saved else None
    before = {each.sentence: each for each in earlier or ()}
    wants_best = bool(model_path or save or saved or export)
    model = setup.ranker(model_path, grammar) if wants_best else None
    checked_root(grammar, reading.root)

    def parse(sentence: str) -> SentenceForest:
        return grammar.parse(sentence, **dataclasses.asdict(reading))

    def rank(forest: SentenceForest) -> SentenceForest:
        return model.rank(forest) if model else forest

    limits = setup.limits

    def attempt(case: Case) -> Trial:
        trial = try_case(case, parse, limits, rank if wants_best else None)
        return trial if export else dataclasses.replace(trial, best=None)

    trials: list[Trial] = []
    with output.progress() as tell, workers.map(attempt, cases, refused) as results:
        for trial in results:
            trials.append(trial)
            tell("Testing", len(trials), len(cases))
            if setup.as_json:
                output.emit(
                    _record(trial) | (_difference(before.get(trial.sentence), trial) if saved else {})
                )
    changes = None if earlier is None else compare(earlier, trials)

    _show(trials, changes, setup.as_json)
    if save:
        save_run(save, trials, grammar.name, Path(suite).name, model_file and Path(model_file).name)
    if junit:
        _write_junit(junit, suite, trials)
    if export:
        from subg.console.reports.pages import run_page

        write_atomically(export, run_page(f"{Path(suite).name} with {grammar.name}", trials, changes))
    return int(not all(trial.passed for trial in trials))


def _check_outputs(
    save: str | None, junit: str | None, export: str | None, saved: str | None, inputs: list[StrPath | None]
) -> None:
    """Only the new run may replace the one that it is compared with."""
    if export and suffix(export) != ".html":
        raise DataError(f"cannot export a run to {export}", hint="end its name in .html")
    paths = [path for path in (save, junit, export) if path]
    if len({Path(path).resolve() for path in paths}) < len(paths):
        raise click.UsageError("--save, --junit and --export each need a file of their own")
    for path in paths:
        check_writable(path, filter(None, inputs if path == save else [*inputs, saved]))


def _record(trial: Trial) -> dict[str, Any]:
    names = ("sentence", "status", "count", "suboptimal", "expected", "passed", "line")
    extras = [name for name in ("problem", "tree", "ungrammatical", "infinite") if getattr(trial, name)]
    return {name: getattr(trial, name) for name in (*names, *extras)}


def _difference(before: Outcome | None, now: Outcome | None) -> dict[str, Any]:
    names = ("status", "count", "suboptimal", "tree")
    return {
        "changes": kinds_of(before, now),
        "before": before and {name: getattr(before, name) for name in names},
    }


def _show(trials: Sequence[Trial], changes: Sequence[Change] | None, as_json: bool) -> None:
    failures = [trial for trial in trials if not trial.passed]
    if as_json:
        for change in changes or ():
            if change.now is None:
                output.emit({"sentence": change.sentence, **_difference(change.before, None)})
    else:
        _show_table(["Line", "Expected", "Found"], list(map(_failure_row, failures)), numeric=(0, 1, 2))
        _show_table(["Change", "Before", "Now"], list(map(_change_row, changes or ())), numeric=(1, 2))
    summary = f"{len(trials) - len(failures):,} of {output.plural(len(trials), 'sentence')} as expected"
    output.show(summary, stderr=as_json)
    if changes is not None:
        output.show(f"Since the saved run: {summarize(changes)}", stderr=as_json)


def _failure_row(trial: Trial) -> list[object]:
    return [
        trial.line,
        wanted(trial),
        found(trial),
        _noted(trial.sentence, explanation(trial).splitlines()),
    ]


def _change_row(change: Change) -> list[object]:
    kinds = "\n".join(KINDS[kind] for kind in change.kinds)
    return [kinds, found(change.before), found(change.now), _noted(change.sentence, change.best_parses())]


def _noted(sentence: str, notes: Sequence[str]) -> object:
    from rich.text import Text

    return Text.assemble(
        output.printable(sentence), *((f"\n  {output.printable(note)}", "dim") for note in notes)
    )


def _show_table(headings: list[str], rows: list[list[object]], numeric: tuple[int, ...]) -> None:
    if rows:
        from subg.console.views.tables import table

        output.show(table([*headings, "Sentence"], rows, numeric), "")


def _write_junit(path: str, suite: str, trials: Sequence[Trial]) -> None:
    from subg.formats.junit import Entry, write_junit

    def entry(trial: Trial) -> Entry:
        gave_up = trial.status == "limit" and not trial.infinite
        message = f"expected {wanted(trial)}, found {found(trial)}"
        return Entry(
            trial.sentence,
            trial.line,
            "passed" if trial.passed else "error" if gave_up else "failure",
            message,
            f"{message}\n{explanation(trial)}".strip(),
        )

    write_junit(path, suite, list(map(entry, trials)))
