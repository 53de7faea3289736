"""Scores, mass, samples and completions, against enumeration."""

import math
from collections import Counter
from random import Random

import pytest
from pytest import approx

import subg
from subg.formalisms.hpsg.brew import mass
from tests.hpsg.enumeration import CROWD, LISTS, TANGLE, enumerate_runs, fills_in, random_model

DESIGNS = [(kind, conditional) for kind in ("none", "brew", "crp") for conditional in (False, True)]
PARTIAL = [
    "box",
    "f:red, g:thing",
    "f:round, g:round",
    "f:n:many, g:n:num",
    "triple, f:n:num, g:n:many, h:num",
    "pair, g:(coin, n:pl)",
]
SHARING = ["f:X, g:X", "f:n:X, g:n:X", "f:n:(X, many), g:thing, h:X", "f:(X, n:N), g:X, h:N"]
TREES = "bot sub [tree]. tree sub [leaf, fork]. fork intro [l:tree, r:tree]."


@pytest.fixture(scope="module", params=DESIGNS, ids=str)
def tangle(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("tangle") / "signature.pl"
    path.write_text(TANGLE)
    kind, conditional = request.param
    model = subg.TypeModel(subg.load_signature(path), start="box", reentrancy=kind, conditional=conditional)
    model = random_model(model, Random(1))
    return model, *enumerate_runs(model)


def test_every_structure_has_the_probability_of_its_runs(tangle):
    model, structures, _ = tangle
    assert all(each.is_complete for each in structures)
    assert [model.probability(each) for each in structures] == approx(list(structures.values()))


def test_the_mass_is_one_but_for_the_deficit_that_brews_model_reports(tangle):
    model, structures, illegal = tangle
    assert (illegal > 0.001) == (model.reentrancy == "brew")
    assert sum(structures.values()) == approx(1 - illegal)
    assert model.mass() == (approx(1 - illegal), 0, approx(illegal), None)
    assert model.warnings == []


def test_the_order_of_expansion_changes_nothing(tangle):
    model, structures, _ = tangle
    assert enumerate_runs(model, pick=-1)[0] == approx(structures)


def test_partial_structures_and_their_completions(tangle):
    model, structures, _ = tangle
    shares = model.reentrancy != "none"
    for text in PARTIAL + (SHARING if shares else []):
        partial = model.signature.parse(text)
        fitting = {each: p for each, p in structures.items() if fills_in(partial, each, shares)}
        if model.reentrancy == "brew":  # The rest of a run may yet be illegal.
            assert model.probability(partial) >= sum(fitting.values()) - 1e-12
        else:
            assert model.probability(partial) == approx(sum(fitting.values())), text
        found = model.completions(partial, 8)
        probabilities = [math.exp(each.log_probability) for each in found]
        assert probabilities == approx(sorted(fitting.values(), reverse=True)[:8]), text
        assert probabilities == approx([fitting[each.structure] for each in found])
        assert probabilities == approx([each.probability * model.probability(partial) for each in found])
        assert all(each.is_proven for each in found)


def test_completions_of_the_start_are_all_the_structures(tangle):
    model, structures, _ = tangle
    assert Counter(each.structure for each in model.completions("box", 10_000)) == Counter(structures.keys())


def test_samples_follow_the_distribution(tangle):
    model, structures, illegal = tangle
    size = 1000
    drawn = Counter(map(str, model.sample(size, seed=3)))
    expected = {str(each): size * p / (1 - illegal) for each, p in structures.items()}
    assert drawn.keys() <= expected.keys()
    assert all(abs(drawn[each] - mean) < 5 * math.sqrt(mean) + 2 for each, mean in expected.items())
    assert list(model.sample(5, seed=1)) == list(model.sample(5, seed=1)) != list(model.sample(5, seed=2))


def test_three_nodes_lose_the_runs_with_exactly_two_equations(signature, monkeypatch):
    model = subg.TypeModel(signature(CROWD), start="box", reentrancy="brew", equating={"num": 0.3})
    assert model.mass().intransitive == approx(3 * 0.3**2 * 0.7)
    monkeypatch.setattr(mass, "_MOST_MOVES", 0)
    monkeypatch.setattr(mass, "_RUNS", 2000)
    estimate = model.mass()
    assert estimate.intransitive == approx(3 * 0.3**2 * 0.7, abs=4 * estimate.standard_error)


def test_nodes_are_equated_where_all_the_ways_to_them_have_met(signature):
    gates = subg.TypeModel(signature(TANGLE), start="box", reentrancy="crp").equating
    assert set(gates) == {"box", "brick", "ball", "coin", "num"}
    with pytest.raises(subg.DataError, match="not equated at sg"):
        subg.TypeModel(signature(TANGLE), reentrancy="crp", equating={"sg": 0.1})


@pytest.mark.parametrize("kind", ["none", "brew", "crp"])
def test_recursive_types_and_cyclic_structures(signature, kind):
    model = subg.TypeModel(
        signature(LISTS), start="list", reentrancy=kind, refinements={"list": {"e_list": 0.9, "ne_list": 0.1}}
    )
    structures, illegal = enumerate_runs(model, most_nodes=5)
    assert [model.probability(each) for each in structures] == approx(list(structures.values()))
    assert model.mass().finite == approx(sum(structures.values()), abs=5e-3)
    assert model.mass().intransitive == approx(illegal, abs=5e-3)
    best = [math.exp(each.log_probability) for each in model.completions("list", 5)]
    assert best == approx(sorted(structures.values(), reverse=True)[:5])
    if kind == "none":
        with pytest.raises(subg.DataError, match="cyclic"):
            model.probability("X, tl:X")
    else:
        assert model.signature.parse("X, hd:sg, tl:X") in structures


@pytest.mark.parametrize(("fork", "finite"), [(0.3, 1), (0.5, 1), (0.6, 0.4 / 0.6), (0.9, 0.1 / 0.9), (1, 0)])
def test_recursion_loses_mass(signature, fork, finite):
    model = subg.TypeModel(signature(TREES), refinements={"tree": {"fork": fork, "leaf": 1 - fork}})
    assert model.mass() == (approx(finite), approx(1 - finite), 0, None)
    assert ["through fork" in each.message for each in model.warnings] == [True] * (finite < 1)


def test_one_borderline_recursion_inside_another_loses_nothing(signature):
    text = TREES + " bot sub [wood]. wood sub [end, split]. split intro [a:wood, b:wood, c:tree]."
    assert subg.TypeModel(signature(text), start="wood").mass().finite == 1


def test_sharing_ends_a_recursion_that_would_run_away(signature):
    design = {"start": "tree", "reentrancy": "crp", "refinements": {"tree": {"fork": 0.8, "leaf": 0.2}}}
    assert subg.TypeModel(signature(TREES), **design).mass().finite == 1
    assert subg.TypeModel(signature(TREES), **design, equating={"tree": 0}).mass().finite == approx(0.25)


def test_a_model_with_no_finite_structure(signature, monkeypatch):
    monkeypatch.setattr("subg.formalisms.hpsg.brew.sampling._MOST_WASTED_STEPS", 500)
    model = subg.TypeModel(signature("bot sub [loop]. loop intro [next:loop]."))
    assert model.completions("loop") == []
    with pytest.raises(subg.LimitError, match="passed 50 nodes"):
        list(model.sample(max_nodes=50))


def test_long_lists_need_no_recursion(signature):
    model = subg.TypeModel(signature(LISTS), start="list")
    long = model.signature.parse("(hd:num, tl:" * 1100 + "[]" + ")" * 1100)
    assert model.log_probability(long) == approx(1101 * math.log(0.5))
    assert model.completions(long)[0].log_probability == approx(2201 * math.log(0.5))
    assert long.unify(str(long)) == long
    assert long.to_json().count("ne_list") == 1100


def test_a_value_with_no_unique_meet_is_one_more_choice(signature):
    hierarchy = signature(
        "bot sub [p, a, b]. a sub [x, y, z]. b sub [x, y]. p sub [q] intro [f:a]. q intro [f:b]."
    )
    model = subg.TypeModel(hierarchy, start="p")
    assert {str(each.structure): each.probability for each in model.completions("p", 9)} == approx(
        {"q, f:x": 0.5, "q, f:y": 0.5}
    )


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"start": "sing n"}, "no type named"),
        ({"reentrancy": "all"}, "there are none, brew, crp"),
        ({"refinements": {"num": {"sing": 0.5}}}, "add up to 1"),
        ({"refinements": {"num": {"sing": math.nan, "pl": 1}}}, "add up to 1"),
        ({"refinements": {"num": {"np": 1}}}, "not a direct subtype"),
        ({"refinements": {"pl": {}}}, "no subtypes"),
        ({"refinements": {("num", "np", "num"): {"pl": 1}}}, "not conditional"),
        ({"refinements": {("num", "np", "left"): {"pl": 1}}, "conditional": True}, "with the attribute left"),
        ({"equating": {"num": 0.5}}, "no re-entrancy"),
        ({"equating": {"num": 2}, "reentrancy": "brew"}, "from 0 to 1"),
    ],
)
def test_bad_parameters(brew, options, complaint):
    with pytest.raises(subg.DataError, match=complaint):
        subg.TypeModel(brew, **options)
