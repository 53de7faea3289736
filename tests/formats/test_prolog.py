import json
import math
from pathlib import Path

import pytest

import subg
from subg.learning.labels import matching

DUCKS = Path(__file__).parents[1] / "stored" / "ducks.pl"
TEXT = DUCKS.read_text("utf-8")
NOUN = "(S (NP Zoë) (VP (V saw) (NP (D her) (N duck))))"
VERB = "(S (NP Zoë) (VP (V saw) (NP her) (V duck)))"
FEATURES = ["rule", "attribute-value", "function", "head-to-head"]


def readings(forest):
    return sorted((str(each.tree), each.features["PRED"], each.features["TENSE"]) for each in forest.parses())


def test_each_choice_has_its_tree_and_f_structure():
    forest = subg.load_forest(DUCKS)
    assert forest.sentence == "Zoë saw her duck"
    assert readings(forest) == [
        (NOUN, "saw<SUBJ,OBJ>", "pres"),
        (NOUN, "see<SUBJ,OBJ>", "past"),
        (VERB, "see<SUBJ,XCOMP>OBJ", "past"),
    ]
    raised = forest.containing(subg.Function("XCOMP")).best().features
    assert raised["OBJ"] is raised["XCOMP"]["SUBJ"]


def test_fragments_are_those_that_parsing_gives():
    expected = subg.load_forest(DUCKS).expectations()
    thirds = {
        subg.Word("V", "saw", 1, 2, "see"): 2,
        subg.Word("V", "saw", 1, 2, "saw"): 1,
        subg.Phrase("NP", 2, 4): 2,
        subg.Daughter("NP", 0, 1, "SUBJ"): 3,
        subg.Daughter("VP", 1, 4, subg.HEAD): 3,
        subg.Daughter("V", 3, 4, "XCOMP"): 1,
        subg.Fact("TENSE", "past"): 2,
        subg.Mark("Rare"): 1,
    }
    assert {each: 3 * expected[each] for each in thirds} == pytest.approx(thirds)


def test_ranking_is_exact():
    forest, blank = subg.load_forest(DUCKS), subg.Model({}, FEATURES)
    names = sorted({name for parse in blank.rank(forest).parses() for name in blank.properties(parse)})
    model = subg.Model({name: math.sin(place) for place, name in enumerate(names)}, FEATURES)
    scores = []
    for parse in forest.parses():
        alone = forest
        for variable, value in parse.assignment.items():
            alone = alone.given(variable.equals(value))
        [only] = model.rank(alone).parses()
        scores.append(sum(model.weights[name] * value for name, value in model.properties(only).items()))
    ranked = model.rank(forest)
    assert len(set(scores)) == 3
    assert [each.score for each in ranked.parses()] == pytest.approx(sorted(scores, reverse=True))
    assert readings(ranked) == readings(forest)


def test_a_tree_selects_its_parses():
    forest = subg.load_forest(DUCKS)
    for parse in forest.parses():
        assert readings(matching(forest, parse.tree)) == [
            each for each in readings(forest) if each[0] == str(parse.tree)
        ]
    assert matching(forest, subg.Tree("S", ("Zoë",))).count() == 0


def test_a_word_that_only_a_later_way_spells_out(write):
    text = TEXT.replace("subtree(22,'VP',21,19)", "subtree(22,'VP',21,6)")
    text = text.replace("cf(A2,subtree(19,'V',-,6)),", "")
    ranked = subg.Model({}, FEATURES).rank(subg.load_forest(write("a.pl", text)))
    assert [tree for tree, *_ in readings(ranked)] == [NOUN, NOUN, VERB.replace("(V duck)", "duck")]


def test_the_selected_parse_is_learnt(run, tmp_path):
    assert run("train", DUCKS, "-o", tmp_path / "model")[0] == 0
    _, output, _ = run("infer", DUCKS, "--model", tmp_path / "model", "-k", 1, "--json")
    [best] = json.loads(output)["parses"]
    assert (best["tree"], best["features"]["TENSE"]) == (NOUN, "past")
    assert best["probability"] > 0.4


@pytest.mark.parametrize("coding", ["utf-8", "iso-8859-1", "nonsense"])
@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_the_coding_line_may_be_wrong(write, recwarn, coding, encoding):
    path = write("a.pl", TEXT.replace("iso-8859-1", coding).encode(encoding))
    assert subg.load_forest(path).best().features["SUBJ"]["PRED"] == "Zoë"
    assert len(recwarn) == (encoding == "latin-1" and coding != "iso-8859-1")


DEEP = "".join(f"define(D{n}, or(B1,and(A1,D{n + 1})))," for n in range(2000)) + "define(D2000, A2),"


def test_a_deep_context_passes_the_nesting_limit(write):
    path = write("a.pl", TEXT.replace("define(CV_001, or(B1,A2)),", f"define(CV_001, D0),{DEEP}"))
    with pytest.raises(subg.LimitError, match="nesting limit of 100") as caught:
        subg.load_forest(path)
    assert caught.value.location.line == 9


@pytest.mark.parametrize(
    ("old", "new", "message", "line"),
    [
        ("[B1,B2], A1", "[B1,B2], Z1", "Z1 is not defined", 7),
        ("[B1,B2], A1", "[B1,B2], B1", "its own alternatives", 7),
        ("[B1,B2]", "[B1,A2]", "new names", 7),
        ("or(B1,A2)", "or(B1,CV_001)", "defined by itself", 9),
        ("attr(var(0),'SUBJ')", "attr(0,'SUBJ')", "expected var", 18),
        ("subtree(30,'S',-,10)", "subtree(30,'S',10)", "4 arguments", 32),
        ("subtree(30,'S',-,10)", "subtree(30,'S',-,31)", "cycle", 31),
        ("'duck',13,17))]).", "'duck',13,17))", "", 62),
    ],
)
def test_errors_are_located(write, old, new, message, line):
    with pytest.raises(subg.DataError, match=message or None) as caught:
        subg.load_forest(write("a.pl", TEXT.replace(old, new).rstrip()))
    assert caught.value.location.line == line
