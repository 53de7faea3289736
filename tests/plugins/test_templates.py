"""What each built-in template says of a known parse."""

import json
import pickle
from collections import Counter
from pathlib import Path

import pytest

import subg
from subg.testing import check_template
from subg_plugins.classes import lexical_type

HIGH = "Kim saw the old dog with the telescope"


def properties(forest, template):
    model = subg.Model({}, [template])
    return {
        name.partition(" ")[2]: value for name, value in model.properties(model.rank(forest).best()).items()
    }


@pytest.mark.parametrize(
    ("template", "some"),
    [
        ("category", {"NP": 3, "PP": 1}),
        ("rule", {"VP -> V NP PP": 1, "D -> 'the'": 2}),
        ("rule:daughters=2", {"VP -> … NP PP": 1}),
        ("rule-instance", {"VP -> V:^ NP:OBJ PP:ADJUNCT": 1}),
        ("parent", {"PP ^ NP -> D N": 1, "S ^ VP -> V NP PP": 1}),
        ("attribute-value", {"DEF=+": 2, "NUM=sg": 3, "PRED=see": 1}),
        ("function", {"OBJ": 2, "ADJUNCT PP": 1, "(adjuncts)": 2, "(arguments)": 3}),
        ("attachment", {"high": 1, "PP over 1": 1}),
        ("right-branching", {"last": 3, "not last": 1}),
        ("span", {"NP of 3": 1, "NP to dog": 1, "PP after dog": 1}),
        (
            "head-to-head",
            {"see SUBJ Kim": 1, "dog ADJUNCT old": 1, "see ADJUNCT with telescope": 1, "*V ADJUNCT with": 1},
        ),
        ("ancestors", {"NP -> D N": 1, "PP ^ NP -> D N": 1, "VP ^ PP ^ NP -> D N": 1, "S ^ VP ^ V 'saw'": 1}),
        ("ancestors:depth=1", {"PP ^ NP -> D N": 1, "VP ^ PP ^ NP -> D N": None}),
        ("siblings", {"NP PP": 1, "VP -> … NP PP …": 1, "VP -> V …": 1, "NP -> … N": 2}),
        ("type-ngrams", {"D": 2, "N P D": 1, "P D N 'telescope'": 1, "N P D N": None}),
        ("boundaries", {"PP after dog": 1, "NP before *P": 1, "VP at *N|*P": 1, "PP from *P to *N": 1}),
        ("word-classes", {"*V/see ADJUNCT with /tele": 1, "*V SUBJ /capital": 1}),
        ("bound-rule", {"VP -> V:^ NP:OBJ PP:ADJUNCT": 1}),
        ("own-head", {"VP:see -> V NP PP": 1}),
        ("pp-head", {"VP -> V NP PP:with": 1}),
    ],
)
def test_templates(toy, template, some):
    found = properties(toy.parse(HIGH).lacking(subg.Phrase("NP", 2, 8)), template)
    assert {name: found.get(name) for name in some} == some


def test_a_fact_counts_once_however_often_it_is_asserted(toy):
    assert properties(toy.parse("a dog sleeps"), "attribute-value")["NUM=sg"] == 1


def test_parallelism_and_marks():
    grammar = subg.load_grammar("constructions")
    expected = {"same category": 1, "other start": 1, "lengths differ by 1": 1}
    assert properties(grammar.parse("Kim and the dog slept"), "parallelism") == expected
    assert properties(grammar.parse("Kim was chased by the dog"), "marks") == {"Agent": 1}


def test_head_rules_serve_where_the_grammar_names_no_heads(grammar, write):
    forest = grammar("VP -> V NP\nNP -> D N\nV -> 'eat'\nD -> 'the'\nN -> 'soup'", ".cfg").parse(
        "eat the soup"
    )
    assert {"eat NP soup", "soup D the"} <= set(properties(forest, "head-to-head"))
    rules = write("heads", "VP right NP\nNP left")
    assert "VP:the -> V NP" in properties(forest, f"own-head:heads={rules}")


