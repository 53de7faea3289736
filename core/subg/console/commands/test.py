"""`subg test`."""

from __future__ import annotations

import click

from subg.console import output
from subg.console.options import Reading, Setup, with_reading, with_setup
from subg.console.results import Result, parse_sentence
from subg.errors import DataError
from subg.formats.suites import INFINITE, SOME, Case, read_suite


@click.command("test")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("suite", required=False)
@with_reading
@with_setup
def command(setup: Setup, grammar_name: str, suite: str | None, reading: Reading) -> int:
    """Check a grammar against the counts that a test suite expects.

    Without SUITE, the file suite.tsv beside the grammar is used.
    """
    from subg.loading import grammar_path

    beside = grammar_path(grammar_name).with_name("suite.tsv")
    if suite is None and not beside.exists():
        raise DataError(f"there is no {beside}", hint="name a suite after the grammar")
    cases = read_suite(suite or beside)
    grammar = setup.grammar(grammar_name)
    grammar._check_root(reading.root)
    failures = []
    with output.progress() as tell:
        for done, case in enumerate(cases):
            tell("Testing", done, len(cases))
            result = parse_sentence(grammar, case.sentence, reading, None, 0)
            passed = _passes(case, result)
            failures += [] if passed else [(case, result)]
            if setup.as_json:
                record = {
                    name: value for name, value in result.record().items() if name not in ("parses", "log_z")
                }
                output.emit(
                    {**record, "expected": case.expected, "passed": passed, "line": case.location.line}
                )
    if failures and not setup.as_json:
        from subg.console.views.tables import table

        rows = [
            (case.location.line, _wanted(case), _found(result), _described(result))
            for case, result in failures
        ]
        output.show(table(["Line", "Expected", "Found", "Sentence"], rows, numeric=(0, 1, 2)), "")
    summary = f"{len(cases) - len(failures):,} of {output.plural(len(cases), 'sentence')} as expected"
    output.show(summary, stderr=setup.as_json)
    return int(bool(failures))


def _passes(case: Case, result: Result) -> bool:
    if result.status == "limit":
        return result.is_infinite and case.expected in (INFINITE, SOME)
    if result.status == "fragments" and case.expected in ("0", SOME):
        return case.expected == "0"
    return case.accepts(result.count, result.suboptimal)


def _wanted(case: Case) -> str:
    return "some" if case.expected == SOME else case.expected


def _found(result: Result) -> str:
    if result.status == "limit":
        return INFINITE if result.is_infinite else "limit"
    return (
        ("~" if result.status == "fragments" else "")
        + str(result.count)
        + (f"+{result.suboptimal}" if result.suboptimal else "")
    )


def _described(result: Result) -> str:
    return result.sentence + (f"\n{result.problem}" if result.status in ("unknown-word", "limit") else "")
