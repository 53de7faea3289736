"""What each piece of XLE's notation means."""

import pytest

import subg

LETTERS = "a A *. b B *. c C *. x X *.\n"


def sections(config="", rules="", lexicon="", **others):
    bodies = {"CONFIG": f"ROOTCAT S. {config}", "RULES": rules, "LEXICON": lexicon, **others}
    return "".join(f"MY TEST {kind} (1.0)\n{body}\n----\n" for kind, body in bodies.items())


def counts(grammar, *sentences):
    return [grammar.parse(sentence).count() for sentence in sentences]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("S --> A (B) C*.", {"a": 1, "a b c c": 1, "b": 0}),
        ("S --> [A B]+.", {"a b a b": 1, "a b a": 0}),
        ("S --> A#2#3 B#1.", {"a b": 0, "a a b": 1, "a a a b": 1, "a a a a b": 0}),
        ("S --> { A | A | (B) A }.", {"a": 1, "b a": 1}),
        ("S --> { A: ^=! | A: ^=! | (B) A }.", {"a": 3, "b a": 1}),
        ("S --> A ({ (B) | (C) }).", {"a": 1}),
        ("S --> A* A*.", {"a a": 1}),
        ("S --> A*: ^=!; A*.", {"a a": 3}),
        ("S --> [A*]*.", {"a a a": 1}),
        ("S --> [A B], C.", {"a c b": 1, "c a b": 1, "b a c": 0}),
        ("S --> A, B C.", {"b a c": 1, "b c a": 0}),
        ("S --> [A B] / X.", {"x a x x b x": 1, "a b": 1, "b x a": 0}),
        ("S --> [A, B, C] & A < C.", {"a c b": 1, "b a c": 1, "c a b": 0}),
        ("S --> [A, B] & A > B.", {"a b": 0, "b a": 1}),
        ("S --> {A|B}+ - [?* A A ?*].", {"a b a": 1, "b a a": 0}),
        ("S --> {A|B}+ & ~[A ?*].", {"b a": 1, "a b": 0}),
        ("S --> A \\{A|S}.", {"a b": 1, "a a": 0}),
        ("S --> A (e: (^ F)=x) (e: (^ F)=y).", {"a": 3}),
        ("S --> A T. T --> (B).", {"a": 0, "a b": 1}),
        ("S --> T. T --> { S | A }.", {"a": 1}),
        ("S --> M M. M = { A | B: (^ F)=x }.", {"a b": 1, "a c": 0}),
        ("S --> @(TWICE A) @(TWICE [B C]). TWICE(P) = P P.", {"a a b c b c": 1, "a b c": 0}),
        ("S --> T[a] T[b]. T[_x $ {a b}] --> { A: _x = a | B: _x ~= a }.", {"a b": 1, "a a": 0, "b b": 0}),
        ("S --> T[A,x]. T[_c,_v] --> _c: (^ F)=_v (^ F)=x.", {"a": 1, "b": 0}),
        ("S --> A. METARULEMACRO(_C _B _R) = { _R | e: _C $c {S}; _C X _C }.", {"a x a x a": 2}),
        ("S → A: (↑ F)=↓; B: ↓ ∈ (↑ G) (↑ H)≠x.", {"a b": 1}),
        ("S --> A; (B); C: (^ F)=x;; .", {"a c": 1, "a b c": 1}),
        ("S --> @(M A* (B)) C. M(P Q) = Q P.", {"c": 1, "b a a c": 1, "a b c": 0}),
        ("S --> @(M {A: (^ F)=x | B+: (^ F)=y}) C: (^ F)=y. M(P) = P.", {"a c": 0, "b b c": 1}),
        ("S --> @(M (A: (^ F)=x;), B) C: (^ F)=y. M(P Q) = P Q.", {"a b c": 0, "b c": 1}),
        ("S --> T[b,x]. T[_p $ {a,b}, _q $c {x}] --> A: _p = b _q = x.", {"a": 1}),
        ("S --> A: (^ GF F)=x; B: (^ G F)=c x. GF = {G | H (I)}.", {"a b": 1}),
        ("S --> A: (^ @GF F)=x; B. GF = {G | @MORE}. MORE = H (I).", {"a b": 3}),
        ("S --> M: (^ M)=!; B: (^ M). M = {A | C}.", {"a b": 1}),
        ("S --> A: (^ G $)=! (! F)=x; B: (^ G $ F)=c x.", {"a b": 1}),
        ("S --> A: (^ {G $ | H})=!; (B: (^ G)).", {"a": 2, "a b": 1}),
        ("S --> A: (^ H* G $)=!; B: (^ H)=! (! F)=x.", {"a b": 2}),
        ("S --> { A: TRUE | B: FALSE | C: @(COMPLETE (^ F)) }.", {"a": 1, "b": 0, "c": 1}),
        ("S --> A: (^ F)=1.5; { B: (^ F)=c 1.5 | C: (^ F)=c 1 }.", {"a b": 1, "a c": 0}),
        ("S --> A: (^ PRED)='p(^ SUBJ)'; (B: (^ SUBJ F)=x).", {"a": 0, "a b": 1}),
        ('S --> A "a comment" : (^ F)="c" x.', {"a": 1}),
    ],
)
def test_right_hand_sides(grammar, rules, expected):
    loaded = grammar(f"{rules}\n{LETTERS}")
    assert dict(zip(expected, counts(loaded, *expected), strict=True)) == expected


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ("(^ F)=x", "(^ F)=y", 0),
        ("(^ F)=c x", "(^ F)=x", 1),
        ("(^ F)=c x", "", 0),
        ("(^ F)~=x", "", 1),
        ("(^ F)~=x", "(^ F)=x", 0),
        ("(^ F)", "(^ F G)=x", 1),
        ("(^ F)", "(^ F)=(^ G)", 0),
        ("~(^ F)", "{ (^ F)=x }", 1),
        ("(^ F)=x", "(^ F G)=x", 0),
        ("{ (^ F)=x | (^ G)=y }", "{ (^ F)=y | (^ G)=y }", 3),
        ("~[(^ F)=x (^ G)=y]", "{ (^ F)=x } { (^ G)=y }", 3),
        ("~~{ (^ F)=x | (^ G)=y }", "(^ F)=x (^ G)=y", 1),
        ("(^ F)=c (^ G)", "{ (^ F)=x | (^ F)=y } (^ G)=x", 1),
        ("(^ F)=x_", "(^ F)=x_", 0),
        ("(^ F)=x_", "(^ F)=c x", 1),
        ("(^ PRED)='p'", "(^ PRED)='p'", 0),
        ("(^ PRED)='p'", "(^ PRED)=c 'p' (^ PRED FN)~=q", 1),
        ("(^ PRED)='p<(^ OBJ)>'", "", 0),
        ("(^ PRED)='p<(^ OBJ)>'", "(^ OBJ F)=x", 0),
        ("(^ PRED)='p<>(^ OBJ)'", "(^ OBJ F)=x", 1),
        ("(^ PRED)='p'", "(^ OBJ PRED)='q'", 0),
        ("(^ PRED)='p<(^ OBL OBJ)>'", "(^ OBL OBJ PRED)='q'", 1),
        ("(^ F)=%x (%x G)=y", "(^ F G)=c y", 1),
        ("%x=a", "%x=b", 1),
        ("(^ (^ F))=x", "(^ F)=G (^ G)=c x", 1),
        ("@(CONCAT a (^ F) %x) (^ G)=%x", "(^ F)=b (^ G)=c ab", 1),
        ("(^ F) << (^ G)", "(^ F H)=x (^ G H)=c x (^ G K)=y ~(^ F K)", 1),
        ("(^ F) >> (^ G)", "(^ F H)=x (^ G H)=y", 0),
        ("(^ F)\\H = (^ G)\\H", "(^ F H)=x (^ G H)=y (^ F K)=z (^ G K)=c z", 1),
        ("(^ F)\\H = (^ G)", "(^ F K)=x (^ G K)=y", 0),
        ("(s::^ F)=x", "(^ F)=y (s::^ F)=c x", 1),
        ("(^ F) $ {x y z}", "(^ F) ~$ {x}", 2),
        ("x $ (^ F)", "x $c (^ F) y ~$ (^ F)", 1),
        ("(^ F)={x}", "y $c (^ F)", 0),
        ("(^ {F|G} H)=x", "", 2),
        ("(^ F* H)=x", "(^ F F K)=y", 3),
        ("(^ F+ H)=c x", "(^ F H)=x (^ F F H)=x", 1),
        ("(^ F* H)~=x", "(^ F F H)=x", 0),
        ("(^ [F: (-> K)=c y;]* H)=x", "(^ F K)=y (^ F F K)=z", 2),
        ("(^ F: (<- K)=y; H)=x", "(^ K)=c y", 1),
        ("(^ (F) H)=c x", "(^ F H)=x", 1),
        ("@(CAT ^ {B C})", "", 1),
        ("@(CAT ^ C)", "", 0),
        ("(* MOTHER RIGHT_SISTER) ~(* MOTHER LEFT_SISTER)", "(M* LEFT_SISTER)", 1),
        ("(M* LEFT_SISTER)", "", 0),
        ("(^ F PRED)='f' (^ F) <h (^ G)", "(^ G PRED)='g'", 1),
        ("(^ F PRED)='f' (^ F) >h (^ G)", "(^ G PRED)='g'", 0),
        ("(^ F) $<h>s (^ G) (^ F) >s (^ H)", "", 1),
    ],
)
def test_schemata(grammar, first, second, count):
    forest = grammar(f"S --> A B. a A * {first}. b B * {second}.").parse("a b")
    assert forest.count() == count
    assert len({parse.features.to_json() for parse in forest.parses()}) >= min(count, 1)


