"""The bundled English grammar: its trees have Penn's shape, and its f-structures say who does what."""

import json

import pytest

import subg
from subg.formats.treebank import parse_trees
from subg.learning.labels import matching, tagged_tokens


@pytest.fixture(scope="module")
def english():
    return subg.load_grammar("english")


@pytest.fixture(scope="module")
def unpruned():
    return subg.load_grammar("english", tagger="lstm:weights=english/tagger.npz:lemmas=english:phrase_beam=0")


@pytest.fixture
def readings(unpruned, write):
    """The f-structures of the parses that have this tree."""

    def find(brackets):
        ((tree, _),) = parse_trees(subg.support.files.read_source(write("tree.mrg", f"(ROOT {brackets})")))
        sentence = [f"{token.text}/{token.tag}" for token in tagged_tokens(tree)]
        forest = unpruned.parse(sentence, tagged=True)
        assert forest.status == "ok"
        return [parse.features for parse in matching(forest, tree).parses()]

    return find


def test_the_suite_passes_without_warnings(english, run):
    assert not english.warnings
    assert run("test", "english", "--tagged")[0] == 0


def test_the_bundled_model_is_of_this_grammar_and_holds_no_rare_property(english):
    model = subg.load_model(english.model_file)
    assert model.training["fingerprint"] == english.fingerprint, "run make model"
    assert model.training["cutoff"] >= 5
    assert sum(each.stat().st_size for each in english.model_file.parent.glob("*z")) <= 5_000_000


@pytest.mark.parametrize(
    ("sentence", "tree"),
    [
        ("I like tea", "(S (NP (PRP I)) (VP (VBP like) (NP (NN tea))))"),
        (
            "The cat sat on the mat.",
            "(S (NP (DT The) (NN cat)) (VP (VBD sat) (PP (IN on) (NP (DT the) (NN mat)))) (. .))",
        ),
        ("She can’t swim.", "(S (NP (PRP She)) (VP (MD ca) (RB n't) (VP (VB swim))) (. .))"),
    ],
)
def test_plain_text_gets_its_usual_reading(run, sentence, tree):
    status, output, errors = run("parse", "english", sentence, "--json")
    assert (status, errors) == (0, "")
    record = json.loads(output)
    assert record["parses"][0]["tree"] == f"(ROOT {tree})"
    assert record["pruned"]


@pytest.mark.parametrize(
    ("sentence", "path", "value"),
    [
        ("John and Mary left.", "SUBJ NUM", "pl"),
        ("Have they arrived?", "PRED", "arrive<SUBJ>"),
        ("Was the door opened?", "VOICE", "passive"),
        ("He's finished the work.", "PERFECT", "+"),
        ("What did you tell her?", "OBJ2 PRED", "what"),
        pytest.param(
            "Who did she persuade to leave?",
            "PRED",
            "persuade<SUBJ,OBJ,XCOMP>",
            marks=pytest.mark.xfail(strict=True, reason="nothing tells the model which frames a verb has"),
        ),
        ("What is he afraid of?", "PREDLINK OBL OBJ PRED", "what"),
        ("There is a cat.", "THEME PRED", "cat"),
        ("She is in bed.", "PREDLINK PRED", "in<OBJ>"),
    ],
)
def test_the_best_parse_says_who_does_what(english, sentence, path, value):
    found = subg.load_model(english.model_file).rank(english.parse(sentence)).best().features
    for attribute in path.split():
        found = found[attribute]
    assert found == value


def test_a_fronted_object_may_control_a_complement(english):
    clauses = (parse.features for parse in english.parse("Who did she persuade to leave?"))
    (clause,) = [each for each in clauses if each["FRAME"] == "object-control"]
    assert clause["XCOMP"]["SUBJ"] is clause["OBJ"] is clause["FOCUS"]


def test_a_root_without_its_parameters_gets_a_hint(english):
    with pytest.raises(subg.GrammarError, match=r"NP\[base\] or NP\[conjoined\]"):
        english.parse("the dog", root="NP")


def test_the_subject_controls_an_open_complement(readings):
    (clause,) = readings("(S (NP (PRP They)) (VP (VBD tried) (S (VP (TO to) (VP (VB leave))))) (. .))")
    assert clause["XCOMP"]["SUBJ"] is clause["SUBJ"]


def test_a_passive_under_auxiliaries_is_one_clause(readings):
    (clause,) = readings("(S (NP (PRP It)) (VP (VBZ has) (VP (VBN been) (VP (VBN sold)))) (. .))")
    assert (clause["PRED"], clause["VOICE"], clause["TENSE"]) == ("sell<NULL,SUBJ>", "passive", "present")


