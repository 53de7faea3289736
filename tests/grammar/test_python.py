"""Grammars and forests as a program meets them."""

import functools
import math

import nltk
import pytest

import subg
from subg import dop
from tests.learning.helpers import CORPUS

AGREEMENT = """
    S -> NP[NUM=?n] VP[NUM=?n]
    NP[NUM=?n] -> NP[NUM=?n] 'near' NP
    NP[NUM=sg] -> 'Jo'
    VP[NUM=sg] -> 'hums'
    VP[NUM=pl] -> 'hum'
"""
LFG = """S --> NP: (^ SUBJ)=!; "the verb" V.
Jo NP * (^ PRED)='Jo'.
hums V * (^ PRED)='hum<(^ SUBJ)>'."""
ATTACHED = "Kim saw the dog with the telescope"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (AGREEMENT, ["nltk", "fcfg", ".FCFG"]),
        ("# a --> b\n% start S\nS → 'Jo' V\nV -> 'hums' | '-->'", ["cfg"]),
        ("S -> 'Jo' 'hums' [1.0]", ["pcfg"]),
        ("S[A=[B=c]]/NP -> 'Jo' 'hums'", ["fcfg"]),
        (LFG, ["xle", "lfg"]),
        ('"NP -> N"\n' + LFG.replace("-->", "\n  -->"), ["xle"]),
        (LFG.replace("-->", "→"), ["xle"]),
        ("# trees\n(S (NP) hums) 1\n(NP Jo) 1", ["stsg"]),
    ],
)
def test_a_notation_is_recognised_or_named(text, names, write):
    for name in (None, *names):
        assert subg.Grammar.fromstring(text, name).parse("Jo hums").count() == 1
        assert subg.load_grammar(write("grammar.txt", text), format=name).parse("Jo hums").count() == 1


def test_an_error_in_a_string_has_its_line():
    with pytest.raises(subg.GrammarError) as caught:
        subg.Grammar.fromstring("S -> NP\nNP -> N[")
    assert (caught.value.location.file, caught.value.location.line) == ("<string>", 2)


def test_a_forest_is_iterated_from_the_best_parse_down():
    forest = subg.Grammar.fromstring("S -> A [0.25] | B [0.75]\nA -> 'x' [1]\nB -> 'x' [1]").parse("x")
    assert [(each.tree[0].label, round(each.probability, 9)) for each in forest] == [("B", 0.75), ("A", 0.25)]
    assert forest.probability(nltk.Tree.fromstring("(S (A x))")) == pytest.approx(0.25)


def test_explain(toy):
    grammar = subg.Grammar.fromstring(AGREEMENT)
    assert "NUM cannot be both sg and pl\n    NUM=sg  at <string>:4" in grammar.parse("Jo hum").explain()
    assert grammar.parse("Jo humms").explain().startswith("unknown word 'humms'; did you mean hums")
    assert grammar.parse("Jo hums").explain() == "1 parse"
    forest = toy.parse(ATTACHED)
    assert "[NP the dog with the telescope]: in 1 of them, 50.0%" in forest.explain()
    assert forest.explain("SUBJ NUM") == forest.explain(["SUBJ", "NUM"], list(forest)[1])
    assert forest.explain("SUBJ NUM").startswith("SUBJ NUM is sg\n  (^ NUM)=sg  at toy/grammar.lfg")
    assert forest.lacking(forest.discriminants()[0]).count() == 1
    assert "is left" in forest.containing("nothing").explain()
    assert forest.constituents()[2, 4] == {"NP": 1}


def test_rules_and_entries():
    grammar = subg.Grammar.fromstring(AGREEMENT)
    assert [(each.category, each.daughters, each.location.line) for each in grammar.rules()] == [
        ("S", ("NP", "VP"), 2),
        ("NP", ("NP", "'near'", "NP"), 3),
    ]
    assert list(map(str, grammar.entries("hum") + grammar.rules("S"))) == [
        "VP[NUM=pl] -> 'hum'",
        "S -> NP[NUM=?n] VP[NUM=?n]",
    ]
    lfg = subg.Grammar.fromstring(LFG)
    assert list(map(str, lfg.rules() + lfg.entries())) == LFG.replace(' "the verb"', "").split("\n")
    assert str(subg.load_grammar("abcd").rules()[0]) == "(S (A) (B c d)) 0.4"