@pytest.mark.parametrize(
    ("schemata", "count"),
    [
        ("(OBJ ^)", 1),
        ("(SUBJ ^)", 0),
        ("~(SUBJ ^)", 1),
        ("((OBJ ^) K)=c low", 1),
        ("((OBJ ^) K)=high", 0),
        ("((ADJ $ OBJ ^) K)=c high", 1),
        ("(({ADJ|$|OBJ}+ ^) NEW)=x", 1),
    ],
)
def test_inside_out_paths(grammar, schemata, count):
    rules = "S --> V P: ! $ (^ ADJ). P --> W N: (^ OBJ)=!."
    lexicon = f"v V * (^ K)=high (^ ADJ NEW)~=x. w W * (^ K)=low. n N * {schemata}."
    forest = grammar(sections(rules=rules, lexicon=lexicon)).parse("v w n")
    assert forest.count() == count


def test_a_path_into_a_set_picks_each_member(grammar):
    loaded = grammar("S --> V A*: ! $ (^ ADJ). v V * (^ ADJ $ K)=x. a A *. b A * (^ K)=y.")
    assert counts(loaded, "v", "v a a a a", "v a b a") == [0, 4, 2]


def test_distribution_and_nondistributives(grammar):
    rules = "S --> NP: (^ SUBJ)=! (! CASE)=nom (! NUM)=pl. NP --> N+: ! $ ^."
    lexicon = "n N * (^ NUM)=sg. acc N * (^ CASE)=acc."
    loaded = grammar(sections("NONDISTRIBUTIVES NUM.", rules, lexicon))
    assert counts(loaded, "n n n n", "n n n acc") == [1, 0]
    subject = loaded.parse("n n n").best().features["SUBJ"]
    assert dict(subject) == {"NUM": "pl"}
    assert list(subject.members) == [{"CASE": "nom", "NUM": "sg"}] * 3


