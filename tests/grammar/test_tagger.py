"""What the parser does with a tagger's tags."""

import itertools
import json
import math
import pickle
import shutil
from pathlib import Path

import pytest

import subg
from subg.learning.keys import grammar_key
from subg.support.errors import DataWarning
from subg.testing import check_tagger

STORED = Path(__file__).parents[1] / "stored"
LFG = """
T E CONFIG (1.0) ROOTCAT S. {} RULES (T E). LEXENTRIES (T E). GOVERNABLERELATIONS SUBJ. ----
T E RULES (1.0)
S --> (AUX) N*: ! $ (^ MOD); N: (^ SUBJ)=!; V (N: ! $ (^ ADJUNCT)).
PIECES --> {{ N: ! $ ^ | V: ! $ ^ (! SUBJ PRED)='pro' }}+.
----
T E LEXICON (1.0)
-unknown N * (^ PRED)='%stem'; V * (^ PRED)='%stem<(^ SUBJ)>'.
did AUX * (^ TENSE)=past.
----
"""
WHOLE, IN_PIECES = LFG.format(""), LFG.format("REPARSECAT PIECES.")
TAGS = {
    "dogs": {"N": 0.8, "V": 0.2},
    "fish": {"N": 0.6, "V": 0.4},
    "swim": {"V": 0.7, "N": 0.3},
    "rocks": {"N": 0.99, "V": 0.01},
    "cats": "N",
    "Did": "AUX",
    "oh": {"UH": 0.99, "N": 0.01},
    "wow": "UH",
}


def table(tokens):
    return [TAGS.get(token, {}) for token in tokens]


def with_lemmas(tokens):
    return table(tokens)


with_lemmas.lemma = lambda word, tag: word.removesuffix("s") if tag == "N" else None


class Plugin:
    @subg.hookimpl
    def register_taggers(self, register):
        register("table", table)


def by_tags(forest):
    return {tuple(tag for _, tag in each.tree.pos()): each.probability for each in forest}


@pytest.mark.parametrize("scale", [1, 0.5])
def test_parses_are_those_of_each_sequence_of_tags(grammar, scale):
    loaded = grammar(WHOLE, tagger=f"table:scale={scale}", plugins=subg.Plugins(Plugin()))
    words = ["dogs", "fish", "swim"]
    weights = {
        tags: math.prod(TAGS[word][tag] for word, tag in zip(words, tags, strict=True)) ** scale
        for tags in itertools.product("NV", repeat=3)
        if loaded.parse(list(zip(words, tags, strict=True)), tagged=True)
    }
    assert len(weights) == 2
    for forest in (loaded.parse(words), loaded.parse("dogs fish swim")):
        assert forest.pruned
        assert forest.log_z() == pytest.approx(math.log(sum(weights.values())))
        assert by_tags(forest) == pytest.approx({k: v / sum(weights.values()) for k, v in weights.items()})


def test_the_beam_widens_only_when_it_must_and_before_fragments(grammar):
    loaded = grammar(IN_PIECES, tagger=table)
    assert by_tags(loaded.parse("cats rocks swim")).keys() == {("N", "N", "V")}
    assert by_tags(widened := loaded.parse("cats rocks")).keys() == {("N", "V")}
    assert (widened.status, widened.log_z()) == ("ok", pytest.approx(math.log(0.01)))
    assert by_tags(pieces := loaded.parse("rocks cats")).keys() == {("N", "N")}
    assert pieces.status == "fragments"
    assert grammar(WHOLE, tagger=table).parse("cats cats").status == "no-parse"


def test_given_tags_are_not_weighed(grammar):
    forest = grammar(WHOLE, tagger=table).parse("swim/N cats/V", tagged=True)
    assert (forest.count(), forest.log_z(), forest.pruned) == (1, 0, False)


def test_a_model_adds_the_scores_and_its_templates_never_see_them(grammar):
    def kinds(fragment):
        return "last V" if fragment == subg.Word("V", "swim", 2, 3, "swim") else type(fragment).__name__

    model = subg.Model({"kinds last V": 2.0, "kinds Tag": 9.0}, [kinds])
    first, second = model.rank(grammar(WHOLE, tagger=table).parse("dogs fish swim"))
    assert first.score == pytest.approx(2 + math.log(0.8 * 0.6 * 0.7))
    assert "kinds Tag" not in model.properties(first)
    assert sum(each.advantage for each in model.explain(first, second)) == pytest.approx(
        first.score - second.score
    )


