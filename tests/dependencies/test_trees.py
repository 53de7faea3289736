import pytest

import subg
from subg.dependencies.reading import mapping_beside
from subg.dependencies.trees import dependency_tree, guessed_tree
from tests.dependencies.helpers import arcs


def trees(grammar, sentence, **reading):
    mapping = mapping_beside(grammar.parser.definition.files)
    return {arcs(dependency_tree(each, mapping)) for each in grammar.parse(sentence, **reading)}


def test_content_words_are_heads(toy):
    start = "Kim/2/nsubj tried/0/root to/4/mark see/2/xcomp dogs/4/obj on/8/case a/8/det"
    assert trees(toy, "Kim tried to see dogs on a hill") == {
        f"{start} hill/{arc}" for arc in ("2/obl", "4/obl", "5/nmod")
    }


def test_a_grammar_without_functions_or_a_mapping(grammar):
    rules = "S -> NP VP\nNP -> Det N | 'Kim'\nVP -> V NP Gap\nGap ->\nDet -> 'a'\nN -> 'dog'\nV -> 'saw'"
    assert trees(grammar(rules, ".cfg"), "Kim saw a dog") == {"Kim/2/nsubj saw/0/root a/4/det dog/2/obj"}


def test_a_word_of_several_tokens_and_a_text_with_several_splits(toy):
    text = toy.parser.definition.files[0].read_text("utf-8").replace("Sandy  NP", "Mary` Ann NP")
    grammar = subg.Grammar.fromstring(
        text, tokenizer=lambda _: [["Mary", "Ann", "slept"], ["Kim", "saw", "a", "dog"]]
    )
    assert trees(grammar, "anything") == {
        "Mary/3/nsubj Ann/1/fixed slept/0/root",
        "Kim/2/nsubj saw/0/root a/4/det dog/2/obj",
    }


def test_english():
    english = subg.load_grammar("english")
    for tagged, wanted in {
        "It/PRP has/VBZ been/VBN good/JJ ./.": "It/4/nsubj has/4/aux been/4/cop good/0/root ./4/punct",
        "We/PRP ran/VBD ,/, hid/VBD and/CC won/VBD": "We/2/nsubj ran/0/root ,/4/punct hid/2/conj and/6/cc won/2/conj",
        "If/IN it/PRP rains/VBZ ,/, we/PRP go/VBP": "If/3/mark it/3/nsubj rains/6/advcl ,/3/punct we/6/nsubj go/0/root",
    }.items():
        assert wanted in trees(english, tagged, tagged=True)


@pytest.mark.parametrize(
    ("sentence", "wanted"),
    [("a , b .", "a/3/dep ,/3/punct b/0/root ./3/punct"), ("? !", "?/0/root !/1/punct"), ("", "")],
)
def test_a_guess(sentence, wanted):
    assert arcs(guessed_tree(sentence.split())) == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("head = []", "did you mean heads"),
        ("heads = 3", "must be a list"),
        ("heads = [3]", "rule 1 of heads: expected tests in braces"),
        ('heads = [{ rank = 1 }, { catgory = "A", rank = 1 }]', "rule 2 of heads: there is no key catgory"),
        ('heads = [{ category = "A" }]', "must have rank or else leans"),
        ('heads = [{ category = "", rank = 1 }]', "category must be names"),
        ("heads = [{ rank = true }]", "a whole number"),
        ('relations = [{ relation = "root" }]', "other than root"),
        ('relations = [{ relation = "a b" }]', "small letters"),
        ('relations = [{ governor = { side = "left" }, relation = "a" }]', "no key side"),
        ('upos = [{ upos = "Noun" }]', "one of ADJ"),
    ],
)
def test_a_faulty_mapping(write, text, message):
    with pytest.raises(subg.DataError, match=message) as caught:
        mapping_beside([write("dependencies.toml", text).with_name("grammar.lfg")])
    assert "dependencies.toml:1" in str(caught.value)
