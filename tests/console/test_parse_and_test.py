"""`subg parse`, `subg test` and `subg demo`."""

import io
import json
import subprocess
import sys

import pytest
from rich.cells import cell_len


def records(output):
    return [json.loads(line) for line in output.splitlines()]


def test_json_has_the_promised_keys(run):
    status, out, _ = run("parse", "toy", "Kim sleeps", "--json")
    features = {"PRED": "sleep<SUBJ>", "SUBJ": {"PRED": "Kim", "NUM": "sg"}, "TENSE": "present"}
    parse = {"tree": "(S (NP Kim) (VP (V sleeps)))", "probability": 1.0, "features": features}
    expected = {
        "sentence": "Kim sleeps",
        "status": "ok",
        "count": 1,
        "suboptimal": 0,
        "log_z": 0.0,
        "parses": [parse],
    }
    assert (status, records(out)) == (0, [expected])


def test_a_batch_goes_on_past_bad_sentences(run, monkeypatch):
    lines = "Kim slepes\n\nsleeps Kim\nKim saw the dog on the hill\nthe sheep slept\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(lines.encode("utf-16"))))
    status, out, err = run("parse", "toy", "--input", "-", "-k", 0, "--limit", "words=5", "--json")
    found = [(each["status"], each["count"], each["parses"]) for each in records(out)]
    assert (status, found) == (
        1,
        [("unknown-word", 0, []), ("no-parse", 0, []), ("limit", 0, []), ("ok", 2, [])],
    )
    assert "did you mean sleeps" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["parse", "tou", "a"], "did you mean toy"),
        (["parse", "toy", "a", "--root", "Z"], "no category Z"),
        (["parse", "toy", "a", "--ordering", "minfill"], "did you mean min-fill"),
        (["parse", "toy", "a", "--model", "gone.json"], "cannot read gone.json"),
        (["parse", "toy", "--input", "gone.txt"], "cannot read gone.txt"),
        (["parse", "toy", "a", "--limit", "word=3"], "did you mean words"),
        (["parse", "toy", "a", "-k", "-1"], "-k"),
        (["prase"], "did you mean parse"),
    ],
)
def test_what_cannot_run_exits_with_two(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_shared_values_are_marked(run):
    _, out, _ = run("parse", "toy", "Kim tried to sleep")
    assert out.count("#1") == 2


def test_text_is_not_markup_and_wide_text_lines_up(run, write):
    path = write("g.lfg", "S --> N V. `[bold`] N * (^ A)=`[red`]. 睡觉 V * (^ B)=睡觉.")
    _, out, _ = run("parse", path, "[bold] 睡觉", "\x1b[31m")
    assert out.count("[bold]") == 2 and "[red]" in out and "\x1b" not in out
    assert (
        len({cell_len(line.rstrip()) for line in out.splitlines() if line.rstrip().endswith(("⎤", "⎦"))}) == 1
    )


def test_a_wide_tree_becomes_an_outline(run):
    _, out, _ = run("parse", "toy", "Kim saw the dog" + " on the hill" * 8)
    assert "├ NP Kim" in out
    assert max(map(cell_len, out.splitlines()[1:])) <= 80


def test_a_closed_pipe_ends_quietly():
    command = f"yes 'Kim sleeps' | {sys.executable} -m subg parse toy --json | head -1"
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert (len(done.stdout.splitlines()), done.stderr) == (1, "")


@pytest.mark.parametrize("name", ["toy", "constructions", "german"])
def test_bundled_grammars_pass_their_suites_without_warnings(run, name):
    status, _, err = run("test", name)
    assert (status, err) == (0, "")


def test_a_failing_suite_shows_its_rows(run, write):
    suite = write("suite.txt", "2: Kim sleeps\n*Kim sleep\ndogs sleep\n")
    status, out, _ = run("test", "toy", suite)
    assert status == 1 and "Kim sleeps" in out and "2 of 3 sentences" in out
    assert [each["passed"] for each in records(run("test", "toy", suite, "--json")[1])] == [False, True, True]


def test_a_suite_may_expect_a_cycle(run, write):
    assert run("test", write("g.cfg", "A -> B | 'a'\nB -> A"), write("s.tsv", "inf\ta"))[0] == 0


def test_the_demo_settles_its_sentences_both_ways(run):
    best = [each["parses"][0]["features"] for each in records(run("demo", "--json")[1])]
    assert ["ADJUNCT" in features for features in best] == [True, False, True, False]
    assert "with the verb" in run("demo")[1]


def test_a_forgotten_or_needless_tagged_flag_draws_a_warning(run):
    assert "has no tags" in run("parse", "toy", "--tagged", "Kim sleeps")[2]
    assert "add --tagged" in run("parse", "toy", "Kim/NP sleeps/V")[2]
    assert run("parse", "toy", "--tagged", "Kim/NP sleeps")[2] == ""
