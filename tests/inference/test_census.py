"""Each fragment's condition and number of occurrences, against the listed parses."""

from unittest import mock

from hypothesis import given
from hypothesis import strategies as st

import subg
from subg.forest.conditions import TRUE, Is
from subg.inference import census
from tests.oracle.forests import forest_of, graphs, listed_plainly


def check(found, parses):
    assert len(found.names) == len(set(found.names))
    assert set(found.names) == {fragment for parse in parses for fragment in parse.fragments}
    for name in found.names:
        counts, condition = [parse.fragments.count(name) for parse in parses], found.condition(name)
        assert found.times(name) == (min(counts), max(counts))
        assert [condition.holds(parse.assignment) for parse in parses] == list(map(bool, counts))
        assert (condition == TRUE) == all(counts)


@given(graphs(), st.sampled_from([0, census.MOST_BITS]))
def test_random_forests(graph, most_bits):
    if forest := forest_of(graph):
        with mock.patch.object(census, "MOST_BITS", most_bits):
            check(census.census_of(forest, lambda each: each), listed_plainly(forest))


def test_a_phrase_has_one_literal(toy):
    forest = toy.parse("Kim saw the sheep on the hill with the telescope")
    found = census.census_of(forest, lambda each: each)
    check(found, listed_plainly(forest))
    assert isinstance(found.condition(subg.Phrase("NP", 2, 7)), Is)


def test_a_fragment_of_suboptimal_parses_is_left_out():
    forest = subg.load_grammar("constructions").parse("Kim was chased by the dog")
    assert subg.Function("ADJUNCT") in forest.fragments
    assert subg.Function("ADJUNCT") not in census.census_of(forest, lambda each: each).names


def test_a_parse_is_not_lost_for_being_unlikely():
    builder = subg.ForestBuilder()
    rare = builder.variable(2).equals(1)
    builder.fragment("rare", rare)
    forest = builder.build().weighted(lambda _: -1e6)
    assert census.census_of(forest, lambda each: each).condition("rare") == rare
