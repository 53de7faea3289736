"""The figures of evaluation, against the same definitions applied to listed parses."""

import itertools
import random

import numpy as np
import pytest

import subg
from subg.console.reports.scores import show_scores
from subg.dependencies.reading import mapping_beside
from subg.dependencies.trees import dependency_tree
from subg.formats.conllu import write_sentence
from subg.learning import measures
from subg.learning.attachment import attached
from subg.learning.brackets import Reference
from subg.learning.estimation import Recipe
from subg.learning.graded import Grading, reference_expectations
from subg.learning.measures import compare, dependencies
from subg.learning.sheets import Survey
from subg.learning.training import examples_of
from tests.learning.helpers import CORPUS, PLUGINS, json_lines, long_trees
from tests.learning.test_scale import folder, parsed  # noqa: F401

# Brackets repeat down unary chains and across punctuation, and X may be a preterminal of two words.
REPEATING = """% start S
S -> A[n=0] | A[n=2] | X A[n=1] | A[n=1] A[n=0]
A[n=2] -> A[n=1] | B | A[n=1] P
B -> A[n=1]
A[n=1] -> A[n=0] | X
A[n=0] -> N | N N | N P | N N N
X -> 'n' 'n' | N N
N -> 'n'
P -> ','
"""


def figures(counts):
    right, found, wanted = np.sum(counts, axis=0)
    return pytest.approx([right / found, right / wanted, 2 * right / (found + wanted)])


def reported(report, measure, bound):
    return [report[measure][bound][name] for name in ("precision", "recall", "f1")]


def random_model(grammar, trees, seed):
    model, generator = subg.train(grammar, trees, plugins=PLUGINS, cache=False), random.Random(seed)
    return subg.Model(
        {name: generator.gauss(0, 1) for name in model.weights}, model.features, plugins=PLUGINS
    )


@pytest.mark.parametrize("seed", range(8))
def test_brackets_that_repeat(grammar, seed):
    forest = grammar(REPEATING, ".fcfg").parse("n n n ,").weighted(lambda _: 0.0)
    parses = list(forest)
    gold = subg.Tree.fromstring(str(random.Random(seed).choice(parses).tree).replace("(P ,)", "(, ,)"))
    reference = Reference(gold)
    counts = [compare(reference.brackets_of(each.tree), reference.brackets) for each in parses]
    assert max(max(reference.brackets_of(each.tree).values()) for each in parses) > 2
    mean, best = measures.bracket_bounds(forest, reference)
    assert mean == pytest.approx(np.mean(counts, axis=0))
    assert best[0] / sum(best[1:]) == max(each[0] / sum(each[1:]) for each in counts)

    credits = np.array(
        [Grading().credit(reference, reference.brackets_of(each.tree).elements()) for each in parses]
    )
    uses = np.array([[each.fragments.count(one) for one in forest.packed.fragments] for each in parses])
    assert credits.max() <= 3
    assert reference_expectations(forest, reference, Grading()) == pytest.approx(
        credits @ uses / credits.sum()
    )


@pytest.mark.parametrize("most", [1000, 3])
def test_the_random_parse_and_the_model(toy, monkeypatch, most):
    monkeypatch.setattr(measures, "MOST_LISTED", most)
    trees = [*long_trees(toy)[:3], *list(subg.read_trees(CORPUS))[:3]]
    model = random_model(toy, trees, 0)
    report = subg.evaluate(model, trees, grammar=toy)
    rows = {}
    for example in examples_of(trees, toy, Recipe(plugins=PLUGINS)):
        forest, reference = example.forest(), Reference(example.tree)
        wanted = dependencies(measures.nearest(example.right(forest, "exact"), reference).features)
        for bound, parses in (("lower", list(forest)), ("model", [model.rank(forest).best()])):
            brackets = [compare(reference.brackets_of(each.tree), reference.brackets) for each in parses]
            arcs = [compare(dependencies(each.features), wanted) for each in parses]
            for name, counts in (("brackets", brackets), ("dependencies", arcs)):
                rows.setdefault((name, bound), []).append(np.mean(counts, axis=0))
    assert bool(report["dependencies"]["sampled"]) == (most == 3) and not report["pruned"]
    for key, counts in rows.items():
        assert reported(report, *key) == figures(counts) or (most, key) == (3, ("dependencies", "lower"))