def test_files_and_pickles_keep_the_scores(grammar, tmp_path):
    forest = grammar(WHOLE, tagger=with_lemmas).parse("dogs fish swim")
    subg.save_forest(forest, tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["version"] == 2
    copies = [subg.load_forest(each) for each in (tmp_path / "a.json", STORED / "forest-2.json")]
    for copy in (*copies, sent := pickle.loads(pickle.dumps(forest))):
        assert subg.Tag("V", 2, 3, math.log(0.7)) in copy.best().fragments
        assert by_tags(subg.Model({}, ["rule"]).rank(copy)) == pytest.approx(by_tags(forest))
    assert sent.best().features == forest.best().features


def test_a_stem_is_the_lemma_and_a_capital_hides_no_entry(grammar):
    loaded = grammar(WHOLE, tagger=with_lemmas)
    for forest in (loaded.parse("Did cats swim"), loaded.parse("Did/AUX cats/N swim/V", tagged=True)):
        best = forest.best()
        assert (best.features["SUBJ"]["PRED"], best.features["TENSE"]) == ("cat", "past")
        assert subg.Word("N", "cats", 1, 2, "cat") in best.fragments


def test_a_tag_that_the_grammar_lacks_is_named(grammar):
    loaded = grammar(WHOLE, tagger=table)
    with pytest.warns(DataWarning, match="no category UH, which the tagger table gives 'oh'"):
        assert by_tags(loaded.parse("oh swim")).keys() == {("N", "V")}
    assert "has an entry of category UH" in loaded.parse("wow swim").problem


def test_each_way_to_split_a_sentence_is_tagged(grammar):
    loaded = grammar(
        WHOLE, tagger=table, tokenizer=lambda sentence: [["cats", "swim"], ["dogs", "cats", "swim"]]
    )
    assert by_tags(loaded.parse("any")) == pytest.approx({("N", "V"): 1 / 1.8, ("N", "N", "V"): 0.8 / 1.8})


def test_other_formalisms_take_a_tagger(grammar):
    text = "S -> N V [0.5] | V N [0.5]\nN -> 'dogs' [0.5] | 'fish' [0.5]\nV -> 'dogs' [0.5] | 'fish' [0.5]"
    forest = grammar(text, ".pcfg", tagger=table).parse("dogs fish")
    assert forest.log_z() == pytest.approx(math.log(0.125 * (0.8 * 0.4 + 0.2 * 0.6)))
    trees = grammar(
        "(S (N dogs) (V swim))\n(S (V dogs) (N swim))\n(S (V cats) (N cats))", ".stsg", tagger=table
    )
    assert by_tags(trees.parse("dogs swim")).keys() == {("N", "V")}
    with pytest.warns(DataWarning, match="no category N"):
        assert trees.parse("cats cats").count() == 1


def test_parsing_toml_gives_defaults_with_paths_from_its_folder(write, run):
    main = write("own/grammar.lfg", WHOLE)
    shutil.copy(STORED / "tagger-1.npz", main.with_name("weights.npz"))
    write("own/parsing.toml", 'tokenizer = "regex:pattern=[a-z]+"\ntagger = "lstm:weights=weights.npz"')
    assert subg.load_grammar(main).parse("dogs fish swim").pruned
    assert subg.load_grammar(main).parse("dogs-swim").sentence == "dogs - swim"
    assert not subg.load_grammar(main, tagger="none").parse("dogs swim").pruned
    assert "after pruning" not in run("parse", main, "dogs swim", "--tagger", "none")[1]
    assert grammar_key(subg.load_grammar(main)) != grammar_key(subg.load_grammar(main, tagger="none"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('tager = "lstm"', "did you mean tagger"),
        ("tagger = 3", "must be text in quotes"),
        ('tagger = "mine.py"', "no tagger named mine.py"),
        ('tagger = "lstm:beam=2"', "must be from 0 to 1"),
        ('tagger = "lstm:scale=x"', "must be a number"),
        ('tokenizer = "lost.att"', "there is no file"),
    ],
)
def test_a_slip_in_parsing_toml_is_shown_at_its_line(write, text, message):
    write("parsing.toml", text)
    with pytest.raises(subg.SubgError, match=message) as caught:
        subg.load_grammar(write("grammar.lfg", WHOLE))
    assert "parsing.toml:1:1" in str(caught.value)


@pytest.mark.parametrize(
    ("tagger", "message"),
    [
        (lambda tokens: [], "one item for each token"),
        (lambda tokens: [{"N": math.nan} for _ in tokens], "a dictionary from tags to probabilities"),
        (lambda tokens: [{"N": 0.9, "V": 0.9} for _ in tokens], "add up to 1.8"),
        (lambda tokens: [TAGS[token] for token in tokens], "KeyError"),
        (table, "no tag for 'Kim'"),
    ],
)
def test_the_contract_check_names_the_fault(tagger, message):
    with pytest.raises(AssertionError, match=message):
        check_tagger(tagger)


def test_a_grammar_is_ranked_by_its_own_model_unless_told_otherwise(write, run):
    main = write("own/grammar.cfg", "S -> A | B\nA -> 'x'\nB -> 'x'")
    write("own/parsing.toml", 'model = "own.json"')
    own, other = main.with_name("own.json"), main.with_name("other.json")
    assert subg.load_grammar(main).model_file == own
    assert subg.load_grammar("toy").model_file is None
    status, _, errors = run("parse", main, "x")
    assert status == 2
    assert "own.json" in errors
    subg.Model({"category B": math.log(3)}, ["category"]).save(own)
    subg.Model({"category A": math.log(4)}, ["category"]).save(other)

    def best(*flags):
        (parse,) = json.loads(run("parse", main, "x", "--json", *flags)[1])["parses"]
        return parse["tree"], round(parse["probability"], 6)

    assert best() == ("(S (B x))", 0.75)
    assert best("--model", other) == ("(S (A x))", 0.8)
    assert best("--model", "none")[1] == 0.5
    assert "category B" in run("diagnose", "why", main, "x")[1]
    assert run("diagnose", "why", main, "x", "--model", "none")[0] == 2
    gold = write("gold.mrg", "(S (B x))")
    assert run("eval", gold, "--grammar", main) == run("eval", gold, "--grammar", main, "--model", own)
