"""Every query against enumeration."""

import math
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import subg
from subg.inference import scored
from tests.oracle import forests as oracle
from tests.oracle.forests import (
    ORDERINGS,
    bags,
    forest_of,
    graphs,
    listed,
    listed_plainly,
    score_tables,
    weight,
)


def close(expected):
    return pytest.approx(expected, abs=1e-9)


def brackets(parse):
    return Counter(each for each in parse.fragments if isinstance(each, subg.Phrase))


def check(forest, parses, scores):
    assert forest.count() == len(parses)
    weighed = [(each, weight(each, scores)) for each in parses if weight(each, scores)]
    if not weighed:
        assert forest.log_z() == -math.inf
        assert list(forest.parses()) == []
        for query in (
            forest.best,
            forest.entropy,
            forest.marginals,
            forest.expectations,
            forest.minimum_risk,
        ):
            with pytest.raises(subg.NoParseError, match="weight of zero" if parses else "unsatisfiable"):
                query()
        return
    total = sum(each for _, each in weighed)
    shares = sorted((each / total for _, each in weighed), reverse=True)
    assert forest.log_z() == close(math.log(total))
    assert forest.entropy() == close(-sum(each * math.log(each) for each in shares))
    assert forest.best().probability == close(shares[0])
    found = list(forest.parses())
    assert [each.probability for each in found] == close(shares)
    assert [weight(each, scores) / total for each in found] == close(shares)
    assert bags(found) == bags(each for each, _ in weighed)
    assert bags(forest.sample(3)).keys() <= bags(found).keys()

    expected = Counter()
    for parse, each in weighed:
        for fragment in parse.fragments:
            expected[fragment] += each / total
    assert forest.expectations() == close(dict(expected))

    # A parse may have a bracket several times.
    kinds = Counter()
    for parse, each in weighed:
        kinds[frozenset(brackets(parse).items())] += each / total
    counts = {kind: Counter(dict(kind)) for kind in kinds}
    risks = {
        kind: sum(kinds[other] * ((one - two) + (two - one)).total() for other, two in counts.items())
        for kind, one in counts.items()
    }
    chosen = forest.minimum_risk()
    assert chosen.probability > 0
    assert risks[frozenset(brackets(chosen).items())] == pytest.approx(min(risks.values()), abs=1e-6)


def check_marginals(forest, plain, scores):
    if total := sum(weight(each, scores) for each in plain):
        expected = {variable: [0.0] * variable.size for variable in forest.variables}
        for parse in plain:
            for variable, value in parse.assignment.items():
                expected[variable][value] += weight(parse, scores) / total
        assert forest.marginals() == {variable: close(row) for variable, row in expected.items()}


@settings(max_examples=settings().max_examples // 2)  # Each example runs under seven orderings.
@given(graphs(), score_tables())
def test_every_query_under_every_ordering(graph, scores):
    parses, plain = listed(graph), listed_plainly(forest_of(graph))
    assert bags(plain) == bags(parses)
    for ordering in ORDERINGS:
        forest = forest_of(graph, ordering).weighted(scores.get)
        check(forest, parses, scores)
        check_marginals(forest, plain, scores)


@given(graphs(), score_tables(), st.sampled_from(ORDERINGS), st.data())
def test_derived_forests(graph, scores, ordering, data):
    forest, parses = forest_of(graph, ordering).weighted(scores.get), listed(graph)
    plain = listed_plainly(forest)
    check(forest.flattened(), parses, scores)
    fragment = data.draw(st.sampled_from(oracle.FRAGMENTS))
    check(forest.containing(fragment), [each for each in parses if fragment in each.fragments], scores)
    check(forest.lacking(fragment), [each for each in parses if fragment not in each.fragments], scores)
    for _ in range(2 if forest.variables else 0):
        condition = data.draw(oracle.conditions(forest.variables, 2))
        forest, plain = forest.given(condition), [each for each in plain if condition.holds(each.assignment)]
        check(forest, plain, scores)
        check_marginals(forest, plain, scores)
        assert bags(listed_plainly(forest)) == bags(plain)


@given(oracle.flat_graphs(), score_tables(), st.sampled_from(ORDERINGS))
def test_a_small_table_limit_changes_no_answer(graph, scores, ordering):
    forest = forest_of(graph, ordering, table=60).weighted(scores.get)
    check(forest, listed(graph), scores)
    assert forest.packed.circuit.largest_table <= 60


def test_compiled_kernels_agree(toy, monkeypatch):
    def answers():
        forest = toy.parse("Kim saw the dog with the telescope with the dog").weighted(
            lambda each: -math.inf if each == subg.Phrase("NP", 2, 10) else len(repr(each)) % 5 / 3
        )
        shares = [each.probability for each in forest.parses()]
        return [forest.log_z(), *shares, *forest.expectations().values()]

    uncompiled = answers()
    monkeypatch.setattr(scored, "COMPILE_ABOVE", 0)
    assert answers() == close(uncompiled)
