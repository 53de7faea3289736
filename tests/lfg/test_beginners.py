"""A beginner's slips in a short file: each gets a message that names its cause."""

import pytest

import subg
from tests.lfg.test_xle import counts, sections

SHORT = """S --> NP: (^ SUBJ)=!; VP.
VP --> V (NP: (^ OBJ)=!).
NP --> (D) N.
NOUN(P) = (^ PRED)='P' (^ NUM)=sg.
PAST = (^ TENSE)=past.
the D * (^ DEF)=+.
Kim N * @(NOUN Kim).
cake N * @(NOUN cake).
ate V * (^ PRED)='eat<(^ SUBJ)(^ OBJ)>' @PAST.
slept V * (^ PRED)='sleep<(^ SUBJ)>' @PAST.
"""


def slipped(right, wrong):
    assert right in SHORT
    return SHORT.replace(right, wrong, 1)


def under(problem):
    place = problem.location
    return place.text[place.column - 1 :][: place.length]


def test_the_grammar_itself_is_sound(grammar):
    loaded = grammar(SHORT)
    assert not loaded.warnings
    assert counts(loaded, "Kim ate the cake", "Kim slept cake") == [1, 0]


@pytest.mark.parametrize(
    "arrow", ["->", "=>", "—>", "–>", "::=", ":=", "--->", "-- >", "==>", ">", "⇒", "--", "<--"]
)
@pytest.mark.parametrize("head", ["S ", "S", "VP "])
def test_a_wrong_arrow_is_an_error(grammar, head, arrow):
    with pytest.raises(subg.GrammarError, match="write -->") as caught:
        grammar(slipped(f"{head.strip()} -->", head + arrow))
    assert under(caught.value) == arrow


def test_a_wrong_arrow_is_an_error_in_a_section_too(grammar):
    with pytest.raises(subg.GrammarError, match="=> is not the arrow"):
        grammar(sections(rules="S --> A T. T => A.", lexicon="a A *."))


@pytest.mark.parametrize("mark", ["#", "%", "//", "/*", ";;"])
@pytest.mark.parametrize("comment", [" a note\n", " A note.\n", "note\n", "", " NP* first\n", "====\n"])
@pytest.mark.parametrize("before", ["S -->", "Kim N"])
def test_a_foreign_comment_is_an_error(grammar, mark, comment, before):
    if (comment, before) == ("", "Kim N"):
        return  # That is an entry for a word like #Kim.
    with pytest.raises(subg.GrammarError, match="double quotes") as caught:
        grammar(slipped(before, mark + comment + before))
    assert under(caught.value) == mark


