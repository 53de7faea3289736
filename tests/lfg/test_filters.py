"""Regular expressions of daughters that only restrict others, and those that are passed to macros."""

import pytest

import subg


def load(body, macros=""):
    return subg.Grammar.fromstring(f"""
        T E CONFIG (1.0) ROOTCAT S. RULES (T E). LEXENTRIES (T E). TEMPLATES (T E). ----
        T E RULES (1.0) {macros} S --> {body}. ----
        T E TEMPLATES (1.0) SAME(X) = X. ----
        T E LEXICON (1.0) a A *. ----""")


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("[A*: ! $ ^] & ?* A ?*", 1),
        ("?* A ?* & [A*: ! $ ^]", 1),
        ("[A*: ! $ ^] & ?* A: (! X)=y; ?*", 3),
        ("[{ A: (! X)=y | A: (! X)=z }*] & ?* A ?*", 8),
    ],
)
def test_a_filter_without_schemata_adds_no_derivation(body, count):
    assert load(body).parse("a a a").count() == count


def test_the_argument_of_a_macro_may_have_bounds():
    loaded = load("@(TWICE [{ A | A: (! X)=y }#1#2])", "TWICE(X) = X X.")
    assert [bool(loaded.parse(["a"] * size)) for size in (1, 2, 4, 5)] == [False, True, True, False]
    with pytest.raises(subg.GrammarError):
        load("A: @(SAME [#1#2])")
