"""Data sources, models, tuning, checkpoints, evaluation and diagnostics."""

import math
from pathlib import Path

import pytest

import subg
from subg.formats.decisions import Decision, write_decisions
from subg.learning.diagnostics import pseudo_properties
from tests.learning.helpers import CORPUS, encoded, json_lines, long_trees

STORED = Path(__file__).parents[1] / "stored"


def attaches_to_verb(model, grammar, sentence):
    return "ADJUNCT" in model.rank(grammar.parse(sentence)).best().features


def test_a_saved_model_ranks_as_before(toy, tmp_path):
    model = subg.train(toy, CORPUS, features=["rule:daughters=3", "head-to-head"])
    model.save(tmp_path / "model")
    again = subg.load_model(tmp_path / "model")
    assert (again.weights, again.features, again.training) == (model.weights, model.features, model.training)
    assert (
        again.training["fingerprint"] == toy.fingerprint and "rule:daughters=3:words=true" in again.features
    )
    assert attaches_to_verb(again, toy, "Sandy ate the soup with a fork")
    assert not attaches_to_verb(again, toy, "Sandy ate the soup with noodles")


def test_a_model_of_version_one_still_opens(toy):
    ranked = subg.load_model(STORED / "model-1.json").rank(toy.parse("Kim saw the dog with the telescope"))
    assert ranked.best().probability == pytest.approx(1 / (1 + math.exp(-1.5)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "upgrade subg"),
        ('"weights"', '"weighs"', "damaged"),
        ("1.0", "NaN", "damaged"),
        ("subg-model", "other", "not a subg model"),
        ("}", "", "damaged"),
        ('"name": "rule"', '"name": "fancy"', "no feature template named fancy"),
    ],
)
def test_bad_models(write, old, new, message):
    with pytest.raises(subg.SubgError, match=message):
        subg.load_model(write("model", (STORED / "model-1.json").read_text().replace(old, new)))


def test_every_sentence_is_accounted_for(toy, write):
    text = """(S (NP Kim) (VP (V sleeps)))  (S (NP Kim) (VP (V snores)))  (S (NP Kim) (V sleeps))
        (S (NP (D the) (N sheep)) (VP (V slept)))"""
    model = subg.train(toy, [CORPUS, write("more.mrg", text), *long_trees(toy)[:1]], max_words=7)
    tally = {name: count for name, count in model.training["sentences"].items() if count}
    assert tally == {
        "used": 32,
        "unambiguous": 1,
        "all_fit": 1,
        "unparsed": 1,
        "no_fitting_parse": 1,
        "too_long": 1,
    }
    with pytest.raises(subg.DataError, match="nothing to learn from in 4 sentences: 0 used, 1 unambiguous"):
        subg.train(toy, write("more.mrg", text))


def test_stored_forests_and_decisions_teach_what_trees_do(toy, tmp_path):
    decisions = {}
    (tmp_path / "forests").mkdir()
    for number, tree in enumerate(subg.read_trees(CORPUS)):
        words = tree.leaves()
        subg.save_forest(toy.parse(words), tmp_path / "forests" / f"{number}.forest")
        decisions[" ".join(words)] = [
            Decision(subg.Phrase("NP", 2, len(words)), len(tree.children[1].children) == 2)
        ]
    write_decisions(tmp_path / "decisions", decisions)
    expected = subg.train(toy, CORPUS).weights
    assert subg.train(None, [tmp_path / "forests", CORPUS]).weights == pytest.approx(expected, abs=1e-3)
    assert subg.train(toy, tmp_path / "decisions").weights == pytest.approx(expected, abs=1e-3)


def test_the_cutoff_drops_rare_properties(toy):
    weights = subg.train(toy, CORPUS, cutoff=3).weights
    assert (
        "head-to-head eat ADJUNCT with fork" in weights
        and "head-to-head eat ADJUNCT with spoon" not in weights
    )


def test_tuning_picks_the_strength_with_the_least_held_out_loss(toy):
    record = subg.train(toy, CORPUS, tune=True).training
    best = min(record["tuning"], key=lambda row: row["neg_log_likelihood"])
    assert len(record["tuning"]) > 2 and record["regularizer"].startswith(
        f"gaussian:variance={best['variance']}"
    )


def test_an_interrupted_run_resumes(toy, tmp_path):
    evaluations = []

    def progress(stage, done, _):
        if stage == "Optimizing":
            evaluations.append(done)
            if len(evaluations) == 8:
                raise KeyboardInterrupt

    path = tmp_path / "checkpoint"
    with pytest.raises(KeyboardInterrupt):
        subg.train(toy, CORPUS, checkpoint=path, progress=progress)
    saved = path.read_bytes()
    assert (
        "resumed" not in subg.train(toy, CORPUS, checkpoint=path, regularizer="gaussian:variance=2").training
    )
    path.write_bytes(saved)
    model = subg.train(toy, CORPUS, checkpoint=path)
    assert model.training["resumed"] and not path.exists()
    assert model.weights == pytest.approx(subg.train(toy, CORPUS).weights, abs=2e-3)


@pytest.mark.parametrize("sampler", ["uniform", "model", "reference"])
def test_the_informative_sample_grows_until_accuracy_falls(toy, sampler):
    record = subg.train(toy, [CORPUS, *long_trees(toy)], sample=sampler).training
    accuracies = [row["accuracy"] for row in record["curve"]]
    assert len(accuracies) > 1 and accuracies[:-1] == sorted(accuracies[:-1])
    assert record["size"] == record["curve"][accuracies.index(max(accuracies))]["size"]


