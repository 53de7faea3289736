"""Mistakes in XLE grammars: errors stop the load, and warnings do not."""

import pytest

import subg
from tests.lfg.test_xle import sections


def test_a_syntax_error_has_a_file_a_line_and_a_caret(write):
    path = write("bad.lfg", "S --> NP VP.\nVP --> V NP: (^ OBJ=!.\n")
    with pytest.raises(subg.GrammarError) as caught:
        subg.load_grammar(path)
    assert str(caught.value).splitlines() == [
        "syntax error: unexpected '='",
        f"  {path}:2:20",
        "  2 | VP --> V NP: (^ OBJ=!.",
        "    |                    ^ is a ')' missing?",
    ]


@pytest.mark.parametrize(
    ("text", "message", "under"),
    [
        ("S --> V: @(TRANSITVE see).\nTRANSITIVE(P) = (^ A)=P.", "did you mean TRANSITIVE", "TRANSITVE"),
        ("S --> A\nA --> B.", "is a period missing here", ""),
        ("S --> A.\nA --> B", "does not end with a period", "A"),
        ('S --> A. "never closed', "comment is never closed", '"'),
        ("S --> A: (^ PRED)=‘a’.", "curly quote", "‘"),
        ("S --> A: @T.\nT = @T.", "calls itself", "T"),
        ("S --> M.\nM = A M.", "calls itself", "A"),
        ("S --> A: ~[^\\F = !].", "does not support restriction", "^"),
        ("S --> A: (* DAUGHTER).", "does not support DAUGHTER", "DAUGHTER"),
        ("S --> A: (SUBJ NUM)=sg.", "starts from nothing", "SUBJ"),
        ("S --> A [e: (^ F)=x]*.", "repeat for ever", "S"),
        ("S --> A: (^ [{F|G} - ])=!.", "needs a path on each side", "-"),
        ("S --> A: { (^ F)=! B: ^=! }.", "cannot stand among schemata", "B"),
        ("S --> A: (^ GF)=!.\nGF = F GF.", "calls itself", None),
        (sections("GOVERNABLERELATIONS OBL-{A|B."), "never closed", "{"),
        ("S --> A[_x].", "not bound", "A[_x]"),
        (sections("ROOTCAAT S."), "did you mean ROOTCAT", "ROOTCAAT"),
        (sections(rules="T --> A."), "no rule for S", "S"),
        (sections("BASECONFIGFILE grammar0.lfg."), "inherits from itself", "grammar0.lfg"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors(grammar, text, message, under):
    with pytest.raises(subg.GrammarError) as caught:
        grammar(text)
    assert message in str(caught.value)
    place = caught.value.location
    assert under in (None, place.text[place.column - 1 :][: place.length])


FEATURES = "NUM: -> $ {sg pl}. +NUM: -> $ {du}. AGR: -> << [NUM]."


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"TEMPLATES": "UNUSED = (^ A=b."}, "syntax error"),
        ({"TEMPLATES": "UNUSED = @NOWHERE."}, "no template named NOWHERE"),
        ({"lexicon": "a A * @(T x). ", "TEMPLATES": "T = (^ A)=b."}, "T takes 0 arguments, not 1"),
        ({"lexicon": "b A * (^ A=b. a A *."}, "so 'b' is left out"),
        ({"lexicon": "b A * (^ A)=b\nc A *. a A *."}, "is a period missing"),
        ({"lexicon": "a B *.\na A *."}, "replaces the one on line"),
        ({"lexicon": "a A *. b A *"}, "period, so it is left out"),
        ({"TEMPLATES": "UNUSED = (^ A)=b"}, "period, so it is left out"),
        ({"config": "REPARSECAT FRAGMENTS."}, "no rule for FRAGMENTS"),
        ({"config": "FILES gone.lfg."}, "cannot find gone.lfg"),
        ({"config": "TEMPLATES (NO SUCH)."}, "no section NO SUCH TEMPLATES"),
        (
            {
                "config": "FEATURES (MY TEST).",
                "FEATURES": FEATURES,
                "lexicon": "a A * (^ NUM)=du (^ AGR NUM)=plu.",
            },
            "plu is not declared for NUM",
        ),
        (
            {"config": "FEATURES (MY TEST).", "FEATURES": FEATURES, "lexicon": "a A * (^ NUMB)=sg."},
            "NUMB is not declared",
        ),
    ],
)
def test_warnings(grammar, parts, message):
    loaded = grammar(sections(**{"rules": "S --> A.", "lexicon": "a A *.", **parts}))
    [warning] = loaded.warnings
    assert message in str(warning)
    assert loaded.parse("a").count() == 1
