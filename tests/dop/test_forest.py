"""Written grammars and their forests, against listing every derivation."""

import math
import random
import zlib
from collections import Counter

import pytest

import subg
from subg import dop
from subg.learning.brackets import Reference
from tests.dop.listing import by_tree, derivations, read, show

LABELS = "SAB"


def random_grammar(generator):
    def tree(label, depth):
        def daughter():
            draw, name = generator.random(), generator.choice(LABELS)
            return (
                generator.choice("ab")
                if draw < 0.3
                else (name,)
                if draw < 0.7 or not depth
                else tree(name, depth - 1)
            )

        return (label, *(daughter() for _ in range(generator.choice([1, 1, 2, 2, 2, 3]))))

    trees = [("S", ("A",), ("B",)), ("A", "a"), ("B", "b"), ("A", ("A",), ("B",)), ("B", ("B",), ("A",))]
    trees += [tree(generator.choice(LABELS), 2) for _ in range(8)]
    # Putting one tree into another gives the result two derivations.
    for label, *daughters in generator.sample(trees, 6):
        fillers = [[one for one in trees if each == one[:1]] or [each] for each in daughters]
        trees.append((label, *(generator.choice(each) for each in fillers)))
    return {each: round(generator.uniform(0.05, 1), 3) for each in trees}


def text_of(grammar):
    return "".join(f"{show(tree)} {weight}\n" for tree, weight in grammar.items())


@pytest.fixture
def cases(grammar):
    """Random grammars with each of a few sentences, its forest, and its listed derivations."""
    found = []
    for seed in range(16):
        generator = random.Random(seed)
        trees = random_grammar(generator)
        try:
            loaded = grammar(text_of(trees), ".stsg")
        except subg.GrammarError as error:
            assert "cycle" in error.message
            continue
        for length in (2, 3, 4, 4):
            words = ["a", *generator.choices("ab", k=length - 1)]
            found.append((loaded, loaded.parse(words), derivations(trees, "S", words)))
    assert sum(len(listed) > len(by_tree(listed)) > 1 for _, _, listed in found) >= 5
    return found


def test_every_query_agrees_with_listing(cases):
    for loaded, forest, listed in cases:
        assert (forest.count(), forest.pruned) == (len(listed), False)
        if not listed:
            assert forest.status == "no-parse"
            continue
        total, trees = sum(weight for _, weight in listed), by_tree(listed)
        # A narrowed forest answers from the graph, and not from the chart's circuit.
        for each in (forest, forest.lacking("nothing")):
            parses = list(each.parses())
            assert each.count() == len(listed)
            assert each.log_z() == pytest.approx(math.log(total))
            assert [math.exp(one.score) for one in parses] == pytest.approx(
                sorted((w for _, w in listed), reverse=True)
            )
            assert by_tree((str(one.tree), math.exp(one.score)) for one in parses) == pytest.approx(trees)
            assert {tree: each.probability(read(tree)) * total for tree in trees} == pytest.approx(trees)
        assert {tree: math.exp(loaded.log_probability(read(tree))) for tree in trees} == pytest.approx(trees)
        decoded = dop.decode(forest, "k-best", len(listed), samples=len(listed))
        assert {str(one.tree): one.probability * total for one in decoded} == pytest.approx(trees)
        assert decoded[0].probability * total == pytest.approx(max(trees.values()))


def errors(one, other):
    return ((one - other) + (other - one)).total()


@pytest.mark.parametrize("seed", range(25))
def test_minimum_risk_with_brackets_that_repeat(grammar, seed):
    generator = random.Random(seed)

    def chain(labels, *below):
        return (labels[0], chain(labels[1:], *below)) if labels[1:] else (labels[0], *below)

    def some(first, *below):
        return chain([first, *generator.choices("ABX", k=generator.randrange(3))], *below)

    rules = [some("S", ("A",)), some("S", ("A",)), some("S", ("B",), ("B",)), ("W", "w")]
    rules += [some("A", ("B",)), some("A", ("B",)), some("A", ("B",), ("W",))]
    rules += [some("B", ("W",)), some("B", ("W",)), some("B", ("W",), ("W",)), some("B", ("W",), ("W",))]
    weights = {each: round(generator.uniform(0.05, 1), 3) for each in rules}
    forest = grammar(text_of(weights), ".stsg").parse("w w")
    trees = by_tree((str(each.tree), each.probability) for each in forest)
    brackets = {tree: Reference(read(tree)).brackets for tree in trees}
    risks = {
        tree: sum(share * errors(own, brackets[other]) for other, share in trees.items())
        for tree, own in brackets.items()
    }
    for each in (forest, forest.lacking("nothing")):
        assert risks[str(each.minimum_risk().tree)] == pytest.approx(min(risks.values()))


def test_minimum_risk_has_the_fewest_expected_bracket_errors(cases):
    tried = 0
    for _, forest, listed in cases:
        trees = by_tree(listed)
        brackets = {tree: Reference(read(tree)).brackets for tree in trees}
        if len(trees) < 2:
            continue
        risks = {
            tree: sum(weight * errors(own, brackets[other]) for other, weight in trees.items())
            for tree, own in brackets.items()
        }
        chosen, *others = dop.decode(forest, "minimum-risk", 3)
        assert risks[str(chosen.tree)] == pytest.approx(min(risks.values()))
        assert len({chosen.tree, *(each.tree for each in others)}) == min(3, len(trees))
        tried += 1
    assert tried >= 5