def test_ties_share_the_credit(write):
    lists = json_lines(
        {"candidates": [[1], [1], [0]], "gold": 0},
        {"candidates": [[0], [1]], "gold": 0},
        {"candidates": [[1]], "gold": 0},
    )
    report = subg.evaluate(subg.Model({"f1": 2.0}, []), write("a.jsonl", lists))
    assert (report["sentences"], report["correct"], report["baseline_correct"]) == (
        2,
        0.5,
        pytest.approx(1 / 3 + 1 / 2),
    )
    assert report["neg_log_likelihood"] == pytest.approx(
        math.log(2 + math.exp(-2)) + math.log(1 + math.exp(2))
    )


def test_cross_validation_lies_between_its_bounds(toy):
    report = subg.cross_validate(toy, CORPUS, 8)
    assert (report["sentences"], report["baseline_correct"]) == (32, pytest.approx(16))
    for measure in ("brackets", "dependencies"):
        lower, model, upper = (report[measure][bound] for bound in ("lower", "model", "upper"))
        assert lower["f1"] < model["f1"] < upper["f1"] == 1
        assert model["f1_interval"][0] < model["f1"] < model["f1_interval"][1]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            [
                [[1, 3, 2], [2, 2, 2], [3, 1, 2], [2, 6, 2]],
                [[7, 2, 5], [2, 5, 5]],
                [[2, 4, 4], [1, 1, 4], [7, 2, 4]],
            ],
            {"constant": ["f3"], "maximal": [], "minimal": []},
        ),
        (
            [
                [[1, 3, 2], [2, 3, 4], [3, 1, 1], [2, 1, 1]],
                [[2, 7, 4], [3, 7, 2]],
                [[2, 4, 4], [1, 1, 1], [1, 2, 4]],
            ],
            {"constant": [], "maximal": ["f2"], "minimal": []},
        ),
    ],
)
def test_the_tables_of_johnsons_talk(write, table, expected):
    lists = write("a.jsonl", json_lines(*({"candidates": rows, "gold": 0} for rows in table)))
    assert pseudo_properties(encoded(None, lists).corpus) == expected


def test_pseudo_properties_of_packed_forests(toy):
    found = pseudo_properties(encoded(toy, CORPUS).corpus)
    assert "rule S -> NP VP" in found["constant"]
    assert "head-to-head eat ADJUNCT with fork" in found["maximal"]
    assert "head-to-head eat ADJUNCT with noodle" in found["minimal"]
    assert all("rule VP -> V NP PP" not in names for names in found.values())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('{"candidates": ["(A a)", "(A"], "gold": 0}', "candidate 1 is not one tree"),
        ('{"candidates": [[1]], "gold": 1}', "from 0 to 0"),
        ('{"candidates": [[1]]}', 'expected "gold"'),
        ('{"candidates": [["a"]], "gold": 0}', "finite numbers"),
        ('{"candidates": [', "not JSON"),
        ('{"candidates": [[1, 2], [1]], "gold": 0}', "differ in length"),
    ],
)
def test_bad_lists(write, line, message):
    with pytest.raises(subg.DataError, match=message) as caught:
        subg.train(None, write("a.jsonl", f'{{"candidates": [[1], [2]], "gold": 0}}\n{line}\n'))
    assert caught.value.location.line == 2


@pytest.mark.parametrize(
    "text",
    ['{\n "candidates": [[1], [2]],\n "gold": 0\n}', '[{"candidates": [[1]], "gold": 0}]', '{"parses": []}'],
)
def test_other_json_is_told_what_a_list_looks_like(write, text):
    with pytest.raises(subg.DataError, match="on each line"):
        subg.train(None, write("a.json", text))


def test_scores_of_zero_make_no_candidate_right(write):
    lines = ({"candidates": [[1], [2]], "scores": scores} for scores in ([1, 0], [0, 0]))
    tally = subg.train(None, write("a.jsonl", json_lines(*lines))).training["sentences"]
    assert (tally["used"], tally["no_fitting_parse"]) == (1, 1)


def test_each_tree_counts_once_beside_stored_forests(toy, tmp_path):
    trees = list(subg.read_trees(CORPUS))[:3]
    subg.save_forest(toy.parse(trees[0].leaves()), tmp_path / "a.forest")
    data = [tmp_path / "a.forest", *trees, trees[0]]
    without, parsed = (subg.train(grammar, data).training["sentences"] for grammar in (None, toy))
    assert (without["used"], without["unparsed"], sum(without.values())) == (2, 2, 4)
    assert parsed["used"] == sum(parsed.values()) == 4


@pytest.mark.parametrize("choices", [{"tune": True}, {"sample": "uniform"}])
def test_a_search_that_is_interrupted_resumes(toy, tmp_path, choices):
    def evaluations(stop=None):
        seen = []

        def progress(stage, *_):
            seen.extend([stage] * (stage == "Optimizing"))
            if len(seen) == stop:
                raise KeyboardInterrupt

        model = subg.train(toy, CORPUS, checkpoint=tmp_path / "checkpoint", progress=progress, **choices)
        return len(seen), "resumed" in model.training

    whole, _ = evaluations()
    with pytest.raises(KeyboardInterrupt):
        evaluations(stop=whole * 2 // 3)
    rest, resumed = evaluations()
    assert resumed and rest < whole


def test_gold_may_be_written_with_a_point(write):
    assert subg.train(None, write("a.jsonl", '{"candidates": [[1], [2]], "gold": 1.0}')).weights["f1"] > 0


def test_a_weight_that_is_no_number_is_named(write):
    text = (STORED / "model-1.json").read_text().replace("0.5", "null")
    with pytest.raises(subg.DataError, match="the weight of 'rule VP -> V NP PP'"):
        subg.load_model(write("model", text))