def test_listed_productions_read_back():
    text = r"""
    S[+A, -B, C=3, D='3', E='a b', F=None] -> X[G=(1)[H=?x], I->(1)]/Y[J=k] "o'clock" [0.3]
    X[G=[H=NP[K=l]], L=[a, ?x], M=(a, 'B c'), N={a}, O=(?x + ?y), P=(/)]/?z -> [0.7]
    Y[SEM=<\x.all y.(p(x) -> ?q(y))>, R=NP[]] -> '\'
    """
    first = subg.Grammar.fromstring(text, "fcfg")
    lines = list(map(str, first.rules() + first.entries()))
    second = subg.Grammar.fromstring("\n".join(lines), "fcfg")
    assert list(map(str, second.rules() + second.entries())) == lines
    for one, other in zip(*(each.parser.definition.rules for each in (first, second)), strict=True):
        assert (one.arcs, one.endings, one.score) == (other.arcs, other.endings, other.score)
    assert [each.word for each in second.entries()] == ["\\"]


def test_check_generate_and_test(toy, write):
    grammar = subg.Grammar.fromstring(AGREEMENT + "VP -> Vee")
    assert [each.problem.message for each in grammar.check() if not each.is_note] == [
        "no rule or entry builds Vee"
    ]
    assert set(grammar.generate(None, max_words=4)) == {"Jo hums", "Jo near Jo hums"}
    suites = {"Jo hums": 1, "Jo hum": 1}, ["Jo hums", "Jo hum"], write("suite.tsv", "1\tJo hums\n+\tJo hum")
    for first, second in map(grammar.test, suites):
        assert (first.passed, first.best.leaves(), second.passed) == (True, ["Jo", "hums"], False)
        assert "NUM cannot be both" in second.problem
    assert {each.passed for each in toy.test()} == {True}


def test_two_uses_of_a_variable_do_not_look_like_one():
    grammar = subg.Grammar.fromstring("S[A=?a, B=?b] -> W[F=?a] W[F=?b]\nW[F=[G=?x]] -> 'w'")
    features = grammar.parse("w w").best().features
    assert features == subg.FeatureStructure("[A=[G=?x], B=[G=?x2]]")
    assert features.unify("[A=[G=1], B=[G=2]]") is not None


def test_any_command_can_be_run():
    [record] = subg.run("parse", "toy", ATTACHED, "-k", 0)
    assert (record["count"], record["parses"]) == (2, [])
    with pytest.raises(subg.SubgError, match="No such option"):
        subg.run("parse", "toy", "--nonsense")


def test_training_and_induction_take_the_trees_of_nltk(toy, tmp_path):
    own = list(subg.read_trees(CORPUS))[:9]
    theirs = [nltk.Tree.fromstring(str(each)) for each in own]
    assert subg.train(toy, theirs).weights == subg.train(toy, own).weights
    assert dop.induce(theirs, tmp_path / "a.stsg") == dop.induce(own, tmp_path / "b.stsg")
    assert (tmp_path / "a.stsg").read_bytes() == (tmp_path / "b.stsg").read_bytes()
    # One tree is not a list of its children.
    tree = toy.parse(ATTACHED).best().tree
    for one in (tree, tree.to_nltk()):
        assert subg.train(toy, one).training["sentences"]["used"] == 1
        assert dop.induce(one, tmp_path / "c.stsg")["sentences"] == 1


def rule(fragment, *, words: int = 4):
    """It has the name of a built-in template."""
    if isinstance(fragment, subg.Daughter) and fragment.end - fragment.start >= words:
        yield fragment.function


def test_a_function_serves_for_a_name(tmp_path):
    called = set()

    def backwards(graph):
        called.add("ordering")
        return graph.variables[::-1]

    def halving(objective):
        return objective.start - objective(objective.start)[1] / 2

    grammar = subg.load_grammar("toy", ordering=backwards, tokenizer=lambda text: text.split("_"))
    forest = grammar.parse("the_sheep_saw_the_sheep_with_the_sheep")
    assert forest.flattened().count() == 16 and called == {"ordering"}
    assert len(forest.decode(lambda forest, count: forest.sample(count), 3)) == 3
    tree = next(each.tree for each in grammar.parse(ATTACHED.split()) if len(each.tree[1]) == 2)
    heavy = functools.partial(rule, words=5)
    model = subg.train(
        grammar, [tree], features=[heavy], optimizer=halving, regularizer=lambda w, _: subg.Penalty(0, 0 * w)
    )
    assert model.weights == {"rule OBJ": pytest.approx(0.25)}

    model.save(path := tmp_path / "model")
    with pytest.raises(subg.PluginError, match="trained with the function rule"):
        subg.load_model(path)
    best = subg.load_model(path, features=[rule]).rank(grammar.parse(ATTACHED.split())).best()
    assert (best.tree, best.probability) == (tree, pytest.approx(1 / (1 + math.exp(-0.25))))


