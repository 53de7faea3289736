"""Generation finds what parses, and nothing else."""

from itertools import islice

import pytest

NAMES = "Kim NP * (^ PRED)='Kim' (^ CASE)=nom.\nher NP * (^ PRED)='she' (^ CASE)=acc.\n"


@pytest.mark.parametrize(
    ("order", "expected"), [("<h", "Kim her saw"), (">h", "her Kim saw"), ("~<h", "her Kim saw")]
)
def test_head_precedence(grammar, order, expected):
    loaded = grammar(
        "S --> NP*: { (^ SUBJ)=! (! CASE)=nom | (^ OBJ)=! (! CASE)=acc }; V.\n"
        f"saw V * (^ PRED)='see<(^ SUBJ)(^ OBJ)>' (^ SUBJ) {order} (^ OBJ).\n{NAMES}"
    )
    assert list(loaded.generate(None)) == [expected]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("VP --> V P: ! $ (^ ADJ).", {"her Kim sat on"}),
        ("VP --> V2. V2 --> V (P: ! $ (^ ADJ)) (X).", {"her Kim sat on", "her Kim sat on too"}),
    ],
)
def test_a_flaw_that_a_larger_phrase_mends(grammar, rules, expected):
    loaded = grammar(
        "S --> NP: (^ ADJ $ OBJ)=! (! CASE)=acc; NP: (^ SUBJ)=! (! CASE)=nom; VP.\n"
        f"{rules}\nsat V * (^ PRED)='sit<(^ SUBJ)>'.\non P * (^ PRED)='on<(^ OBJ)>'.\ntoo X *.\n{NAMES}"
    )
    assert set(loaded.generate(None)) == expected


def test_a_category_that_is_two_quotes(grammar):
    loaded = grammar("S --> A `'`'.\na A *.\nb `'`' *.")
    assert list(islice(loaded.generate(None), 1)) == ["a b"]
