"""Transducers as the tokenizers and analyzers of a grammar."""

import pickle
from random import Random
from types import SimpleNamespace

import pytest

import subg
from subg.formalisms.lfg.morphology import Transducers
from subg.formalisms.lfg.settings import Transducer
from subg.learning.keys import grammar_key
from subg.support.errors import Location
from subg.testing import check_tokenizer
from subg_plugins.transducers.components import att_analyzer, att_tokenizer
from tests.lfg.test_xle import sections
from tests.plugins import networks
from tests.plugins.networks import SAME, Net, att, brute_force, loop, random_net, word

OX = word("o", "x", "+N:")
LOWER = loop(SAME, "a", "A", "a:A")
SPLIT = loop(SAME, "TB: ")


@pytest.fixture
def load(write):
    def load(morphology, plugins=None, **files):
        for name, content in files.items():
            write(f"{name}.fst", att(content) if isinstance(content, Net) else content)
        lexicon = "ab A *. ox N XLE. +N T XLE."
        text = sections("MORPHOLOGY (MY TEST).", "S --> {A|N_BASE T_BASE}+.", lexicon, MORPHOLOGY=morphology)
        return subg.load_grammar(write("grammar.lfg", text), plugins=plugins)

    return load


def cascade(load, heading, *members, plugins=None):
    """The tokenizer or analyzer of these files."""
    options = [":surface=lower" if isinstance(each, Net) else "" for each in members]
    names = " ".join(f"f{n}.fst{each}" for n, each in enumerate(options))
    parser = load(f"{heading}:\n{names}", plugins, **{f"f{n}": each for n, each in enumerate(members)}).parser
    return parser.tokenizer if heading == "TOKENIZE" else parser.vocabulary.analyze


def plugin(kind, stage):
    @subg.hookimpl
    def hook(register):
        register("mine", lambda path: stage if path.read_bytes() == b"mine" else None)

    return subg.Plugins(SimpleNamespace(__name__="mine", **{f"register_{kind}s": hook}))


@pytest.mark.parametrize(
    ("pairs", "token", "morphemes"),
    [
        ("ch a t +N: +Pl:s", "chats", "chat +N +Pl"),
        ("ch:k a +N:", "ka", "cha +N"),
        ("a ch:k +N:", "ak", "ach +N"),
        ("o x pl:s", "oxs", "ox pl"),
        ("neg: o x Sg: <n>:", "ox", "neg ox Sg <n>"),
        ("c + + +N:", "c++", "c++ +N"),
        ("a + b +: N: +: P:s l:", "a+bs", "a+b +N +Pl"),
        ("a +Neg:@P.A.x@ @R.A.x@", "a", "a +Neg"),
        ("e \u0301 +N:", "é", "é +N"),
        ("e\u0301 k' +N:", "ék'", "ék' +N"),
    ],
)
def test_letters_and_tags(pairs, token, morphemes, write):
    analyzer = att_analyzer(write("net", att(word(*pairs.split()))), surface="lower")
    assert analyzer(token) == [tuple(morphemes.split())]


def test_cycles_that_read_nothing(write):
    def analyzer(*arcs):
        return att_analyzer(write("net", att(Net([*OX.arcs, *arcs], [3]))), surface="lower")

    assert analyzer((1, 7, "", ""), (7, 1, "", ""), (1, 8, "", ""), (8, 8, "z", ""))("ox") == [("ox", "+N")]
    with pytest.raises(subg.LimitError, match="net has infinitely many results for 'ox'"):
        analyzer((3, 3, "+Pl", ""))("ox")


@pytest.mark.parametrize(
    ("text", "side", "reason"),
    [
        (att(OX), None, None),
        (att(OX, hfst=True), None, None),
        (att(word("o", "x")), None, None),
        (att(OX.inverted()), "upper", "fewer tags"),
        (att(LOWER), "lower", "foma's convention"),
        (att(word("a:ch")), "lower", "foma's convention"),
        (att(LOWER, hfst=True), "upper", "as HFST writes"),
    ],
)
def test_a_guess_at_the_surface_is_reported(text, side, reason, load):
    warnings = load("ANALYZE:\nnet.fst", net=text).warnings
    assert len(warnings) == bool(side)
    for each in warnings:
        assert f"its {side} side" in each.message and reason in each.message
        assert each.location.text == "net.fst" and f"net.fst:surface={side}" in each.hint


def test_the_surface_can_be_stated(load, write):
    for content in OX.inverted(), networks.foma(OX.inverted()), networks.xerox(OX.inverted()):
        grammar = load("ANALYZE:\nnet.fst:surface=upper", net=content)
        assert (grammar.warnings, grammar.parse("ox").count()) == ([], 1)
    path = write("split.att", att(SPLIT.inverted()))
    assert subg.load_grammar("toy", tokenizer=f"{path}:surface=upper").parse("Kim slept").count() == 1
    with pytest.warns(UserWarning, match="guessed to be its upper side"):
        subg.load_grammar("toy", tokenizer=path)


@pytest.mark.parametrize(
    ("option", "complaint"), [("surface=left", "upper or lower"), ("surfase=upper", "did you mean surface")]
)
def test_a_wrong_option(option, complaint, load):
    with pytest.raises(subg.PluginError, match=complaint) as caught:
        load(f"ANALYZE:\nnet.fst:{option}", net=OX)
    assert caught.value.location.text == f"net.fst:{option}"


def test_training_notices_a_change_to_a_file_with_options(load):
    keys = {grammar_key(load("ANALYZE:\nnet.fst:surface=lower", net=each)) for each in (OX, LOWER)}
    assert len(keys) == 2


