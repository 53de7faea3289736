import gzip
import json
import pickle
from collections import Counter
from pathlib import Path

import pytest

import subg
from subg.storing import as_prolog
from tests.oracle.lfg.comparison import signature
from tests.oracle.lfg.methods import guessing_badly, plain
from tests.oracle.lfg.results import Features
from tests.oracle.prolog import readings
from tests.oracle.random_lfg import EXTRAS, random_case

GRAMMARS = Path(__file__).parents[2] / "grammars"
MOST_UNPACKED = 50


def lfg(rules, lexicon):
    return f"""T E CONFIG (1.0)
ROOTCAT S. GOVERNABLERELATIONS SUBJ OBJ OBL. OPTIMALITYORDER Bad.
RULES (T E). LEXENTRIES (T E).
----
T E RULES (1.0)
{rules}
----
T E LEXICON (1.0)
{lexicon}
----
"""


def attachments(count):
    return "Kim saw the dog" + " with the telescope" * count


def nested(tree):
    return tree if isinstance(tree, str) else (tree.label + tree.parameters, *map(nested, tree.children))


def marks(parse):
    return tuple(sorted(each.name for each in parse.fragments if isinstance(each, subg.Mark)))


def whole(parse):
    """With the f-structure of every phrase."""
    structures = Features(
        {str(place): each.features or Features() for place, each in enumerate(parse.tree.subtrees())}
    )
    return nested(parse.tree), signature(structures), marks(parse)


def round_trip(forest, path):
    subg.save_forest(forest, path, format="prolog")
    back = subg.load_forest(path)
    assert (back.sentence, back.count()) == (forest.sentence, forest.count())
    if forest.count() <= MOST_UNPACKED:
        parses = list(forest)
        naive = readings(path.read_text("utf-8"))
        assert Counter((tree, signature(root), tuple(found)) for tree, root, found in naive) == Counter(
            (nested(each.tree), signature(each.features or Features()), marks(each)) for each in parses
        )
        assert Counter(map(whole, back)) == Counter(map(whole, parses))
    return back


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.pl"


@pytest.mark.parametrize(("name", "stride"), [("toy", 1), ("abcd", 1), ("constructions", 2), ("german", 12)])
def test_bundled_suites(path, name, stride):
    grammar = subg.load_grammar(name)
    lines = (GRAMMARS / name / "suite.tsv").read_text("utf-8").splitlines()
    for line in [each for each in lines if each[:1].isdigit()][::stride]:
        round_trip(grammar.parse(line.split("\t")[1]), path)


@pytest.mark.parametrize("family", EXTRAS)
def test_random_grammars(grammar, path, family):
    for seed in range(3 if family == "tangle" else 1):
        written, sentences = random_case(seed, [family])
        loaded = grammar(str(written))
        for words in sentences[:1]:
            round_trip(loaded.parse(words), path)


def test_choices_that_are_made_after_the_root(grammar, path):
    written, sentences = random_case(1015, ["relatives"])
    loaded = grammar(str(written))
    assert sum(round_trip(loaded.parse(words), path).count() for words in sentences)


def test_what_edges_show_does_not_matter(toy, path):
    for variant in [*guessing_badly(toy).values(), plain(toy)]:
        round_trip(variant.parse("Kim tried to sleep in the garden"), path)


def test_what_all_parses_have_is_stated_once(toy):
    text = as_prolog(toy.parse(attachments(1)))
    assert "'statistics'('2 solutions')" in text
    assert "cf(1,eq(attr(var(0),'PRED'),semform('see',1,[var(1),var(2)],[])))" in text
    assert (text.count("choice("), text.count("'telescope'"), text.count("eq(var(")) == (1, 3, 0)


def test_attachments_stay_packed(toy, path):
    forest = toy.parse(attachments(10))
    back = round_trip(forest, path)
    assert forest.count() > 50_000 > path.stat().st_size / 3
    for parse in back.sample(3):
        assert forest.probability(parse.tree) == pytest.approx(parse.probability)


def test_queries_on_many_parses_read_back(toy, path):
    forest = toy.parse(attachments(5))
    back = round_trip(forest, path)
    general = subg.Forest(back.packed.over(back.packed.graph))
    assert type(back.packed) is not type(general.packed)
    expected, found, marginals = forest.expectations(), back.expectations(), back.marginals()
    assert {each: found[each] for each in expected if isinstance(each, subg.Phrase)} == pytest.approx(
        {each: value for each, value in expected.items() if isinstance(each, subg.Phrase)}
    )
    for variable, values in general.marginals().items():
        assert marginals[variable] == pytest.approx(values)
    assert back.minimum_risk().tree == general.minimum_risk().tree

    def score(fragment):
        return float(isinstance(fragment, subg.Phrase) and fragment.end)

    assert back.weighted(score).log_z() == pytest.approx(forest.weighted(score).log_z())


