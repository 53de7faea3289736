"""Ranking with `.mem` models."""

import gzip
import json
import math
import pickle
import random
from collections import Counter

import pytest

import subg
from tests.hpsg.ranking import wide, write_grammar, write_profile

SENTENCE = "Old fish and old guinea pigs and bats and dogs"


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    return subg.load_grammar(write_grammar(tmp_path_factory.mktemp("pets")))


def write_mem(path, *lines, header=""):
    body = "".join(f"({number}) {line} {{0 0 0 0}} [0 1]\n" for number, line in enumerate(lines))
    text = (
        f";;; a model\n:begin :model 1.\n{header}\n:begin :features 1.\n{body}:end :features.\n:end :model.\n"
    )
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())
    return path


def features(tree, depth, above=("^",)):
    """Read plainly off one tree."""
    is_word = isinstance(tree[0], str)
    labels = [f'"{" ".join(tree.leaves()).lower()}"'] if is_word else [each.label for each in tree.children]
    for level in range(min(depth, len(above)) + 1):
        upper = " ".join([*above[len(above) - level :], tree.label])
        yield f"[1 ({level}) {upper} {' '.join(labels)}]"
        yield from (f"[2 ({level}) {upper} {each}]" for each in labels if len(labels) > 1)
    for child in () if is_word else tree.children:
        yield from features(child, depth, (*above, tree.label))


@pytest.mark.parametrize("depth", range(5))
def test_packed_scores_are_those_of_the_listed_trees(tmp_path, grammar, depth):
    forest, generator = grammar.parse(SENTENCE), random.Random(depth)
    names = sorted({name for parse in forest for name in features(parse.tree, depth)})
    weights = {name: generator.gauss(0, 1) for name in names}
    model = subg.load_model(
        write_mem(tmp_path / "a.mem.gz", *(f"{name} {weights[name]!r}" for name in names))
    )
    scores = sorted((sum(map(weights.get, features(each.tree, depth))) for each in forest), reverse=True)
    ranked = model.rank(forest)
    assert len(scores) == ranked.count() > 20
    assert [each.score for each in ranked] == pytest.approx(scores)
    assert model.rank(ranked).log_z() == pytest.approx(math.log(sum(map(math.exp, scores))))
    assert set(model.properties(best := ranked.best())) == set(features(best.tree, depth))
    assert model.properties(first := forest.best()) == Counter(features(first.tree, depth))


def test_entries_case_and_lisp_numbers(tmp_path, grammar):
    header = "*feature-use-preterminal-types-p* := no.\n*other* := (1\n  2)."
    path = write_mem(
        tmp_path / "model", '[1 (0) BATS_2 "Bats"] 2.5d0', "[1 (0) mod old_a bats_1] 1", header=header
    )
    ranked = subg.load_model(path).rank(grammar.parse("old bats"))
    assert [each.score for each in ranked] == [2.5, 1]


def test_other_kinds_are_ignored_with_a_warning(tmp_path, grammar):
    lines = (
        '[3 (1) noun "dogs"] 5',
        "[3 (2) ^ noun] 5",
        "[42 (0)] 1",
        '[1 (0) noun "dogs"] 1',
        '[1 (0) x "\\"]"] 1',
    )
    with pytest.warns(UserWarning, match="not its 2 features of kind 3 or 1 feature of kind 42"):
        model = subg.load_model(write_mem(tmp_path / "a.mem", *lines))
    assert model.rank(grammar.parse("old dogs")).best().score == 1


def test_it_can_be_saved_sent_and_evaluated(tmp_path, grammar):
    model = subg.load_model(write_mem(tmp_path / "a.mem", "[1 (1) ^ mod adjective coord] 2"))
    model.save(tmp_path / "a.json")
    for each in (subg.load_model(tmp_path / "a.json"), pickle.loads(pickle.dumps(model))):
        assert each.rank(grammar.parse("old dogs and cats")).best().score == 2
    assert not model.rank(grammar.parse("and and"))
    report = subg.evaluate(
        model, write_profile(tmp_path / "p", [[wide("dogs_n", "cats_n")]]), grammar=grammar
    )
    assert report["neg_log_likelihood"] == pytest.approx(math.log(1 + math.exp(-2)))
    with pytest.raises(subg.DataError, match="only the parses of a DELPH-IN grammar"):
        model.rank(subg.load_grammar("toy").parse("Kim saw the dog"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("[1 (0) a b] nan", "not finite"),
        ("[1 (0) a b] 0,5", "not a number"),
        ("[1 (2) a b c] 1", "so many ancestors"),
        ("1 (0) a b 1", "expected a feature"),
    ],
)
def test_faults(tmp_path, line, message):
    with pytest.raises(subg.DataError, match=rf"(?s){message}.*a.mem:5:1"):
        subg.load_model(write_mem(tmp_path / "a.mem", line))


def test_half_a_file_is_refused(tmp_path):
    path = write_mem(tmp_path / "a.mem", "[1 (0) a b] 1")
    path.write_text(path.read_text().partition(":end")[0])
    with pytest.raises(subg.DataError, match="cut short"):
        subg.load_model(path)


def test_the_configuration_names_the_default(tmp_path, run):
    config = str(write_grammar(tmp_path, 'maxent-model := "a.mem".'))

    def log_z(*flags):
        return json.loads(run("parse", config, "old dogs and cats", "--json", *flags)[1])["log_z"]

    [warning] = subg.load_grammar(config).warnings
    assert "no such model" in warning.message and warning.location.line == 5
    path = write_mem(tmp_path / "a.mem", "[1 (0) coord mod mark] 2")
    assert subg.load_grammar(config).model_file == path
    assert log_z() == log_z("-k", "0", "--model", str(path)) == pytest.approx(math.log(1 + math.exp(2)))
    assert log_z("--model", "none") == log_z("-k", "0") == pytest.approx(math.log(2))