def test_an_unread_network_is_passed_over(load):
    grammar = load("TOKENIZE:\nnet.fst", net=networks.xerox(SPLIT, is_clear=False))
    (warning,) = grammar.warnings
    assert "not in the clear" in warning.message and "going on with the default tokenizer" in warning.hint
    assert grammar.parse("ab ab").count() == 1


@pytest.mark.parametrize("members", [(LOWER,), (LOWER, SPLIT), (SPLIT, LOWER), (SPLIT, LOWER, SPLIT)])
def test_many_ways_stay_packed(members, load):
    lattice = cascade(load, "TOKENIZE", *members)(" ".join(["Ab"] * 200))
    assert [[token for token, _ in each] for each in lattice.automaton.arcs] == [["Ab", "ab"]] * 200 + [[]]


def test_the_contract_of_a_tokenizer_with_many_ways(write):
    check_tokenizer("att", write("net", att(LOWER)), ["A " * 40], surface="lower")


@pytest.mark.parametrize("seed", range(6))
def test_a_tokenizer_against_brute_force(seed, write):
    random = Random(seed)
    first, second = (random_net(random, ["a", "c", "h", "ch", " "]) for _ in range(2))
    first = Net([*first.arcs, (1, 0, "@", " "), (0, 1, "@", "")], first.finals)
    second = Net([*second.arcs, *((state, 0, "@", "@") for state in second.finals)], second.finals)
    one, two = (att_tokenizer(write("net", att(each)), surface="lower") for each in (first, second))

    def ways(texts):
        return {tuple(filter(None, map(str.strip, text.split("@")))) for text in texts}

    for text in networks.inputs(first, 2):
        between = brute_force(first, text)
        assert set(one(text)) == ways(between)
        if max(map(len, between), default=0) <= 5:
            assert set(one.then(two)(text)) == ways(
                out for each in between for out in brute_force(second, each)
            )


def test_boundaries_in_a_cascade(load):
    joins = loop(SAME, " :_", "TB: ")
    assert list(cascade(load, "TOKENIZE", joins, loop(SAME, "a:A"))("A_b c")) == [("a b", "c")]
    assert list(cascade(load, "TOKENIZE", joins, loop(SAME, "TB", "TB:-"))("a_b-c d")) == [("a b", "c", "d")]
    assert list(cascade(load, "TOKENIZE", SPLIT, loop(SAME, "@: ", "@:-"))("a-b  c")) == [("a", "b", "c")]
    assert list(cascade(load, "TOKENIZE", loop(SAME, "@", "a:A"))("A@b TB")) == [("a@b", "TB")]
    assert list(cascade(load, "TOKENIZE", SPLIT)("no TB")) == [("no", "TB")]
    stack = networks.foma(loop(SAME, "b:B"), SPLIT)
    assert list(cascade(load, "TOKENIZE", stack)("A B")) == [("A", "b")]


def test_a_plugin_in_a_cascade_of_tokenizers(load):
    plugins = plugin("tokenizer", lambda text: [text.replace("-", " ").split()])
    for members in (LOWER, b"mine"), (b"mine", LOWER), (LOWER, b"mine", LOWER):
        ways = cascade(load, "TOKENIZE", *members, plugins=plugins)("A-b")
        assert sorted(map(tuple, ways)) == [("A", "b"), ("a", "b")]
    plugins = plugin("tokenizer", lambda text: subg.TokenLattice([(0, 1, "A"), (1, 2, text)], 0, [1, 2]))
    ways = cascade(load, "TOKENIZE", b"mine", LOWER, plugins=plugins)("b")
    assert set(ways) == {("A",), ("a",), ("A", "b"), ("a", "b")}


def test_symbols_in_a_cascade_of_analyzers(load):
    def analyses(*members):
        return [" ".join(each) for each in cascade(load, "ANALYZE", *members)("ox")]

    assert analyses(word("o", "x", "+N:", "Pl:"), loop(SAME, "n:N", "p:P", "+")) == ["ox +N Pl"]
    assert analyses(word("o", "+N:", "#:", "x", "+N:")) == ["o +N # x +N"]
    assert analyses(OX, word("ox", "+Noun:+N")) == ["ox +Noun"]
    assert analyses(OX, word("o", "x", "+Noun:+", ":N")) == ["ox +Noun"]
    assert analyses(OX, Net([*loop(SAME).arcs, (1, 1, "+N", "+N")], [0])) == []
    assert analyses("ox : /ox/ +N\n", loop(SAME, "n:N")) == ["ox +N"]


def test_a_cascade_can_begin_with_stems_and_tags(write):
    path = write("net", networks.xerox(loop(SAME, ":+Old", "n:N")))
    analyzer = Transducers(subg.Plugins(), []).analyzer((Transducer(path, Location("grammar", 1)),))
    assert analyzer.follow(["U.S. A", "+N", "+Old"]) == [("U.S. A", "+N")]


def test_begins(load):
    analyzer = cascade(load, "ANALYZE", word("a", " ", "ch", "e", "+N:"), LOWER)
    assert all(map(analyzer.begins, ["", "a ", "a c", "a che"]))
    assert not any(map(analyzer.begins, ["b", "a e", "a che "]))
    plugins = plugin("analyzer", lambda token: [])
    grammar = load("ANALYZE:\nnet.fst\nmine.fst", plugins, net=OX, mine=b"mine")
    assert not hasattr(grammar.parser.vocabulary.analyze, "begins")


def test_a_grammar_with_networks_pickles(load):
    grammar = load("TOKENIZE:\nlower.fst split.fst\nANALYZE:\nox.fst", lower=LOWER, split=SPLIT, ox=OX)
    assert grammar.parse("Ab ox").count() == 1
    sent = pickle.loads(pickle.dumps(grammar))
    assert sent.parse("ox Ab ox").count() == 1 and sent.parser.vocabulary.analyze.begins("o")
