"""What TDL means: types, instances, lists, rules and roots."""

import pytest

import subg
from tests.hpsg.tdl.grammars import counts, derivations, nouns, verbs

PETS = """
tame := *top*. furry := *top*. wild := *top*.
cat := tame & furry. dog := tame & furry.
"""


def fits(tdl, wanted, offered, types=""):
    """Whether two descriptions unify while a sentence is parsed."""
    grammar = tdl(types=types, words=verbs(want=f"[ IS {wanted} ]") + nouns(it=offered))
    return bool(grammar.parse("want it").count())


@pytest.mark.parametrize(
    ("wanted", "offered", "outcome"),
    [
        ("tame", "furry", True),
        ("tame", "wild", False),
        ("cat", "dog", False),
        ("TAME", "Cat", True),
        ("string", '"a"', True),
        ('"a"', '"a"', True),
        ('"a"', '"A"', False),
        ('"a"', "'a", True),
        ('"cat"', "cat", False),
        (r'"a\"b"', r'"\a\"b"', True),
        ("< cat, ... >", "< tame, dog, wild >", True),
        ("< cat >", "< tame, dog >", False),
        ("< cat, ... >", "< >", False),
        ("< ... >", "< >", True),
        ("< ... >", "cat", False),
        ("< cat . < dog > >", "< cat, dog >", True),
        ("< #x, #x >", "< cat, dog >", False),
        ("< #x, #X >", "< cat, dog >", False),
        ("< #x, #y >", "< cat, dog >", True),
        ("<! cat !>", "[ LIST < cat, dog >, LAST < dog > ]", True),
        ("<! cat !>", "[ LIST < cat, dog >, LAST < > ]", False),
        ("<! !>", "[ LIST < cat >, LAST < > ]", False),
        ("<! !>", "<! cat !>", False),  # The list would be its own tail.
        ("[ FIRST cat ]", "null", False),
        ("[ REST.FIRST cat ]", "< dog, dog >", False),
        ("[ FIRST #x, REST.FIRST.FIRST #x ]", "< #y, #y >", False),
        ("[ ]", "cat", True),
    ],
)
def test_descriptions(tdl, wanted, offered, outcome):
    assert fits(tdl, wanted, offered, PETS) == outcome


def test_a_new_lower_bound_has_the_constraints_of_both_parents(tdl):
    types = """animal := *top* & [ COAT colour, EYES colour ].
               tame := animal & [ COAT red ]. even := animal & [ COAT #c, EYES #c ].
               cat := tame & even. dog := tame & even."""
    grammar = tdl(
        types=types,
        words='want := word & [ STEM < "want" >, IS #x & tame, TAKES < [ IS #x ] > ].' + nouns(it="even"),
    )
    value = grammar.parse("want it").best().features["IS"]
    assert (value.type, value["EYES"].type) == ("glbtype1", "red")
    assert value["EYES"] is value["COAT"]


@pytest.mark.parametrize(("coat", "outcome"), [("red", True), ("blue", False)])
def test_a_type_that_unification_brings_about_adds_its_constraint(tdl, coat, outcome):
    types = "tame := *top* & [ COAT colour ]. furry := *top*. cat := tame & furry & [ COAT red ]."
    assert fits(tdl, f"[ COAT {coat} ]", "furry", types) == outcome


@pytest.mark.parametrize(
    ("offered", "outcome"), [("< red, colour, red >", True), ("< red, red, blue >", False)]
)
def test_a_constraint_runs_down_a_list(tdl, offered, outcome):
    types = "reds := list. no-reds := reds & null. some-reds := reds & cons & [ FIRST red, REST reds ]."
    assert fits(tdl, "reds", offered, types) == outcome


@pytest.mark.parametrize(
    ("types", "wanted", "outcome"),
    [
        ("pet := colour. pet := list.", "colour", False),
        ("pet := colour. pet := list.", "list", True),
        ("pet := colour. pet :+ list.", "colour & list", True),
        ("pet :< colour.", "list", False),
        ("pet := cons. pet :+ [ FIRST red ].", "< blue >", False),
        ("pet := *top* & [ A #x, B #x ]. pet :+ [ C #x ].", "[ A red, C blue ]", True),
        ('pet := colour """A "pet"; or so.""". pet :+ """More.""" .', "colour", True),
        ('pet := """Before.""" cons & "Among." [ FIRST red ].', "< blue >", False),
        ("pet := ; list &\n colour #| & list. |# .", "list", False),
        ("猫+*-é := colour. pet := 猫+*-É.", "猫+*-é", True),
    ],
)
def test_definitions(tdl, types, wanted, outcome):
    assert fits(tdl, wanted, "pet", types) == outcome


