"""Why a sentence fails, and where a value came from."""

import re

import pytest

import subg
from subg.workbench.explain import why_not, why_value

GRAMMAR = """S --> NP: (^ SUBJ)=!; V (NP: (^ OBJ)=!).
NOUN(P N) = (^ PRED)='P' (^ NUM)=N.
owls NP * @(NOUN owl pl).
it NP * (^ NUM)=sg.
hoots V * (^ PRED)='hoot<(^ SUBJ)>' (^ SUBJ NUM)=sg.
hunt V * { (^ PRED)='hunt<(^ SUBJ)(^ OBJ)>' | (^ PRED)='hunt<(^ SUBJ)>' (^ SUBJ NUM)=du }
    (^ SUBJ NUM)=c pl.
rains V * (^ PRED)='rain<>(^ SUBJ)' (^ SUBJ FORM)=c it.
"""


def plain(lines):
    return [re.sub(r"\S+\.(lfg|fcfg):", "line ", line).strip() for line in lines]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        (
            "owls hoots",
            [
                "NUM cannot be both pl and sg",
                "(^ NUM)=pl  at line 3  through line 2",
                "(^ SUBJ NUM)=sg  at line 5",
            ],
        ),
        ("owls hunt", ["the OBJ of hunt is missing"]),
        ("it hoots", ["the SUBJ of hoot has no PRED"]),
        ("owls rains", ["the constraint (^ SUBJ FORM) =c it fails: FORM has no value"]),
        ("it hunt owls", ["the constraint (^ SUBJ NUM) =c pl fails: NUM is sg", "(^ NUM)=sg  at line 4"]),
        ("owls hoots owls", ["OBJ is not governed by 'hoot<(^ SUBJ)>'", "(^ OBJ)=!  at line 1"]),
        ("owls hunt owls owls", ["[S owls hunt owls] [NP owls]"]),
        ("owls hoot", ["unknown word 'hoot'; did you mean hoots?"]),
    ],
)
def test_failures(grammar, sentence, expected):
    loaded = grammar(GRAMMAR)
    assert set(expected) <= set(plain(why_not(loaded.parse(sentence).input)))


def test_a_gap_that_is_already_filled():
    grammar = subg.load_grammar("constructions")
    assert "PRED cannot be both 'who' and 'Sandy'" in plain(
        why_not(grammar.parse("who did Kim help Sandy").input)
    )


def test_the_nearest_of_many_trees_is_explained(toy):
    lines = plain(why_not(toy.parse("Kim saw the dog on the hill near a dogs in the garden").input))
    assert lines[1] == "NUM cannot be both sg and pl" and len(lines) == 4


def test_productions(grammar):
    loaded = grammar("S -> N[A=?a] V[A=?a]\nN[A=[P=1]] -> 'I'\nV[A=[P=3]] -> 'is'\nV -> 'was'", ".fcfg")
    assert plain(why_not(loaded.parse("I is").input))[1:] == [
        "P cannot be both 1 and 3",
        "P=1  at line 2",
        "P=3  at line 3",
    ]


def test_where_a_value_came_from(toy, grammar):
    forest = toy.parse("the sheep slept")
    for parse in forest.parses():
        number = parse.features["SUBJ"]["NUM"]
        lines = plain(why_value(forest.input, parse.tree, ["SUBJ", "NUM"]))
        assert lines[0] == f"SUBJ NUM is {number}" and lines[1].startswith(f"(^ NUM)={number}  at line")
    with pytest.raises(subg.SubgError, match="did you mean SUBJ"):
        why_value(forest.input, forest.best().tree, ["SUBJJ"])
    loaded = grammar("S[T=?t] -> V[T=?t]\nV[T=past] -> 'ran'", ".fcfg")
    forest = loaded.parse("ran")
    assert plain(why_value(forest.input, forest.best().tree, ["T"])) == ["T is past", "T=past  at line 2"]


def test_a_bundled_grammar_is_named_without_its_folder(run):
    assert re.search(r" at toy/grammar.lfg:\d+  through toy/", run("parse", "toy", "the dogs sleeps")[1])
    assert "\n  constructions/grammar.lfg:" in run("check", "constructions")[1]