def test_monte_carlo_converges_to_the_listed_probabilities(cases):
    for _, forest, listed in sorted(cases, key=lambda case: -len(case[2]))[:3]:
        trees, total = by_tree(listed), sum(weight for _, weight in listed)
        found = dop.decode(forest, "monte-carlo", len(trees), samples=3000, error=0)
        for each in found:
            share = trees[str(each.tree)] / total
            assert each.samples == 3000
            assert abs(each.probability - share) < 4 * math.sqrt(share / 3000) + 0.001
        assert abs(found[0].probability - max(trees.values()) / total) < 4 * found[0].standard_error


def test_sampling_weighs_a_choice_by_all_that_lies_below_it(grammar):
    forest = grammar("(S (A)) 0.5\n(S (B)) 0.5\n(A x) 0.9\n(A y) 0.1\n(B x) 0.1\n(B y) 0.9", ".stsg").parse(
        "x"
    )
    drawn = Counter(str(each.tree) for each in forest.sample(1000))
    assert drawn["(S (A x))"] == pytest.approx(900, abs=40)


def test_drawing_stops_sooner_when_the_lead_is_clear(grammar):
    def drawn(weight):
        forest = grammar(f"(S (A x)) {weight}\n(S (B x)) {1 - weight}", ".stsg").parse("x")
        return dop.decode(forest, "monte-carlo", samples=1500)[0].samples

    assert drawn(0.9) == 100 < drawn(0.58) < drawn(0.5) == 1500


def test_the_best_derivation_and_the_best_parse_differ_in_the_bundled_grammar():
    forest = subg.load_grammar("abcd").parse("a b c d")
    assert (forest.count(), len({each.tree for each in forest.parses()})) == (4, 2)
    assert str(forest.best().tree) == "(S (A a b) (B c d))"
    for decoder in ("k-best", "monte-carlo", "minimum-risk"):
        assert str(dop.decode(forest, decoder)[0].tree) == "(S (C a (D b c)) d)"


@pytest.mark.parametrize(
    "tree",
    [
        "(S (C a b c) d)",
        "(S (C a (D (D b c))) d)",
        "(S (A a b) (B c e))",
        "(S a b c d)",
        "(Z a b c d)",
        "(S)",
    ],
)
def test_a_tree_without_a_derivation_has_no_probability(tree):
    loaded = subg.load_grammar("abcd")
    assert loaded.log_probability(read(tree)) == -math.inf
    assert loaded.parse("a b c d").probability(read(tree)) == 0


def test_a_weight_of_zero_counts_but_is_never_chosen(grammar):
    loaded = grammar("(S (A x)) 0\n(S (B x)) 1\n(S y) 0", ".stsg")
    assert (loaded.parse("x").count(), len(list(loaded.parse("x").parses()))) == (2, 1)
    with pytest.raises(subg.NoParseError, match="zero"):
        dop.decode(loaded.parse("y"), "minimum-risk")


def test_a_deep_tree_needs_no_recursion(grammar):
    tree = "(S " * 1500 + "x" + ")" * 1500
    assert str(grammar(tree, ".stsg").parse("x").best().tree) == tree


def test_the_forest_can_be_stored_and_ranked(tmp_path):
    loaded = subg.load_grammar("abcd")
    subg.save_forest(loaded.parse("a b c d"), tmp_path / "saved")
    assert [each.probability for each in subg.load_forest(tmp_path / "saved").parses()] == pytest.approx(
        [0.4, 0.3, 0.15, 0.15]
    )
    tree = read("(S (C a (D b c)) d)")
    assert subg.train(loaded, [tree] * 5).rank(loaded.parse("a b c d")).best().tree == tree


def test_the_decoders_take_any_forest(toy):
    [found] = dop.decode(toy.parse("the sheep slept"), "minimum-risk", 2)
    assert (found.probability, found.features["PRED"][:5]) == (pytest.approx(1), "sleep")
    with pytest.raises(subg.SubgError, match="did you mean monte-carlo"):
        dop.decode(toy.parse("Kim sleeps"), "montecarlo")


def test_the_charts_circuit_has_the_fragments_of_the_graph(cases, tmp_path):
    trees = "(S (NP (N a)) (VP (V b) (NP (NP (N a))) (PP (P c) a)))", "(S (NP (N a) (N a)) (VP (V b)))"
    forests = [forest for _, forest, listed in cases if listed]
    for subtrees in ("all", "recurring", 2):
        dop.induce(map(subg.Tree.fromstring, trees), path := tmp_path / "a.stsg", subtrees=subtrees)
        induced = subg.load_grammar(path)
        forests += [*map(induced.parse, ["a a b a c a", "b b a"]), induced.parse("a a", root="NP")]

    def score(fragment):
        return zlib.crc32(repr(fragment).encode()) % 7 / 7

    for forest in forests:
        for one in (forest, forest.weighted(score)):
            other = one.lacking("nothing")
            assert one.expectations() == pytest.approx(other.expectations())
            assert (one.log_z(), one.entropy()) == pytest.approx((other.log_z(), other.entropy()))