def test_a_schema_names_its_head(grammar):
    rules = "subj-head -> N head-comp\nhead-comp -> V N\nN -> 'we' | 'tea'\nV -> 'drink'"
    found = properties(grammar(rules, ".cfg").parse("we drink tea"), "head-to-head:heads=schema")
    assert {"drink subj-head we", "drink head-comp tea"} <= set(found)


def test_lexical_types():
    entries = [("dog_n1", "Dogs"), ("去_v_2", "去"), ("会_v_aux", "会"), ("N_pl", "Nuts"), ("NN", "NN")]
    assert [lexical_type(*each) for each in entries] == ["n", "v", "v_aux", "N_pl", "NN"]


def test_a_file_of_classes(toy, write):
    forest = toy.parse(HIGH).lacking(subg.Phrase("NP", 2, 8))
    classes = write("classes", "# Things\ntool spoon telescope\n")
    assert "*V ADJUNCT with /tool" in properties(forest, f"word-classes:classes={classes}")
    for given, complaint in [(write("bad", "tool"), "a class and its words"), ("stems", "no file")]:
        with pytest.raises(subg.SubgError, match=complaint):
            properties(forest, f"word-classes:classes={given}")


@pytest.mark.parametrize(
    "template",
    [
        *("ancestors:depth=3:daughters=2", "siblings:daughters=1", "type-ngrams:n=1", "type-ngrams:n=4"),
        *("boundaries:depth=2", "word-classes:heads=schema", "entities", "bound-rule"),
    ],
)
def test_packing_agrees_with_listing_despite_empty_phrases_and_spelt_words(grammar, template):
    rules = """
        S[K=?k] -> S[K=?k] E S | N[K=?k] | S 'in' N[K=?k]
        E ->
        N[K=a] -> 'May' | 'noon'
        N[K=b] -> 'May'
    """
    check_template(template, [grammar(rules, ".fcfg").parse("May noon in May May")])


def test_every_run_of_types_is_counted_once_in_every_parse(grammar):
    forest = grammar("S -> S S | S E S S | A\nE ->\nA -> 'a'", ".cfg").parse("a a a a a")
    model = subg.Model({}, ["type-ngrams:n=4:words=false"])
    expected = {"type-ngrams" + " A" * n: 6 - n for n in (1, 2, 3, 4)}
    assert all(model.properties(parse) == expected for parse in model.rank(forest))


FISH = """
    S -> NP[NUM=?n] VP[NUM=?n]
    NP[NUM=?n] -> N[NUM=?n]
    VP[NUM=?n] -> V[NUM=?n]
    N[NUM=sg] -> 'fish'
    N[NUM=pl] -> 'fish'
    V[NUM=sg] -> 'swam'
    V[NUM=pl] -> 'swam'
"""


@pytest.mark.parametrize("kind", ["lfg", "productions", "xle", "hpsg"])
def test_a_parse_has_the_same_properties_whoever_ranked_it(kind, toy, grammar):
    forest = {
        "lfg": lambda: toy.parse("the sheep saw the dog with the telescope"),
        "productions": lambda: grammar(FISH, ".fcfg").parse("fish swam"),
        "xle": lambda: subg.load_forest(Path(__file__).parents[1] / "stored" / "ducks.pl"),
        "hpsg": lambda: subg.load_grammar("hpsg").parse("Ada saw the cat with a bell"),
    }[kind]()

    def bag(model, parses):
        return Counter(frozenset(model.properties(each).items()) for each in parses)

    other = subg.Model({}, ["rule:daughters=1", "bound-rule"]).rank(forest)
    for features in (["rule", "parent", "bound-rule", "attribute-value"], ["category"]):
        model = subg.Model({}, features)
        expected = bag(model, model.rank(forest))
        assert expected.total() > 1 and all(expected)
        assert bag(model, forest) == bag(model, other) == expected


