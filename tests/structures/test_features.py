import re

import pytest

from subg import DataError, FeatureStructure, GrammarError, LimitError, SubgError, load_signature

read = FeatureStructure.fromstring


def test_ways_to_write_one():
    expected = '{"AGR": {"PER": 3}, "NUM": "sg"}'
    for each in (
        FeatureStructure({"AGR": {"PER": 3}, "NUM": "sg"}),
        FeatureStructure(AGR={"PER": 3}, NUM="sg"),
        FeatureStructure("[AGR=[PER=3], NUM=pl]", NUM="sg"),
        read("[NUM=sg, AGR=[PER=3]]"),
        read(expected),
    ):
        assert each.to_json() == expected


def test_dicts_keep_their_sharing_and_cycles():
    outer = {"A": (inner := {}), "B": inner}
    inner["UP"] = outer
    assert FeatureStructure(outer) == read("(1)[A=(2)[UP->(1)], B->(2)]")


def test_paths():
    structure = read("[A=[B=c]]")
    assert (structure["A", "B"], structure[()], structure.get(("A", "B", "C"))) == ("c", structure, None)
    assert ("A", "B") in structure and ("B", "A") not in structure


def test_equality():
    assert FeatureStructure(A=1, B={"C": 2, "D": 3}) == FeatureStructure(B={"D": 3, "C": 2}, A=1)
    assert read("[A=(1)[], B->(1)]") != read("[A=[], B=[]]")
    assert read("[A=(1)[], B->(1), C=[]]") != read("[A=(1)[], B=[], C->(1)]")
    assert read("[+A]") != read("[A=1]") != read("[A='1']")
    assert read("[A=[B=1]]") == {"A": {"B": 1}}


@pytest.mark.parametrize(
    "features",
    [
        "NUM=sg, AGR=(1)[PER=3], SUBJ=[AGR->(1)], +AUX, -INV, X=?x, NAME='a b', N=-2, Q='3', E=''",
        r"A=None, B=True, C='o\'clock', D=r'\n', E=NP[F=a]/PP, G=[a, [H=1], ?x], I=[], J=?c[K=1]/?d",
        "A=(a, 1), B={b, 2, a, ?x, b}, C=(/), D={/}, F=((a, b) + c), G=(a, (b, c))",
        r"A=<\x.\y.(p(x)(y))>, B=<all x.(p(x)->q(x) and r & s)>, C=<?f(?a)>, D=<app(?f,?a)>, E=<kim>",
        r"A=<some x y.x!=y>, B=<not p | q <=> r>, C=<\P.exists x.P(x) & q>, D=<(-p)(a)>, E=<a => b -> c>",
        r"A=<\x.p(x)(a)>, B=<(\x.all y.p(x,y))(y)>, C=<(\P.P(a))(\x.-q(x))>, D=<(\x.?f(x))(a)>",
    ],
)
def test_values_are_those_of_a_parse(grammar, features):
    parse = grammar(f"%start S\nS[{features}] -> 'a'", ".fcfg").parse("a").best()
    assert read(f"[{features}]").to_json() == parse.features.to_json()


def test_a_term_is_reduced():
    assert read(r"[SEM=<\x.p(x)(a)>]")["SEM"] == "p(a)"


@pytest.mark.parametrize(
    "term", [r"(\f x.f(f(f(f(x)))))(\y.p(y,y,y,y,y),a)", "-" * 5000 + "a"], ids=["growing", "deep"]
)
def test_a_term_has_limits(term):
    with pytest.raises(LimitError, match="structure limit") as caught:
        read(f"[A=a,\n B=<{term}>]")
    assert (caught.value.location.line, caught.value.location.column) == (2, 5)


def test_a_malformed_term_has_its_place_in_a_grammar(grammar):
    with pytest.raises(GrammarError, match="unexpected 'b'") as caught:
        grammar("S -> A\nA[F=<p(a b)>] -> 'a'", ".fcfg")
    assert re.search(r"\.fcfg:2:10\n.*\n +\| {10}\^ expected '\)' or ','", str(caught.value))


def test_a_category():
    assert read("VP[+AUX]/NP") == {"*type*": "VP", "AUX": True, "*slash*": {"*type*": "NP"}}


