"""`subg experiment`."""

import json
from xml.etree import ElementTree

import pytest

import subg
from subg.experiments.plots import Series, line_plot
from tests.learning.helpers import CORPUS, PLUGINS, long_trees

TREES = list(subg.read_trees(CORPUS))
TRAINING, TEST = TREES[::5], TREES[1::11]


@pytest.fixture
def experiment(run, write):
    def experiment(name, *arguments, training=TRAINING, test=TEST):
        data = write("training.mrg", "\n".join(map(str, training)))
        held_out = ("--test", write("test.mrg", "\n".join(map(str, test)))) if test else ()
        status, out, err = run("experiment", name, data, "-g", "toy", *held_out, *arguments, "--json")
        assert status == 0, err
        return [json.loads(line) for line in out.splitlines()]

    return experiment


def figures(grammar, **choices):
    """Of a model that is trained and scored apart from any experiment."""
    model = subg.train(grammar, TRAINING, **{"labels": "partial", "plugins": PLUGINS, **choices})
    report = subg.evaluate(model, TEST, grammar=grammar, labels="partial", plugins=PLUGINS)
    loss = pytest.approx(report["neg_log_likelihood"], rel=1e-6)
    return {
        "weights": len(model.weights),
        "neg_log_likelihood": loss,
        "f1": report["brackets"]["model"]["f1"],
    }


def test_bounds_count_every_held_out_sentence(experiment, tmp_path):
    [report] = experiment(
        "bounds", "-o", tmp_path / "model", test=[*TREES[1::6], "(S (NP Kim) (VP (V snores)))"]
    )
    assert (report["tested"], report["full_share"], report["brackets"]["sentences"]) == (7, 6 / 7, 7)
    lower, model, upper = (report["brackets"][bound]["f1"] for bound in ("lower", "model", "upper"))
    assert lower + report["brackets"]["gap_closed"] * (upper - lower) == pytest.approx(model) and upper < 1
    assert subg.load_model(tmp_path / "model").training["labels"] == "partial"


def test_a_parse_in_fragments_is_scored_but_is_not_full(grammar):
    pieces = grammar(
        """A A CONFIG (1.0) ROOTCAT S. REPARSECAT FRAGMENTS. RULES (A A). LEXENTRIES (A A).
        ----
        A A RULES (1.0) S --> NP V. NP --> N. FRAGMENTS --> NP+.
        ----
        A A LEXICON (1.0) a N *. b V *.
        ----"""
    )
    noun = subg.Tree("NP", (subg.Tree("N", ("a",)),))
    trees = [subg.Tree("S", (noun, subg.Tree("V", ("b",)))), subg.Tree("S", (noun, noun))]
    report = subg.evaluate(subg.Model({}, []), trees, grammar=pieces)
    assert (report["full_parses"], report["brackets"]["model"]["recall"]) == (1, 4 / 5)


def test_labels_are_compared_as_if_each_were_trained_apart(experiment, toy):
    rows = experiment("labels")
    assert [row["labels"] for row in rows] == ["exact", "partial", "graded"]
    for row in rows:
        assert row == row | figures(toy, labels=row["labels"])


def test_labels_that_fit_no_parse_are_a_result(experiment):
    renamed = [str(tree).replace("(PP", "(XP") for tree in TRAINING]
    exact, partial = experiment("labels", "--compare", "exact", "--compare", "partial", training=renamed)
    assert (exact["used"], exact["weights"], exact["accuracy"], partial["used"]) == (0, 0, 0.5, 7)


def test_families_are_compared_as_if_each_were_trained_apart(experiment, toy):
    families = "--family", "local=rule,marks", "--family", "soft=marks"
    rows = experiment("templates", "--features", "rule,marks,head-to-head", *families)
    assert [row["templates"] for row in rows] == [
        "all",
        "only local",
        "only soft",
        "without local",
        "without soft",
    ]
    assert rows.pop(2)["weights"] == 0
    for row in rows:
        assert row == row | figures(toy, features=row["members"])


def test_a_sample_of_every_parse_gives_what_packing_does(experiment, toy, tmp_path):
    training = [*TRAINING[:4], long_trees(toy)[0]]
    rows = experiment(
        "sample", "--most", 20, "--plot", tmp_path / "a.svg", "--features", "rule", training=training
    )
    *curve, packed = (row for row in rows if row["regularizer"] == "gaussian")
    assert len(rows) == 2 * (len(curve) + 1) and curve[0]["parses"] == 10 < curve[-1]["parses"]
    assert curve[-1]["neg_log_likelihood"] == pytest.approx(packed["neg_log_likelihood"], rel=1e-4)
    texts = [each.text for each in ElementTree.parse(tmp_path / "a.svg").iter()]
    assert {"gaussian", "no prior", "2", "3"} <= set(texts)


