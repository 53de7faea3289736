"""The engine against the brute-force solver, and both against cases worked out from the definitions."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracle.lfg.choices import OverBudget
from tests.oracle.lfg.comparison import compare, compare_sentence, show, signature
from tests.oracle.lfg.reader import read_grammar
from tests.oracle.lfg.results import parses
from tests.oracle.lfg.structure import Endless
from tests.oracle.random_lfg import EXTRAS, random_case

QUICK_BUDGET = 300


@pytest.mark.parametrize("family", EXTRAS)
def test_random_grammars(grammar, family):
    """What the oracle cannot finish quickly is left to `tests.oracle.sweep`."""

    @settings(max_examples=max(1, settings().max_examples // (2 if family == "tangle" else 50)))
    @given(seed=st.integers(0, 10**9))
    def agree(seed):
        compare(grammar, seed, [family], QUICK_BUDGET)

    agree()


def test_the_random_grammars_have_parses_to_compare():
    counts = []
    for seed, family in enumerate(EXTRAS):
        written, sentences = random_case(seed, [family])
        with suppress(OverBudget, Endless):
            counts.append(len(parses(written, sentences[0], QUICK_BUDGET)))
    assert len(counts) > len(EXTRAS) / 2
    assert sum(count > 1 for count in counts) > len(counts) / 4
    assert 0 in counts


def around(schemata, first="", second=""):
    """A grammar for a word whose f-structure has a set of two members under S."""
    return read_grammar(
        f"S --> W A: ! $ (^ S); B: ! $ (^ S);. w W * {schemata}. a A * {first}. b B * {second}."
    )


def solved(schemata):
    return parses(around(schemata), ["w", "a", "b"])


def agreed_count(load, written):
    return compare_sentence(written, load(str(written)), ["w", "a", "b"])


@pytest.mark.parametrize(
    ("rule", "words", "count"),
    [
        ("{ A | A }", "a", 1),
        ("A* A*", "a a", 1),
        ("{ A: ^=!; | A: ^=!; }", "a", 2),
        ("A* A*: ^=!;", "a a", 3),
        ("{ S | A }", "a", 1),
    ],
)
def test_only_written_annotations_tell_daughters_apart(rule, words, count):
    assert len(parses(read_grammar(f"S --> {rule}. a A * ."), words.split())) == count


@pytest.mark.parametrize(
    ("schemata", "count"),
    [
        ("(^ F)=(^ G) (^ F)", 0),
        ("(^ F)=x_ (^ F)=x", 1),
        ("(^ F)=x_ (^ F)=x_", 0),
        ("(^ F)='f' (s::(^ F) K)=a", 1),
        ("(^ F)=a (s::(^ F) K)=a", 0),
        ("a $ (^ F) a $ (^ F) b $ (^ F) %x=(^ F $)", 2),
        ("(^ {A|A|B} (C))=a", 4),
        ("(^ A A K)=a (^ A* L)=b", 3),
        ("(^ A+ K)=a", 1),
        ("(^ A X)=%x (^ B X)=%x (%x K)=a %h=(X %x)", 2),
        ("(^ A X)=%x (%x K)=a %h=({X|A|X}* X* %x)", 3),
        ("(^ A* K)=a (^ A* A L)=b", 2),
        ("(^ A+ K)=a (^ B M)=a ((B (^ B)) A A L)=b", 2),
        ("(^ A* A K)=a (^ A* A L)=b", 3),
        ("(^ A K)=a (^ {A* B|A B})=b", 2),
        ("(^ {A* B C|A B D})=b", 2),
        ("(^ A)=^ (^ A* K)=a", 2),
        ("(^ F)=(^ COMP*)", 1),
        ("(^ PRED)='p<>(^ SUBJ)' (^ SUBJ K)=a (^ F)=(^ {SUBJ|OBJ})", 1),
        ("(^ A B)=(^ A) (^ A K)=a ~[(^ A) << (^ A)]", 0),
        ("(^ A K)=a (^ B K)=b (^ [? - S] K)=a", 1),
        ("(^ A A K)=a (^ [A* - A] L)=b", 2),
        ("(^ A A K)=a (^ [A: ~(-> K);]* L)=b", 2),
        ("(^ A A K)=a (^ A* K)=c a", 1),
        ("(^ A A K)=a (^ A* K)~=a", 0),
        ("(^ K)=a ~[(^ K)=a (^ L)=b]", 1),
        ("(^ K)=a ~{ (^ K)=a | (^ L)=b }", 0),
        ("(^ K) $ {a b c} (^ K) $c {a b}", 2),
        ("(^ N)=K (^ (^ N))=a (^ K)=c a", 1),
        ("(^ (^ N))=a", 0),
        ("(^ N)=K (^ (^ N))=a (^ F)='f'", 1),
        ("(^ N)=OBL (^ (^ N) PRED)='f'", 0),
        ("~(^ (^ N))", 1),
        ("(^ A K)=a (^ A) << (^ B) (^ B L)=b (^ B K)=c a ~(^ A L) ~[(^ B) << (^ A)]", 1),
        ("(^ A F)=(^ A G) (^ A F K)=a (^ A) << (^ B) (^ B F)~=(^ B G)", 1),
        (r"(^ A K)=a (^ B K)=b (^ A L)=b (^ A)\K = (^ B)\K (^ B L)=c b", 1),
        ("(^ PRED)='p<(^ SUBJ)>' (^ SUBJ K)=a", 0),
        ("(^ PRED)='p<>(^ SUBJ)' (^ SUBJ K)=a", 1),
        ("(^ SUBJ PRED)='p'", 0),
        ("(^ PRED)='p<(^ OBJ)>' (^ {SUBJ|OBJ}*)=%x (%x PRED)='x'", 1),
        ("(^ PRED)='p<(^ OBJ)>' (^ [?+ - [OBJ K]])=%x (%x PRED)='x'", 0),
        ("(^ MOD K)=a", 0),
    ],
)
def test_schemata(grammar, schemata, count):
    assert agreed_count(grammar, around(schemata)) == count


@pytest.mark.parametrize(
    ("schemata", "first", "second", "count"),
    [
        ("(^ S F K)=a", "(^ F L)=a", "(^ F L)=b", 1),
        ("(^ S F)=%x", "(^ F L)=a", "(^ F L)=b", 0),
        ("(^ S F PRED)='f'", "(^ F L)=a", "(^ F L)=b", 0),
        ("(^ S NUM)=a", "(^ NUM)=b", "", 1),
        ("(^ S K)=(^ S L)", "(^ K)=a", "(^ K)=b", 1),
        ("(^ S K)=(^ L)", "(^ K)=a", "(^ K)=b", 0),
        ("(^ T)=(^ S) (^ T K)=(^ T L)", "(^ K)=a", "(^ K)=b", 1),
        ("%s=(^ S) (%s {K|L})=(%s M)", "", "", 4),
        ("(^ S {K|L})=a", "", "", 4),
        ("(^ S A* {K|L})=a", "", "(^ A M)=a", 8),
        ("(^ {S A* K|S L})=a", "", "(^ A M)=a", 6),
        ("(^ S {A* K|NUM})=a", "", "(^ A M)=a", 3),
        ("(^ S {?|NUM} K)=a", "(^ B M)=a", "(^ A M)=a", 2),
        ("(^ S+ K)=a", "", "(^ S M)=a", 2),
        ("(^ S K)~=a", "(^ K)=a", "", 0),
        ("(^ S K)", "(^ K)=a", "", 0),
        ("(^ S {K|L})", "(^ K)=a", "(^ L)=a", 1),
        ("(^ S A* K)", "(^ K)=a", "(^ A K)=a", 1),
        ("", "%h=(S ^)", "", 1),
        ("", "%h=({S|$}+ ^)", "", 2),
        ("(^ S F)=%x (%x K)=a %h=(F %x)", "", "", 1),
        ("%x $ (^ S F) (%x K)=a %h=(F %x)", "", "", 1),
        ("%x=(^ S $) %y=(^ S $) %x=%y", "", "", 4),
        ("(^ S PRED)='p<>(^ S SUBJ)' (^ S SUBJ K)=a", "", "", 1),
    ],
)
def test_sets(grammar, schemata, first, second, count):
    assert agreed_count(grammar, around(schemata, first, second)) == count


def test_a_parent_that_a_set_takes_over_is_no_longer_offered(grammar):
    written = read_grammar(
        """S --> X C Y. X --> C A. Y --> C Z: ! $ ^;. Z --> B: ! $ (^ S);.
        a A * (^ S)=($ ^). b B * ((S ^) NUM)=c_. c C * ."""
    )
    assert compare_sentence(written, grammar(str(written)), list("caccb")) == 0


def test_a_walk_remembers_an_arc_that_a_later_phrase_makes_a_cycle_of(grammar):
    written = read_grammar("S --> C Y. Y --> C X. X --> C: (^ B)=! (^ A*)=!; C: (^ {A|B} ?)=!;. c C * .")
    assert compare_sentence(written, grammar(str(written)), list("cccc")) == 0


@pytest.mark.parametrize(
    ("upper", "lower", "structure"),
    [
        ("^=! (^ P L)=b (^ P K)=c a", "%a << ^ (%a P K)=a", "[P [K a, L b]]"),
        ("! << ^", "%a << ^ (%a P)=%p (%p Q)=%q (%q R)=%r (%r K)=a", "[P [Q [R [K a]]]]"),
        ("^=! (^ P L)=b (^ P K)=c a", "^ $ %s (%s P K)=a", "[P [K a, L b]]"),
        ("! << ^", "^ $ %s (%s P Q R K)=a", "[P [Q [R [K a]]]]"),
    ],
)
def test_a_copy_that_the_mother_owns_is_not_made_again(grammar, upper, lower, structure):
    written = read_grammar(f"S --> X: {upper};. X --> C: ^=! {lower};. c C * .")
    loaded = grammar(str(written))
    assert compare_sentence(written, loaded, ["c"]) == 1
    assert [show(each.features) for each in loaded.parse("c").parses()] == [structure]


def test_a_value_that_comes_late_reaches_a_copy_that_was_empty(grammar):
    written = read_grammar(
        """S --> Y: ^=! (^ A+ K)=a (^ K)=c a;. Y --> X: ^=!;.
        X --> C: ^=! (^ A) << ^;. c C * (^ A M)=a { (^ A K)=a | (^ A L)=a }."""
    )
    assert compare_sentence(written, grammar(str(written)), ["c"]) == 2


def test_a_template_gives_facts_only_through_the_members():
    [parse] = solved("(^ S F K)=a (^ S PRED)='p'")
    assert show(parse.features) == "[S [$ [F [K a], PRED p], $ [F [K a], PRED p]]]"
    facts = {name[1:]: count for name, count in parse.fragments.items() if name[0] in ("Fact", "Function")}
    assert facts == {("S",): 1, ("F",): 2, ("K", "a"): 2, ("PRED", "p"): 1}


def test_signatures_show_reentrancy():
    [copied], [shared] = solved("(^ S F K)=a"), solved("(^ S F)=%x (%x K)=a")
    assert signature(copied.features) != signature(shared.features)


def test_endless_growth_is_noticed():
    with pytest.raises(Endless):
        solved("^ << (^ A)")
