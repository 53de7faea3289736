"""subg and NLTK give random grammars the same trees, with the same values on the root.

Parses are compared as sets, since NLTK shows equal ones once. SUBG_SEEDS sets how many grammars there are.
"""

import os
import random

import pytest

import subg
from tests.productions.random_grammars import WORDS, random_grammar

nltk = pytest.importorskip("nltk")


def comparable(value, name=""):
    if isinstance(value, subg.TupleOrSet):
        return (tuple if value.ordered else frozenset)(map(comparable, value.items))
    if isinstance(value, subg.FeatureStructure):
        return frozenset((name, comparable(each, name)) for name, each in value.items())
    if name == "SEM":
        return _nameless(nltk.sem.Expression.fromstring(value), ())
    return "?" if str(value).startswith("?") else value


def _nameless(term, bound):
    """Bound variables become numbers."""
    logic = nltk.sem.logic
    if isinstance(term, logic.VariableBinderExpression):
        return type(term), _nameless(term.term, (term.variable, *bound))
    if isinstance(term, logic.AbstractVariableExpression):
        return bound.index(term.variable) if term.variable in bound else str(term)
    return type(term), *term.visit(lambda part: _nameless(part, bound), tuple)


def outcomes(trees):
    return {(str(tree), comparable(tree.features)) for tree in trees}


@pytest.mark.parametrize("seed", range(int(os.environ.get("SUBG_SEEDS", "4"))))
def test_random_grammars(seed):
    text, chance = random_grammar(seed), random.Random(seed)
    ours = subg.Grammar.fromstring(text, "fcfg")
    theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
    for length in (1, 2, 2, 3):
        words = chance.choices([word for word in WORDS if ours.entries(word)], k=length)
        if ours.parse(words).count() > 8:  # NLTK would take seconds.
            continue
        expected = outcomes(map(subg.Tree.from_nltk, theirs.parse(words)))
        assert outcomes(each.tree for each in ours.parse(words)) == expected, (text, words)
