"""Induced grammars, against counting subtrees one by one."""

import itertools
import json
import math
from pathlib import Path

import pytest

import subg
from subg import dop
from subg.formalisms.dop import chart, kernels, subtrees
from tests.dop import listing
from tests.dop.listing import by_tree, derivations, nested, read

CORPUS = [
    "(S (NP Kim) (VP (V saw) (NP (NP dogs) (PP (P with) (NP hats)))))",
    "(S (NP Kim) (VP (V saw) (NP cats) (PP (P with) (NP hats))))",
    "(S (NP dogs) (VP (V saw) (NP Kim)))",
    "(S (NP dogs) (VP (V saw) (NP Kim)))",
    "(S (NP (NP cats) and (NP dogs)) (VP (V ran)))",
]
SENTENCES = ["Kim saw dogs with hats", "dogs and Kim saw cats with hats", "cats ran"]
PLAIN = {"horizontal": "all", "vertical": 1, "splits": False, "unknown_words": False}
ESTIMATES = ["relative-frequency", "equal-weights"]


@pytest.fixture
def induce(tmp_path):
    numbers = itertools.count()

    def induce(trees=CORPUS, **options):
        dop.induce(map(read, trees), path := tmp_path / f"{next(numbers)}.stsg", **options)
        return subg.load_grammar(path)

    return induce


def tree_weights(forest):
    return {
        str(each.tree): math.exp(each.score) for each in dop.decode(forest, "k-best", 10**6, samples=10**6)
    }


@pytest.mark.parametrize("estimate", ESTIMATES)
@pytest.mark.parametrize("chosen", [1, 2, 99, "all", "recurring"])
def test_trees_have_the_probabilities_that_listing_gives(induce, chosen, estimate):
    trees = [nested(read(each)) for each in CORPUS]
    among = listing.recurring(trees) if chosen == "recurring" else None
    expected = listing.estimate(
        trees, chosen if isinstance(chosen, int) else 99, estimate == "equal-weights", among
    )
    grammar = induce(subtrees=chosen, estimate=estimate, **PLAIN)
    for sentence in SENTENCES[::2]:
        listed = derivations(expected, "S", sentence.split())
        forest = grammar.parse(sentence)
        assert forest.log_z() == pytest.approx(math.log(sum(weight for _, weight in listed)))
        assert chosen == "all" or forest.count() == len(listed)
        for tree, weight in by_tree(listed).items():
            assert grammar.log_probability(read(tree)) == pytest.approx(math.log(weight))


@pytest.mark.parametrize("estimate", ESTIMATES)
@pytest.mark.parametrize("options", [{}, {"horizontal": 0, "vertical": 2}])
def test_the_reduction_and_the_listed_subtrees_agree_when_binarised(induce, estimate, options):
    reduced, listed = (induce(subtrees=each, estimate=estimate, **options) for each in ("all", 99))
    for sentence in SENTENCES:
        one, other = reduced.parse(sentence), listed.parse(sentence)
        assert one.log_z() == pytest.approx(other.log_z())
        for each in dop.decode(other, "k-best", 5, samples=200):
            assert one.probability(each.tree) == pytest.approx(other.probability(each.tree))


@pytest.mark.parametrize(
    "options", [{"kind": "pcfg"}, {}, {"subtrees": "all"}, {"vertical": 3, "horizontal": 2}]
)
def test_binarisation_and_annotation_are_undone(induce, options):
    tree = "(S (NP (DT the) (JJ big) (JJ red) (NN dog)) (VP (VBD ran) (PP (IN in) (NP (-LRB- -LRB-) (NN x)))) (. .))"
    forest = induce([tree], **options).parse("the big red dog ran in -LRB- x .")
    assert str(forest.best().tree) == str(forest.lacking("nothing").minimum_risk().tree) == tree


def test_traces_and_function_tags_are_dropped(induce):
    tree = "( (S (NP-SBJ-1 (NN Kim)) (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) (VP (VB go))))) )"
    grammar = induce([tree, "( (X (-NONE- *)) )"])
    best = grammar.parse("Kim tried go").best().tree
    assert str(best) == "(ROOT (S (NP (NN Kim)) (VP (VBD tried) (S (VP (VB go))))))"
    assert grammar.log_probability(read(tree)) == grammar.log_probability(best) > -math.inf
    assert str(grammar.parse("NP: Kim").best().tree) == "(NP (NN Kim))"


def test_markovisation_and_parent_annotation_decide_what_generalises(induce):
    flat = ["(S (A a) (B b) (B b) (B b) (C c))"]
    statuses = [induce(flat, kind="pcfg", horizontal=each).parse("a b b b b c").status for each in (1, "all")]
    assert statuses == ["ok", "fragments"]
    nested = ["(S (X (A a)) (Y (X (B b))))"]
    assert [induce(nested, **{**PLAIN, "vertical": each}).parse("b a").status for each in (1, 2)] == [
        "ok",
        "fragments",
    ]


@pytest.mark.parametrize("options", [PLAIN, {}])
def test_unary_cycles_in_the_treebank_leave_the_forest_finite(induce, options):
    trees = ["(S (S (A (S (B b)))))", "(S (A (B b)))", "(S (B b) (S (S (B b))))"]
    grammar = induce(trees, **options)
    assert set(trees[:2]) <= set(tree_weights(grammar.parse("b")))
    assert grammar.log_probability(read(trees[2])) > -math.inf