@pytest.mark.parametrize(
    ("right", "wrong", "cause", "line"),
    [
        ("S -->", "S =", "a rule has -->", 1),
        ("S -->", "S", "is --> missing after S", 1),
        ("S -->", "S:", "write -->", 1),
        ("S -->", "S VP -->", "one category before its arrow", 1),
        ("S -->", "S[_x] -->", "open parameter", 1),
        ("S -->", "My grammar\nS -->", "is it a comment", 1),
        ("S -->", "ROOTCAT S\nS -->", "period missing", 1),
        ("S -->", "rootcat S.\nS -->", "did you mean ROOTCAT", 1),
        ("S -->", "a D *\nS -->", "period missing", 1),
        ("S -->", "T = (^ A)=b S -->", "period missing", 1),
        ("S --> NP: (^ SUBJ)=!; VP", "S NP* VP", "is --> missing after S", 1),
        ("S --> NP: (^ SUBJ)=!; VP", "s NP* VP", "is --> missing after s", 1),
        ("S -->", "S --;", "write -->", 1),
        ("S -->", "S (-->", "write -->", 1),
        ("VP -->", "VP", "is --> missing after VP", 2),
        ("; VP.", "; VP", "period missing", 1),
        ("; VP.", "; VP;", "write a period in place", 1),
        ("; VP.", "; VP..", "one too many", 1),
        ("(D) N.", "(D) N", "period missing", 3),
        ("(D) N.", "(D) N\nan D *.", "period missing", 3),
        ("=sg.", "=sg", "period missing", 4),
        ("=past.", "=past", "period missing", 5),
        ("@(NOUN Kim).", "@(NOUN Kim)", "period missing", 7),
        (">' @PAST.\nslept", ">' @PAST\nslept", "period missing", 9),
        ("=!; VP", "=!. VP", "period before it too early", 1),
        ("=+.", "=+. (^ A)=b.", "period before it too early", 6),
        ("=!; VP", "=! VP", "semicolon missing", 1),
        ("=!; VP", "=! VP: ^=!", "semicolon missing before VP", 1),
        ("=!; VP", "=! (VP)", "put a semicolon before it", 1),
        ("=!; VP", "=!: VP", "a semicolon ends them", 1),
        ("=!; VP", "=!; (^ A)=b; VP", "a semicolon ends", 1),
        ("=!; VP", "=!, (^ A)=b; VP", "only spaces", 1),
        ("NP: (^ SUBJ)", "NP (^ SUBJ)", "colon missing", 1),
        ("NP: (^ OBJ)", "NP (^ OBJ)", "colon missing", 2),
        ("(D) N", "(D) N @PAST", "colon missing", 3),
        ("(D) N", "D N | N", "needs braces", 3),
        ("(D) N", "(D | N) N", "needs braces", 3),
        ("(D) N", "{ D N | N", "'}' missing", 3),
        ("(D) N", "'the' N", "a word gets an entry", 3),
        ("(D) N", "(D) # optional\n N", "double quotes", 3),
        ("OBJ)=!)", "OBJ)=!))", "no bracket is open", 2),
        ("OBJ)=!)", "OBJ)=!}", "')' missing", 2),
        ("(^ SUBJ)=!", "[^ SUBJ]=!", "round brackets", 1),
        ("(^ SUBJ)=!", "(^ SUBJ)==!", "write = for equal", 1),
        ("(^ SUBJ)=!", "(^ SUBJ)=", "value is missing", 1),
        ("NOUN(P) =", "NOUN(P)", "is = missing", 4),
        ("the D *", "the *", "category missing", 6),
    ],
)
def test_errors(grammar, right, wrong, cause, line):
    with pytest.raises(subg.GrammarError) as caught:
        grammar(slipped(right, wrong))
    assert cause in f"{caught.value.message} {caught.value.hint}"
    assert caught.value.location.line == line


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("(^ SUBJ)=!", "(^ SUBJ)=^", "did you mean (^ SUBJ)=!"),
        ("(^ SUBJ)=!", "^ SUBJ=!", "did you mean (^ SUBJ)"),
        ("(^ SUBJ)=!", "(^ SUBJ)=! (! NUM)!=pl", "written ~="),
        ("(^ DEF)=+", "(! DEF)=+", "did you mean ^"),
        ("(^ DEF)=+", "DEF=+", "did you mean (^ DEF)"),
        ("(^ DEF)=+", "(^ DEF) yes", "is = missing"),
        ("(^ DEF)=+", '(^ DEF)="yes"', "is a comment"),
        ("(^ DEF)=+", "(^ DEF)={a|b}", "(^ DEF) $ {a b}"),
        ("(^ DEF)=+", "(^ DEF)=a | (^ DEF)=b", "needs braces"),
        ("(^ DEF)=+", "(^ DEF)=+; (^ A)=b", "begins another category"),
        ("(^ DEF)=+", "(^ DEF)=+, (^ A)=b", "only spaces"),
        ("(^ DEF)=+", "(^ DEF)=+ N * (^ A)=b", "semicolon missing"),
        ("the D *", "the D", "morphcode *"),
        ("the D *", "the D xle", "write * or XLE"),
        ("the D *", "the D * :", "needs no colon"),
        ("@(NOUN Kim)", "(NOUN Kim)", "@ missing"),
        ("@(NOUN Kim)", "(@NOUN Kim)", "@ goes before"),
        ("@(NOUN Kim)", "@NOUN(Kim)", "@(NOUN ...)"),
        ("@(NOUN Kim)", "@NOUN Kim", "@(NOUN Kim)"),
        ("@PAST", "PAST", "@ missing"),
        ("PAST =", "PAST", "is = missing"),
        ("NOUN(P) =", "NOUN P =", "go in parentheses"),
        ("'P'", "P", "a quote at each end"),
        ("'P'", "P'", "a quote at each end"),
        ("'P'", "'P", "quote missing"),
        ("'eat<(^ SUBJ)(^ OBJ)>'", "eat<(^ SUBJ)(^ OBJ)>", "single quotes"),
        (">'", "'", "> missing"),
        ("<(^ SUBJ)(^ OBJ)>", "(SUBJ,OBJ)", "between < and >"),
        ("<(^ SUBJ)(^ OBJ)>", "⟨(^ SUBJ)(^ OBJ)⟩", "between < and >"),
        ("<(^ SUBJ)(^ OBJ)>", "<^SUBJ,^OBJ>", "needs its parentheses"),
        ("<(^ SUBJ)(^ OBJ)>", "<SUBJ,OBL OBJ>", "needs its parentheses"),
        ("<(^ SUBJ)(^ OBJ)>", "<agent,theme>", "is a constant"),
        ("(^ OBJ)>", "(^ OJB)>", "governs OJB"),
    ],
)
def test_warnings(grammar, right, wrong, cause):
    loaded = grammar(slipped(right, wrong))
    assert any(cause in f"{each.message} {each.hint}" for each in loaded.warnings), loaded.warnings


