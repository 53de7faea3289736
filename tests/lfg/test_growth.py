"""Forests stay small where the grammar has uncertain paths. Sizes are counted, and nothing is timed."""

import pytest

from tests.lfg.test_packing import catalan, size
from tests.oracle.lfg.methods import used_plain_method

PHRASES = """
VP --> V (NP: (^ OBJ)=!) PP*: ! $ (^ ADJUNCT).
NP --> N PP*: ! $ (^ ADJUNCT).
PP --> P (NP: (^ OBJ)=!).
what WH * (^ PRED)='what'. maps N * (^ PRED)='map' {noun}.
of P * (^ PRED)='of<(^ OBJ)>'. show V * (^ PRED)='show<(^ SUBJ)(^ OBJ)>' (^ TENSE)=now.
"""
CLAUSE = "NP: (^ SUBJ)=!; VP."
QUESTION = "S --> (WH: (^ FOCUS)=! (^ {OBJ|ADJUNCT $}* OBJ)=!)" + CLAUSE
SCOPE = "%s=({SUBJ|OBJ|ADJUNCT}+ ^) (%s TENSE)=c now (s::^ SCOPE)=s::%s"

FAMILIES = {
    "stranding": (
        QUESTION + PHRASES.format(noun=""),
        lambda n: ("what maps show maps" + " of maps" * (n - 1) + " of", catalan(n + 1)),
    ),
    "scope": (
        "S --> " + CLAUSE + PHRASES.format(noun=SCOPE),
        lambda n: ("maps show maps" + " of maps" * n, catalan(n + 1)),
    ),
    "a pronoun that must bind nothing below it": (
        "S --> " + CLAUSE + PHRASES.format(noun="") + "it N * (^ PRED)='it' ((SUBJ ^) {OBJ|ADJUNCT $}+)~=^.",
        lambda n: ("it show maps" + " of maps" * n, catalan(n + 1)),
    ),
    "adjuncts that must follow the subject": (
        "S --> NP: (^ SUBJ)=! ~[(^ ADJUNCT $) <h !]; VP." + PHRASES.format(noun=""),
        lambda n: ("maps show maps" + " of maps" * n, catalan(n + 1)),
    ),
    "across the board": (
        """S --> N: (^ FOCUS)=! (^ XCOMP* OBJ)=!; VP. VP --> { V | VP: ! $ ^; C VP: ! $ ^ }.
        or C *. maps N * (^ PRED)='map'. fold V * (^ PRED)='fold<(^ OBJ)>'.""",
        lambda n: ("maps fold" + " or fold" * n, catalan(n)),
    ),
    "a gap below ambiguous clauses": (
        """Q --> N: (^ FOCUS)=! (^ COMP* OBJ)=!; S.
        S --> V (N: { (^ OBL)=! | ! $ (^ ADJUNCT) }) (S: (^ COMP)=!). maps N * (^ PRED)='map'.
        say V * { (^ PRED)='say<(^ COMP)>' | (^ PRED)='say<(^ OBL)(^ COMP)>' }.
        fold V * (^ PRED)='fold<(^ OBJ)>'.""",
        lambda n: ("maps" + " say maps" * n + " fold", 2**n),
    ),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_twice_the_length_is_at_most_sixteen_times_the_forest(grammar, family):
    text, case = FAMILIES[family]
    loaded, sizes = grammar(text), []
    for sentence, count in map(case, (5, 10)):
        forest = loaded.parse(sentence)
        assert forest.count() == count
        sizes.append(size(forest))
    assert sizes[1] <= 16 * sizes[0]
    assert not used_plain_method(loaded)


def test_an_uncertainty_that_a_sentence_does_not_use_adds_nothing_to_its_forest(grammar):
    sentence = "maps show maps" + " of maps" * 12
    with_path, without = (
        grammar(rule + PHRASES.format(noun="")).parse(sentence) for rule in (QUESTION, "S --> " + CLAUSE)
    )
    assert with_path.count() == without.count() == catalan(13)
    assert size(with_path) == size(without)


def test_arguments_that_may_each_be_dropped_are_not_multiplied_out(grammar):
    functions = [f"OBL-{n}" for n in range(20)]
    frame = "".join(f"(^ {each})" for each in functions)
    dropped = " ".join(f"{{ (^ {each} PRED)='pro' }}" for each in functions)
    text = f"""S --> N: (^ OBL-3)=!; N: (^ OBL-7)=!; V.
        maps N * (^ PRED)='map'. v V * (^ PRED)='v<{frame}>' {dropped}."""
    forest = grammar(text).parse("maps maps v")
    assert forest.count() == 1
    assert [forest.best().features[each]["PRED"] for each in functions].count("pro") == 18
