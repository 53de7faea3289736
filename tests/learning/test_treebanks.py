"""Treebanks as they are distributed."""

import gzip

import pytest

import subg
from tests.learning.helpers import encoded

PLAIN = """
(S (NP Kim) (VP (V saw) (NP (D the) (N dog)) (PP (P with) (NP (D a) (N telescope)))))
(S (NP Kim) (VP (V ate) (NP (D the) (N soup) (PP (P with) (NP (N noodles))))))
(S (NP Kim) (VP (V slept)))
"""
FIRST = """*x*  A header, with (brackets)  *x*

( (S-TPC-2
    (NP-SBJ-1 Kim)
    (VP (V saw)
      (NP=3 (D the) (N dog) (SBAR (-NONE- 0) (S (NP-SBJ (-NONE- *T*-1)))))
      (PP-MNR|ADVP (P with) (NP (D a) (N telescope) )))))
((S (NP-SBJ Kim) (VP (V ate) (NP (D the) (N soup) (PP-LOC (P with) (NP (N noodles) (-NONE- *U*)))))))
"""
SECOND = "(TOP (S (NP-SBJ Kim) (VP (V slept) (NP (-NONE- *-1)))))"


@pytest.fixture
def treebank(write, tmp_path):
    write("bank/00/a.mrg", FIRST.replace("\n", "\r\n"))
    write("bank/01/b.mrg.gz", gzip.compress(SECOND.encode()))
    write("bank/01/empty.mrg", "")
    for name in ("README", "readme.1st", "01/MERGE.LOG", "LICENSE.txt", ".DS_Store"):
        write(f"bank/{name}", "These are not trees.")
    return tmp_path / "bank"


@pytest.mark.parametrize("labels", ["exact", "partial", "graded"])
def test_it_teaches_what_its_plain_trees_do(toy, write, treebank, labels):
    model, plain = (subg.train(toy, data, labels=labels) for data in (treebank, write("plain.mrg", PLAIN)))
    assert (model.weights, model.training) == (plain.weights, plain.training)
    assert model.training["sentences"]["used"] == 2


def test_traces_are_neither_words_nor_brackets(toy, treebank):
    report = subg.evaluate(subg.Model({}, []), treebank, grammar=toy, max_words=6)
    assert (report["outcomes"]["too_long"], report["brackets"]["upper"]["f1"]) == (1, 1)


def test_trees_are_read_as_they_are_written(treebank):
    trees = list(subg.read_trees(treebank))
    assert [(each.label, each.children[0].label) for each in trees] == [
        ("ROOT", "S-TPC-2"),
        ("ROOT", "S"),
        ("TOP", "S"),
    ]
    with pytest.raises(subg.DataError, match="outside any tree"):
        list(subg.read_trees(treebank / "README"))


def test_odd_trees_end_no_batch(toy, write):
    odd = "( (S (NP-SBJ (-NONE- *)))) ( (NP Kim) (VP (V slept)) ) ( (X (-LRB- -LRB-) (SYM \\*))) (END)"
    outcomes = encoded(toy, write("odd.mrg", odd + PLAIN)).corpus.outcomes
    assert outcomes[4:] == ["used", "used", "unambiguous"] and "used" not in outcomes[:4]