def test_brackets_after_opening_punctuation(grammar):
    quoted = grammar("S --> `: NP V. NP --> N. q `: *. n N *. v V *.")
    gold = subg.Tree.fromstring("(S (NP (: q) (N n)) (V v))")
    report = subg.evaluate(subg.Model({}, ["rule"], plugins=PLUGINS), [gold], grammar=quoted)
    assert [report["brackets"][bound]["f1"] for bound in measures.BOUNDS] == [1, 1, 1]


@pytest.mark.parametrize("name", ["merge_s", "equiv", "pred-equal"])
def test_brackets_where_tokens_are_not_leaves(data, name):
    forest = subg.load_forest(data / f"xle-prolog/lfgalign-dev-TEST_{name}.pl").weighted(lambda _: 0.0)
    reference = Reference(forest.best().tree)
    counts = [compare(reference.brackets_of(each.tree), reference.brackets) for each in forest]
    mean, best = measures.bracket_bounds(forest, reference)
    assert mean == pytest.approx(np.mean(counts, axis=0)) and best == counts[0]


def test_the_attachment_of_a_random_parse(toy, write):
    forest = toy.parse("Kim saw the sheep on the hill with a telescope")
    lines = dependency_tree(forest.sample(1)[0], mapping_beside(toy.parser.definition.files))
    path = write("gold.conllu", write_sentence(lines, "1", forest.sentence))
    [example] = examples_of(path, toy, Recipe(plugins=PLUGINS))
    counts = np.array([attached(example.gold, each) for each in example.forest()]) / len(lines)
    report = subg.evaluate(subg.Model({}, ["rule"], plugins=PLUGINS), path, grammar=toy)["attachment"]
    for bound, shares in (("lower", counts.mean(axis=0)), ("upper", counts.max(axis=0))):
        assert [report[bound]["uas"], report[bound]["las"]] == pytest.approx(shares[:2])
    assert report["lower"]["las"] < 1


def test_what_is_cached_is_not_parsed_again(toy, parsed):  # noqa: F811
    trees = [*long_trees(toy)[:2], *list(subg.read_trees(CORPUS))[:4]]
    first, second = (random_model(toy, trees, seed) for seed in (1, 2))
    counts = [parsed(subg.evaluate, each, trees, grammar=toy) for each in (first, first, second)]
    assert counts == [len(trees), 0, 0]
    assert parsed(subg.train, toy, trees, plugins=PLUGINS) == 0
    assert parsed(subg.cross_validate, toy, trees, 2, plugins=PLUGINS) == 0
    assert parsed(subg.cross_validate, toy, trees, 2, plugins=PLUGINS, cache=False) == len(trees)
    assert subg.evaluate(second, trees, grammar=toy) == subg.evaluate(second, trees, grammar=toy, cache=False)


def test_an_unforeseen_best_parse_is_parsed_for_once(toy, parsed, monkeypatch):  # noqa: F811
    monkeypatch.setattr(measures, "MOST_LISTED", 2)
    monkeypatch.setattr("subg.learning.sheets._RUNNERS_UP", 0)
    trees = long_trees(toy)[:2]
    first = random_model(toy, trees, 1)
    second = subg.Model(
        {name: -each for name, each in first.weights.items()}, first.features, plugins=PLUGINS
    )
    counts = [parsed(subg.evaluate, each, trees, grammar=toy) for each in (first, first, second, second)]
    assert counts == [2, 0, 2, 0]
    assert subg.evaluate(second, trees, grammar=toy) == subg.evaluate(second, trees, grammar=toy, cache=False)


