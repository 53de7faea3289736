"""Packed labels, against the same definitions applied to listed parses."""

from collections import Counter

import pytest

import subg
from subg.formats.treebank import parse_trees
from subg.learning.brackets import Reference, spans
from subg.learning.graded import Grading, reference_expectations
from subg.learning.labels import fitting, matching, tagged_tokens, tidy
from subg.learning.measures import dependencies, nearest
from subg.support.files import Source

LOOSE = """S --> { NP VP | S PP | VP }. VP --> { V (NP) PP* | VP PP | V S }. NP --> { N+ | NP PP | N PP+ }. PP --> P NP.
    n N *; V *. v V *. p P *."""
WORDS = "n n v n p n p n"


def tree(text):
    return next(parse_trees(Source("", text)))[0]


def trees(forest):
    return Counter(parse.tree for parse in forest.parses())


def fits(parse, gold):
    def maximal(whole):
        nodes = spans(whole)
        return {
            (n.label, a, b)
            for n, a, b, up in nodes
            if n.label in ("NP", "VP", "S") and (not up or up.label != n.label)
        }

    pairs = ((a, b, c, d) for _, a, b, _ in spans(parse) for _, c, d, _ in spans(gold))
    crosses = any(a < c < b < d or c < a < d < b for a, b, c, d in pairs)
    return tagged_tokens(parse) == tagged_tokens(gold) and not crosses and maximal(parse) == maximal(gold)


def test_exact_and_partial_labels(grammar):
    forest = grammar(LOOSE).parse(WORDS)
    everything = trees(forest)
    sizes = []
    for gold in (parse.tree for parse in forest.sample(12, seed=1)):
        assert trees(matching(forest, gold)) == {gold: everything[gold]}
        assert trees(fitting(forest, gold)) == {
            each: count for each, count in everything.items() if fits(each, gold)
        }
        sizes.append(fitting(forest, gold).count())
    assert max(sizes) > 1


def test_a_flat_tree_is_not_taken_for_a_nested_one(grammar):
    forest = grammar("NP --> { N | NP PP+ }. PP --> P. n N *. p P *.").parse("n p p")
    assert matching(forest, tree("(NP (NP (NP (N n)) (PP (P p))) (PP (P p)))")).count() == 1


def test_a_label_cannot_bring_back_a_suboptimal_parse():
    grammar = subg.load_grammar("constructions")
    forest = grammar.parse("Kim was chased by the dog")
    assert forest.containing(subg.Function("ADJUNCT")).count() == 0
    assert matching(forest, forest.best().tree).count() == 1


@pytest.mark.parametrize("grading", [Grading(), Grading(0, 1, 0), Grading(2, 0, 0.5)])
def test_the_reference_distribution(grammar, grading):
    forest = grammar(LOOSE).parse(WORDS)
    gold = forest.sample(1, seed=3)[0].tree
    wanted = Reference(gold).brackets
    expected, total = Counter(), 0
    for parse in forest.parses():
        found = Reference(parse.tree).brackets
        crossing = sum(
            any(a < c < b < d or c < a < d < b for _, c, d in wanted) for _, a, b in found.elements()
        )
        right = (found & wanted).total()
        parts = 1 - crossing / found.total(), right / found.total(), right / wanted.total()
        credit = sum(weight * part for weight, part in zip(grading, parts, strict=True))
        assert grading.credit(Reference(gold), parse.fragments) == pytest.approx(credit)
        total += credit
        expected.update({each: credit * count for each, count in Counter(parse.fragments).items()})
    shares = reference_expectations(forest, Reference(gold), grading)
    assert list(shares) == pytest.approx(
        [expected[each] / total for each in forest.packed.graph.fragments], abs=1e-10
    )


def test_the_best_available_parse(grammar):
    forest = grammar(LOOSE).parse(WORDS)
    reference = Reference(tree("(S (X (N n) (N n) (V v)) (NP (N n) (PP (P p) (N n))) (PP (P p) (NP (N n))))"))

    def f1(parse):
        found = reference.brackets_of(parse.tree)
        return (found & reference.brackets).total() / (found.total() + reference.brackets.total())

    assert f1(nearest(forest, reference)) == max(map(f1, forest.parses()))


def test_treebank_trees_are_tidied_and_bracketed_as_evalb_does():
    raw = tree("( (S (NP-SBJ-1 (-NONE- *)) (VP (VB go) (PRT (RP on)) (-LRB- -LRB-)) (. .)) )")
    assert str(tidy(raw, ())) == "(S (VP (VB go) (PRT (RP on)) (-LRB- -LRB-)) (. .))"
    assert Reference(tidy(raw, {"ROOT"})).brackets == {("S", 0, 3): 1, ("VP", 0, 3): 1, ("ADVP", 1, 2): 1}


def test_dependencies_include_control(toy):
    found = dependencies(toy.parse("Kim tried to sleep").best().features)
    assert set(found) == {("try", "SUBJ", "Kim"), ("try", "XCOMP", "sleep"), ("sleep", "SUBJ", "Kim")}