def test_arguments_as_they_are_printed(grammar):
    loaded = grammar(slipped("<(^ SUBJ)(^ OBJ)>", "<SUBJ,OBJ>"))
    assert not loaded.warnings
    assert counts(loaded, "Kim ate cake", "Kim ate") == [1, 0]


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("S --> N. N(P) = (^ PRED)='P'. Kim N * @(N Kim).", "Kim"),
        ("S --> N. N = (^ NUM)=sg. Kim N * @N.", "Kim"),
        ("S --> N. N = @SG. SG = (^ NUM)=sg. Kim N * @N.", "Kim"),
        ("S --> K. `=ga K * (^ CASE)=nom.", "=ga"),
        ("S --> L R. `( L * (^ SIDE)=left. `) R *.", "( )"),
        ("S --> A. `--> A * (^ F)=x.", "-->"),
        ("# A *.\n% A *.\na: A *.\n-> A *.\nFILES A *.\nS --> A+.", "# % a: -> FILES"),
        ("S --> A\nB C*.\na A *. b B *.", "a b"),
        ("S --> A\nNp C*.\na A *. b Np *.", "a b"),
        ("M = { A | B }. S --> M. a A *.", "a"),
        ("S --> A.\nT(P) = (^ F)=x\nP --> NULL.\na A * (^ PRED)='a' @(T (^ OBJ)).", "a"),
    ],
)
def test_what_only_looks_like_a_slip(grammar, text, sentence):
    loaded = grammar(text)
    assert not loaded.warnings
    assert loaded.parse(sentence).count() == 1


def test_a_metacategory_that_may_be_meant_as_the_root(grammar):
    [warning] = grammar("S = NP V. NP --> { N | C S }. n N *.").warnings
    assert warning.message == "S is defined with =, so the root is NP"


@pytest.mark.parametrize(
    "lexicon",
    [
        "v V * (^ PRED)='v<(^ SUBJ)(^ OBJ)>'.",
        "v V * @TRANSITIVE.",
        "v V * @(GOVERNS OBJ).",
    ],
)
def test_a_function_that_is_not_declared_governable(grammar, lexicon):
    templates = """TRANSITIVE = (^ PRED)='v<(^ SUBJ)(^ OBJ)>'. GOVERNS(GF) = (^ PRED)='v<(^ SUBJ)(^ GF)>'.
        UNUSED = (^ PRED)='u<(^ OBL)>'."""
    loaded = grammar(sections("GOVERNABLERELATIONS SUBJ.", "S --> V.", lexicon, TEMPLATES=templates))
    loaded.parse("v")
    assert [each.message for each in loaded.warnings] == [
        "a PRED governs OBJ, which is not declared governable"
    ]


