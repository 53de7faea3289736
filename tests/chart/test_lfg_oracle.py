"""The chart against the brute-force solver, on random grammars."""

import random
from collections import Counter
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.oracle import lfg
from tests.oracle.compare import assert_agrees
from tests.oracle.random_lfg import random_grammar, random_sentence

EXTRAS = [
    (),
    ("marks",),
    ("marks", "adjuncts"),
    ("uncertainty",),
    ("coordination",),
    ("uncertainty", "coordination", "marks"),
]
MOST_CASES = 1500
LANDINGS = 2


def _work(tree):
    """About how many combinations of disjuncts and of uncertain paths the oracle must try for a tree."""
    total = len(lfg.conjunctions(tree.schemata))
    for daughter, items in tree.daughters:
        total *= len(lfg.conjunctions(items)) * _work(daughter)
        total *= LANDINGS ** sum(item[0] == "gap" for item in items)
    return total


def compare(load, seed, extras):
    """Returns the counts of the sentences that were compared."""
    rng = random.Random(seed)
    written = random_grammar(rng, extras)
    grammar = load(lfg.render(written))
    counts = []
    for words in (random_sentence(rng) for _ in range(3)):
        if (
            sum(map(_work, islice(lfg.trees(written, words, "S", 0, len(words)), MOST_CASES + 1)))
            > MOST_CASES
        ):
            continue
        everything = list(lfg.solutions(written, words))
        best = lfg.optimal(everything)
        forest = grammar.parse(words)
        # Facts that reach look-alike conjuncts by distribution are counted for two of them at most.
        kinds = ("Word", "Daughter", "Phrase", "Mark") if "coordination" in extras else None
        assert_agrees(forest, [each.fragments for each in best], seed, kinds)
        assert forest.count_suboptimal() == len(everything) - len(best)
        if len(best) <= 30:
            found = Counter(
                (str(parse.tree), repr(lfg.unfolded(parse.features))) for parse in forest.parses()
            )
            assert found == Counter((each.tree, repr(each.features)) for each in best)
        counts.append(len(everything))
    return counts


@pytest.mark.parametrize("extras", EXTRAS, ids="+".join)
@given(seed=st.integers(0, 10**9))
def test_random_grammars(grammar, extras, seed):
    compare(grammar, seed, extras)


def test_the_random_grammars_have_parses_to_compare(grammar):
    counts = [count for seed in range(30) for count in compare(grammar, seed, ())]
    assert sum(count > 1 for count in counts) > len(counts) / 4
    assert 0 in counts
