"""Splitting a forest by counts of its fragments, against listing its parses."""

from hypothesis import given

from subg.forest.tallies import tallied
from tests.oracle.forests import bags, forest_of, graphs, listed


@given(graphs())
def test_each_parse_gets_the_sum_of_its_amounts(graph):
    amounts = {each: (place % 3 - 1, place % 2) for place, each in enumerate(graph.fragments)}
    split = tallied(graph, [amounts[each] for each in graph.fragments], lambda total: ("sum", total))
    parses = listed(graph)
    for parse in parses:
        total = tuple(sum(amounts[each][column] for each in parse.fragments) for column in (0, 1))
        parse.fragments.append(("sum", total))
    assert bags(listed(split)) == bags(parses)
    assert forest_of(split).count() == len(parses)
