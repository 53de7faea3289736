"""Packed labels, against the same definitions applied to listed parses."""

from collections import Counter
from dataclasses import replace

import pytest

import subg
from subg.forest.fragments import TreeFragment
from subg.formats.treebank import parse_trees
from subg.inference.forest import derived
from subg.learning.brackets import Reference, spans
from subg.learning.graded import Grading, reference_expectations
from subg.learning.labels import fitting, matching, tagged_tokens, tidy
from subg.learning.measures import dependencies, nearest
from subg.learning.readings import Claim, Reading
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
        assert grading.credit(Reference(gold), found.elements()) == pytest.approx(credit)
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


def assert_graded_as_listed(forest, gold, tree_of=lambda parse: parse.tree):
    reference, parses = Reference(gold), list(forest.parses())
    credits = [
        Grading().credit(reference, reference.brackets_of(tree_of(each)).elements()) for each in parses
    ]
    expected, found = Counter(), Counter()
    for parse, credit in zip(parses, credits, strict=True):
        for fragment in parse.fragments:
            expected[fragment] += credit / sum(credits)
    shares = reference_expectations(forest, reference, Grading())
    for fragment, share in zip(forest.packed.fragments, shares, strict=True):
        found[fragment] += share
    assert dict(found) == pytest.approx({each: expected[each] for each in found}, abs=1e-9)


@pytest.mark.parametrize("name", ["merge_s", "equiv", "pred-equal"])
def test_labels_where_tokens_are_not_leaves(data, name):
    forest = subg.load_forest(data / f"xle-prolog/lfgalign-dev-TEST_{name}.pl")
    gold = forest.best().tree
    assert trees(fitting(forest, gold))[gold] == trees(forest)[gold]
    assert_graded_as_listed(forest, gold)


def test_labels_where_a_stored_forest_counts_other_tokens(grammar):
    forest = grammar(LOOSE).parse(WORDS)
    graph = forest.packed.graph
    spread = [
        replace(each, start=3 * each.start, end=3 * each.end) if isinstance(each, TreeFragment) else each
        for each in graph.fragments
    ]
    other = derived(forest, replace(graph, fragments=spread))
    for gold in (parse.tree for parse in forest.sample(3, seed=1)):
        assert fitting(other, gold).count() == fitting(forest, gold).count()
        assert_graded_as_listed(other, gold)
    claim = Reading((Claim("NP", 5, 8, ("OBJ",), False),), ())
    assert claim.nearest(other, gold).count() == claim.nearest(forest, gold).count() < forest.count()


def test_labels_that_split_a_word(grammar):
    def split(whole):
        return tree(str(whole).replace("(V nv)", "(V n v)"))

    forest = grammar(LOOSE + " nv V *.").parse("n nv n p n p n")
    for gold in (parse.tree for parse in forest.sample(3, seed=1)):
        assert trees(fitting(forest, split(gold))) == trees(fitting(forest, gold))
        assert_graded_as_listed(forest, split(gold), lambda parse: split(parse.tree))
        assert nearest(forest, Reference(split(gold))).tree == gold


def test_a_phrase_of_spelt_words_earns_no_credit(grammar):
    forest = grammar("S -> X N | N Y\nX -> 'n' 'n'\nY -> N N\nN -> 'n'", ".cfg").parse("n n n")
    assert_graded_as_listed(forest, tree("(S (N n) (Y (N n) (N n)))"))
