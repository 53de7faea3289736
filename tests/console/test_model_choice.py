"""Every command chooses its model alike: that of --model, or else the grammar's own, or `none`."""

import io
import json
import shutil

import pytest

import subg
from tests.learning.helpers import CORPUS


@pytest.fixture
def own(tmp_path, write, monkeypatch, toy):
    monkeypatch.chdir(tmp_path)
    write("own/parsing.toml", 'model = "own.json"')
    write("own/suite.tsv", "2\tKim saw the dog on the hill\n")
    write("trees.mrg", "\n".join(map(str, list(subg.read_trees(CORPUS))[:6])))
    subg.train(toy, "trees.mrg").save("own/own.json")
    shutil.copy("own/own.json", "other.json")
    return shutil.copy(CORPUS.with_name("grammar.lfg"), tmp_path / "own")


@pytest.mark.parametrize(
    ("flags", "name"), [((), "own.json"), (("-m", "other.json"), "other.json"), (("-m", "none"), None)]
)
def test_a_run_records_the_model_that_ranked_it(own, run, tmp_path, flags, name):
    assert run("test", own, "--save", "run.json", *flags)[0] == 0
    assert json.loads((tmp_path / "run.json").read_text("utf-8"))["model"] == name


def test_a_run_does_not_replace_the_grammars_model(own, run):
    status, _, err = run("test", own, "--save", "own/own.json")
    assert status == 2 and "also an input" in err


def test_evaluation(own, run):
    def score(*flags):
        return run("eval", "trees.mrg", "-g", own, "-j", 1, "--json", *flags)

    assert score()[:2] == score("-m", "other.json")[:2]
    assert json.loads(score("-m", "none", "--folds", 2)[1])["folds"] == 2
    status, _, err = score("-m", "none")
    assert status == 2 and "either --model FILE or --folds N" in err


def test_a_file_named_none_is_a_model_in_the_shell_too(own, run, monkeypatch):
    def switch():
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b":model none\n")))
        return run("shell", own)[1]

    assert "Now ranking with no model" in switch()
    shutil.copy("other.json", "none")
    assert "Now ranking with none" in switch()