def test_semantic_functions_need_a_pred(grammar):
    loaded = grammar(
        sections("SEMANTICFUNCTIONS ADJ.", "S --> A*: ! $ (^ ADJ).", "a A * (^ PRED)='a'. b A *.")
    )
    assert counts(loaded, "a a", "a b") == [1, 0]


def test_lexical_rules_act_at_once_and_on_longer_paths(grammar):
    text = """S --> N: (^ SUBJ)=!; V (N: (^ OBL)=!).
        PASS(F) = F (^ OBJ)-->(^ SUBJ) { (^ SUBJ)-->(^ OBL) | (^ SUBJ)-->NULL }.
        v V * @(PASS [(^ PRED)='v<(^ SUBJ)(^ OBJ)>' (^ SUBJ K)=agent (^ OBJ K)=theme]) (^ SUBJ L)=new.
        n N * (^ PRED)='n'."""
    long, short = (grammar(text).parse(sentence).best().features for sentence in ("n v n", "n v"))
    assert (long["PRED"], long["OBL"]["K"], long["SUBJ"]["K"], long["SUBJ"]["L"]) == (
        "v<OBL,SUBJ>",
        "agent",
        "theme",
        "new",
    )
    assert short["PRED"] == "v<NULL,SUBJ>"


def test_a_complex_predicate(grammar):
    text = r"""S --> N: ^\PRED=!\PRED (! PRED)=(^ PRED ARG1); V.
        n N * (^ PRED)='help' (^ K)=x. v V * (^ PRED)='do<%arg>'."""
    assert grammar(text).parse("n v").best().features == {"PRED": "do<help>", "K": "x"}


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("", (3, 0)),
        ("A B", (1, 2)),
        ("(A B)", (2, 1)),
        ("+A +B", (1, 2)),
        ("*A", (1, 2)),
        ("A NOGOOD B", (1, 0)),
        ("A B NOGOOD", (0, 0)),
        ("A STOPPOINT B", (1, 0)),
        ("A B STOPPOINT", (1, 2)),
    ],
)
def test_optimality_marks(grammar, order, expected):
    lexicon = "w W * { A $ o::* | B $ o::* | A $ o::* A $ o::* }."
    forest = grammar(sections(f"OPTIMALITYORDER {order}.", "S --> W.", lexicon)).parse("w")
    assert (forest.count(), forest.count_suboptimal()) == expected