def test_minimum_risk_does_not_repeat_a_likely_bracket(induce):
    trees = ["(S (NP (N a) (N b)) (V c))"] * 9 + ["(S (NP (NP (N a) (N b))) (V c))"]
    assert str(induce(trees).parse("a b c").minimum_risk().tree) == trees[0]


def test_unknown_words_go_by_their_shape_and_ending(induce):
    stems = ["walk", "talk", "jump", "kick", "push", "pull"]
    grammar = induce(
        [f"(S (W ({tag} {word})))" for each in stems for tag, word in [("V", f"{each}ed"), ("N", f"X{each}")]]
    )
    assert [str(grammar.parse(each).best().tree) for each in ("zorped", "Zorp")] == [
        "(S (W (V zorped)))",
        "(S (W (N Zorp)))",
    ]
    assert str(grammar.parse("walked/N", tagged=True).best().tree) == "(S (W (N walked)))"
    assert induce(**PLAIN).parse("Kim zorped").status == "unknown-word"


def test_every_sentence_gets_a_tree(induce):
    grammar = induce()
    for sentence in ("saw/V saw/V and", "Kim/NP saw/V Kim/NP oh/UH", "with/P"):
        forest = grammar.parse(sentence, tagged=True)
        [found] = dop.decode(forest, "minimum-risk")
        assert (forest.status, found.tree.label, found.tree.leaves()) == (
            "fragments",
            "FRAGMENTS",
            forest.sentence.split(),
        )
    assert str(found.tree) == "(FRAGMENTS (P with))"
    assert (
        str(grammar.parse("dogs/NP ran/V oh/UH", tagged=True).best().tree)
        == "(FRAGMENTS (S (NP dogs) (VP (V ran))) (UH oh))"
    )
    assert grammar.parse("").status == "no-parse"


def test_pruning_keeps_the_likely_trees_and_says_so(induce, monkeypatch):
    grammar, sentence = induce(unknown_words=False), "Kim saw dogs" + " with hats" * 3
    whole = grammar.parse(sentence)
    monkeypatch.setattr(chart, "_FEW_EDGES", 10)
    monkeypatch.setattr(chart, "_FEW_TERMS", 10)
    for grammar.pruning in (1.0, 0.05):
        pruned = grammar.parse(sentence)
        assert (pruned.pruned, whole.pruned, pruned.status) == (True, False, "ok")
        assert 0 < pruned.count() < whole.count()
        assert pruned.log_z() < whole.log_z()
    assert pruned.best().score == pytest.approx(whole.best().score)
    grammar.pruning = 0
    assert (grammar.parse(sentence).pruned, grammar.parse(sentence).count()) == (False, whole.count())


def test_compiled_kernels_give_what_plain_ones_do(induce, monkeypatch):
    def results():
        forest = induce().parse(SENTENCES[1])
        [found] = dop.decode(forest, "minimum-risk")
        return forest.count(), found.tree, round(forest.log_z(), 8), round(found.probability, 8)

    plain = results()
    monkeypatch.setattr(kernels, "COMPILE_ABOVE", 0)
    assert results() == plain


def test_pruning_tightens_before_the_chart_passes_its_limit(induce, tmp_path):
    sentence = "Kim saw dogs" + " with hats" * 3
    whole = induce(subtrees="all").parse(sentence)
    forest = subg.load_grammar(tmp_path / "0.stsg", limits=subg.Limits(chart=300)).parse(sentence)
    assert (whole.pruned, forest.pruned, forest.status) == (False, True, "ok")


def test_limits_are_kept(induce, tmp_path, monkeypatch):
    induce()
    with pytest.raises(subg.LimitError, match="chart"):
        subg.load_grammar(tmp_path / "0.stsg", limits=subg.Limits(chart=10)).parse(SENTENCES[1])
    monkeypatch.setattr(subtrees, "MOST_LISTED", 20)
    with pytest.raises(subg.LimitError, match="lower depth"):
        induce(subtrees=5)


STORED = Path(__file__).parents[1] / "stored" / "grammar-1.stsg"


def test_a_grammar_of_version_1_still_loads():
    grammar = subg.load_grammar(STORED)
    [found] = dop.decode(grammar.parse("Sandy sleeps"), grammar.decoder)
    assert (grammar.decoder, str(found.tree)) == ("minimum-risk", "(S (NP Sandy) (VP (V sleeps)))")


def test_a_damaged_grammar_is_refused_or_harmless(write):
    """The compiled kernels trust every index, and the plain ones that run here would raise on a bad one."""
    document = json.loads(STORED.read_text())
    changes = [{name: value} for name in document for value in (None, [], [[]], "x", -1, 99)]
    for name, column, value in itertools.product(
        ("productions", "nodes"), range(3), (-3, -2, -1, 0, 3, 99, 0.5)
    ):
        for place in (0, 2, -1):
            table = [list(each) for each in document[name]]
            table[column][place] = value
            changes.append({name: table})
    refused = 0
    for change in changes:
        try:
            forest = subg.load_grammar(write("damaged.stsg", json.dumps(document | change))).parse(
                "Kim sleeps"
            )
            assert not forest or forest.best().tree
        except subg.DataError:
            refused += 1
    assert refused > len(changes) / 2
