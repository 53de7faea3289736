"""What each piece of NLTK's notation means."""

import math

import pytest

import subg


@pytest.fixture
def fcfg(grammar):
    return lambda text: grammar(text, ".fcfg")


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ("+F", "F=True", 1),
        ("+F", "F=1", 0),
        ("F=3", "F='3'", 0),
        ("F=sg", 'F="sg"', 1),
        ("F=[G=a]", "F=[H=b]", 1),
        ("F=[G=a]", "F=a", 0),
        ("F=NP[G=a]", "F=PP[G=a]", 0),
        ("F=[A=(1)[], B->(1)]", "F=[A=[G=a], B=[G=b]]", 0),
        ("F=[A=(1)[], B->(1)]", "F=[A=[G=a], B=[H=b]]", 1),
        ("F=[A=?x, B=?x]", "F=[A=a, B=b]", 0),
        ("F=(a, b)", "F=((a) + (b))", 1),
        ("F=(a, b)", "F=(b, a)", 0),
        ("F=[a, [G=b]]", "F=[?x, [H=c]]", 1),
        ("F=[a, b]", "F=[?x, ?x]", 0),
        ("F=[a, b]", "F=[a]", 0),
        ("F='''a'''", "F=a", 1),
        ("F={a, b}", "F={{b} + {a} + {/}}", 1),
        (r"F=<\x.p(x)>", r"F=<\y.p(y)>", 1),
        (r"F=<(\x.p(x))(a)>", "F=<p(b)>", 0),
    ],
)
def test_values(fcfg, first, second, count):
    assert fcfg(f"S -> A[F=?f] B[F=?f]\nA[{first}] -> 'a'\nB[{second}] -> 'b'").parse("a b").count() == count


def test_lines(fcfg):
    loaded = fcfg(
        "# a comment\n%start T\nS -> 'no'\nT->A \\\n  \"it's\" | 'o\\'clock' A # another\nA -> | '#'"
    )
    assert [loaded.parse(each).count() for each in ("no", "it's", "# it's", "o'clock #")] == [0, 1, 1, 1]


def test_slash_categories(fcfg):
    loaded = fcfg(
        "S -> NP S/NP | NP VP\nS/?x -> NP VP/?x\nVP/?x -> 'like' NP/?x\nVP -> 'like' NP\nNP/NP ->\nNP -> 'we'"
    )
    assert [
        loaded.parse(each).count() for each in ("we like we", "we we like", "we like", "we we like we")
    ] == [1, 1, 0, 0]


def test_a_variable_for_a_category(fcfg):
    loaded = fcfg("S -> A B\n?c -> ?c 'and' ?c\nA -> 'a'\nB -> 'b'")
    assert [loaded.parse(each).count() for each in ("a and a b", "a and b b")] == [1, 0]


def test_the_start_category_may_have_features(fcfg):
    loaded = fcfg("% start S[-Q]\nS[+Q] -> 'a'\nS -> 'b'")
    assert (loaded.parse("a").count(), loaded.parse("b").best().features) == (0, {"Q": False})


def test_every_node_has_its_final_values(fcfg):
    loaded = fcfg(
        "S -> N[NUM=?n, CASE=nom] VP[NUM=?n]\nVP[NUM=?n] -> V[NUM=?n]\nN[NUM=pl] -> 'we'\nV -> 'ran'"
    )
    found = {tree.label: tree.features for tree in loaded.parse("we ran").best().tree.subtrees()}
    assert found == {"S": {}, "N": {"NUM": "pl", "CASE": "nom"}, "VP": {"NUM": "pl"}, "V": {"NUM": "pl"}}


def test_reduction_does_not_capture(fcfg):
    text = r"""S[SEM=<?s(?v(?o))>] -> Q[SEM=?s] V[SEM=?v] Q[SEM=?o]
        Q[SEM=<\P.all x.(thing(x) -> P(x))>] -> 'all'
        Q[SEM=<\P.exists x.P(x)>] -> 'some'
        V[SEM=<\Q x.Q(\y.meet(x,y))>] -> 'meet'"""
    assert (
        fcfg(text).parse("all meet some").best().features["SEM"] == "all x.(thing(x) -> exists z1.meet(x,z1))"
    )


def test_semantics_that_a_rule_tests_are_computed_in_the_chart(fcfg):
    text = "S -> P[SEM=<f(a)>]\nP[SEM=<?f(?x)>] -> W[SEM=?f] W[SEM=?x]\nW[SEM=<f>] -> 'f'\nW[SEM=<a>] -> 'a'"
    assert [fcfg(text).parse(each).count() for each in ("f a", "a f")] == [1, 0]


def test_concatenation(fcfg):
    text = "S[Q=(?a + WHERE + ?b)] -> A[Q=?a] A[Q=?b]\nA[Q=(x, y)] -> 'a'\nA[Q='z'] -> 'b'"
    assert fcfg(text).parse("a b").best().features["Q"] == "(x, y, WHERE, z)"


def test_equal_trees_from_two_productions_count_twice(fcfg):
    assert fcfg("S[N=?n] -> A[N=?n]\nS[N=pl] -> A[N=pl]\nA[N=pl] -> 'a'\n% start S").parse("a").count() == 2