def test_fragments_are_the_last_resort():
    grammar = subg.load_grammar("constructions")
    assert grammar.parse("Kim slept").status == "ok"
    forest = grammar.parse("Kim slept zorp")
    assert forest.status == "fragments"
    assert str(forest.best().tree) == "(FRAGMENTS (S (NP Kim) (VP (V slept))) (FRAGMENTS (TOKEN zorp)))"


@pytest.mark.parametrize(
    ("later", "categories"),
    [
        ("C *", "C"),
        ("+C *; ETC", "ABC"),
        ("+A *; ETC", "AAB"),
        ("!A *; ETC", "AB"),
        ("-A; ETC", "B"),
        ("=B; +C *; ONLY", "BC"),
    ],
)
def test_edit_entries(grammar, later, categories):
    text = sections("LEXENTRIES (MY TEST) (NEW ONE).", "S --> {A|B|C}.", "w A *; B *.")
    forest = grammar(f"NEW ONE LEXICON (1.0)\nw {later}.\n----\n{text}").parse("w")
    assert "".join(sorted(parse.tree.children[0].label for parse in forest.parses())) == categories


def test_headwords(grammar):
    loaded = grammar(
        sections(
            rules="S --> W+.", lexicon='New` York W *. York W *. New W *.\n`\n`" W *. [ W *. -ı W*. 3`.5 W *.'
        )
    )
    assert counts(loaded, "New York", '" [ -ı 3.5') == [2, 1]
    assert "(S (W New York))" in [str(parse.tree) for parse in loaded.parse("New York").parses()]


def test_files_priorities_and_inheritance(write):
    base = "A B CONFIG (1.0) ROOTCAT S. FILES one.lfg sub/two.lfg. RULES (A B). LEXENTRIES (TWO X) (ONE X).\n----\n"
    write("one.lfg", "ONE X LEXICON (1.0) w W * (^ FROM)=one.\n----\nOFF X LEXICON (1.0) off W *.\n----")
    write("sub/two.lfg", "TWO X LEXICON (1.0) w W * (^ FROM)=two.\n----")
    write("three.lfg", "THREE X LEXICON (1.0) v W *.\n----")
    grammar = subg.load_grammar(write("base.lfg", base + "A B RULES (1.0) S --> W.\n----"))
    assert (grammar.parse("w").best().features["FROM"], grammar.parse("off").status) == (
        "one",
        "unknown-word",
    )
    child = "C D CONFIG (1.0) BASECONFIGFILE base.lfg. FILES -one.lfg +three.lfg. LEXENTRIES -(ONE X) +(THREE X).\n----"
    grammar = subg.load_grammar(write("child.lfg", child))
    assert (grammar.parse("w").best().features["FROM"], grammar.parse("v").count(), grammar.warnings) == (
        "two",
        1,
        [],
    )


def test_a_large_lexicon_comes_back_from_the_cache_and_survives_its_damage(write, tmp_path, monkeypatch):
    monkeypatch.setenv("SUBG_CACHE", str(tmp_path / "cache"))
    entries = "".join(f"w{n} W * (^ F G)=v{n}.\n" for n in range(1500))
    path = write("large.lfg", f"S --> W W. bad W * @NONE.\n{entries}")

    def check():
        grammar = subg.load_grammar(path)
        assert counts(grammar, "w7 w7", "w7 w8") == [1, 0]
        assert [warning.location.line for warning in grammar.warnings] == [1]

    check()
    [cached] = (tmp_path / "cache").glob("*.json")
    with monkeypatch.context() as patch:
        patch.delattr("subg.formalisms.lfg.xle.lexicon.Lexicon.check")
        check()
    cached.write_text(cached.read_text().replace('"w7"', '"w9999"'))
    check()


def test_lax_spellings_of_headers_items_and_the_unknown_entry(grammar):
    text = sections(
        "EPSILON nil.GOVERNABLERELATIONS OBJ.", "S --> A nil (B: (^ OBJ)=!).", "-LUnknown A *. b B *."
    )
    loaded = grammar(text.replace("LEXICON (1.0)", "LEXICON ( 1 )"))
    assert counts(loaded, "new", "new b") == [1, 0]
    assert not loaded.warnings
