"""Textbook analyses whose parts lie far apart in the tree. Each count is derived in its test."""

from collections import Counter

import pytest

import subg
from tests.oracle.lfg.comparison import show
from tests.oracle.lfg.methods import guessing_badly, plain, used_plain_method

NAMES = "".join(f"{name} NP * (^ PRED)='{name}'.\n" for name in ("Ada", "Bo", "Cy", "Di"))


@pytest.fixture
def count(grammar):
    """The count, on which all methods must agree, and which must not need the plain one."""

    def count(text, sentence):
        loaded = grammar(text + NAMES)
        found = loaded.parse(sentence).count()
        assert not used_plain_method(loaded)
        for other in (plain(loaded), *guessing_badly(loaded).values()):
            assert other.parse(sentence).count() == found
        return found

    return count


def facts(parse):
    return Counter((each.attribute, each.value) for each in parse.fragments if isinstance(each, subg.Fact))


CLAUSES = """
Q --> WH: (^ FOCUS)=! (^ {COMP|XCOMP}* {SUBJ|OBJ|COMP})=!; S.
S --> (NP: (^ SUBJ)=!) VP.
VP --> V (NP: (^ OBJ)=!) ({ S: (^ COMP)=! | TO VP: (^ XCOMP)=! }).
what WH * (^ PRED)='what'. to TO *.
thinks V * (^ PRED)='think<(^ SUBJ)(^ COMP)>'.
tries V * (^ PRED)='try<(^ SUBJ)(^ XCOMP)>' (^ SUBJ)=(^ XCOMP SUBJ).
likes V * (^ PRED)='like<(^ SUBJ)(^ OBJ)>'.
"""


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("what Ada thinks", 1),
        ("what Ada thinks Bo thinks", 1),
        ("what Ada thinks Bo tries to thinks Cy thinks", 1),
        ("what Ada thinks likes Bo", 1),
        ("what Ada thinks Bo tries to likes", 1),
        ("what Ada thinks Bo likes Cy", 0),
        ("what Ada thinks likes", 0),
    ],
)
def test_a_gap_may_be_a_function_that_its_path_also_passes_through(count, sentence, expected):
    assert count(CLAUSES, sentence) == expected


@pytest.mark.parametrize("path", ["{COMP|SUBJ|OBJ}+", "{COMP|SUBJ|OBJ}*", "[{COMP|SUBJ|OBJ}+ - SUBJ]"])
def test_a_gap_may_be_the_last_round_of_a_star(count, path):
    text = CLAUSES.replace("{COMP|XCOMP}* {SUBJ|OBJ|COMP}", path)
    sentences = "what Ada likes", "what Ada thinks Bo likes", "what Ada thinks Bo likes Cy"
    assert [count(text, each) for each in sentences] == [1, 1, 0]


NOUNS = """
NP --> N PP*: ! $ (^ ADJUNCT).
PP --> P (NP: (^ OBJ)=!).
VP --> V NP: (^ OBJ)=!; PP*: ! $ (^ ADJUNCT).
what WH * (^ PRED)='what'. maps N * (^ PRED)='map'.
of P * (^ PRED)='of<(^ OBJ)>'.
drew V * (^ PRED)='draw<(^ SUBJ)(^ OBJ)>'.
"""


@pytest.mark.parametrize(("phrases", "expected"), [(0, 2), (1, 5), (2, 14), (3, 42)])
def test_a_preposition_is_stranded_at_any_depth(count, phrases, expected):
    """The path reaches the last preposition wherever it attaches, so the counts are Catalan numbers."""
    rule = "Q --> WH: (^ FOCUS)=! (^ (OBJ) [ADJUNCT $ OBJ]+)=!; NP: (^ SUBJ)=!; VP."
    assert count(rule + NOUNS, "what Ada drew maps" + " of maps" * phrases + " of") == expected


def test_a_path_may_wait_at_a_set_that_has_no_member_yet(count):
    rule = "Q --> WH: (^ ADJUNCT $ OBJ)=!; NP: (^ SUBJ)=!; V NP: (^ OBJ)=!; P: ! $ (^ ADJUNCT)."
    assert count(rule + NOUNS, "what Ada drew maps of") == 1


def test_a_path_of_fixed_length_reaches_only_its_own_depth(count):
    """Of five attachments, one puts the last phrase in a phrase in the object."""
    rule = "Q --> WH: (^ FOCUS)=! (^ OBJ ADJUNCT $ OBJ ADJUNCT $ OBJ)=!; NP: (^ SUBJ)=!; VP."
    assert count(rule + NOUNS, "what Ada drew maps of maps of") == 1


@pytest.mark.parametrize(("sentence", "expected"), [("whom Ada drew maps of", 2), ("whom Ada drew", 0)])
def test_a_filler_looks_outward_from_its_gap(count, sentence, expected):
    rule = """Q --> WH: (^ FOCUS)=! (^ (OBJ) (ADJUNCT $) OBJ)=!; NP: (^ SUBJ)=!; { VP | V }.
        whom WH * (^ PRED)='who' ((OBJ ^) PRED FN)=c of."""
    assert count(rule + NOUNS, sentence) == expected


