"""The chart against the brute-force parser, on random feature grammars."""

import random
from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from tests.oracle import productions as oracle
from tests.oracle.compare import assert_agrees


@given(seed=st.integers(0, 10**9))
def test_random_grammars(grammar, seed):
    rng = random.Random(seed)
    productions = oracle.random_productions(rng)
    loaded = grammar("% start S\n" + oracle.render(productions), ".fcfg")
    for length in (2, 3, 4):
        words = rng.choices("pq", k=length)
        expected = list(oracle.parses(productions, words))
        forest = loaded.parse(words)
        # A word inside a longer production is a fragment without a category, which the oracle leaves out.
        assert_agrees(forest, [fragments for _, fragments in expected], seed, kinds=("Phrase",))
        if len(expected) < 50:
            assert Counter(str(parse.tree) for parse in forest.parses()) == Counter(
                text for text, _ in expected
            )
