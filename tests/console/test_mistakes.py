"""What a newcomer gets wrong, and what the commands say to it."""

import json

import pytest

SENTENCE = "Kim saw the dog with the telescope"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["parse", "toy", "Kim", "sleeps", "-k", 0], 1, "put quotes round"),
        (["eval", "toy", "trees.mrg", "--folds", 2], 2, "write --grammar toy"),
        (["orderings", "mine.lfg", SENTENCE], 2, "write --grammar mine.lfg"),
        (["orderings", "-g", "toy", "Kim blorks"], 1, "nothing to compare"),
        (["generate", "toy", "--max-words", 1], 1, "found no sentence of up to 1 word\n"),
    ],
)
def test_the_message_names_the_slip(run, arguments, status, message):
    result = run(*arguments)
    assert result[0] == status
    assert message in result[2]


def test_orderings_goes_on_past_sentences_that_it_cannot_use(run):
    flags = "-g", "toy", "--only", "min-fill", "--flatten", "--limit", "words=7", "--json"
    alone = json.loads(run("orderings", SENTENCE, *flags)[1])
    status, out, err = run("orderings", f"{SENTENCE} on the hill", "Kim sleep", SENTENCE, *flags)
    assert (status, err.count("left out")) == (1, 2)
    assert json.loads(out)["mean_width"] == alone["mean_width"] > 0


def test_help_offers_only_what_is_of_use(run):
    assert "--json" not in run("shell", "--help")[1]
    assert "nesting" in (text := run("parse", "--help")[1])
    assert "9223372036854775807" not in text


def test_a_bad_description_has_a_problem_as_a_bad_sentence_does(run):
    record = json.loads(run("types", "show", "brew/signature.pl", "snig", "--json")[1])
    assert (record["status"], record["problem"]) == ("error", "no type named snig")


def test_a_file_name_draws_a_hint_even_if_it_parses(run, write):
    grammar = write("any.cfg", "S -> 'notes.txt'")
    status, _, err = run("parse", grammar, "notes.txt", "-k", 0)
    assert status == 0
    assert "write --input notes.txt" in err


def test_further_unknown_words_stand_under_their_sentence(run):
    first, second = run("parse", "toy", "Kim blorks zorps")[1].splitlines()
    assert first.startswith("Kim blorks zorps  unknown word 'blorks'")
    assert second.startswith("  unknown word 'zorps'")


def test_training_on_another_grammars_trees_names_one_to_try(run, write, tmp_path):
    trees = write("other.mrg", "(S (NP Kim) (VP (V slept)))\n(S (NP Kim) (VP (V blorks)))")
    status, _, err = run("train", trees, "--grammar", "toy", "-o", tmp_path / "other.model")
    assert status == 2
    assert "other.mrg:2; give its words to `subg parse`" in err
