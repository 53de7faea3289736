"""Forests whose answers are known."""

import math
import random
from collections import Counter
from itertools import combinations, islice, pairwise

import pytest
from scipy.stats import chisquare

import subg
from tests.oracle.forests import ORDERINGS, assignments, bags, listed, weight


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_example_1_of_geman_and_johnson(ordering):
    builder, generator, scores = subg.ForestBuilder(), random.Random(1), {}
    variables = [builder.variable(2) for _ in range(7)]
    for name, scope in {"a": (1, 3), "b": (2, 4), "c": (3, 4, 5), "d": (4, 5), "e": (6, 7)}.items():
        for values in assignments([variables[each - 1] for each in scope]):
            first, *others = (variable.equals(value) for variable, value in values.items())
            for other in others:
                first &= other
            builder.fragment((name, *values.values()), first)
            scores[name, *values.values()] = generator.gauss(0, 1)
    forest = builder.build(ordering=ordering).weighted(scores.get)
    parses = listed(forest.packed.graph)
    assert (forest.count(), forest.width) == (128, 2)
    assert forest.best().assignment == max(parses, key=lambda each: weight(each, scores)).assignment
    assert forest.log_z() == pytest.approx(math.log(sum(weight(each, scores) for each in parses)))


def test_ten_to_the_600():
    builder = subg.ForestBuilder()
    variables = [builder.variable(10) for _ in range(600)]
    for variable in variables:
        builder.fragment("seven", variable.equals(7))
    forest = builder.build()
    assert forest.count() == 10**600
    assert forest.entropy() == pytest.approx(600 * math.log(10))
    forest = forest.weighted(lambda _: math.log(91))
    assert forest.log_z() == pytest.approx(1200 * math.log(10))
    assert forest.marginals()[variables[300]][7] == pytest.approx(0.91)
    assert [len(each.fragments) for each in islice(forest.parses(), 3)] == [600, 599, 599]


def test_a_long_chain_needs_no_recursion():
    builder = subg.ForestBuilder()
    for one, other in pairwise([builder.variable(2) for _ in range(1500)]):
        builder.no_good(one.equals(1) & other.equals(1))
    before, fibonacci = 1, 2
    for _ in range(1499):
        before, fibonacci = fibonacci, before + fibonacci
    assert builder.build().count() == fibonacci


def test_samples_fit_the_distribution():
    builder = subg.ForestBuilder()
    x, y = builder.variable(3), builder.variable(2)
    builder.no_good(x.equals(0) & y.equals(1))
    builder.fragment("c", x.equals(1) | y.equals(1))
    builder.fragment("never", x.equals(2) & y.equals(0))
    leaf = builder.node((["a"], []), (["b"], []))
    scores = {"a": 0.5, "b": -0.3, "c": 0.8, "pair": -1.0, "never": -math.inf}
    forest = builder.build(builder.node((["pair"], [leaf, leaf]), ([], [leaf]))).weighted(scores.get)

    def key(parse):
        return *parse.fragments, parse.assignment[x], parse.assignment[y]

    weights = {
        key(each): weight(each, scores) for each in listed(forest.packed.graph) if weight(each, scores)
    }
    drawn = Counter(map(key, forest.sample(5000, seed=3)))
    assert drawn.keys() == weights.keys()
    expected = [5000 * each / sum(weights.values()) for each in weights.values()]
    assert chisquare([drawn[each] for each in weights], expected).pvalue > 0.01
    assert (
        bags(forest.sample(20, seed=1)) == bags(forest.sample(20, seed=1)) != bags(forest.sample(20, seed=2))
    )


def clique(size, **limits):
    builder = subg.ForestBuilder()
    for one, other in combinations([builder.variable(2) for _ in range(size)], 2):
        builder.fragment("both", one.equals(1) & other.equals(1))
    return builder.build(limits=subg.Limits(**limits)).weighted(lambda _: 0.1)


def test_conditioning_stays_exact_past_the_table_limit():
    forest = clique(9, table=64)
    total = sum(math.comb(9, ones) * math.exp(0.1 * math.comb(ones, 2)) for ones in range(10))
    assert forest.log_z() == pytest.approx(math.log(total))
    assert forest.packed.circuit.largest_table <= 64


@pytest.mark.parametrize("size", [40, 60])
def test_a_hopeless_forest_is_refused_with_its_width(size):
    with pytest.raises(subg.LimitError, match=f"width {size - 1}") as refusal:
        clique(size).count()
    assert "--limit table=N" in refusal.value.hint


def test_a_node_without_alternatives_has_no_parse():
    builder = subg.ForestBuilder()
    forest = builder.build(builder.node())
    assert forest.count() == forest.flattened().count() == forest.containing("a").count() == 0


def test_mistakes_are_named():
    builder, stranger = subg.ForestBuilder(), subg.ForestBuilder().variable(2, "stranger")
    builder.fragment("a")
    x = builder.variable(2, "x")
    deep = x.equals(0)
    for _ in range(2000):
        deep = (deep & x.equals(0)) | x.equals(1)
    for mistake, message in [
        (lambda: builder.variable(0), "at least one value"),
        (lambda: builder.no_good(True), "not a condition"),
        (lambda: builder.no_good(stranger.equals(1)), "stranger is not a variable"),
        (lambda: builder.build().given(stranger.equals(1)), "stranger is not a variable"),
        (lambda: builder.build().given(True), "not a condition"),
        (lambda: builder.no_good(x.equals(2)), "x has no value 2"),
        (lambda: builder.no_good(deep), "nesting limit"),
        (lambda: builder.build(3), "not a node"),
        (lambda: builder.build().weighted(lambda _: math.nan).log_z(), "score of 'a' is nan"),
    ]:
        with pytest.raises(subg.SubgError, match=message):
            mistake()
