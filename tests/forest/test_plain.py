"""The plain form of forests that the chart made."""

import pytest

import subg
from tests.oracle.forests import bags, listed_plainly

SENTENCES = [
    "Kim sleeps",
    "Kim saw the dog with the telescope",
    "Kim saw the dog with the dog with the telescope",
]


@pytest.mark.parametrize("sentence", SENTENCES)
def test_each_assignment_is_exactly_one_parse(toy, sentence):
    forest = toy.parse(sentence)
    plain = listed_plainly(forest)
    assert plain
    assert bags(plain) == bags(forest.parses())
    for parse in plain:
        alone = forest
        for variable, value in parse.assignment.items():
            alone = alone.given(variable.equals(value))
        assert bags(alone.parses()) == bags([parse])


@pytest.mark.parametrize("sentence", SENTENCES)
def test_elimination_agrees_with_the_chart(toy, sentence):
    forest = toy.parse(sentence).weighted(lambda fragment: len(repr(fragment)) % 7 / 5)
    flat = forest.flattened()
    assert flat.count() == forest.count()
    assert flat.log_z() == pytest.approx(forest.log_z())
    assert flat.expectations() == pytest.approx(forest.expectations())
    assert flat.marginals() == {key: pytest.approx(row, abs=1e-9) for key, row in forest.marginals().items()}


def test_a_sentence_without_a_parse_has_no_assignment(toy):
    forest = toy.parse("the the")
    assert listed_plainly(forest) == []
    assert forest.flattened().count() == 0


DISJUNCTIVE = """
TINY ENGLISH CONFIG (1.0)
  ROOTCAT S.
  RULES (TINY ENGLISH).
  LEXENTRIES (TINY ENGLISH).
----
TINY ENGLISH RULES (1.0)
S --> { N | S S | S: (^ A)=!; S }.
----
TINY ENGLISH LEXICON (1.0)
a N * {(^ NUM)=sg | (^ NUM)=pl}.
b N * {(^ NUM)=sg (^ CASE)=nom | (^ CASE)=acc}.
----
"""


@pytest.mark.parametrize("sentence", ["a b", "b a b"])
def test_disjunctions_under_shared_nodes(grammar, sentence, tmp_path):
    forest = grammar(DISJUNCTIVE).parse(sentence)
    assert forest.packed.graph.variables
    subg.save_forest(forest, tmp_path / "a.forest")
    for other in (forest.flattened(), subg.load_forest(tmp_path / "a.forest")):
        assert bags(other.parses()) == bags(forest.parses()) == bags(listed_plainly(forest))
