"""Simplified conditions, against the truth table of the parses."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from subg.forest.conditions import FALSE, TRUE, Variable, all_of, any_of
from subg.forest.simplify import simplify, tidied
from tests.oracle.forests import assignments, conditions

VARIABLES = A, B, C, D = [Variable(number, "ABCD"[number], size) for number, size in enumerate((2, 2, 3, 4))]
a, b = A.equals(1), B.equals(1)


def anything(variable, cube):
    return frozenset(range(variable.size))


def among(parses):
    return lambda variable, cube: frozenset(
        parse[variable] for parse in parses if all(parse[each] in values for each, values in cube.items())
    )


@given(st.lists(conditions(VARIABLES), max_size=4), st.lists(conditions(VARIABLES), max_size=2))
def test_the_same_parses_meet_it(occurrences, no_goods):
    everything, condition = list(assignments(VARIABLES)), any_of(occurrences)
    parses = [each for each in everything if not any_of(no_goods).holds(each)]
    for rows, possible in ((everything, anything), (parses, among(parses))):
        short = simplify(condition, possible)
        assert list(map(short.holds, rows)) == list(map(condition.holds, rows))


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        (a | a, a),
        (a | ~a, TRUE),
        (a & ~a, FALSE),
        (D.equals(0) | D.equals(2), D.equals(0, 2)),
        (D.equals(0, 1) & D.equals(1, 2), D.equals(1)),
        (a | (a & b), a),
        ((a & b) | (a & ~b), a),
        (a | (~a & b), a | b),
        ((a & b) | (a & ~b) | (~a & b) | (~a & ~b), TRUE),
    ],
)
def test_what_logic_settles(condition, expected):
    assert simplify(condition, anything) == expected


def test_what_the_parses_settle():
    possible = among([each for each in assignments(VARIABLES) if not ((a & ~b) | C.equals(2)).holds(each)])
    assert simplify(a & b, possible) == a
    assert simplify(a | b, possible) == b
    assert simplify(a & C.equals(0, 1), possible) == a
    assert simplify(b | C.equals(2), possible) == b


def test_what_is_too_large_to_multiply_out_stays():
    many = [Variable(number, f"X{number}", 2).equals(1) for number in range(80)]
    condition = all_of(one | other for one, other in zip(many[::2], many[1::2], strict=True))
    assert simplify(condition, anything) == condition


@given(conditions(VARIABLES))
def test_tidying_keeps_every_assignment(condition):
    rows = list(assignments(VARIABLES))
    assert list(map(tidied(condition).holds, rows)) == list(map(condition.holds, rows))


def test_tidying_drops_what_always_or_never_holds():
    assert tidied(a & ~a & b) == FALSE
    assert tidied((a | ~a) & b) == b
    assert tidied(D.equals(0) | b | D.equals(2)) == D.equals(0, 2) | b
