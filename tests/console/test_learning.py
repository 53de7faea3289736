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


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--features", "parent:daughters=0", "daughters must be at least 1"),
        ("--features", "head-to-head:before=-1", "before must be at least 0"),
        ("--features", "own-head:heads=PENN", "heads must be penn, left, right, schema or a file"),
        ("--optimizer", "lbfgs:iterations=-1", "at least one iteration"),
        ("--regularizer", "l1:strength=nan", "must be a number"),
        ("--labels", "graded:recall=inf", "one must be above zero"),
        ("--tune", "--regularizer=l1:strength=0", "starts at zero"),
        ("--tune", "--sample=uniform", "choose --sample or --tune"),
    ],
)
def test_options_that_make_no_sense(run, tmp_path, option, value, message):
    status, _, err = run("train", CORPUS, "-g", "toy", "-o", tmp_path / "model", option, value)
    assert status == 2 and message in err


def test_held_out_sentences_are_accounted_for(run, tmp_path, write):
    train = "train", CORPUS, "-g", "toy", "-o", tmp_path / "model"
    assert "Held out 6 sentences: 6 used" in run(*train, "--sample", "uniform")[1]
    dev = write("dev.mrg", "(S (NP Kim) (VP (V snores)))")
    _, out, err = run(*train, "--dev", dev, "--regularizer", "none")
    assert "Held out 1 sentence: 0 used, 0 unambiguous, 1 unparsed" in out and "no strength to tune" in err


def test_a_model_without_weights_says_so(run, tmp_path):
    model = tmp_path / "model"
    assert (
        "all parses alike"
        in run("train", CORPUS, "-g", "toy", "-o", model, "--regularizer=l1:strength=99")[2]
    )
    assert "Every weight is zero" in run("diagnose", "weights", model)[1]
    assert "not data" in run("train", model, "-o", tmp_path / "other")[2]


def test_the_curve_skips_sizes_that_are_too_small_and_needs_held_out_data(run, write):
    status, out, err = run("diagnose", "curve", CORPUS, "-g", "toy", "--cutoff", 2, "--json")
    assert (status, json.loads(out.splitlines()[-1])["sentences"]) == (0, 26) and "Held out 6" in err
    status, _, err = run("diagnose", "curve", write("a.jsonl", '{"candidates": [[1], [2]], "gold": 0}'))
    assert status == 2 and "held-out data has no" in err


def test_diagnosing_what_has_no_parses(run, model):
    assert run("diagnose", "why", "toy", "Kim Kim", "-m", model)[0] == 1
    assert "no right and wrong parses" in run("diagnose", "properties", CORPUS, "-g", "constructions")[2]


def test_an_interrupted_command_says_how_to_go_on(run, write, tmp_path):
    source = """import os, subg
def stopping(objective):
    if "STOP" in os.environ:
        objective(objective.start + 0.1)
        raise KeyboardInterrupt
    return objective.start
@subg.hookimpl
def register_optimizers(register):
    register("stopping", stopping)
"""
    data, model = write("a.jsonl", '{"candidates": [[1], [2]], "gold": 1}'), tmp_path / "model"
    train = "train", data, "-o", model, "--plugin", write("stop.py", source), "--optimizer", "stopping"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STOP", "")
        status, _, err = run(*train)
    assert status == 130 and f"goes on from {model}.checkpoint" in err
    assert "Resumed" in run(*train)[1] and json.loads(model.read_text())["weights"] == {"f1": 0.1}