def test_a_relative_pronoun_fills_a_gap_two_clauses_down(readings):
    inner = "(S (NP (PRP he)) (VP (VBD tried) (S (VP (TO to) (VP (VB buy))))))"
    nouns = readings(f"(NP (NP (DT the) (NN loaf)) (SBAR (WHNP (WDT that)) {inner}))")
    clauses = {(clause := noun["ADJUNCT"].members[0])["FRAME"]: clause for noun in nouns}
    assert clauses.keys() == {"subject-control", "object-control", "transitive"}
    bought = clauses.pop("subject-control")
    assert bought["XCOMP"]["OBJ"] is bought["TOPIC"]
    assert all(each["OBJ"] is each["TOPIC"] for each in clauses.values()), "it is the loaf that he tried"


def test_a_question_word_fills_a_gap_in_a_finite_complement(readings):
    inner = "(SBAR (S (NP (PRP she)) (VP (VBD tried) (S (VP (TO to) (VP (VB bake)))))))"
    found = readings(f"(SBARQ (WHNP (WP What)) (SQ (VBD did) (NP (PRP he)) (VP (VB say) {inner})) (. ?))")
    (clause,) = [each for each in found if each["COMP"]["FRAME"] == "subject-control"]
    assert clause["COMP"]["XCOMP"]["OBJ"] is clause["FOCUS"]


def test_one_filler_serves_each_conjunct(readings):
    both = "(VP (VP (VB bake)) (CC and) (VP (VB try) (S (VP (TO to) (VP (VB sell))))))"
    found = readings(f"(SBARQ (WHNP (WP What)) (SQ (VBD did) (NP (PRP she)) {both}) (. ?))")
    (clause,) = [each for each in found if each.members[1]["FRAME"] == "subject-control"]
    first, second = clause.members
    assert first["OBJ"] is second["XCOMP"]["OBJ"] is clause["FOCUS"]
    assert first["TENSE"] == second["TENSE"] == "past"


def test_a_verb_lacks_its_object_only_where_a_phrase_is_fronted(readings):
    (clause,) = readings("(S (NP (PRP She)) (VP (VBD baked)) (. .))")
    assert clause["PRED"] == "bake<SUBJ>"
    (clause,) = readings("(S (NP (DT That)) (NP (PRP I)) (VP (VBP know)) (. .))")
    assert clause["OBJ"] is clause["TOPIC"]


def test_a_stranded_preposition_takes_the_fronted_phrase(readings):
    rest = "(SQ (VBD did) (NP (PRP she)) (VP (VB bake) (PP (IN for))))"
    found = readings(f"(SBARQ (WHNP (WP Who)) {rest} (. ?))")
    assert any("OBL" in clause and clause["OBL"]["OBJ"] is clause["FOCUS"] for clause in found)


def test_a_question_word_may_be_the_predicate(readings):
    (clause,) = readings("(SBARQ (WHADVP (WRB Where)) (SQ (VBZ is) (NP (DT the) (NN flour))) (. ?))")
    assert clause["PRED"] == "be<SUBJ,PREDLINK>"
    assert clause["PREDLINK"] is clause["FOCUS"]


def test_a_command_may_name_who_is_addressed(readings):
    (clause,) = readings("(S (INTJ (UH Please)) (VP (VB wait)) (, ,) (NP (NNP Kim)) (. .))")
    assert [each["PRED"] for each in clause["VOCATIVE"].members] == ["Kim"]


@pytest.mark.parametrize(
    "modifier", ["(NML (NN stone) (HYPH -) (NN oven))", "(NML (NN stone) (NN oven))", "(NN stone) (NN oven)"]
)
def test_a_compound_may_be_bracketed_or_flat(readings, modifier):
    (noun,) = readings(f"(NP (DT a) {modifier} (NN loaf))")
    assert noun["PRED"] == "loaf"


def test_conjoined_verbs_share_their_subject(readings):
    phrases = "(VP (VBD mixed) (NP (NN dough))) (CC and) (VP (VBD lit) (NP (NNS ovens)))"
    (clause,) = readings(f"(S (NP (PRP She)) (VP {phrases}) (. .))")
    first, second = clause.members
    assert first["SUBJ"] is second["SUBJ"]
    assert {first["OBJ"]["PRED"], second["OBJ"]["PRED"]} == {"dough", "oven"}


@pytest.mark.parametrize(("verb", "marks"), [("prosper/VBP", 0), ("prospers/VBZ", 1)])
def test_disagreement_only_draws_a_mark(english, verb, marks):
    (parse,) = english.parse(f"Bakers/NNS {verb} ./.", tagged=True).parses()
    assert parse.fragments.count(subg.Mark("Disagreement")) == marks


def test_what_is_no_sentence_falls_into_fragments(english):
    forest = english.parse("the/DT baker/NN ,/, ,/, and/CC and/CC 's/POS", tagged=True)
    assert forest.status == "fragments"
    assert len(forest.best().tree.leaves()) == 7