def test_an_inside_out_path_leaves_a_set_without_naming_it(count):
    text = """S --> V ADV: ! $ (^ ADJUNCT). ran V * (^ PRED)='run' (^ TENSE)=past.
        ago ADV * (^ PRED)='ago' ((ADJUNCT ^) TENSE)=c past.
        soon ADV * (^ PRED)='soon' ((ADJUNCT ^) TENSE)=c future."""
    assert [count(text, each) for each in ("ran ago", "ran soon")] == [1, 0]


def test_a_controlled_subject_has_two_clauses_to_look_out_to(count):
    text = """S --> NP: (^ SUBJ)=!; V V: (^ XCOMP)=!.
        all NP * (^ PRED)='all' ((SUBJ ^) QUANTIFIED)=+.
        try V * (^ PRED)='try<(^ SUBJ)(^ XCOMP)>' (^ SUBJ)=(^ XCOMP SUBJ). go V * (^ PRED)='go<(^ SUBJ)>'."""
    assert count(text, "all try go") == 2


@pytest.mark.parametrize(
    ("sentence", "expected"), [("hen that clucks", 1), ("hens that clucks", 0), ("hens that cluck", 1)]
)
def test_subsumption_passes_on_what_is_said_far_above(count, sentence, expected):
    text = """DP --> N REL: ! $ (^ ADJUNCT) (^ INDEX) << (! SUBJ INDEX).
        REL --> C: (^ SUBJ)=!; VP. VP --> V.
        that C * (^ PRED)='pro'.
        hen N * (^ PRED)='hen' (^ INDEX NUM)=sg. hens N * (^ PRED)='hen' (^ INDEX NUM)=pl.
        clucks V * (^ PRED)='cluck<(^ SUBJ)>' (^ SUBJ INDEX NUM)=sg.
        cluck V * (^ PRED)='cluck<(^ SUBJ)>' (^ SUBJ INDEX NUM)=c pl."""
    assert count(text, sentence) == expected


@pytest.mark.parametrize(("sentence", "expected"), [("a b", 1), ("a c", 0)])
def test_an_equation_between_paths_through_a_set_holds_of_each_member(count, sentence, expected):
    text = """S --> W+: ! $ ^ (^ K)=(^ L). a W * (^ K)=x. b W * (^ K)=y. c W * (^ K)=x (^ L)=y."""
    assert count(text, sentence) == expected


@pytest.mark.parametrize(
    ("schemata", "expected"),
    [
        ("(^ A K)=x (^ B K)=x (^ C K)=y (^ ? K)=x", 2),
        ("(^ A K)=x (^ B K)=x (^ [? - A] K)=x", 1),
        ("(^ A K)=x (^ [{A|B|C} - B] L)=y", 2),
        ("(^ PRED)='p' (s::(^ PRED) K)=x (s::(^ PRED) K)=c x", 1),
        ("(^ PRED)='p' (s::(^ PRED) K)=x (s::(^ PRED) K)=y", 0),
        ("(^ NAME)=A (^ A)=x (^ (^ NAME))=c x", 1),
        ("(^ NAME)=B (^ A)=x (^ (^ NAME))=c x", 0),
        ("(^ NAME)=B (^ A)=x ~(^ (^ NAME))", 1),
        ("(^ A K)=x (^ B K)=x (^ B L)=y ~[(^ B) << (^ A)]", 1),
        ("(^ A K)=x (^ B K)=x (^ B L)=y ~[(^ A) << (^ B)]", 0),
    ],
)
def test_schemata(count, schemata, expected):
    assert count(f"S --> W. w W * {schemata}.", "w") == expected


@pytest.mark.parametrize(
    ("rule", "expected"), [("{ W | W }", 1), ("W* (W)", 1), ("{ W: ^=! | W: ^=! }", 2), ("{ W | W: ^=! }", 2)]
)
def test_daughters_without_written_schemata_merge(count, rule, expected):
    assert count(f"S --> {rule}. w W *.", "w") == expected


def test_a_set_holds_an_atom_once(grammar):
    parse = grammar("S --> W+. a W * x $ (^ SET). b W * y $ (^ SET).").parse("a b a a").best()
    assert sorted(parse.features["SET"].members) == ["x", "y"]


def test_each_way_to_scramble_has_its_own_f_structure(grammar):
    text = """S --> NP*: (^ XCOMP* OBJ)=!; VC. VC --> V (VC: (^ XCOMP)=!).
        make V * (^ PRED)='make<(^ OBJ)(^ XCOMP)>'. feed V * (^ PRED)='feed<(^ OBJ)>'."""
    parses = grammar(text + NAMES).parse("Ada Bo make feed").parses()
    found = sorted((each.features["OBJ"]["PRED"], each.features["XCOMP"]["OBJ"]["PRED"]) for each in parses)
    assert found == [("Ada", "Bo"), ("Bo", "Ada")]