@pytest.mark.parametrize(
    "text",
    [
        '{"$id": 1, "A": [{"$id": 2, "UP": {"$ref": 1}}, "x"], "B": {"C": true, "$members": [{"$ref": 2}]}}',
        '[{"A": "\u00a0e\u0301\\n"}]',
        '["a", 1]',
        "[[3]]",
        "{}",
    ],
)
def test_json_reads_back(text):
    assert read(text).to_json() == text


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("", "expected a feature structure", 1),
        ("[A=a B=b]", "expected ','", 6),
        ("[A=a, A=b]", "given twice", 7),
        ("[A->(1)]", "no earlier structure", 5),
        ("[A=(1)[], B=(1)[]]", "two structures", 13),
        ("[A=]", "expected a value", 4),
        ("[A=a] x", "expected the end", 7),
        ("[A=<p(>]", "expected a term", 7),
        ("[A=<p(a b)>]", "unexpected 'b'", 9),
        ("[A=<p(‘a b’)>]", "curly quote", 7),
        ("[A=<DRS([x],[p(x)])>]", "discourse representation", 5),
        ('{"A": 1.5}', "an integer", 7),
        ('{"A": {"$ref": 1}}', "no earlier structure", 16),
    ],
)
def test_errors_have_a_place(text, message, column):
    with pytest.raises(DataError, match=message) as caught:
        read(text)
    assert caught.value.location.column == column


@pytest.mark.parametrize("source", [3, ["a"], {1: "a"}, {"A": None}, {"A": ["a"]}, {"A": 0.5}])
def test_wrong_arguments(source):
    for call in (FeatureStructure, FeatureStructure().unify, FeatureStructure().subsumes):
        with pytest.raises(TypeError, match=", not "):
            call(source)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("[+A]", "[A=1]", None),
        ("[A=3]", "[A='3']", None),
        ("[A=[]]", "[A=a]", None),
        ("[A=?x, B=?x]", "[A=a, B=b]", None),
        ("[A=?x, B=?x]", "[A=[C=1], B=[D=2]]", "[A=(1)[C=1, D=2], B->(1)]"),
        ("[A=?x]", "[B=?x, C=?x2]", "[A=?x, B=?x3, C=?x2]"),
        ("[A=?, B=?]", "[A=a, B=b]", "[A=a, B=b]"),
        ("[A=?, B=?]", "[A=?x, B=?x]", "[A=?x, B=?x]"),
        ("[A=?x, B=[C=?x]]", "[A=?y, B=?y]", "[A=(1)[C->(1)], B->(1)]"),
        ("(1)[A=[A->(1)]]", "(1)[A=[A=[A->(1)]]]", "(1)[A->(1)]"),
        ("S", "S/NP", None),
        ("S/?x", "S/NP", "S/NP"),
        ("[A=[a]]", "[A=[a, b]]", None),
        (r"[A=<\x.p(x)>]", r"[A=<\y.p(y)>]", r"[A=<\x.p(x)>]"),
        (r"[A=<\x y.p(x)>]", r"[A=<\x y.p(y)>]", None),
        ("[A=<p(?x)>]", "[A=<p(?y)>, B=?y]", "[A=<p(?x)>, B=?x]"),
        ("[PRED=Kim]", "[PRED=Kim]", "[PRED=Kim]"),
        ('{"A": ["a"]}', "[A=[], B=b]", '{"A": ["a"], "B": "b"}'),
        ('{"A": ["a"], "B": 1}', '{"A": ["a"], "B": 2}', None),
    ],
)
def test_unify(first, second, expected):
    one, other = read(first), read(second)
    result = one.unify(other)
    assert result == (expected and read(expected))
    assert (one, other) == (read(first), read(second))
    assert result is None or (one.subsumes(result) and other.subsumes(result))


@pytest.mark.parametrize(
    ("general", "specific"),
    [
        ("[A=?x, B=?y]", "[A=?y, B=?y]"),
        ("[A=?, B=?]", "[A=?x, B=?x]"),
        ("[A=?x, B=?x]", "[A=a, B=a]"),
        ("[A=?x]", "[A=[]]"),
        ("[A=[], B=[]]", "[A=(1)[], B->(1)]"),
        ("[A=[A=[]]]", "(1)[A->(1)]"),
        ("[A=[]]", '{"A": ["a"]}'),
    ],
)
def test_strict_subsumption(general, specific):
    assert read(general).subsumes(specific) and not read(specific).subsumes(general)


@pytest.mark.parametrize(
    ("first", "second"),
    [('{"A": ["a"]}', '{"A": ["b"]}'), ("[A=[B=1]]", '{"A": ["a"]}'), ("[A=<?f(a)>]", "[A=<p(a)>]")],
)
def test_what_cannot_be_decided_is_an_error(first, second):
    for call in (read(first).unify, read(first).subsumes):
        with pytest.raises(SubgError, match="cannot"):
            call(second)


def test_a_variable_in_a_term_takes_no_value():
    with pytest.raises(SubgError, match="inside the term"):
        read("[A=?x, B=<p(?x)>]").unify({"A": "a"})


def test_types_are_never_dropped():
    signature = load_signature("brew/signature.pl")
    typed = signature.parse(signature.types[1])
    assert typed.type in typed.to_text()
    with pytest.raises(TypeError, match="TypedStructure"):
        FeatureStructure().unify(typed)
