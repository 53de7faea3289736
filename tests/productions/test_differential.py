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


@pytest.mark.parametrize("seed", range(int(os.environ.get("SUBG_SEEDS", "4"))))
def test_random_grammars_with_cycles(seed):
    """NLTK shows an arbitrary few of the infinitely many trees, so only the roots are compared."""
    text, chance = random_grammar(seed, cycles=True), random.Random(seed)
    ours = subg.Grammar.fromstring(text, "fcfg")
    theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
    for length in (1, 1, 2):
        words = chance.choices([word for word in WORDS if ours.entries(word)], k=length)
        if (forest := ours.parse(words).without_cycles()).count() > 40:
            continue
        expected = {comparable(subg.Tree.from_nltk(tree).features) for tree in theirs.parse(words)}
        found = {comparable(each.features) for each in forest}
        assert found <= expected, (text, words)
        assert set(map(_kept_by_cycles, found)) == set(map(_kept_by_cycles, expected)), (text, words)


def _kept_by_cycles(root):
    """A rule that drops an untested N or G is a cycle for subg, as the manual says, and none for NLTK."""
    return frozenset(pair for pair in root if pair[0] not in ("N", "G"))