def test_a_pickled_parse_has_its_properties_or_is_refused(toy):
    forest, model = toy.parse("Kim slept"), subg.Model({}, ["rule"])
    ranked = model.rank(forest)
    kept, bare = pickle.loads(pickle.dumps([ranked.best(), forest.best()]))
    later = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(ranked)).best()))
    assert model.properties(kept) == model.properties(later) == model.properties(forest.best()) != {}
    assert subg.Model({}, ["category"]).properties(bare)["category S"] == 1
    with pytest.raises(subg.SubgError, match="pickled without its forest"):
        model.properties(bare)


def test_parses_that_differ_only_in_values_differ_in_their_bound_rules(grammar, tmp_path):
    forest = grammar(FISH, ".fcfg").parse("fish swam")
    model = subg.Model({"bound-rule S -> NP[NUM=pl] VP[NUM=pl]": 1.0}, ["bound-rule"])
    for each in (forest, pickle.loads(pickle.dumps(forest))):
        plural, singular = model.rank(each).parses()
        assert plural.probability == pytest.approx(0.731, abs=1e-3) and plural.tree[0].features["NUM"] == "pl"
        assert model.properties(singular)["bound-rule NP[NUM=sg] -> N[NUM=sg]"] == 1
    subg.save_forest(model.rank(forest), tmp_path / "ranked")
    assert subg.load_forest(tmp_path / "ranked").best().probability == pytest.approx(plural.probability)


def test_which_values_a_rule_binds(grammar):
    rules = """
        S[T=?t] -> NP[AGR=?a] V[AGR=?a, T=?t]
        NP[AGR=?a] -> N[AGR=?a]
        N[AGR=[PER=3], SEM=<fish>] -> 'fish'
        V[AGR=[NUM=pl, X=[Y=deep]], T=past, -AUX] -> 'swam'
    """
    found = properties(grammar(rules, ".fcfg").parse("fish swam"), "bound-rule")
    assert {name for name in found if "[" in name} == {
        "NP[AGR.PER=3] -> N[AGR.PER=3]",
        "S[T=past] -> NP[AGR.NUM=pl,AGR.PER=3] V[AGR.NUM=pl,AGR.PER=3,AUX=False,T=past]",
    }


def test_bound_rules_stay_packed(grammar):
    rules = "S[K=?k, SEM=[L=?l, R=?r]] -> S[K=?k, SEM=?l] S[SEM=?r]\nS[K=a] -> 'a'\nS[K=b] -> 'a'"
    forest = grammar(rules, ".fcfg").parse("a " * 12)
    assert subg.Model({}, ["bound-rule"]).rank(forest).count() == forest.count() == 58786 * 2**12


def test_dates_times_and_places(grammar):
    rules = """
        S --> V { NP: (^ OBJ)=! | PP: ! $ (^ ADJUNCT) }*.
        PP --> P NP: (^ OBJ)=!.
        NP --> N.
        ate V * (^ PRED)='eat<(^ OBJ)>'.
        in P * (^ PRED)='in<(^ OBJ)>'.
        at P * (^ PRED)='at<(^ OBJ)>'.
        -unknown N * (^ PRED)='%stem'.
    """
    found = properties(grammar(rules).parse("ate turkey in Turkey at 10:30 in 1999"), "entities")
    assert {name for name in found if name.endswith(("in", "at"))} == {
        "place ADJUNCT PP in",
        "time ADJUNCT PP at",
        "date ADJUNCT PP in",
    }
    assert found["place OBJ NP"] == 1


def test_lists_have_their_own_default_templates(toy, write):
    lists = write(
        "lists.jsonl", json.dumps({"candidates": ["(NP (A a) (N b))", "(S (N a) (V b))"], "gold": 0})
    )

    def names(data, **choices):
        return [each.partition(":")[0] for each in subg.train(toy, data, **choices).features]

    assert "boundaries" in names(lists)
    assert "boundaries" not in names([lists, toy.parse(HIGH).best().tree])
    assert names(lists, features="rule") == ["rule"]
