"""The bundled German grammar: case says who does what, and agreement gives the orderings work."""

import json

import pytest

import subg
from subg.formats.suites import read_suite
from subg.support.resources import bundled_folder
from tests.oracle.forests import ORDERINGS

CASES = read_suite(bundled_folder() / "german" / "suite.tsv")


@pytest.fixture(scope="module")
def german():
    return subg.load_grammar("german")


def test_syncretism_leaves_the_subject_open(german):
    parses = german.parse("die Frau sieht das Kind").parses()
    roles = {(each.features["SUBJ"]["PRED"], each.features["OBJ"]["PRED"]) for each in parses}
    assert roles == {("Frau", "Kind"), ("Kind", "Frau")}


def test_a_topic_is_the_object_of_a_lower_verb(german):
    (parse,) = german.parse("Den Hund muss der Mann gesehen haben.", ignore_case=True).parses()
    seeing = parse.features["XCOMP"]["XCOMP"]
    assert seeing["OBJ"] is parse.features["TOPIC"]
    assert seeing["SUBJ"]["PRED"] == "Mann"


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_no_ordering_changes_a_count(ordering):
    grammar = subg.load_grammar("german", ordering=ordering)
    assert [
        each.sentence for each in CASES if not each.accepts(grammar.parse(each.sentence).count(), 0)
    ] == []


def test_orderings_differ_in_cost_on_the_suite(run, write):
    sentences = [each.sentence for each in CASES if each.expected != "0"]
    status, out, err = run("orderings", "-g", "german", "-i", write("in", "\n".join(sentences)), "--json")
    found = {record["ordering"]: record for record in map(json.loads, out.splitlines())}
    natural, min_fill = found["natural"], found["min-fill"]
    assert status == 0
    assert natural["width"] > min_fill["width"] > 0
    assert natural["predicted_table"] > min_fill["predicted_table"]
    assert len(sentences) / 4 < min_fill["needed"] < len(sentences)
    assert err == f"An ordering was needed for {min_fill['needed']} of {len(sentences)} sentences.\n"