def test_a_model_knows_its_functions(toy, tmp_path):
    def spans(length):
        return lambda fragment: ["long"] * (getattr(fragment, "end", 0) > length)

    first, second = spans(2), spans(5)
    model = subg.Model({"lambda long": 1.0}, [first, second])
    model.save(path := tmp_path / "model")
    forest = toy.parse(ATTACHED)
    assert subg.load_model(path, features=[second, first]).rank(forest).log_z() == model.rank(forest).log_z()
    with pytest.warns(UserWarning, match="differs from the one"):
        subg.load_model(path, features=[first, spans(3)])


def test_tuning_keeps_a_function(toy):
    def prior(weights, properties, *, variance: float = 1):
        return subg.Penalty(weights @ weights / variance / 2, weights / variance)

    own, built_in = (subg.train(toy, CORPUS, regularizer=each, tune=True) for each in (prior, "gaussian"))
    assert own.training["regularizer"].startswith("prior:") and own.weights == pytest.approx(built_in.weights)


WRONG = [
    ("subg.load_grammar(3)", "must be a path"),
    ("subg.load_grammar('S -> A')", "fromstring"),
    ("subg.load_grammar('toy', plugins='a.py')", "subg.Plugins"),
    ("subg.load_grammar('toy', limits={'words': 3})", "subg.Limits"),
    ("subg.load_grammar('toy', ordering=3)", "a name, a function or a class"),
    ("subg.load_grammar('toy', format='xlee')", "did you mean xle"),
    ("subg.load_grammar('toy', tokenizer='att')", "reads a file"),
    ("subg.Grammar('toy')", "load_grammar"),
    ("subg.Grammar.fromstring('toy')", "load_grammar reads a file"),
    ("subg.Grammar.fromstring(None)", "the text of a grammar"),
    ("toy.parse(None)", "a string, or a list of words"),
    ("toy.parse(b'Kim')", "a string, or a list of words"),
    ("toy.parse([1])", "a string, or a list of words"),
    ("toy.parse([('Kim', 'NP')])", "tagged=True"),
    ("toy.parse(forest.best().tree)", "leaves"),
    ("toy.parse('Kim', root=1)", "category"),
    ("toy.generate('3')", "whole number"),
    ("toy.test(model='a.model')", "subg.Model"),
    ("forest.sample(-1)", "at least 0"),
    ("forest.weighted({})", "function"),
    ("forest.weighted(lambda _: None).best()", "a score is finite"),
    ("forest.lacking(forest.best().tree)", "a fragment"),
    ("forest.explain('SUBJ', toy.parse('Kim slept').best())", "not one of"),
    ("subg.Model({'a': None}, [])", "finite number"),
    ("subg.Plugins(['a.py'])", "a path, a module"),
    ("subg.Plugins().find('formats', 'xle')", "did you mean format"),
    ("subg.GrammarBuilder().rule('S', ['NP VP'])", "has a space"),
    ("forest.given(True)", "condition"),
    ("forest.probability('(S a)')", "tree"),
    ("forest.decode('k-best', sample=3)", "did you mean samples"),
    ("forest.decode(lambda forest, count: [1])", "list of parses"),
    ("subg.train('toy', CORPUS)", "load_grammar"),
    ("subg.train(toy, None)", "a list of trees"),
    ("subg.train(toy, [forest.best()])", "parse's tree"),
    ("subg.train(toy, ['(S (NP Kim))'])", "Tree.fromstring"),
    ("subg.train(toy, CORPUS, feature=[])", "did you mean features"),
    ("subg.train(toy, CORPUS, features=[3])", "a name, a function or a class"),
    ("subg.evaluate('a.model', CORPUS)", "subg.Model"),
    ("subg.Model({}, []).rank(forest.best())", "subg.Forest"),
    ("subg.save_forest('a', forest)", "subg.Forest"),
    ("subg.save_forest(forest, 1)", "a path"),
    ("subg.load_model(None)", "a path"),
    ("list(subg.read_trees([CORPUS]))", "a path"),
]


@pytest.mark.parametrize(("call", "message"), WRONG)
def test_a_wrong_argument_is_named(call, message, toy):
    with pytest.raises((TypeError, subg.SubgError), match=message):
        eval(call, {"subg": subg, "toy": toy, "forest": toy.parse(ATTACHED), "CORPUS": CORPUS})
