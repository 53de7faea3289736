import pytest

import subg
from subg.formats.uai import is_network, read_evidence, read_network
from subg.support.files import read_source

NETWORK = "MARKOV\n2\n2 3\n1\n2 1 0\n6\n1 2 3 4 5 6e0\n"


def test_the_last_variable_varies_fastest(write):
    source = read_source(write("a.uai", ("# a comment\r\n" + NETWORK).encode("utf-16")))
    assert is_network(source)
    [(scope, values)] = read_network(source).factors
    assert (scope, values.tolist()) == ((1, 0), [[1, 2], [3, 4], [5, 6]])


@pytest.mark.parametrize(
    ("old", "new", "message", "line"),
    [
        ("2 3\n", "2 0\n", "size of a variable", 3),
        ("2 1 0", "2 1 2", "a variable, from 0 to 1", 5),
        ("2 1 0", "2 1 1", "variable twice", 5),
        ("\n6\n", "\n5\n", "size of a table, 6", 6),
        ("6e0", "-6", "not negative", 7),
        ("6e0", "0,6", "a weight", 7),
        ("6e0", "", "ends too soon", 7),
        ("6e0", "6\n7", "end of the file", 8),
    ],
)
def test_errors_are_located(write, old, new, message, line):
    with pytest.raises(subg.DataError, match=message) as caught:
        read_network(read_source(write("a.uai", NETWORK.replace(old, new))))
    assert caught.value.location.line == line


@pytest.mark.parametrize(
    ("text", "expected"),
    [("", {}), ("0", {}), ("1\n0", {}), ("1 1 2", {1: 2}), ("1\n1 1 2", {1: 2}), ("2 0 1 1 0", {0: 1, 1: 0})],
)
def test_evidence(write, text, expected):
    assert read_evidence(write("e", text), [2, 3]) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [("1 2 0", "a variable"), ("1 0 2", "a value"), ("2 0 1 0 0", "another value"), ("2 0 1", "too soon")],
)
def test_bad_evidence(write, text, message):
    with pytest.raises(subg.DataError, match=message):
        read_evidence(write("e", text), [2, 3])
