"""XLE's rarer constructs: each is read exactly, or else is refused or warned of by name."""

import pytest

import subg
from tests.lfg.test_xle import LETTERS, counts, sections


@pytest.mark.parametrize(
    ("schemata", "expected"),
    [
        ("(^ C) << [N G] (^ C N)=x", 1),
        ("(^ C) << [N G] (^ C D)=x", 0),
        ("(^ C) << [N G]", 1),
        ("(^ C)={n g} n $ (^ C)", 1),
        ("(^ C)={n g} d $ (^ C)", 0),
        ("(^ C)={n g} (^ C)={g n}", 1),
        ("(^ C)={n g} (^ C)={n}", 0),
        ("(^ C)={n g} (^ D)=(^ C) {g $ (^ D) | d $ (^ D)}", 1),
        ("(^ C)={n g} (^ C)=c {n}", 0),
        ("(^ C)={n g} (^ C)=c {g n}", 1),
        ("(^ C)={!} (! F)=x", 1),
        ("(^ W)=redo @(CONCAT re %rest (^ W)) (^ R)=%rest (^ R)=c do", 1),
        ("@(CONCAT %x %y abc)", 2),
        ("%x=a @(CONCAT %x %y abc) %y=c bc", 1),
        ("@(CONCAT (^ F) c abc) (^ F)=c ab", 1),
        ("@(CONCAT %x %x abab)", 1),
        ("@(CONCAT %x d abc)", 0),
        ("(^ F s:: R)=x (s::(^ F) R)=c x", 1),
        ("(^ F s::)=(^ G) (^ G R)=x (s::(^ F) R)=c x", 1),
        ("(^ F F G)=x (^ F* s:: R)=y", 3),
        ("(^ RS RS G)=x (^ RS* G)=c x", 1),
        ("(^ M M G)=x (^ M* G)=c x", 1),
        ("(^ `e)=x (^ `e)=c x ^~=x", 1),
    ],
)
def test_schemata(grammar, schemata, expected):
    loaded = grammar(f"S --> A: {schemata}. a A *.")
    assert not loaded.warnings
    assert loaded.parse("a").count() == expected


def test_closed_values_across_words_and_conjuncts(grammar):
    loaded = grammar(
        "S --> { A B | X B }. X --> A: ! $ ^; A: ! $ ^."
        "a A * (^ C)={n g} (^ D) << [N]. o A *. n B * n $ (^ C). d B * d $ (^ C). f B * (^ D F)=x."
    )
    assert counts(loaded, "a n", "a d", "a f", "o a n", "o a d", "o a f", "o o d") == [1, 0, 0, 1, 0, 0, 1]


@pytest.mark.parametrize(
    ("path", "spelt_out"),
    [
        ("{F|e} G", "(F) G"),
        ("@(VIA e) G", "G"),
        ("\\F G", "[? - F] G"),
        ("[\\F]* G", "[? - F]* G"),
        ("\\{F|K}", "[? - {F|K}]"),
        ("~[F G]", "[?* - F G]"),
        ("[{F|K} & {F|H}] G", "F G"),
        ("{F|K}+ & ? F", "{F|K} F"),
        ("[? & F] G", "F G"),
        ("[? & \\K] G", "[? - K] G"),
        ("[{F|K} & ?: (-> G);]", "{F|K}: (-> G);"),
        ("@BOTH G", "F G"),
        ("@OTHER G", "[? - F] G"),
    ],
)
def test_a_path_is_like_its_spelling(grammar, path, spelt_out):
    entries = "a A *. b A * (^ F G)=x. c A * (^ K G)=x (^ G)=y. d A * (^ K F G)=x (^ F F)=y (^ H G)=x."
    rest = f"VIA(P) = P. BOTH = {{F|K}} & {{F|H}}. OTHER = \\F. {entries} z Z *."
    for schema in ("(^ {})=c x", "~(^ {})", "(^ {})=x", "(^ {})=!"):
        one, other = (grammar(f"S --> A Z: {schema.format(each)}. {rest}") for each in (path, spelt_out))
        sentences = [f"{word} z" for word in "abcd"]
        assert counts(one, *sentences) == counts(other, *sentences), schema


def test_an_empty_path_as_an_argument(grammar):
    assert counts(grammar("S --> A: @(T e) (^ G)=c x. T(P) = (^ P G)=x. a A *."), "a") == [1]


@pytest.mark.parametrize(("short", "long"), [("LS*", "(* LEFT_SISTER)"), ("RS*", "(* RIGHT_SISTER)")])
def test_sisters(grammar, short, long):
    sentences = ["a", "a b", "b a", "b a b", "c a c"]
    for schema in ("{}", "~{}", "@(CAT f::{} B)", "({} MOTHER)"):
        rule = "S --> ({{B|C}}: (^ L)=!) A: {}; ({{B|C}}: (^ R)=!)."
        one, other = (grammar(rule.format(schema.format(each)) + LETTERS) for each in (short, long))
        assert counts(one, *sentences) == counts(other, *sentences)
        assert set(counts(one, *sentences)) == {0, 1}


def test_categories_named_like_nodes(grammar):
    assert counts(grammar("S --> A: ^=!; LS* @(T RS*). T(P) = P. a A *. l LS *. r RS*."), "a l l r r") == [1]


def test_the_stem_while_reading(grammar):
    loaded = grammar("S --> A+. T = (^ F)=%stem_. a A * @T. b A * @T. c A * (^ F)=b.")
    assert counts(loaded, "a", "a a", "b b", "b c", "a c") == [1, 0, 0, 1, 0]
    body = "A * @(CONCAT %base ed %stem) (^ R)=%base"
    loaded = grammar(f"S --> A: (^ R)=c walk. run {body}. walked {body}. talked {body}.")
    assert counts(loaded, "run", "walked", "talked") == [0, 1, 0]
    body = "A * { %stem $ o::* | (^ F)=y }"
    loaded = grammar(f"OPTIMALITYORDER b. S --> A. a {body}. b {body}.")
    assert counts(loaded, "a", "b") == [2, 1]


