"""Lexical rules on uncertain and nested paths."""

import pytest

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.notation import spell

PASSIVE = "(^ OBJ) --> (^ SUBJ) (^ SUBJ) --> NULL"
CLAUSE = """S --> NP: (^ SUBJ)=!; V.
him NP * (^ PRED)='he' (^ CASE)=acc (^ AGR CASE)=acc.
he NP * (^ PRED)='he' (^ CASE)=nom (^ AGR CASE)=nom.
"""


@pytest.mark.parametrize(
    ("schema", "expected"),
    [
        ("(^ OBJ ($) CASE) =c acc", [1, 0]),
        ("(^ OBJ {CASE|K}) = acc", [2, 1]),
        ("(^ OBJ AGR* CASE) = acc", [2, 0]),
        ("(^ OBJ ?* CASE) ~= acc", [0, 1]),
        ("(^ {OBJ|X} CASE) = acc", [2, 1]),
        ("((^ OBJ (AGR)) CASE) =c acc", [1, 0]),
        ("(^ OBJ: (-> CASE)=acc; PRED)", [1, 0]),
        ("(^ K)=CASE (^ OBJ (^ K) ) =c acc", [1, 0]),
        ("(^ K)=AGR (^ OBJ (^ K) CASE) =c acc", [1, 0]),
        ("(^ SUBJ ($) CASE) =c dat", [1, 1]),
        ("(^ SUBJ AGR* CASE) = dat", [1, 1]),
    ],
)
def test_a_passive_reaches_every_path(grammar, schema, expected):
    loaded = grammar(f"{CLAUSE}seen V * (^ PRED)='see<(^ SUBJ)(^ OBJ)>' {schema} {PASSIVE}.")
    assert [loaded.parse(each).count() for each in ("him seen", "he seen")] == expected


def entry(grammar, schemata):
    return grammar(f"S --> V.\nv V * {schemata}.").parser.definition.lexicon["v"][0].constraint


def strings(schema):
    """The short paths of its uncertainty, with a star on each step that must exist already."""
    path = next(each for each in s.parts_of(schema) if isinstance(each, s.Uncertain))
    paths, walks = path.route.automaton, [((), 0)]
    for steps, state in walks:
        walks += [((*steps, each[:4]), to) for each, to in paths.arcs[state] if len(steps) < 5]
    return path.base, {steps for steps, state in walks if state in paths.finals}


@pytest.mark.parametrize(
    ("path", "rules", "expected"),
    [
        ("(^ A X* K)", "(^ A) --> (^ B C)", "(^ B C X* K)"),
        ("(^ A B X* K)", "(^ A B) --> (^ C)", "(^ C X* K)"),
        ("(^ A X* K)", "(^ A) --> ^", "(^ X* K)"),
        ("(^ A X* K)", "(^ A) --> (%n B)", "(%n B X* K)"),
        ("(^ A+ K)", "(^ A) --> (^ B)", "(^ B A* K)"),
        ("(^ {A|C}* K)", "(^ A) --> (^ A)", "(^ {A|C}* K)"),
        ("(^ {A X|B Y|C})", "(^ A) --> (^ B) (^ B) --> (^ A)", "(^ {B X|A Y|C})"),
        ("(^ A {B|C} K)", "(^ A B) --> (^ D)", "(^ {D|A C} K)"),
        ("((^ A) B X* K)", "(^ A B) --> (^ A C)", "((^ A) C X* K)"),
        ("((^ A) B X* K)", "(^ A) --> (^ C)", "((^ C) B X* K)"),
        ("(X* (^ A))", "(^ A) --> (^ C)", "(X* (^ C))"),
        ("(A ^)", "(^ A) --> (^ C)", "(A ^)"),
        ("(^ X* K)", "(^ A) --> NULL", "(^ X* K)"),
    ],
)
def test_the_paths_that_come_out(grammar, path, rules, expected):
    assert strings(entry(grammar, f"{path}=k {rules}")) == strings(entry(grammar, f"{expected}=k"))


def test_any_attribute_loses_the_one_that_is_renamed(grammar):
    text = "S --> V X.\nv V * (^ ? K)=c k (^ A) --> (^ B).\n"
    loaded = grammar(text + "a X * (^ A K)=k. b X * (^ B K)=k. c X * (^ C K)=k.")
    assert [loaded.parse(f"v {each}").count() for each in "abc"] == [0, 1, 1]


def test_an_uncertain_argument_is_suppressed(grammar):
    assert spell(entry(grammar, "(^ PRED)='v<(^ A {B|C})>' (^ A) --> NULL")) == "(^ PRED)='v<NULL>'"


@pytest.mark.parametrize(
    ("schemata", "reason"),
    [
        ("(^ {A|B} K)=k (^ A) --> NULL", "(^ A) --> NULL cannot rewrite (^ {A|B} K): it would remove only"),
        ("(^ {A|B} K)=k (^ A) --> %n", "no longer start from one place"),
        ("(^ A: (<- F); K)=k (^ A) --> (^ B C)", "would lose its step"),
        ("((^ X*) A)=k (^ A) --> (^ B)", "one path is inside another"),
    ],
)
def test_what_cannot_be_rewritten_is_refused(grammar, schemata, reason):
    definition = grammar(f"S --> V.\nw V *.\nv V * {schemata}.").parser.definition
    assert "v" not in definition.lexicon
    assert any(reason in each.message and "'v' is left out" in each.message for each in definition.warnings)
