"""What grammars write beyond the plainest TDL and REPP."""

import pytest

import subg
from tests.hpsg.tdl.grammars import affix, counts, derivations, nouns, verbs
from tests.hpsg.tdl.test_mapping import SETTINGS, TYPES, form, rule


def block(status, text):
    return f":begin :instance :status {status}.\n{text}\n:end :instance.\n"


@pytest.mark.parametrize("name", ["'s_poss", "%_n", "$_n", "(_p", "!"])
def test_an_entry_may_be_named_after_a_mark(tdl, name):
    grammar = tdl(words=f'{name} := noun & [ STEM < "x" > ].')
    assert derivations(grammar.parse("see x")) == [f"see {name} take"]


def test_an_open_difference_list(tdl):
    words = verbs(want="[ RELS <! red, ... !> ]") + "".join(
        f'{stem} := noun & [ STEM < "{stem}" >, RELS <! {items} !> ].'
        for stem, items in {"a": "red", "b": "red, blue", "c": "blue"}.items()
    )
    assert counts(tdl(words=words), "want a", "want b", "want c") == [1, 1, 0]


def test_each_kind_of_instance_has_its_own_names(tdl):
    words = nouns("take", "np", "root", "s") + verbs(want="[ IS red ]")
    more = block("trigger-rule", "see := sign.") + ":begin :instance. np := sign. s :+ [ ]. :end :instance."
    grammar = tdl(
        words=words,
        lexical=affix("np", "%suffix (* s)", "blue", "red"),
        more=more,
        others={"irregs.tab": "took np take"},
    )
    assert counts(grammar, "see take", "see np", "see root", "want nps", "want took") == [1] * 5


def test_a_root_with_a_status(tdl):
    words, more = nouns(rose="red", sky="blue"), block("root", "top := sign & [ IS red ].")
    rules = "pair := phrase & [ IS #is, ARGS < noun & [ IS #is ], noun > ]."
    grammar = tdl(words=words, rules=rules, more=more, settings="parsing-roots := top.")
    assert counts(grammar, "rose sky", "sky rose") == [1, 0]
    with pytest.raises(subg.GrammarError, match="take has the status rule, so it cannot be a root"):
        tdl(settings="parsing-roots := take.")


def test_a_string_with_a_space_is_one_word(tdl):
    grammar = tdl(words='one := noun & [ STEM < "a b" > ]. two := noun & [ STEM < "a", "b" > ].')
    assert derivations(grammar.parse("see a b")) == ["see two take"]
    assert derivations(grammar.parse(["see", "a b"])) == ["see one take"]


@pytest.mark.parametrize(
    ("lexical", "word"),
    [
        (affix("r", "%suffix (y ies) ; not (x xq)\n #| nor (x xq) |# (* ;)", "red", "blue"), "x;"),
        (affix("r", r"%suffix (* ?\))", "red", "blue"), "x?)"),
        ("%(letter-set (!a xy))\n" + affix("r", "%suffix (!a !a?!a)", "red", "blue"), "x?x"),
        (affix("r", "", "red", "blue") + "r :+ %suffix (* s) [ ].", "xs"),
    ],
)
def test_affixes(tdl, lexical, word):
    grammar = tdl(words=nouns(x="red"), lexical=lexical)
    assert derivations(grammar.parse(["see", word])) == ["see x r take"]
    assert counts(grammar, "see x", "see xq") == [1, 0]


def test_settings(tdl):
    settings = 'orth-path := STEM.FIRST. preprocessor := "". english-pos-tagger := enabled.'
    grammar = tdl(words=nouns("x"), settings=settings)
    assert counts(grammar, "see x") == [1]
    assert ["ACE's tagger" in each.message for each in grammar.parser.definition.warnings] == [True]


@pytest.mark.parametrize(
    ("repp", "sentence"),
    [
        (":[ []", "see[x"),
        (":[ ]\n![[(]q|[.]]\t", "see (qx"),
        (":[ ]\n!\\x{2026}\t", "see x…"),
        (":[ (]\n!q\t\\(x", "see q"),
        (":[ ]\n  ; a comment\n![\x85\f~]\t ", "see~x"),
    ],
)
def test_a_repp_has_the_patterns_of_perl(tdl, repp, sentence):
    grammar = tdl(words=nouns("x"), settings="preprocessor := ../t.rpp.", others={"t.rpp": repp})
    assert counts(grammar, sentence) == [1]


def test_so_has_token_mapping(tdl):
    grammar = tdl(
        types=TYPES,
        words=nouns("x"),
        settings=SETTINGS + "preprocessor := ../t.rpp.",
        more=block("token-mapping-rule", rule(form(r"^[[(\x{2026}]$"), form("x"), "O1@I1")),
        others={"t.rpp": ":[ ]"},
    )
    assert counts(grammar, "see [", "see …", "see ]") == [1, 1, 0]