def test_each_member_that_a_path_picks_has_its_own_f_structure(grammar):
    text = "S --> NP+: ! $ (^ SET); W. w W * (^ SET $ CHOSEN)=+."
    parses = list(grammar(text + NAMES).parse("Ada Bo Cy Di w").parses())
    assert len(parses) == len({show(each.features) for each in parses}) == 4


@pytest.mark.parametrize("conjuncts", [2, 3, 4, 7])
def test_a_distributed_fact_counts_once_for_each_conjunct(grammar, conjuncts):
    text = "S --> C: (^ LIST)=! (! CASE)=nom. C --> { NP | C: ! $ ^; C: ! $ ^ }."
    for parse in grammar(text + NAMES).parse("Ada " * conjuncts).parses():
        assert facts(parse) == {("CASE", "nom"): conjuncts, ("PRED", "Ada"): conjuncts}


def test_a_walk_round_a_cycle_ends(grammar):
    """It takes the arc once or not at all."""
    assert grammar("S --> W. w W * (^ SELF)=^ (^ SELF* K)=x.").parse("w").count() == 2


@pytest.mark.parametrize(("sentence", "expected"), [("now owls", 1), ("owls", 0)])
def test_a_phrase_that_is_flawed_by_itself_is_mended_from_far_above(count, sentence, expected):
    text = """S --> (T) X: (^ A)=!. X --> Y: (^ B)=!. Y --> N: (^ C)=! (! SEEN).
        now T * (^ A B C SEEN)=+.
        owls N * (^ PRED)='owl' %top=({A|B|C}+ ^) ~({A|B|C} %top) (s::^ SCOPE)=s::%top."""
    assert count(text, sentence) == expected


def test_a_computed_attribute_keeps_its_holder_until_the_name_comes(grammar, count):
    text = """S --> A B. a A * (^ PRED)='a' (^ F (^ W X NAME))=k (^ W X PRED)='x'.
        clash B * (^ W Z* X NAME)=G (^ F G)=j. fits B * (^ W Z* X NAME)=G (^ F H)=j."""
    assert [count(text, each) for each in ("a clash", "a fits")] == [0, 1]
    assert show(grammar(text).parse("a fits").best().features["F"]) == "[G k, H j]"


def test_conjuncts_may_name_the_function_of_their_set(count):
    text = """S --> V PP: (^ (! PCASE))=!. PP --> { P NP | PP: ! $ ^; PP: ! $ ^ }.
        go V * (^ PRED)='go<(^ OBL)>'. to P * (^ PCASE)=OBL. at P * (^ PCASE)=OBL-AT."""
    assert [count(text, each) for each in ("go to Ada to Bo", "go to Ada at Bo")] == [1, 0]


def test_each_conjunct_equates_its_own_pred(count):
    text = """S --> C: (^ SUBJ)=!; VP. VP --> V. C --> NP: ! $ ^; NP: ! $ ^.
        go V * (^ PRED)='go<(^ SUBJ)>' (^ SUBJ NAME)=(^ SUBJ PRED)."""
    assert count(text, "Ada Bo go") == 1


def test_a_raised_object_brings_one_conjunct_what_another_says_of_it(count):
    """The mark is on the object, or on the possessor that only the second verb gives it."""
    text = """S --> V+: ! $ ^; NP: (^ XCOMP* OBJ)=!.
        marks V * (^ PRED)='mark<(^ OBJ)>' (^ OBJ CASE)=acc (^ OBJ POSS* MARK)=+.
        owns V * (^ PRED)='own<(^ OBJ)>' (^ OBJ POSS PRED)='pro'."""
    assert count(text, "marks owns Ada") == 2


@pytest.mark.parametrize("path", ["COMP XCOMP* OBJ", "{COMP|XCOMP}+ OBJ", "COMP (XCOMP) OBJ"])
def test_conjuncts_below_a_fixed_step_have_their_gaps_at_different_depths(count, path):
    text = f"""S --> NP: (^ {path})=!; V VP: (^ COMP)=!. VP --> {{ V (V: (^ XCOMP)=!) | VP: ! $ ^; C VP: ! $ ^ }}.
        say V * (^ PRED)='say<(^ COMP)>'. try V * (^ PRED)='try<(^ XCOMP)>'. see V * (^ PRED)='see<(^ OBJ)>'.
        or C *."""
    assert count(text, "Ada say see or try see") == 1


@pytest.mark.parametrize(
    ("schemata", "counts"),
    [
        ("(f::(M* RIGHT_SISTER) K)=k", [1, 0]),
        ("{ (f::(M* RIGHT_SISTER) K)=k | (^ K)=k }", [2, 1]),
        ("(f::(* MOTHER* RIGHT_SISTER) K)=k", [1, 0]),
    ],
)
def test_a_defining_path_makes_up_no_node_of_the_tree(count, schemata, counts):
    text = f"S --> W: (^ A)=!; W: (^ B)=!. w W * {schemata}. x W *."
    assert [count(text, each) for each in ("w x", "x w")] == counts
