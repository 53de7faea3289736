"""A member of a set fails for good only if nothing can reach it later."""

import pytest

GRAMMAR = """
S --> VP X.
VP --> V A: ! $ (^ ADJUNCT) (! TIME).
v V * (^ PRED)='v'.
a A * (^ PRED)='a' {inside}.
x X * {later}.
"""


def _is_enclosed(loaded):
    loaded.parse("v a x")
    return all(engine.policy.enclosed for engine in loaded.parser.engines.values())


@pytest.mark.parametrize("later", ["(^ ADJUNCT)", "(^ TIME)=+"])
def test_a_set_that_is_only_added_to_encloses_its_members(grammar, later):
    loaded = grammar(GRAMMAR.format(inside="", later=later))
    assert _is_enclosed(loaded)
    assert loaded.parse("v a x").count() == 0
    assert grammar(GRAMMAR.format(inside="(^ TIME)=+", later=later)).parse("v a x").count() == 1


@pytest.mark.parametrize(
    "later",
    [
        "(^ ADJUNCT TIME)=+",
        "(^ ADJUNCT $ TIME)=+",
        "(^ {ADJUNCT|NONE} TIME)=+",
        "(^ ADJUNCT)=%set (%set TIME)=+",
        "(^ NAME)=ADJUNCT (^ (^ NAME) TIME)=+",
    ],
)
def test_a_later_word_can_still_meet_a_members_demand(grammar, later):
    loaded = grammar(GRAMMAR.format(inside="", later=later))
    assert not _is_enclosed(loaded)
    assert loaded.parse("v a x").count() == 1


def test_disjunctions_on_both_sides_keep_their_own_variables(grammar):
    loaded = grammar(
        """
        S --> V A*: ! $ (^ ADJUNCT) { (! K)=a | (! K)=b | (! K)=c } { (^ N)=x | (^ N)=y }; X.
        v V * (^ PRED)='v' { (^ N)=x | (^ N)=y | (^ N)=z }.
        a A * (^ PRED)='a' { (^ K)=a | (^ K)=b | (^ K)=d }.
        x X * (^ N)~=x.
        """
    )
    parses = list(loaded.parse("v a a x").parses())
    assert {parse.features["N"] for parse in parses} == {"y"}
    found = [tuple(each["K"] for each in parse.features["ADJUNCT"].members) for parse in parses]
    assert sorted(found) == [("a", "a"), ("a", "b"), ("b", "a"), ("b", "b")]
