"""What parsing and training do with a tagger's phrases."""

import math
import random

import pytest

import subg
from subg.testing import check_tagger

LFG = """
T E CONFIG (1.0) ROOTCAT ROOT. REPARSECAT PIECES. RULES (T E). LEXENTRIES (T E). ----
T E RULES (1.0)
ROOT --> { A[one] | B }.
A[one] --> { W | W: ! $ ^; B: ! $ ^ | A[two]: ! $ ^; F: ! $ ^ }.
A[two] --> { B | W: ! $ ^; W: ! $ ^ }.
B --> { W | { B | A[one] }: ! $ ^; A[one]: ! $ ^ }.
F --> W: ! $ ^; (W: ! $ ^).
PIECES --> { W | X }+: ! $ ^.
----
T E LEXICON (1.0)
w W * . x X * .
----
"""
CFG = "ROOT -> A | B\nA -> W | W B | B F\nB -> W | B A | A A\nF -> W | W W\nW -> 'w'"


def tagger_of(phrases, beam=0.1):
    def tagger(tokens, *, phrase_beam=beam, scale=0.5):
        return [token.upper() for token in tokens]

    tagger.phrases = lambda tokens: phrases
    return tagger


def brackets(parse):
    found = [each for each in parse.fragments if isinstance(each, subg.Phrase)]
    return tuple(sorted((each.category, each.start, each.end) for each in found))


@pytest.mark.parametrize(("text", "suffix"), [(LFG, ".lfg"), (CFG, ".cfg")])
@pytest.mark.parametrize("seed", range(12))
def test_the_forest_has_the_parses_of_the_narrowest_beam_that_leaves_any(grammar, text, suffix, seed):
    draw = random.Random(seed)
    words = ["w"] * draw.randint(1, 5)
    spans = [(start, end) for end in range(len(words) + 1) for start in range(end)]
    shares = [0.9, 0.4, 0.15, 0.02, 0.002, 0.0002, 0.00002]
    phrases = {name: {span: draw.choice(shares) for span in spans if draw.random() < 0.8} for name in "AB"}
    every = {
        found: [phrases[name[0]].get((start, end), 1e-6) for name, start, end in found if name[0] in phrases]
        for found in map(brackets, grammar(text, suffix).parse(words))
    }
    beams = 0.01, 1e-3, 1e-4, 1e-5, 0
    beam = next(beam for beam in beams if any(min(each) >= beam for each in every.values()))
    expected = {
        found: 0.5 * sum(math.log(share / (1 - share)) for share in own)
        for found, own in every.items()
        if min(own) >= beam
    }
    loaded = grammar(text, suffix, tagger=tagger_of(phrases))
    for forest in (loaded.parse(words), loaded.parse([(word, "W") for word in words], tagged=True)):
        assert forest.pruned
        assert {brackets(each): each.score for each in forest} == pytest.approx(expected)


def test_with_no_beam_phrases_are_weighed_and_none_is_lost(grammar):
    whole = grammar(LFG).parse("w w w w")
    forest = grammar(LFG, tagger=tagger_of({"A": {}, "B": {(0, 4): 0.9}}, beam=0.0)).parse("w w w w")
    assert forest.count() == whole.count() > 10
    assert brackets(forest.best()) == (("A[one]", 0, 4), ("A[two]", 0, 2), ("F", 2, 4), ("ROOT", 0, 4))
    assert forest.best().score == pytest.approx(0.5 * 2 * math.log(1e-6))


def test_a_chosen_root_is_allowed_however_unlikely(grammar):
    phrases = {"A": {(1, 2): 0.9, (0, 1): 0.0002}, "B": {(0, 1): 0.9}}
    forest = grammar(LFG, tagger=tagger_of(phrases)).parse("w w", root="B")
    assert list(map(brackets, forest)) == [(("A[one]", 1, 2), ("B", 0, 1), ("B", 0, 2))]


def test_a_wider_beam_is_given_up_when_its_chart_grows_large(grammar):
    loaded = grammar(LFG, tagger=tagger_of({"A": {}, "B": {}}))
    assert [loaded.parse(["w"] * size).status for size in (6, 60)] == ["ok", "fragments"]


def test_a_long_sentence_starts_with_the_narrowest_beam(grammar):
    text = "ROOT -> A | B\nA -> W | W A\nB -> W | W B\nW -> 'w'"
    for size, count in ((10, 2), (11, 1)):
        phrases = {
            name: {(at, size): share for at in range(size)} for name, share in (("A", 0.9), ("B", 0.05))
        }
        assert grammar(text, ".cfg", tagger=tagger_of(phrases)).parse(["w"] * size).count() == count


def test_without_fragments_widening_stops_only_at_a_limit_that_it_reports(grammar):
    text, tagger = "ROOT -> A\nA -> A A | W\nW -> 'w'", tagger_of({"A": {}})
    assert grammar(text, ".cfg", tagger=tagger).parse(["w"] * 40).count() == math.comb(78, 39) // 40
    with pytest.raises(subg.LimitError):
        grammar(text, ".cfg", tagger=tagger, limits=subg.Limits(chart=999)).parse(["w"] * 40)


def test_a_word_of_the_same_category_lets_no_barred_phrase_in(grammar):
    text = """T E CONFIG (1.0) ROOTCAT S. RULES (T E). LEXENTRIES (T E). ----
        T E RULES (1.0) S --> NP (C). NP --> A B (C). ----
        T E LEXICON (1.0) a A *. b B *. c C *. a` b NP *. ----"""
    forest = grammar(text, tagger=tagger_of({"NP": {(0, 3): 0.2}})).parse("a b c")
    assert set(map(brackets, forest)) == {(("NP", 0, 3), ("S", 0, 3)), (("S", 0, 3),)}


def test_training_learns_only_what_the_tagger_does_not_say(grammar):
    loaded = grammar(CFG, ".cfg", tagger=tagger_of({"A": {(0, 1): 0.8}, "B": {(0, 1): 0.5}}))
    trees = [subg.Tree.fromstring(f"(ROOT ({name} (W w)))") for name in "AAAB"]
    model = subg.train(loaded, trees, features="category", regularizer="gaussian:variance=1e6")
    best = model.rank(loaded.parse("w")).best()
    assert (best.tree, best.probability) == (trees[0], pytest.approx(0.75, abs=1e-3))
    assert model.weights["category A"] - model.weights["category B"] == pytest.approx(math.log(1.5), abs=1e-2)
    report = subg.evaluate(model, trees, grammar=loaded)
    assert report["neg_log_likelihood"] == pytest.approx(-math.log(0.75**3 * 0.25), abs=1e-3)
    assert report["baseline_neg_log_likelihood"] == pytest.approx(4 * math.log(2))
    scaled = subg.train(
        loaded, trees, features="category", regularizer="gaussian:variance=1e6", optimizer="iis"
    )
    assert scaled.rank(loaded.parse("w")).best().probability == pytest.approx(0.75, abs=1e-2)


@pytest.mark.parametrize(
    "phrases",
    [None, {"A": [(0, 1)]}, {"A": {(0, 9): 0.5}}, {"A": {(0, 1): math.nan}}, {1: {}}, {"A": {0: 1}}],
)
def test_the_contract_check_refuses_phrases_that_make_no_sense(phrases):
    with pytest.raises(AssertionError, match="phrases that make no sense"):
        check_tagger(tagger_of(phrases))
