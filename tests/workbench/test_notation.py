"""Schemata and fragments as messages show them."""

from dataclasses import replace

import pytest

from subg.forest.fragments import Daughter
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.notation import spell
from subg.workbench.discriminants import describe
from subg.workbench.explain import why_not, why_value

PATHS = [
    "(^ ADJ $ OBJ CASE)",
    "(^ {COMP|XCOMP}* {OBJ|OBL OBJ})",
    "(^ A+ (B C) [D E]#1#2)",
    "(^ [?* - A B] K)",
    "(^ COMP*: (-> K) ~= x; OBJ)",
    "(XCOMP* OBJ ^)",
    "((ADJ $ ^) K)",
]


def read(grammar, schemata):
    return grammar(f"S --> V.\nv V * {schemata}.").parser.definition.lexicon["v"][0].constraint


@pytest.mark.parametrize(
    "text",
    [
        *(f"{path}=x" for path in PATHS),
        "@(CAT (^ XCOMP) AP)",
        "~@(CAT ^ {AP PP})",
        "(^ F)=x_",
        "(s::(^ SUBJ) F)=x",
        "(f::(* MOTHER) F)=x",
        "^\\F=(^ G)\\F",
        "(^ F) ~$ (^ G)",
    ],
)
def test_schemata_are_shown_as_written(grammar, text):
    assert spell(read(grammar, text)) == text


@pytest.mark.parametrize("path", PATHS)
def test_a_path_without_its_text_is_shown_as_one_that_means_the_same(grammar, path):
    def uncertain(text):
        return next(each for each in s.parts_of(read(grammar, text)) if isinstance(each, s.Uncertain))

    def strings(route):
        walks = [((), 0)]
        for steps, state in walks:
            arcs = route.automaton.arcs[state] if len(steps) < 5 else ()
            walks += [((*steps, step._replace(starred=False)), to) for step, to in arcs]
        return {steps for steps, state in walks if state in route.automaton.finals}

    original = uncertain(path)
    assert strings(uncertain(spell(replace(original, written=()))).route) == strings(original.route)


def test_a_rewritten_path(grammar):
    assert spell(read(grammar, "(^ OBJ ($) CASE)=x (^ OBJ) --> (^ SUBJ)")) == "(^ SUBJ ($) CASE)=x"
    assert spell(read(grammar, "(^ {OBJ|OBL} CASE)=x (^ OBJ) --> (^ SUBJ)")) == "(^ {OBL|SUBJ} CASE)=x"


def explanation(loaded, sentence):
    return "\n".join(why_not(loaded.parse(sentence).input))


def test_the_names_of_an_empty_category(grammar):
    loaded = grammar("S --> e: (^ F)=%x (%x K)=c k; A.\na A *.")
    assert "the constraint (%x K) =c k fails" in explanation(loaded, "a")


def test_two_uses_of_what_is_unique(grammar):
    loaded = grammar("S --> A+.\na A * (^ F)=x_.\nb A * (^ F)=x.\nc A * (^ PRED)='c'.\nd A * (^ F)=y.")
    for sentence in ("a a", "b a a"):
        assert "F is given x_ twice, and two uses of an instantiated" in explanation(loaded, sentence)
    assert "PRED is given 'c' twice, and two uses of a semantic form" in explanation(loaded, "c c")
    assert "F cannot be both x_ and y" in explanation(loaded, "a d")
    forest = loaded.parse("a")
    assert "(^ F)=x_" in why_value(forest.input, forest.best().tree, ["F"])[1]


def test_a_daughter_without_a_function():
    assert describe(Daughter("NP", 0, 1), ["Kim"]) == "[NP Kim] is a daughter"
