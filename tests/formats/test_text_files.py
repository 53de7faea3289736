"""Treebanks, suites, encodings and atomic writes."""

import gzip
import os

import pytest

import subg
from subg.formats.suites import read_suite
from subg.support.files import write_atomically

TEXT = "S --> N.\nfée N * (^ K)=é.\n"


@pytest.mark.parametrize(
    "saved",
    [
        *(
            TEXT.encode(codec)
            for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace(" ", "\u00a0").replace("é", "e\u0301").strip().encode(),
        gzip.compress(TEXT.encode(), mtime=0),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(write, saved):
    assert subg.load_grammar(write("ma grammaire é.LFG", saved)).parse("fée").best().features == {"K": "é"}


@pytest.mark.parametrize(
    ("name", "text"), [("a.lfg", 'S --> N. "да"\nкот N *.'), ("a.cfg", "# да\nS -> 'кот'")]
)
def test_a_guessed_encoding_draws_a_warning(write, name, text):
    [warning] = subg.load_grammar(write(name, text.encode("cp1251"))).warnings
    assert ("not UTF-8" in warning.message, warning.location.line) == (True, 2)


def test_a_spreadsheet_error_is_not_a_comment(write):
    with pytest.raises(subg.DataError, match="expected a count"):
        read_suite(write("a.tsv", "1\ta\n#N/A\tb\n"))


def test_a_binary_file_is_refused(write):
    with pytest.raises(subg.DataError, match="not a text file"):
        subg.load_grammar(write("x.lfg", bytes(range(256)) + bytes(9)))


def test_a_failed_write_leaves_the_old_file(write, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = write("model", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(subg.DataError, match="No space left"):
        write_atomically(path, "new")
    assert [(each.name, each.read_text()) for each in path.parent.iterdir()] == [("model", "old")]


def test_trees(write):
    write("bank/b.mrg.gz", gzip.compress(b"(T b)"))
    folder = write("bank/a.mrg", "# a comment (\n( (S (N sea lions)\n (V bark)) )(T a)").parent
    trees = list(subg.read_trees(folder))
    assert list(map(str, trees)) == ["(ROOT (S (N sea lions) (V bark)))", "(T a)", "(T b)"]
    assert trees[0].leaves() == ["sea", "lions", "bark"]


def test_a_bracket_in_a_token_survives_printing_and_reading(grammar, write):
    tree = grammar("S -> 'file(s)'", ".cfg").parse("file(s)").best().tree
    [again] = subg.read_trees(write("out.mrg", str(tree)))
    assert (again, again.leaves()) == (tree, ["file(s)"])


@pytest.mark.parametrize(
    ("text", "message"), [("(A a)\n(B (C c)", "never closed"), ("(A a)\n)", "outside any tree")]
)
def test_bad_trees(write, text, message):
    with pytest.raises(subg.DataError, match=message) as caught:
        list(subg.read_trees(write("bad.mrg", text)))
    assert caught.value.location.line == 2


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.tsv", "2\ta b\n1+3\tc\n+\td\n", [("2", "a b"), ("1+3", "c"), ("+", "d")]),
        (
            "a.txt",
            "# note\n12: a b\n0 : c\nd\n*e f\nNP: g",
            [("12", "a b"), ("0", "c"), ("+", "d"), ("0", "e f"), ("+", "NP: g")],
        ),
        (
            "a.lfg.new",
            "a (1+2 0.01 14)\n\nNP: b\nc (*1 0.1 3)\n\nd (0! 0 0 0)",
            [("1+2", "a"), ("*1", "NP: b c"), ("0", "d")],
        ),
        ("a.lfg", 'a b\n\n"a gloss"\n\n"c" d', [("+", "a b"), ("+", '"c" d')]),
        ("a.lfg", "a (b)\nc (2! 1 0.02 9)", [("+", "a (b)"), ("2", "c")]),
    ],
)
def test_suites(write, name, text, expected):
    assert [(case.expected, case.sentence) for case in read_suite(write(name, text))] == expected


def test_a_name_that_the_system_cannot_spell():
    with pytest.raises(subg.DataError, match="cannot read"):
        subg.read_text("mod\ud800le.json")
