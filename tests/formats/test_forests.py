import json
import math
from pathlib import Path

import pytest
from hypothesis import given, settings

import subg
from tests.oracle.forests import forest_of, graphs, score_tables

STORED = Path(__file__).parents[1] / "stored"
FEATURES = ["rule", "attribute-value", "function", "head-to-head"]
MARKED = """
TINY ENGLISH CONFIG (1.0)
  ROOTCAT S.
  RULES (TINY ENGLISH).
  LEXENTRIES (TINY ENGLISH).
  OPTIMALITYORDER Rare.
----
TINY ENGLISH RULES (1.0)
S --> N.
----
TINY ENGLISH LEXICON (1.0)
sheep N * {(^ NUM)=sg | (^ NUM)=pl | (^ NUM)=du Rare $ o::*}.
----
"""


def again(forest, folder, name="a.forest"):
    subg.save_forest(forest, folder / name)
    return subg.load_forest(folder / name)


def shown(forest):
    return [(str(each.tree), round(each.probability, 9)) for each in forest.parses()]


def ranked(forest):
    blank = subg.Model({}, FEATURES)
    names = sorted({name for parse in blank.rank(forest).parses() for name in blank.properties(parse)})
    return subg.Model({name: math.sin(place) for place, name in enumerate(names)}, FEATURES).rank(forest)


@settings(max_examples=30)
@given(graphs(), score_tables())
def test_any_forest_reads_back(tmp_path, graph, scores):
    forest = forest_of(graph).weighted(scores.get)
    loaded = again(forest, tmp_path)
    assert (loaded.packed.graph, loaded.log_z()) == (graph, forest.log_z())


def test_a_ranked_forest_keeps_its_weights_and_can_be_ranked_anew(toy, tmp_path):
    forest = toy.parse("Kim saw the dog with the telescope with the dog")
    loaded = again(ranked(forest), tmp_path, "a.forest.gz")
    assert loaded.sentence == forest.sentence
    assert shown(loaded) == shown(ranked(forest)) != shown(forest)
    assert sorted(shown(ranked(loaded))) == sorted(shown(loaded))


def test_a_forest_from_xle_keeps_its_f_structures(tmp_path):
    forest = ranked(subg.load_forest(STORED / "ducks.pl"))
    loaded = again(forest, tmp_path)
    assert shown(loaded) == shown(forest)
    assert [each.features for each in loaded.parses()] == [each.features for each in forest.parses()]


def test_suboptimal_parses_stay_so(grammar, tmp_path):
    forest = grammar(MARKED).parse("sheep")
    loaded = again(forest, tmp_path)
    assert (loaded.count(), loaded.count_suboptimal()) == (2, 1)
    assert again(forest.containing(subg.Mark("Rare")), tmp_path).count() == 0


def test_version_1_still_loads():
    forest = subg.load_forest(STORED / "forest-1.json")
    assert (forest.count(), forest.count_suboptimal()) == (2, 1)
    assert shown(forest) == [("(S (N sheep))", 0.75), ("(S (N sheep))", 0.25)]
    assert subg.Fact("NUM", "pl") in forest.best().fragments


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "version 3"),
        ({"nodes": [[[[0], []]]], "shared": []}, "0 is out of range"),
        ({"nodes": [[[[], [], [], [[0, 1]], []]]], "shared": []}, "not introduced"),
        ({"nodes": [[[[], [], [0], [], []]], [[[0, 0], []]]], "shared": []}, "twice"),
        ({"shared": [[99, [0]]]}, "99 is out of range"),
        ({"scores": [1]}, "for each fragment"),
        ({"fragments": [{"Phrase": ["S", "0", 1]}]}, "wrong type"),
        ({"variables": None}, "damaged"),
    ],
)
def test_damage_is_reported(write, change, message):
    document = json.loads((STORED / "forest-1.json").read_text()) | change
    with pytest.raises(subg.DataError, match=message):
        subg.load_forest(write("a.forest", json.dumps(document)))


@pytest.mark.parametrize(("fragment", "score"), [(object(), 0), (math.nan, 0), ("a", math.nan)])
def test_what_cannot_be_stored_is_refused(tmp_path, fragment, score):
    builder = subg.ForestBuilder()
    builder.fragment(fragment)
    with pytest.raises(subg.DataError, match="cannot"):
        subg.save_forest(builder.build().weighted(lambda _: score), tmp_path / "a.forest")
