"""Reading and checking signatures."""

from itertools import combinations
from random import Random

import pytest

import subg
from subg.formalisms.hpsg.checks import doubts

ALE = """
:- op(900, xfx, ===>).
/* old sub [gone]. */
bot sub [sign, list, 'Odd one', sub].  % list sub [nothing].
sign sub [word, phrase, word]
     intro [phon:(a_ _), args:list].
list sub [e_list, ne_list].
ne_list intro [hd : bot, tl : list].
word intro [phon: a_ 'it''s', args:e_list] sub [] cons (args:[]) goal true.
sub ---> word, phon:(a_ 'x. y sub [z]. %').
dot(0'.) :- X =.. [a], write("a. b sub [c].").
ext([e_list]).
Type sub [] :- leaf(Type).
leaf(Type) :- Type sub [].
"""
TRALE = """% A comment
type_hierarchy
bot
  sign phon:(a_ _)   % one more
       args : list
      word phon:(a_ 'it\\'s') args:e_list
    phrase
    &word

  list
\te_list
\tne_list hd:bot tl:list
  'Odd one'
  sub
.
"""


def summary(signature):
    return {name: (signature.subtypes(name), dict(signature.appropriate(name))) for name in signature.types}


def test_both_notations_say_the_same(signature):
    ale = signature(ALE)
    assert summary(ale) == summary(signature(TRALE)) == summary(signature(TRALE.rstrip(".\n")))
    assert (len(ale.types), ale.attributes, ale.warnings) == (9, ("phon", "args", "hd", "tl"), [])
    assert ale.subtypes("sign") == ("word", "phrase")
    assert ale.appropriate("word") == {"phon": "a_ 'it\\'s'", "args": "e_list"}
    assert ale.appropriate("phrase") == {"phon": "a_ _", "args": "list"}


@pytest.mark.parametrize("text", [ALE, TRALE])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_from_windows(signature, text, encoding):
    assert summary(signature(text.replace("\n", "\r\n").encode(encoding))) == summary(signature(text))


def test_names_that_only_trale_allows(signature):
    found = signature("type_hierarchy\n*top*\n  3sg\n  non-fin AGR:3sg\n  +\n  größe\n  n'.")
    assert found.types == ("'*top*'", "3sg", "non-fin", "+", "größe", "'n\\''")
    assert str(found.parse("'AGR':'3sg'")) == "non-fin, 'AGR':3sg"


def test_files_that_a_grammar_loads(write):
    write("signature", "type_hierarchy\nbot\n  a\n.")
    write("more.pl", ":- [theory].\na sub [b].")
    theory = write("theory.pl", "signature(signature).\n:- ['more', absent].\n:- use_module(library(lists)).")
    assert subg.load_signature(theory).types == ("bot", "a", "b")


def test_types_that_were_not_placed_go_under_the_root(signature):
    found = signature("bot sub [case]. noun intro [case:cas, all:list(case)].")
    assert found.subtypes("bot") == ("case", "noun", "cas", "list")
    assert [each.hint for each in found.warnings] == ["", "", "did you mean case?", ""]
    assert signature("a sub [b]. c sub [d].").subtypes("bot") == ("a", "c")


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("bot sub [a, b]\na sub [c].", 2, "unexpected 'a'"),
        ("bot sub [a].\n  intro [f:a].", 2, "intro must follow"),
        ("bot sub [a].\nfoo(x)\na sub [b].", 3, "sub must follow"),
        (":- dynamic seen/1\nbot sub [a].", 2, "sub must follow"),
        ("bot sub [a].\na sbu [b].", 2, "did you mean sub"),
        ("bot sub [a,\n].", 2, "unexpected ']'"),
        ("bot sub [a,\n Noun].", 2, "is a variable"),
        ("bot sub [a].\n/* b", 2, "never closed"),
        ("bot sub [‘a’].", 1, "curly quote"),
        ("type_hierarchy\nbot\n  a f:\n.", 3, "ends too soon"),
        ("type_hierarchy\nf:a\n.", 2, "belongs to no type"),
        ("% nothing", 1, "declares no types"),
        ("bot sub [a].\na sub [b].\nb sub [a].", 3, "cycle: a > b > a"),
        ("bot sub [a].\nb sub [b].", 2, "cycle: b > b"),
        ("bot sub [a].\nb sub [bot].", 2, "cycle: bot > b > bot"),
        ("bot sub [a, x, y]. a sub [b] intro [f:x].\nb intro [f:y].", 2, "f of b must be both x and y"),
        (
            "bot sub [a, x]. a sub [b, c] intro [f:bot].\nb sub [d] intro [f:x]. c sub [d] intro [f:a].",
            2,
            "f of d",
        ),
    ],
)
def test_errors(signature, text, line, complaint):
    with pytest.raises(subg.GrammarError, match=complaint) as caught:
        signature(text)
    assert caught.value.location.line == line


