"""The HPSG that comes with subg."""

import pytest
from delphin import itsdb, mrs
from delphin.codecs import simplemrs

import subg
from subg.support.resources import bundled_folder
from tests.oracle.hpsg.comparison import Comparison

FOLDER = bundled_folder() / "hpsg"
SUITE = [line.split("\t") for line in (FOLDER / "suite.tsv").read_text("utf-8").splitlines()]


@pytest.fixture(scope="module")
def hpsg():
    return subg.load_grammar("hpsg")


def test_it_is_clean_and_too_small_to_wait_for_the_compiler(hpsg):
    assert (list(hpsg.warnings), hpsg.check()) == ([], [])
    assert len(hpsg.parser.grammar.tables.types) <= 250


def test_the_suite_and_that_every_meaning_is_well_formed(hpsg):
    for count, sentence in SUITE:
        forest = hpsg.parse(sentence)
        assert forest.count() == int(count), sentence
        assert not forest or mrs.is_well_formed(simplemrs.decode(forest.best().mrs)), sentence


def test_the_oracle_agrees():
    comparison = Comparison(FOLDER / "config.tdl")
    for count, sentence in SUITE[::6]:
        assert comparison.check(sentence.rstrip(".").split()) == int(count)


def test_a_gap_and_a_controlled_subject_are_bound(hpsg):
    meaning = simplemrs.decode(hpsg.parse("the cat that Ada tries to see sleeps").best().mrs)
    arguments = {each.predicate: each.args for each in meaning.rels}
    assert arguments["_see_v"]["ARG1"] == arguments["_try_v"]["ARG1"] == arguments["named"]["ARG0"]
    assert arguments["_see_v"]["ARG2"] == arguments["_sleep_v"]["ARG1"] == arguments["_cat_n"]["ARG0"]


def test_the_treebank_fits_the_grammar(hpsg):
    items = list(itsdb.TestSuite(FOLDER / "treebank").processed_items())
    assert len(items) == 42
    for item in items[::4]:
        forest, [result] = hpsg.parse(item["i-input"]), item.results()
        assert item["readings"] == forest.count() > 1
        assert [each.mrs for each in forest if each.derivation == result["derivation"]] == [result["mrs"]]


def test_a_phrase_that_is_no_sentence_blames_the_root_alone():
    explanation = subg.load_grammar("hpsg").parse("the cat").explain()
    assert "The root sentence rejects" in explanation
    assert "The rule" not in explanation
