"""A grammar's `ranking.toml`."""

import io
import json
import shutil

import pytest

import subg
from tests.learning.helpers import CORPUS

RANKING = 'features = ["rule:words=false", "span"]\nregularizer = "gaussian:variance=3"\ncutoff = 2\n'


@pytest.fixture
def path(tmp_path, write, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("own/ranking.toml", RANKING)
    return shutil.copy(CORPUS.with_name("grammar.lfg"), tmp_path / "own")


def choices(features, record):
    return [each.split(":")[0] for each in features], record["regularizer"].split(":")[1], record["cutoff"]


def test_python_takes_them_where_it_is_given_nothing(path, toy):
    grammar, trees = subg.load_grammar(path), list(subg.read_trees(CORPUS))[:6]
    model = subg.train(grammar, trees)
    assert choices(model.features, model.training) == (["rule", "span"], "variance=3.0", 2)
    model = subg.train(grammar, trees, features=["rule"], cutoff=1)
    assert choices(model.features, model.training) == (["rule"], "variance=3.0", 1)
    assert subg.cross_validate(grammar, trees, 2) == subg.cross_validate(
        toy, trees, 2, features=["rule:words=false", "span"], regularizer="gaussian:variance=3", cutoff=2
    )


def test_flags_and_settings_win(path, run, write):
    write("subg.toml", "cutoff = 3")
    record = json.loads(run("train", CORPUS, "-g", path, "-o", "m", "--features", "rule", "--json")[1])
    assert choices(record["features"], record) == (["rule"], "variance=3.0", 3)


def test_the_shell_takes_them_too(path, run, write, monkeypatch):
    write("subg.toml", "cutoff = 1")
    lines = "Kim saw the dog on the hill\n:discriminants\n:accept 1\n:train m\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(lines.encode())))
    run("shell", path)
    model = subg.load_model("m")
    assert choices(model.features, model.training) == (["rule", "span"], "variance=3.0", 1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cutof = 2", "did you mean cutoff"),
        ("cutoff = true", "a whole number"),
        ("features = []", "a list of templates"),
        ("features = [1]", "a list of templates"),
        ('features = ["rul"]', "did you mean rule"),
        ('regularizer = "gaussian:varience=1"', "did you mean variance"),
        ("regularizer = gaussian", "not TOML"),
    ],
)
def test_a_slip_is_shown_in_its_place(path, run, write, line, message):
    write("own/ranking.toml", f"# mine\n{line}\n")
    status, _, err = run("train", CORPUS, "-g", path, "-o", "m")
    assert status == 2 and message in err and "ranking.toml:2:" in err