def test_a_second_definition_replaces_an_instance(tdl):
    grammar = tdl(words='x := noun & [ STEM < "old" > ]. X := noun & [ STEM < "new" > ]. x :+ [ IS red ].')
    assert counts(grammar, "see old", "see new") == [0, 1]
    assert grammar.parse("see new").best().tree[1].features["IS"].type == "red"


def test_equal_entries_and_equal_rules_count_apart(tdl):
    grammar = tdl(
        words='a := noun & [ STEM < "x" > ]. b := noun & [ STEM < "x" > ].',
        rules="c := phrase & [ ARGS < noun > ]. d := phrase & [ ARGS < noun > ].",
    )
    assert derivations(grammar.parse("x")) == ["a c", "a d", "b c", "b d"]


def test_a_tree_needs_to_unify_with_one_root_and_counts_once(tdl):
    grammar = tdl(
        words=nouns(rose="red", sky="blue", any="colour", word="list"),
        rules="lift := phrase & [ IS #is, ARGS < noun & [ IS #is ] > ].",
        roots="warm := sign & [ IS red ]. cold := sign & [ IS blue ].",
        settings="parsing-roots := warm cold.",
    )
    assert counts(grammar, "rose", "sky", "any", "word", "cold: rose", "root: word") == [1, 1, 1, 0, 0, 1]
    with pytest.raises(subg.GrammarError, match="lift cannot be a root"):
        grammar.parse("rose", root="lift")


def test_a_bare_entry_is_no_reading_and_an_unknown_word_has_none(tdl):
    grammar = tdl(words=nouns("x"))
    assert [(each.status, each.count()) for each in map(grammar.parse, ["x", "see y"])] == [
        ("no-parse", 0),
        ("unknown-word", 0),
    ]


@pytest.mark.parametrize("key", range(3))
def test_daughters_are_in_the_order_of_the_words_whichever_is_the_key(tdl, key):
    daughters = [
        f'[ STEM < "{each}" >, KEY-ARG {"+" if n == key else "*top*"} ]' for n, each in enumerate("abc")
    ]
    grammar = tdl(
        types="+ := *top*. sign :+ [ KEY-ARG *top* ].",
        words=nouns(*"abc") + verbs(no="red"),
        rules=f"row := phrase & [ STEM < >, ARGS < {', '.join(daughters)} > ].",
    )
    assert derivations(grammar.parse("a b c")) == ["a b c row"]
    assert counts(grammar, "c b a", "b a c", "a c b", "a b") == [0] * 4


@pytest.mark.parametrize(("deleted", "count"), [("ARGS", 1), ("", 0)])
def test_the_mother_lacks_the_deleted_daughters(tdl, deleted, count):
    words = nouns("x") + verbs(unary="phrase & [ ARGS < sign > ]")
    assert counts(tdl(words=words, settings=f"deleted-daughters := {deleted}."), "unary see x") == [count]


@pytest.mark.parametrize(("listed", "expected"), [("", [1, 1]), ("TAKE", [1, 0])])
def test_a_spanning_rule_covers_the_whole_sentence(tdl, listed, expected):
    grammar = tdl(words=nouns("x"), settings=f"spanning-only-rules := {listed}.")
    assert counts(grammar, "see x", "see see x") == expected


def test_a_lexical_rule_takes_no_phrase_and_feeds_others(tdl):
    lexical = (
        "one := noun & [ IS red, ARGS < [ IS list ] > ]. two := noun & [ IS blue, ARGS < [ IS red ] > ]."
    )
    grammar = tdl(
        words=nouns(x="list") + 'v := word & [ STEM < "v" >, IS "v", TAKES < sign > ].',
        lexical=lexical,
        rules="up := phrase & [ IS red, ARGS < [ IS blue ] > ].",
    )
    assert derivations(grammar.parse("x")) == ["x one", "x one two", "x one two up"]