def test_every_fault_is_listed(signature):
    text = "bot sub [a, b, x]. a sub [c, d] intro [f:x]. b sub [c, d] intro [f:a]. x sub [y] intro [g:x]. y sub [x]."
    found = signature(text, strict=False)
    assert sorted(each.kind for each in found.hierarchy.faults) == ["conflict", "conflict", "cycle"]
    assert [each.kind for each in doubts(found.hierarchy)] == ["introduction", "endless", "meet"]
    with pytest.raises(subg.GrammarError):
        found.parse("a")


def pairs_with_no_unique_meet(signature):
    below = {}
    for name in signature.types:
        below[name] = queue = [name]
        for each in queue:
            queue += [child for child in signature.subtypes(each) if child not in queue]
    cones = {frozenset(each) for each in below.values()} | {frozenset()}
    pairs = combinations(signature.types, 2)
    return [[a, b] for a, b in pairs if frozenset(below[a]).intersection(below[b]) not in cones]


@pytest.mark.parametrize("seed", range(10))
def test_meets_in_random_hierarchies(signature, seed):
    random = Random(seed)
    links = [f"t{a} sub [t{b}]." for a, b in combinations(range(9), 2) if random.random() < 0.3]
    found = signature("bot sub [t0]. " + " ".join(links))
    assert [
        each.types for each in doubts(found.hierarchy) if each.kind == "meet"
    ] == pairs_with_no_unique_meet(found)
    for a, b in combinations(found.types, 2):
        common, meet = (
            {t for t in found.types if found.subsumes(a, t) and found.subsumes(b, t)},
            found.meet(a, b),
        )
        assert common == {t for t in found.types if meet and found.subsumes(meet, t)}


@pytest.mark.parametrize(
    "name", ["bcs_gram.signature", "chaves_signature.pl", "mueller_ch04_signature.pl", "penn_hpsg.pl"]
)
def test_real_signatures(data, name, tmp_path):
    found = subg.load_signature(data / "ale" / name)
    assert [each.types for each in doubts(found.hierarchy)] == pairs_with_no_unique_meet(found)
    initial = subg.TypeModel(found, reentrancy="crp")
    corpus = list(initial.sample(10))
    assert all(each.is_complete and found.parse(str(each)) == each for each in corpus)
    model = initial.train(corpus, iterations=3)
    assert sum(map(model.log_probability, corpus)) > sum(map(initial.log_probability, corpus))
    model.save(tmp_path / "model.json")
    assert summary(subg.load_type_model(tmp_path / "model.json").signature) == summary(found)


def test_damaged_text_gives_a_result_or_a_located_error(signature):
    random = Random(0)
    for _ in range(80):
        text = list(random.choice([ALE, TRALE]))
        for _ in range(random.randint(1, 3)):
            place = random.randrange(len(text))
            text[place : place + random.randint(0, 3)] = random.choice(
                [*"[](),.:&'%\n ", "a_ ", "bot", "sub", ""]
            )
        try:
            found = signature("".join(text), strict=False)
            assert all(each.location for each in found.errors + found.warnings)
        except subg.GrammarError as error:
            assert error.location
