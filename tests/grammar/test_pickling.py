"""What `multiprocessing` needs."""

import copy
import functools
import multiprocessing
import pickle

import pytest

import subg

SENTENCES = {
    "toy": "Kim saw the sheep on the hill with a telescope",
    "constructions": "Kim and the dog slept",
    "abcd": "a b c d",
    "S[A=?a] -> S[A=?a] S | 'x'\nS[A=<\\y.p(y)>] -> 'y'": "y x x",
}


def sent(value):
    return pickle.loads(pickle.dumps(value))


def listed(forest):
    return [(each.tree, each.features, each.probability, each.fragments) for each in forest]


@pytest.mark.parametrize("name", SENTENCES)
def test_grammars_forests_and_parses(name):
    grammar = subg.Grammar.fromstring(name) if "->" in name else subg.load_grammar(name)
    forest = grammar.parse(SENTENCES[name])
    assert forest
    for copied in (sent(grammar), copy.deepcopy(grammar)):
        assert (type(copied), copied.fingerprint) == (type(grammar), grammar.fingerprint)
        assert listed(copied.parse(SENTENCES[name])) == listed(forest)
    ranked = subg.Model({"rule VP -> V NP": 1.0}, ["rule", lambda _: ()]).rank(forest)
    narrowed = forest.given(forest.variables[0].equals(0)) if forest.variables else forest
    for each in (forest, ranked, narrowed, forest.flattened()):
        assert listed(sent(each)) == listed(sent(sent(each))) == listed(each) == listed(map(sent, each))
        assert sent(each).variables == each.variables


def test_a_grammar_goes_without_its_files(write):
    write("words.txt", "geese : /goose/ +Pl")
    plugin = write("mine.py", "import subg\n@subg.hookimpl\ndef register_tokenizers(register):\n"
                   "    register('bars', lambda sentence: sentence.split('|'))")  # fmt: skip
    path = write(
        "a.lfg",
        "A B CONFIG (1.0) ROOTCAT S. RULES (A B). LEXENTRIES (A B). MORPHOLOGY (A B). ----\n"
        "A B MORPHOLOGY (1.0)\nANALYZE:\nwords.txt\n----\n"
        "A B RULES (1.0) S --> N N. N --> N_BASE T_BASE. ----\n"
        "A B LEXICON (1.0) goose N XLE. +Pl T XLE (^ NUM)=pl. ----",
    )
    data = pickle.dumps(subg.load_grammar(path, tokenizer="bars", plugins=subg.Plugins(plugin)))
    for file in path.parent.iterdir():
        file.unlink()
    assert pickle.loads(data).parse("geese|geese").best().features == {"NUM": "pl"}


def test_a_pool_of_fresh_processes(toy):
    sentences = ["Kim slept", SENTENCES["toy"], "slept Kim"]
    model = subg.Model({"rule VP -> V NP": 1.0}, ["rule"])
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        forests = pool.map(functools.partial(toy.parse, root="S"), sentences)
        ranked = pool.map(model.rank, forests)
        best = pool.apply(subg.Forest.best, [ranked[1]])
    assert list(map(listed, ranked)) == [listed(model.rank(toy.parse(each))) for each in sentences]
    assert listed([best]) == listed(ranked[1])[:1]
    assert forests[2].explain() == toy.parse("slept Kim").explain()