def test_the_bounds_say_that_a_forest_was_pruned(grammar, write, capsys):
    tagged = grammar("S -> N V\nN -> 'a'\nV -> 'b'", ".cfg", tagger=lambda tokens: ["N", "V"])
    path = write("a.conllu", "1\ta\t_\t_\t_\t_\t2\tdep\t_\t_\n2\tb\t_\t_\t_\t_\t0\troot\t_\t_\n")
    show_scores(report := subg.evaluate(subg.Model({}, ["rule"], plugins=PLUGINS), path, grammar=tagged))
    assert report["pruned"] == 1 and "those of the pruned forests" in capsys.readouterr().out


def test_candidates_that_split_the_sentence_at_other_places(write):
    candidates = ["(S (X (A a) (B b)) (Y (C c) (D d)))", "(S (X (A ab)) (Y (C c) (D d)))"]
    lists = write("lists.jsonl", json_lines({"candidates": candidates, "gold": 0}))
    report = subg.evaluate(subg.Model({"rule X -> A": 1.0}, ["rule"], plugins=PLUGINS), lists)
    assert report["correct"] == 0 and reported(report, "brackets", "model") == [1, 1, 1]


@pytest.mark.parametrize("stage", ["sheet", "arcs"])
def test_a_limit_that_only_scoring_passes(toy, monkeypatch, stage):
    monkeypatch.setattr(measures, "MOST_LISTED", 2)
    monkeypatch.setattr("subg.learning.sheets._RUNNERS_UP", 0)
    trees = [long_trees(toy)[0], toy.parse("Kim saw the dog on the hill").best().tree]
    first, second = (random_model(toy, trees, seed) for seed in (1, 2))
    if stage == "arcs":
        subg.evaluate(first, trees, grammar=toy)
    original = getattr(Survey, stage)

    def refusing(survey, models):
        if next(calls) == 0:
            raise subg.LimitError("a table passes the table limit of 5")
        return original(survey, models)

    monkeypatch.setattr(Survey, stage, refusing)
    for _ in ("built", "cached"):
        calls = itertools.count()
        with pytest.warns(UserWarning, match="tree 1 was parsed but cannot be scored: a table passes"):
            report = subg.evaluate(second, trees, grammar=toy)
        assert (report["outcomes"]["limit"], report["outcomes"]["used"]) == (1, 1)
        assert (report["sentences"], report["full_parses"], report["baseline_correct"]) == (1, 1, 0.5)
        short, long = (Reference(each).brackets.total() for each in reversed(trees))
        assert report["brackets"]["upper"]["recall"] == short / (short + long)


def test_large_scores_tie_whatever_the_order_of_their_sums(write):
    generator = random.Random(1)
    rows = [{name: 1e7 * generator.random() for name in "abcdefg"} for _ in range(50)]
    lists = json_lines(*({"candidates": [each, dict(reversed(each.items()))], "gold": 0} for each in rows))
    model = subg.Model({name: 9 * generator.random() for name in "abcdefg"}, ["rule"], plugins=PLUGINS)
    assert subg.evaluate(model, write("ties.jsonl", lists))["correct"] == pytest.approx(25)


def test_partial_labels_with_several_right_candidates(write):
    candidates = [
        "(S (X (A a) (B b)) (C c))",
        "(S (A a) (Y (B b) (C c)))",
        "(S (A a) (B b) (C c))",
        "(S (A a) (B b) (D c))",
    ]
    lists = write("lists.jsonl", json_lines({"candidates": candidates, "gold": [0, 1]}))
    report = subg.evaluate(
        subg.Model({"rule Y -> B C": 1.0}, ["rule"], plugins=PLUGINS), lists, labels="partial"
    )
    assert (report["correct"], report["baseline_correct"]) == pytest.approx((1, 3 / 4))
