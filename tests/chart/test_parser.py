"""Sentences: tokens, tags, roots, unknown words and limits."""

import pytest

import subg

TAGGED = """S --> N V. run N * (^ K)=listed.
    -unknown N * (^ K)=%stem; V * (^ PRED)='%stem'."""


def test_the_first_example(toy):
    forest = toy.parse("Kim saw the dog with the telescope")
    assert (forest.count(), forest.status, forest.problem) == (2, "ok", None)
    best = toy.parse("Kim sleeps").best()
    assert str(best.tree) == "(S (NP Kim) (VP (V sleeps)))"
    assert (best.probability, best.features["PRED"]) == (1.0, "sleep<SUBJ>")


def test_control_shares_one_structure(toy):
    features = toy.parse("Kim tried to sleep").best().features
    assert features["SUBJ"] is features["XCOMP"]["SUBJ"]
    assert '"SUBJ": {"$ref": 1}' in features.to_json()


def test_an_unknown_word_is_named_with_near_spellings(toy):
    forest = toy.parse("Kim saw the telescoop")
    assert (forest.status, forest.count()) == ("unknown-word", 0)
    assert forest.problem == "unknown word 'telescoop'; did you mean telescope?"
    with pytest.raises(subg.NoParseError, match="telescoop"):
        forest.best()


@pytest.mark.parametrize("sentence", ["", "   ", "sleeps Kim"])
def test_no_parse(toy, sentence):
    assert toy.parse(sentence).status == "no-parse"


def test_roots(toy):
    assert toy.parse("NP: the dog").count() == toy.parse("the dog", root="NP").count() == 1
    assert toy.parse("Note: the dog").status == "unknown-word"
    with pytest.raises(subg.GrammarError, match="no category Np; did you mean NP"):
        toy.parse("the dog", root="Np")


def test_case(toy, grammar):
    assert toy.parse("The dog sleeps").count() == 0
    assert toy.parse("The dog sleeps", ignore_case=True).count() == 1
    assert grammar("S --> N. a N *. A N *.").parse("A", ignore_case=True).count() == 1


def test_punctuation_is_split_off_unless_it_is_part_of_a_word(grammar):
    loaded = grammar("S --> W+. Mr`. W *. well-off W *. , W *. . W *. ! W *.")
    assert loaded.parse("Mr. well-off, Mr.!").best().tree.leaves() == ["Mr.", "well-off", ",", "Mr.", "!"]


def test_tags_choose_categories_and_fall_back_on_unknown(grammar):
    loaded = grammar(TAGGED)
    assert loaded.parse("run/N run/V", tagged=True).best().features == {"K": "listed", "PRED": "run"}
    assert loaded.parse("1/2/N go/V", tagged=True).best().features["K"] == "1/2"
    assert loaded.parse("run run").count() == 0
    assert "category ADJ" in loaded.parse("run/ADJ go/V", tagged=True).problem


def test_composed_and_decomposed_accents_are_the_same(grammar):
    assert grammar("S --> N. fe\u0301e N *.").parse("f\u00e9e").count() == 1
    assert grammar("S --> N. f\u00e9e N *.").parse("fe\u0301e").count() == 1


@pytest.mark.parametrize("limit", [{"words": 3}, {"chart": 5}, {"structure": 2}, {"edges": 1}, {"splits": 1}])
def test_a_limit_names_itself(limit):
    with pytest.raises(subg.LimitError, match=f"the {next(iter(limit))} limit"):
        subg.load_grammar("toy", limits=subg.Limits(**limit)).parse("Kim ate the soup with a fork")


def test_a_structure_that_grows_for_ever_meets_a_limit(grammar):
    loaded = grammar(
        "A[F=[G=?x]] -> A[F=?x]\nA[F=a] -> 'a'\nA -> A[F=?x] A[F=?x]",
        ".fcfg",
        limits=subg.Limits(structure=50),
    )
    with pytest.raises(subg.LimitError):
        loaded.parse("a")


def test_a_forest_does_not_depend_on_earlier_sentences():
    fresh, used = subg.load_grammar("constructions"), subg.load_grammar("constructions")
    for sentence in ("who did Kim help and try to chase", "Kim slept zorp", "Kim was chased by the dog"):
        used.parse(sentence)
    sentence = "Kim and Sandy and Lee chased the dog who slept by the river"
    assert [str(each.tree) for each in fresh.parse(sentence).parses()] == [
        str(each.tree) for each in used.parse(sentence).parses()
    ]


def test_complements_with_equal_schemata_are_one_daughter(grammar):
    text = "S --> {{ \\{{B|S}}: (^ K)=a | \\{{B|S}}: (^ K)={} }}.\na A *.\nb B *.\n"
    assert [grammar(text.format(value)).parse("a").count() for value in "ab"] == [1, 2]