def test_independent_disjunctions_stay_packed(grammar, path):
    choices = " ".join(f"{{(^ F{n})=a | (^ F{n})=b | (^ G{n} H)=c}}" for n in range(30))
    back = round_trip(grammar(lfg("S --> W.", f"w W * {choices}.")).parse("w"), path)
    assert back.count() == 3**30
    assert path.stat().st_size < 10_000


@pytest.mark.parametrize(
    ("rules", "lexicon", "sentence"),
    [
        ("S --> A. A --> {B | W}. B --> {A | W}.", "w W * .", "w"),
        ("S --> W_BASE X[a]. X[_p] --> W_BASE.", "w W_BASE * (^ φ)=x (^ F)=`>.", "w w"),
        ("S --> W.", "w W * (^ PRED)='w<(^ SUBJ)(^ OBJ)>' (^ SUBJ)=(^ OBJ) (^ OBJ PRED)='self'.", "w"),
        ("S --> W.", "w W * (^ PRED)='w<NULL (^ OBL OBJ)>(^ SUBJ)' (^ SUBJ)=it (^ OBL OBJ PRED)='x'.", "w"),
        ("S --> W: (^ A)=(! B); W: {(^ A)=x | (^ C)=y}.", "w W * {Bad $ o::* | Odd $ o::*}.", "w w"),
        ("S --> W W.", "New` York W * . w W * (^ A)=b.", "New York w"),
    ],
)
def test_awkward_grammars(grammar, path, rules, lexicon, sentence):
    assert round_trip(grammar(lfg(rules, lexicon)).parse(sentence), path)


@pytest.mark.parametrize(
    "word", ["it's", "a\\", "\\n", "%", "/*", "-", "[]", "(" * 200, "').", "\x07", "犬😀"]
)
def test_text_stays_text(grammar, path, word):
    loaded = grammar(lfg("S --> W.", "-unknown W * (^ PRED)='%stem' (^ FORM)=%stem."))
    assert round_trip(loaded.parse([word]), path).best().features["FORM"] == word


def test_a_grammar_without_features_gives_trees(grammar, path):
    loaded = grammar("S -> 'a' S 'b' | S S | E E 'c' | 'd'\nE -> | F\nF ->", ".cfg")
    assert round_trip(loaded.parse("a c d d b"), path).count() == 8


def test_derived_forests(toy, path, tmp_path):
    forest = toy.parse(attachments(2))
    assert as_prolog(pickle.loads(pickle.dumps(forest))) == as_prolog(forest)
    round_trip(forest.containing(subg.Phrase("NP", 2, 7)), path)
    round_trip(subg.Model({}, ["rule", "head-to-head"]).rank(forest), path)
    subg.save_forest(forest, path)
    assert json.loads(path.read_text())["format"] == "subg-forest"
    round_trip(subg.load_forest(path), path)


def test_refusals(toy, grammar, path):
    forest = toy.parse("Kim sleeps")
    for refused, message in [
        (grammar("S[PRED=x] -> 'a'", ".fcfg").parse("a"), "these feature structures"),
        (forest.flattened(), "not trees"),
        (round_trip(forest, path), "read from that format"),
    ]:
        with pytest.raises(subg.DataError, match=message):
            subg.save_forest(refused, path, format="prolog")
    with pytest.raises(TypeError, match="format"):
        subg.save_forest(forest, path, format="xle")


def test_export_of_one_sentence(run, toy, tmp_path):
    assert run("parse", "toy", attachments(1), "--export", tmp_path / "a.pl.gz")[0] == 0
    assert gzip.decompress((tmp_path / "a.pl.gz").read_bytes()).decode() == as_prolog(
        toy.parse(attachments(1))
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_export_of_a_batch(run, tmp_path, jobs):
    sentences = "Kim sleep", "Kim blorks", attachments(9), attachments(2)
    options = "--export", tmp_path / "a.pl", "--jobs", jobs, "--limit", "words=20"
    assert run("parse", "toy", *sentences, *options)[0] == 1
    records = map(json.loads, run("infer", tmp_path, "--json")[1].splitlines())
    counts = {Path(each["file"]).name: each["count"] for each in records}
    assert counts == {"a-0001.pl": 0, "a-0002.pl": 0, "a-0004.pl": 5}
