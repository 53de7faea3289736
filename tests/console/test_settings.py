"""`subg.toml`."""

import json
from pathlib import Path

import pytest

from tests.learning.helpers import CORPUS

PLUGIN = """import pathlib, subg
pathlib.Path("ran").touch()

@subg.hookimpl
def register_orderings(register):
    register("mine", lambda graph: graph.variables)
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_flags_win_over_tables_and_tables_over_the_top(run, write):
    write(
        "subg.toml",
        """grammar = "toy"
        regularizer = "l1"
        cutoff = 2
        features = ["rule", "function"]
        tune = true
        [train]
        regularizer = "gaussian:variance=2"
        cutoff = 3
        output = "model"
        """,
    )
    record = json.loads(run("train", CORPUS, "--cutoff", 4, "--no-tune", "--json")[1])
    assert (record["grammar"], record["cutoff"], len(record["features"])) == ("toy", 4, 2)
    assert record["regularizer"].startswith("gaussian:variance=2.0") and Path("model").exists()
    assert "name a grammar" in run("train", CORPUS, "-o", "model", "--config", "none")[2]


def test_eval_takes_what_concerns_it(run, write):
    write("subg.toml", 'grammar = "toy"\nmodel = "model"\nfeatures = "rule"\n[diagnose.weights]\nmost = 3')
    assert run("train", CORPUS, "-o", "model")[0] == 0
    assert "folds" not in json.loads(run("eval", CORPUS, "--json")[1])
    assert json.loads(run("eval", CORPUS, "--folds", 2, "--json")[1])["folds"] == 2
    assert len(run("diagnose", "weights", "model", "--json")[1].splitlines()) == 3


def test_limits_add_up_and_the_grammar_may_be_left_out(run, write):
    write("subg.toml", '\ufeffgrammar = "toy"\r\n[limits]\r\nwords = 1\r\n')
    write("in", "Kim slept")
    assert json.loads(run("parse", "-i", "in", "--limit", "edges=99", "--json")[1])["status"] == "limit"
    assert json.loads(run("parse", "-i", "in", "--limit", "words=2", "--json")[1])["status"] == "ok"


def test_plugins_run_only_when_the_file_is_named(run, write):
    write("subg.toml", 'plugins = ["mine.py"]')
    write("mine.py", PLUGIN)
    status, out, err = run("plugins", "--json")
    assert (status, Path("ran").exists()) == (0, False) and '"mine"' not in out
    assert "if you trust mine.py, add --config subg.toml" in err
    status, out, err = run("plugins", "--json", "--config", "subg.toml")
    assert (status, err, Path("ran").exists()) == (0, "", True) and '"mine"' in out


def test_paths_start_from_the_file(run, write):
    write(
        "project/a.toml", 'grammar = "g.cfg"\nordering = "mine"\n[parse]\nplugins = "mine.py"\ninput = "in"'
    )
    write("project/mine.py", PLUGIN)
    write("project/g.cfg", "S -> 'a'")
    write("project/in", "a")
    assert json.loads(run("parse", "--config", "project/a.toml", "--json")[1])["count"] == 1


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ('\ngramar = "toy"', "did you mean grammar", 2),
        ("max_words = 3", "did you mean max-words", 1),
        ("folds = 3", "belongs under [eval]", 1),
        ("[trian]\ncutoff = 1", "did you mean train", 1),
        ('cutoff = 1\n[train]\ncutoff = "2"', "must be a whole number", 3),
        ("[eval]\nfolds = 1", "cannot be 1", 2),
        ('tune = "yes"', "true or false", 1),
        ("features = [1]", "text in quotes", 1),
        ('warnings = "few"', "'some'", 1),
        ("train = 1", "is a command", 1),
        ("[limits]\nwords = 1\nchrat = 2", "did you mean chart", 3),
        ("\nparse.limits = { words = true }", "must be a whole number", 2),
        ("[diagnose.why]\nranks = [1]", "a list of 2", 2),
        ("\ngrammar = toy", "not TOML", 2),
        ("features = [", "not TOML", 1),
    ],
)
def test_faults_are_located(run, write, text, message, line):
    write("subg.toml", text)
    status, out, err = run("parse", "toy", "Kim slept")
    assert (status, out) == (2, "") and message in err and f"subg.toml:{line}:" in err
