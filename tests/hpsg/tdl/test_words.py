"""From text to words: REPP, affixes, irregular forms and entries of several words."""

import sys

import pytest

import subg
from tests.hpsg.tdl.grammars import affix, counts, derivations, nouns

STAGES = "stem := *top*. middle := *top*. done := *top*."
PAST = "%(letter-set (!c gpt))\n" + affix("past", "%suffix (* ed) (y ied) (!c !c!ced)", "stem", "done")
VERBS = nouns(cry="stem", beg="stem", sing="stem") + 'x := noun & [ STEM < "Log", "in" >, IS stem ].'


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("cried", 1),
        ("cryed", 1),
        ("CRIED", 1),
        ("begged", 1),
        ("begped", 0),
        ("crieded", 0),
        ("ed", 0),
        ("sang", 1),
        ("singed", 0),
        ("cry", 0),
        ("log ined", 1),
        ("loged in", 0),
        ("relog in", 1),
        ("log rein", 0),
        ("see log in", 1),
        ("see log", 0),
    ],
)
def test_affixes(tdl, sentence, count):
    lexical = PAST + affix("again", "%prefix (* re)", "stem", "done")
    grammar = tdl(types=STAGES, words=VERBS, lexical=lexical, others={"irregs.tab": '"\nSANG PAST sing\n"\n'})
    assert grammar.parse(sentence).count() == count


def test_a_chain_applies_in_order_with_plain_rules_between(tdl):
    lexical = affix("a", "%suffix (* a)", "stem", "middle") + affix("b", "%suffix (* b)", "red", "done")
    grammar = tdl(types=STAGES, words=nouns(x="stem"), lexical=lexical + affix("plain", "", "middle", "red"))
    assert derivations(grammar.parse("xab")) == ["x a plain b"]
    assert derivations(grammar.parse("xa")) == ["x a", "x a plain"]
    assert counts(grammar, "xba", "xb") == [0, 0]


def test_a_prefix_and_a_suffix_apply_in_either_order(tdl):
    grammar = tdl(words=nouns("x"), lexical=affix("p", "%prefix (* p)") + affix("s", "%suffix (* s)"))
    assert derivations(grammar.parse("pxs")) == ["x p s", "x s p"]


def test_two_pairs_that_give_one_form_give_one_reading(tdl):
    assert counts(tdl(words=nouns("be"), lexical=affix("d", "%suffix (* d) (e ed)")), "bed") == [1]


def test_the_longest_chain(tdl):
    grammar = tdl(words=nouns("x"), lexical=affix("s", "%suffix (* s)"), settings="ortho-max-rules := 2.")
    assert counts(grammar, "xs", "xss", "xsss") == [1, 1, 0]


def test_an_escaped_affix(tdl):
    grammar = tdl(words=nouns("x"), lexical=affix("s", r"%suffix (* \)\!) (* \*)"))
    assert counts(grammar, "x)!", "x*", "x") == [1, 1, 0]


def test_the_irregular_forms_may_be_elsewhere_and_bad_lines_are_named(tdl):
    others = {"odd.tab": "sang past sing ; ok\nsung perfect sing\nsong\n", "irregs.tab": "sing past cry"}
    grammar = tdl(
        types=STAGES, words=VERBS, lexical=PAST, others=others, settings="irregular-forms := ../odd.tab."
    )
    assert counts(grammar, "sang", "sung", "cried") == [1, 0, 1]
    assert [(each.location.line, each.message) for each in grammar.warnings] == [
        (2, "no lexical rule is named perfect, so it is skipped"),
        (3, "this line is not a form, a rule and a stem, so it is skipped"),
    ]


def tokens(grammar, sentence):
    return [
        str(token.text) for arcs in grammar.parser.vocabulary.split(sentence, False).arcs for token, _ in arcs
    ]


@pytest.fixture
def repp(tdl):
    def repp(text, settings="", **others):
        others = {f"{name}.rpp": each for name, each in {"main": text, **others}.items()}
        return tdl(words=nouns("x"), others=others, settings=f"preprocessor := ../main.rpp. {settings}")

    return repp


@pytest.mark.parametrize(
    ("text", "sentence", "expected"),
    [
        (":[ ,]+", "a, b-c", ["a", "b-c"]),
        (":[ ]\n!a\tb\n!b\tc", "aba a", ["ccc", "c"]),
        (":[ ]\n!b\tc\n!a\tb", "aba", ["bcb"]),
        (";note\n!(.)'s\t\\1 's\n:[ ]", "Jo's cat's", ["Jo", "'s", "cat", "'s"]),
        (":[ ]\n#1\n!([^ ])(!)( |$)\t\\1 \\2\\3\n#\n>1", "a!!!", ["a", "!", "!", "!"]),
    ],
)
def test_repp(repp, text, sentence, expected):
    assert tokens(repp(text), sentence) == expected


@pytest.mark.parametrize(("listed", "expected"), [("../extra.rpp", ["c"]), ("", ["b"])])
def test_a_module_is_called_only_if_it_is_listed(repp, listed, expected):
    grammar = repp(
        ":[ ]\n<part.rpp\n>extra", f"preprocessor-modules := {listed}.", extra="!b\tc", part="!a\tb"
    )
    assert tokens(grammar, "a") == expected


def test_a_module_may_call_one_that_is_listed_after_it(repp):
    grammar = repp(":[ ]\n>a", "preprocessor-modules := ../a.rpp ../b.rpp.", a=">b", b="!x\ty")
    assert tokens(grammar, "x") == ["y"]
    with pytest.raises(subg.GrammarError, match="the calls among a, b form a cycle"):
        repp(":[ ]\n>a", "preprocessor-modules := ../a.rpp ../b.rpp.", a=">b", b=">a")


def test_tokens_that_are_given_are_not_split_again(repp):
    grammar = repp(":[ -]")
    assert [grammar.parse(each).count() for each in ("see-x", ["see-x"], ["see", "x"])] == [1, 0, 1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("!(a\tb", "bad REPP line"),
        ("what", "bad REPP line"),
        (":[", "bad REPP line"),
        ("<gone.rpp", "there is no file"),
        ("!a\t\\2", "bad REPP"),
    ],
)
def test_a_bad_repp_line(repp, line, message):
    with pytest.raises(subg.GrammarError, match=message) as caught:
        repp(f";\n{line}\n").parse("a")
    assert (caught.value.location.line, caught.value.location.text) == (2, line)


@pytest.mark.parametrize("rules", ["!a\taa", "!a\tab", "!a\tc\n!b\ta\n!c\tb"])
def test_a_group_that_never_settles(repp, rules):
    with pytest.raises(subg.LimitError, match="REPP"):
        repp(f"#1\n{rules}\n#\n>1").parse("a")


def test_without_the_extra_the_error_says_how_to_install_it(repp, tdl, monkeypatch):
    monkeypatch.setitem(sys.modules, "delphin.repp", None)
    with pytest.raises(subg.SubgError, match=r"package PyDelphin(?s:.*)pip install '\.\[hpsg\]'"):
        repp(":[ ]")
    assert counts(tdl(words=nouns("x")), "see x") == [1]
