"""Descriptions, type inference, subsumption and unification."""

import json
from itertools import product

import pytest

import subg
from tests.hpsg.enumeration import LISTS, TANGLE, enumerate_runs

DESCRIPTIONS = [
    "box",
    "f:red",
    "f:round, g:thing",
    "f:X, g:X",
    "f:n:X, g:n:X",
    "f:n:sg, g:n:many",
    "f:n:X, h:X",
    "pair, g:coin",
    "f:coin, h:du",
]


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("h:pl", "triple, h:pl"),
        ("g:n:_, triple", "triple, g:(ball, n:num)"),
        ("g:X, f:(X, red), g:round.", "box, f:(X1, ball), g:X1"),
        ("f:Lonely % a comment", "box, f:thing"),
        ("_", "bot"),
    ],
)
def test_types_are_inferred(signature, text, written):
    hierarchy = signature(TANGLE)
    assert str(hierarchy.parse(text)) == written == str(hierarchy.parse(written))


@pytest.mark.parametrize("text", ["[sg, pl]", "[(X1, num), X1 | list]", "X1, ne_list, hd:sg, tl:[pl | X1]"])
def test_lists_read_back(signature, text):
    assert str(signature(LISTS).parse(text)) == text


def test_atoms(signature):
    hierarchy = signature("bot sub [w]. w intro [a:(a_ _), b:bot].")
    assert str(hierarchy.parse("a:a_ f('x', [1.5, \"y\"])")) == 'w, a:(a_ f(x,[1.5,"y"]))'
    assert str(hierarchy.parse("a:(a_ X), b:(a_ X)").unify("b:a_ hi")) == "w, a:(X1, a_ hi), b:X1"
    for text in ("a:(a_ x, a_ y)", "a:w", "b:(w, a_ x)", "a:a_ f(_)", "a:(a_ x, b:w)"):
        with pytest.raises(subg.DataError):
            hierarchy.parse(text)


@pytest.mark.parametrize(
    ("text", "column", "complaint"),
    [
        ("pair, h:sg", 7, "h is not appropriate to pair"),
        ("f:n:(sg, pl)", 10, "sg and pl have no common subtype, at f:n"),
        ("g:coin, triple", 9, "coin and red have no common subtype, at g"),
        ("f:bal", 3, "did you mean ball"),
        ("f:nn:sg", 3, "no attribute named nn"),
        ("f:(red; round)", 7, "a disjunction"),
        ("f:(red", 7, "ends too soon"),
    ],
)
def test_ill_typed_descriptions(signature, text, column, complaint):
    with pytest.raises(subg.DataError, match=complaint) as caught:
        signature(TANGLE).parse(text)
    assert caught.value.location.column == column


def test_an_attribute_that_two_types_introduce(signature):
    hierarchy = signature("bot sub [a, b, x, y]. a intro [f:x]. b intro [f:y].")
    assert str(hierarchy.parse("f:_, b")) == "b, f:y"
    with pytest.raises(subg.DataError, match="could belong to a or b"):
        hierarchy.parse("f:_")


def test_types_with_no_unique_meet_unify_to_their_conjunction(signature):
    hierarchy = signature("bot sub [a, b, x]. a sub [c, d] intro [f:bot]. b sub [c, d] intro [g:x].")
    both = hierarchy.parse("f:a").unify("f:g:x")
    assert str(both) == "a, f:(a, b, g:x)" and hierarchy.parse(str(both)) == both
    assert hierarchy.subtypes(both["f"].type) in (("c", "d"), ("d", "c"))
    assert both.subsumes("f:(c, g:x)") and not both.subsumes("f:(b, g:x)")


def test_a_unifier_subsumes_just_what_both_subsume(signature):
    hierarchy = signature(TANGLE)
    world = list(enumerate_runs(subg.TypeModel(hierarchy, start="box", reentrancy="crp"))[0])

    def extension(structure):
        return {number for number, each in enumerate(world) if structure.subsumes(each)}

    extensions = {each: extension(each) for each in map(hierarchy.parse, DESCRIPTIONS)}
    assert all(extensions.values())
    for first, second in product(extensions, repeat=2):
        if common := extensions[first] & extensions[second]:
            both = first.unify(second)
            assert extension(both) == common and both == second.unify(first)
            assert first.subsumes(second) == (both == second)
        else:
            with pytest.raises(subg.DataError, match=r"no common subtype|not appropriate"):
                first.unify(second)


def test_degrees_of_typing_and_views(brew):
    partial, total, complete = map(brew.parse, ["np", "np, num:num", "left:num:(N, pl), right:num:N"])
    assert [(each.is_total, each.is_complete) for each in (partial, total, complete)] == [
        (0, 0),
        (1, 0),
        (1, 1),
    ]
    assert complete["left"]["num"] is complete["right"]["num"]
    assert json.loads(complete.to_json())["right"] == {"$type": "vp", "num": {"$ref": 1}}
    assert "sentence" in complete.to_svg() and "sentence" in complete.to_latex()


def test_a_signature_with_a_million_conjunctions(signature):
    tops = ", ".join(f"a{n}" for n in range(20))
    links = (f"a{n} sub [{', '.join(f'b{m}' for m in range(20) if m != n)}]." for n in range(20))
    crown = signature(f"bot sub [{tops}]. {' '.join(links)} a0 intro [f:a1]. a2 intro [f:a3].")
    assert str(crown.parse("a0, f:a4").unify("a2")) == "a0, a2, f:(a1, a3, a4)"
    with pytest.raises(subg.DataError, match="b3 and a1, a3 have no common subtype, at f"):
        crown.parse("a0, f:b3, a2")


def test_an_atom_has_not_even_the_attributes_of_the_root(signature):
    with pytest.raises(subg.DataError, match="f is not appropriate to a_ x"):
        signature("bot sub [a] intro [f:bot].").parse("f:a").unify("a_ x")