def test_a_config_section_has_no_default_functions(grammar):
    lexicon = "n N * (^ PRED)='n'. v V * (^ PRED)='v<(^ SUBJ)>'."
    loaded = grammar(sections("", "S --> N: (^ SUBJ)=!; V N: (^ OBJ)=!.", lexicon))
    assert loaded.parse("n v n").count() == 1
    assert "GOVERNABLERELATIONS" in loaded.warnings[0].hint


COORDINATION = """S --> NP: (^ SUBJ)=!; V (N: (^ OBJ)=!).
NP --> N: ! $ ^; C N: ! $ ^.
Kim N * (^ PRED)='Kim' (^ NUM)=sg.
and C * (^ NUM)=pl.
or C *.
run V * (^ PRED)='run<(^ SUBJ)>' (^ SUBJ NUM)=c pl.
"""


@pytest.mark.parametrize("sentence", ["Kim and Kim run", "Kim or Kim run"])
def test_a_clash_in_a_coordination_is_explained(run, write, sentence):
    _, out, err = run("parse", write("short.lfg", COORDINATION), sentence)
    assert "NUM was distributed" in out + err
    assert "NONDISTRIBUTIVES NUM." in out + err


def test_config_items_in_a_short_file(grammar, write):
    loaded = grammar(COORDINATION + "NONDISTRIBUTIVES PERS, NUM.")
    assert counts(loaded, "Kim and Kim run", "Kim and Kim run Kim") == [1, 0]
    loaded = grammar(COORDINATION + "NONDISTRIBUTIVES NUM. GOVERNABLERELATIONS SUBJ.")
    assert counts(loaded, "Kim and Kim run Kim") == [1]

    write("more.words.lfg", "a A * { Bad $ o::* | (^ F)=x }.")
    loaded = grammar("T --> B.\nFILES more.words.lfg.\nS --> A. ROOTCAT S.\nOPTIMALITYORDER NOGOOD *Bad.")
    assert not loaded.warnings
    assert counts(loaded, "a") == [1]


def test_config_items_that_have_no_effect(grammar, write):
    write("other.lfg", "ROOTCAT T.")
    loaded = grammar("FILES other.lfg. NONDISTRIBUTIVES A. NONDISTRIBUTIVES B. S --> A.")
    assert ["replaces" in each.message or "no effect" in each.message for each in loaded.warnings] == [
        True
    ] * 2


@pytest.mark.parametrize("rules", ["S --> A: @T.", "S --> @M.", "T --> A."])
def test_an_error_mentions_the_missing_file(grammar, rules):
    with pytest.raises(subg.GrammarError, match=r"gone\.lfg, which FILES lists, was not found"):
        grammar(sections("FILES gone.lfg.", rules))


def test_an_error_mentions_text_outside_the_sections(grammar):
    with pytest.raises(subg.GrammarError, match="outside any section"):
        grammar("MY TEST CONFIG (1.0)\nROOTCAT S.\n----\nS --> A.")


@pytest.mark.parametrize(
    "declared", ["F: -> $ {%any}.", "F: -> $ {%any}. +F: -> $ {y}.", "F: -> $ {x}. &F: -> $ {%any}."]
)
def test_any_value(grammar, declared):
    assert not grammar(
        sections("FEATURES (MY TEST).", "S --> A.", "a A * (^ F)=x.", FEATURES=declared)
    ).warnings


@pytest.mark.parametrize("first", ["S = NP (^ SUBJ)=! VP.", "S = NP VP | VP.", "S == NP VP.", "S NP* V."])
def test_a_first_rule_too_broken_to_read_moves_no_root(grammar, first):
    with pytest.raises(subg.GrammarError) as caught:
        grammar(f"{first}\nVP --> V.\nJo NP *.\nhums V *.")
    assert caught.value.location.line == 1


def test_an_arrow_inside_a_headword(grammar):
    assert grammar("S --> N.\nx->y N *.").parse("x->y").count() == 1


def test_an_incomplete_word_is_shown_under_its_category(grammar):
    loaded = grammar("S --> V.\nJo NP *.\nhums V * (^ PRED)='hum<(^ SUBJ)>'.")
    assert "[NP Jo] [V hums]" in loaded.parse("Jo hums").explain()