@pytest.mark.parametrize("share", [0.0, 0.5, 1.0])
def test_a_plot_of_one_point_keeps_its_title_as_text(share):
    picture = line_plot([Series("<b>&", [(2, share)], share)], "across", "up", "level").to_svg()
    assert {"<b>&", f"{share:.0%}"} <= {each.text for each in ElementTree.fromstring(picture).iter()}


def test_packed_and_enumerated_estimates_agree(experiment, toy):
    chains = [toy.parse("Kim saw the dog" + " on the hill" * count).sample(1)[0].tree for count in (4, 6)]
    rows = experiment("packing", "--each", 2, "--most", 50, training=[*TRAINING, *chains], test=())
    assert [(row["at_least"], row["sentences"], row["median_parses"]) for row in rows] == [
        (2, 2, 2),
        (10, 1, 42),
        (100, 1, 429),
    ]
    assert rows[1]["weight_difference"] < 1e-6 and rows[1]["packed_bytes"] < rows[1]["enumerated_bytes"]
    assert rows[2]["enumerated_bytes"] is None


def test_widths_are_those_of_the_orderings_command(experiment, run):
    options = "--flatten", "--only", "natural", "--only", "min-fill"
    rows = experiment("widths", *options, "--jobs", 2, training=TEST, test=())
    out = run("orderings", "-g", "toy", *(" ".join(each.leaves()) for each in TEST), *options, "--json")[1]
    assert [row | {"seconds": 0} for row in rows] == [
        json.loads(line) | {"seconds": 0} for line in out.splitlines()
    ]
    assert rows[0]["width"] > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bounds", "--max-words", 1], "no held-out sentence has at most 1 word"),
        (["bounds", "-o", CORPUS], "also an input"),
        (["labels", "--compare", "exact", "--compare", "partail"], "did you mean partial"),
        (["templates", "--family", "a=rul"], "did you mean rule"),
        (["templates", "--base", "rul"], "did you mean rule"),
        (["templates", "--nested"], "needs --folds"),
        (["templates", "--nested", "--folds", "2"], "at least 3 folds"),
        (["templates", "--family", "rule"], "write NAME=TEMPLATE"),
        (["sample", "--plot", "a.png"], "end its name in .svg"),
        (["sample", "--labels", "exact"], "always graded"),
        (["packing", "--tune"], "has no --tune"),
        (["packing", "--max-words", 1], "nothing to learn from"),
        (["widths", "--max-words", 1], "0 compared, 0 unparsed, 32 too long"),
    ],
)
def test_experiments_that_cannot_run(run, arguments, message):
    status, _, err = run("experiment", *arguments, CORPUS, "-g", "toy")
    assert status == 2 and message in err


def test_each_family_is_added_to_a_base(experiment, toy):
    rows = experiment("templates", "--features", "rule,siblings,ancestors", "--base", "rule")
    assert [row["templates"] for row in rows] == ["all", "base", "with siblings", "with ancestors"]
    assert rows[2] == rows[2] | figures(toy, features="rule,siblings")


def test_a_nested_choice_never_sees_its_fold(experiment, toy):
    features = "--features", "rule,head-to-head", "--labels", "exact"
    trees = TREES[::3]
    *rows, nested = experiment("templates", *features, "--folds", 3, "--nested", training=trees, test=())

    def scored(row, fold, *others):
        training = [tree for place, tree in enumerate(trees) if place % 3 not in (fold, *others)]
        model = subg.train(toy, training, features=row["members"], plugins=PLUGINS)
        report = subg.evaluate(model, trees[fold::3], grammar=toy, plugins=PLUGINS)
        return -report["correct"], report["neg_log_likelihood"]

    def inner(row, fold):
        return [*map(sum, zip(*(scored(row, each, fold) for each in {0, 1, 2} - {fold}), strict=True))]

    chosen = [min(rows, key=lambda row: inner(row, fold)) for fold in range(3)]
    assert [row["chosen"] for row in rows] == [chosen.count(row) for row in rows]
    loss = sum(scored(row, fold)[1] for fold, row in enumerate(chosen))
    assert nested["neg_log_likelihood"] == pytest.approx(loss, rel=1e-5)