@pytest.mark.parametrize("headword", ["-Munknown", "-MUnknown", "-LUnknown"])
def test_unknown_words(grammar, headword):
    assert counts(grammar(f"S --> A. {headword} A *. b B *."), "z", "b") == [1, 0]


@pytest.mark.parametrize(
    ("listed", "governable"),
    [
        ("OBL-{AG|GO}", {"OBL-AG", "OBL-GO"}),
        ("OBL-{ AG | GO } COMP", {"OBL-AG", "OBL-GO", "COMP"}),
        ("{X}COMP", {"COMP", "XCOMP"}),
        ("(X)COMP OBL(-[A?])", {"COMP", "XCOMP", "OBL", "OBL-AG"}),
        ("OBL, COMP", {"OBL", "COMP"}),
    ],
)
def test_brackets_in_a_list_of_attributes(grammar, listed, governable):
    names = ["OBL", "OBL-AG", "OBL-GO", "COMP", "XCOMP"]
    lexicon = " ".join(f"{each} A * (^ PRED)='p' (^ {each} F)=x." for each in names)
    loaded = grammar(sections(f"GOVERNABLERELATIONS {listed}.", "S --> A.", lexicon))
    assert {each for each in names if not loaded.parse(each).count()} == governable


@pytest.mark.parametrize(
    ("ranking", "plain"),
    [
        ("OPTIMALITYORDER NOGOOD P NEUTRAL +Q", "P +Q"),
        ("OPTIMALITYORDER (P NEUTRAL) Q", "Q"),
        ("OPTIMALITYORDER (NOGOOD P) Q", "P NOGOOD Q"),
        ("OPTIMALITYORDER +(P Q) R", "(+P +Q) R"),
        ("OPTIMALITYORDER INCONSISTENT NOGOOD CSTRUCTURE P, Q", "INCONSISTENT NOGOOD P Q"),
        ("OPTIMALITYRANKING P NEUTRAL Q NOGOOD R", "R NOGOOD Q +P"),
        ("OPTIMALITYRANKING P Q NEUTRAL R", "R +P +Q"),
        ("OPTIMALITYRANKING NEUTRAL P UNGRAMMATICAL (Q R)", "(*Q *R) P"),
        ("OPTIMALITYRANKING NEUTRAL P STOPPOINT Q", "Q STOPPOINT P"),
    ],
)
def test_a_ranking_is_like_a_plain_order(grammar, ranking, plain):
    one, other = (grammar(f"{each}. S --> A. a A *.") for each in (ranking, f"OPTIMALITYORDER {plain}"))
    assert not one.warnings
    assert one.parser.settings.optimality == other.parser.settings.optimality


def test_marks_after_neutral_count(grammar):
    choices = " | ".join(f"{mark} $ o::*" for mark in "PQRR")
    assert counts(grammar(f"OPTIMALITYORDER P NEUTRAL +Q. S --> A: {{{choices}}}. a A *."), "a") == [1]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("NONCONSTRUCTIVES COMP.", "NONCONSTRUCTIVES"),
        ("OPTIMALITYORDER NOGOOD Rare CSTRUCTURE.", "CSTRUCTURE"),
        ("OPTIMALITYORDER NOGOOD *INCONSISTENT.", "INCONSISTENT"),
        ("OPTIMALITYORDER INCOMPLETE.", "INCOMPLETE"),
        ("-unknown B *. -Munknown A *.", "-Munknown"),
        ("-Munknown A XLE.", "-Munknown"),
        ("b A * (^ F)=%stem_. -unknown A * (^ F)=%stem_.", "%stem_"),
        ("-token A * %stem $ o::*.", "%stem as a mark"),
        ("b A * @(CONCAT un %rest (^ W)) (^ R)=%rest.", "CONCAT backwards"),
        ("b A * (^ e)=x.", "e is read as an attribute"),
    ],
)
def test_warned_of_by_name(grammar, text, name):
    loaded = grammar(f"S --> A. a A *. {text}")
    [warning] = loaded.warnings
    assert name in warning.message
    assert loaded.parse("a").count() == 1


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("S --> A: (* DAUGHTER).", "DAUGHTER"),
        ("S --> A: (^ F)=%stem_.", "%stem_"),
        ("S --> A: (^ {F s:: G | H})=x.", "projection step"),
        ("S --> A: (s:: F ^)=x.", "projection step"),
        ("S --> A: (^ F s:: G & H)=x.", "beside a projection"),
        ("S --> A: (^\\F G)=x.", "restriction inside a path"),
        ("S --> A: (^ \\F* G)=x.", "repetition is inside the complement"),
        ("S --> A: (^ F &)=x.", "& needs a path"),
        ("S --> A: (^ F ~)=x.", "~ needs a path"),
        ("S --> A: (^ F* G)={a b}.", "closed set"),
        ("S --> A. GOVERNABLERELATIONS [OBL]+.", "GOVERNABLERELATIONS"),
        ("S --> A. NONDISTRIBUTIVES ~NUM.", "NONDISTRIBUTIVES"),
        ("S --> A. OPTIMALITYRANKING P Q.", "needs the mark NEUTRAL"),
        ("S --> A. OPTIMALITYRANKING P NEUTRAL. OPTIMALITYORDER P.", "both rank"),
    ],
)
def test_refused_by_name(grammar, text, name):
    with pytest.raises(subg.GrammarError) as caught:
        grammar(text)
    assert name in caught.value.message
