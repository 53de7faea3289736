"""`subg train`, `subg eval` and `subg diagnose`."""

import json

import pytest

from tests.learning.helpers import CORPUS

SENTENCE = "Sandy ate the soup with a fork"


@pytest.fixture
def model(run, tmp_path):
    status, out, _ = run("train", CORPUS, "--grammar", "toy", "-o", tmp_path / "model")
    assert status == 0 and "32 sentences: 32 used, 0 unambiguous, 0 unparsed, 0 with no fitting parse" in out
    return tmp_path / "model"


def test_parse_ranks_with_the_model(run, model):
    _, out, err = run("parse", "toy", SENTENCE, "--model", model, "-k", 5, "--json")
    first, second = (each["probability"] for each in json.loads(out)["parses"])
    assert (err, first + second) == ("", pytest.approx(1)) and first > 0.6


def test_another_grammar_draws_a_warning(run, model):
    assert "trained on toy, which differs" in run("parse", "constructions", "Kim slept", "--model", model)[2]


def test_eval(run, model):
    report = json.loads(run("eval", CORPUS, "-g", "toy", "--model", model, "--json")[1])
    assert report["sentences"] == 32 and report["correct"] > report["baseline_correct"] == pytest.approx(16)
    assert "Best available" in run("eval", CORPUS, "-g", "toy", "--folds", 2)[1]


def test_diagnose(run, model):
    assert "Pseudo-maximal" in run("diagnose", "properties", CORPUS, "-g", "toy")[1]
    assert len(run("diagnose", "curve", CORPUS, "-g", "toy", "--json")[1].splitlines()) == 6
    weights = [
        abs(json.loads(line)["weight"])
        for line in run("diagnose", "weights", model, "--json")[1].splitlines()
    ]
    assert weights == sorted(weights, reverse=True) and len(weights) == 20
    reasons = run("diagnose", "why", "toy", SENTENCE, "-m", model, "--json")[1].splitlines()
    assert sum(json.loads(line)["advantage"] for line in reasons) > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-g", "toy", "--features", "rule,rules"], "did you mean rule"),
        (["-g", "toy", "--regularizer", "gaussian:varience=2"], "did you mean variance"),
        (["-g", "toy", "--regularizer", "gaussian:variance=-1"], "must be positive"),
        (["-g", "toy", "--labels", "partail"], "did you mean partial"),
        (["-g", "toy", "-o", "no/such/model"], "its folder does not exist"),
        (["-g", "toy", "-o", CORPUS], "also an input"),
        ([], "name a grammar"),
    ],
)
def test_training_that_cannot_run(run, tmp_path, arguments, message):
    status, _, err = run("train", CORPUS, "-o", tmp_path / "model", *arguments)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert message in err