def test_weights(grammar):
    forest = grammar("S -> A A [0.5] | 'a' 'a' [0.5]\nA -> 'a' [0.2] | 'b' [.8]", ".pcfg").parse("a a")
    assert forest.log_z() == pytest.approx(math.log(0.52))
    assert (str(forest.best().tree), forest.best().probability) == ("(S a a)", pytest.approx(0.5 / 0.52))


def test_a_unary_cycle_is_named(fcfg):
    loaded = fcfg("NP -> Nom | 'moss'\nNom -> NP")
    assert "NP -> Nom -> NP" in loaded.warnings[0].message
    with pytest.raises(subg.LimitError, match="NP -> Nom -> NP"):
        loaded.parse("moss").count()
    assert fcfg("A[B=2] -> A[B=1]\nA[B=1] -> 'a'").parse("a").count() == 1


@pytest.mark.parametrize(
    ("text", "suffix", "message"),
    [
        ("S -> 'a' | ''", ".fcfg", "an empty string matches no word"),
        (r"S -> 'a\\b'", ".cfg", "two backslashes"),
        ("S -> u'a'", ".cfg", "the u before a word is a category"),
        ("S -> 'a'\nT -> 'b'", ".cfg", "T cannot be reached"),
        ("S -> A[P=3]\nA[P='3'] -> 'a'", ".fcfg", "P has both"),
        ("S -> 'a' [0.5] | 'b'", ".pcfg", "has no weight"),
        ("S -> 'a' [0.5] | 'b' [0.7]", ".PCFG", "sum to 1.2"),
    ],
)
def test_warnings(grammar, text, suffix, message):
    [warning] = grammar(text, suffix).warnings
    assert message in warning.message


@pytest.mark.parametrize(
    ("line", "message", "column"),
    [
        ("A[F=a -> 'a'", "unexpected '->'", 7),
        ("A 'a'", "expected", 3),
        ("A[F=a, F=b] -> 'a'", "given twice", 3),
        ("A[F->(2)] -> 'a'", "no earlier structure", 6),
        ("A[F=<p(x>] -> 'a'", "ends too soon", 9),
        ("% begin A", "no directive", 3),
        ("A -> ‘a’", "curly quote", 6),
    ],
)
def test_errors(fcfg, line, message, column):
    with pytest.raises(subg.GrammarError, match=message) as caught:
        fcfg(f"S -> A\n{line}\n")
    assert (caught.value.location.line, caught.value.location.column) == (2, column)


@pytest.mark.parametrize(
    ("term", "shown"),
    [
        ("app(?f, ?a)", "walk(kim)"),
        (r"\x.see(x)(?a)", "see(kim)"),
        ("-walk(?a) = rain", "(-walk(kim) = rain)"),
        ("rain = -walk(?a)", "(rain = -walk(kim))"),
        ("all x.x = ?a & rain", "(all x.(x = kim) & rain)"),
    ],
)
def test_terms_are_grouped_as_in_nltk(fcfg, term, shown):
    loaded = fcfg(f"S[SEM=<{term}>] -> A[F=?f, A=?a]\nA[F=<\\x.walk(x)>, A=<kim>] -> 'a'")
    assert loaded.parse("a").best().tree.features["SEM"] == shown


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("S[SEM=<DRS([x],[])>] -> 'a'", "does not support discourse", 8),
        ("% start T\nS -> 'a'", "no production builds", 9),
    ],
)
def test_errors_name_their_place(fcfg, text, message, column):
    with pytest.raises(subg.GrammarError, match=message) as caught:
        fcfg(text)
    assert caught.value.location.column == column


def test_a_backslash_is_a_terminal(grammar):
    assert grammar(r"S -> 'a' '\' 'b'", ".cfg").parse(r"a \ b").count() == 1


def test_a_slash_is_part_of_a_name_where_there_are_no_features(grammar):
    loaded = grammar("S -> NP S/NP\nS/NP -> 'sees'\nNP -> 'who'", ".cfg")
    assert str(loaded.parse("who sees").best().tree) == "(S (NP who) (S/NP sees))"
    assert loaded.parse("sees", root="S/NP").count() == 1


@pytest.mark.parametrize("semantics", ["", ", SEM=<\\x.f(x)>"])
def test_a_grammar_from_the_cache_is_the_same(fcfg, monkeypatch, semantics):
    monkeypatch.setattr("subg.formalisms.productions.nltk.remembering.CACHE_ABOVE", 0)
    text = f"""% start S[+TOP]
        S[+TOP, A=(1)[N=?n], B->(1)] -> X[N=?n, K=3]/Y X[N=?n, K='3'{semantics}]
        X[N=1, K=3]/Y -> 'a'
        X[N=1, K='3', Z=None] -> 'b'
        X[N=True, K='3'] -> 'c'"""
    first = fcfg(text)
    if not semantics:
        monkeypatch.delattr("subg.formalisms.productions.nltk.reader._read_lines")
    second = fcfg(text)
    assert [second.parse(each).count() for each in ("a b", "a c", "b b")] == [1, 0, 0]
    assert first.parse("a b").best().features.to_json() == second.parse("a b").best().features.to_json()
