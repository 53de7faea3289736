import math
from itertools import combinations, pairwise, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import subg
from subg.plugins import Deferred
from tests.oracle.forests import ORDERINGS, PLUGINS

PAIRS = list(combinations(range(6), 2))


def ordered(name, graph):
    return list(Deferred(PLUGINS, "ordering", name)(graph))


def tables(graph, order):
    adjacent = {variable: set(others) for variable, others in graph.neighbours.items()}
    for variable in order:
        others = adjacent.pop(variable)
        yield math.prod(graph.sizes[each] for each in (variable, *others))
        for other in others:
            adjacent[other] = (adjacent[other] | others) - {variable, other}


@given(
    st.sets(st.sampled_from(PAIRS), min_size=5),
    st.lists(st.integers(2, 5), min_size=6, max_size=6),
    st.sets(st.integers(0, 5), min_size=1, max_size=2),
)
def test_orders_are_valid_and_the_exact_one_is_best(edges, sizes, kept):
    graph = subg.DependencyGraph.of(edges, sizes, kept)
    orders = {name: ordered(name, graph) for name in ORDERINGS}
    assert all(sorted(order) == list(graph.variables) for order in orders.values())
    least = min(max(tables(graph, order)) for order in permutations(graph.variables))
    assert max(tables(graph, orders["exact"])) == least
    assert sum(tables(graph, orders["best-of-n"])) <= sum(tables(graph, orders["min-fill"]))
    assert orders["best-of-n"] == ordered("best-of-n", graph)


@pytest.mark.parametrize("name", ORDERINGS)
def test_the_hub_of_a_star_waits_unless_the_order_is_natural(name):
    graph = subg.DependencyGraph.of([(0, each) for each in range(1, 8)], [2] * 8)
    assert max(tables(graph, ordered(name, graph))) == (256 if name == "natural" else 4)


@pytest.mark.parametrize(
    "ordering",
    [
        lambda graph: graph.variables[1:],
        lambda graph: [0] * len(graph.variables),
        lambda graph: None,
        lambda graph: [[each] for each in graph.variables],
        lambda graph: list(map(float, graph.variables)),
        lambda graph: (1 // 0 for _ in graph.variables),
        lambda graph: 1 // 0,
    ],
)
def test_an_invalid_ordering_is_named(ordering):
    class Plugin:
        @subg.hookimpl
        def register_orderings(self, register):
            register("careless", ordering)

    builder = subg.ForestBuilder()
    for one, other in pairwise([builder.variable(2) for _ in range(3)]):
        builder.no_good(one.equals(1) & other.equals(1))
    with pytest.raises(subg.PluginError, match="ordering careless"):
        builder.build(ordering="careless", plugins=subg.Plugins(Plugin())).count()
