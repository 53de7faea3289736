"""A ranked forest can be ranked again, and the earlier model leaves no trace."""

import pytest

import subg
from subg.grammar.sources import grammar_path

FCFG = "S -> A[N=?n] A[N=?n] | A S\nA[N=sg] -> 'a'\nA[N=pl] -> 'a'"


def scores(forest):
    return sorted(each.score for each in forest)


@pytest.mark.parametrize("second", ["rule,head-to-head", "rule", "category"])
def test_only_the_last_model_counts(second):
    grammar, corpus = subg.load_grammar("toy"), grammar_path("toy").with_name("corpus.mrg")
    first, other = (subg.train(grammar, corpus, features=each) for each in ("rule,head-to-head", second))
    other = subg.Model({**first.weights, **other.weights}, other.features)
    forest = grammar.parse("Kim saw the dog with the telescope")
    assert scores(other.rank(first.rank(forest))) == pytest.approx(scores(other.rank(forest)))


def test_bound_rules_are_counted_once(grammar):
    forest = grammar(FCFG, ".fcfg").parse("a a a")
    blank = subg.Model({}, ["bound-rule"])
    model = subg.Model(dict.fromkeys(blank.properties(blank.rank(forest).best()), 1.0), ["bound-rule"])
    assert scores(model.rank(model.rank(forest))) == pytest.approx(scores(model.rank(forest)))
