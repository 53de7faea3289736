"""Pickling, copying and equality."""

import copy
import pickle

import pytest

import subg
from tests.hpsg.enumeration import LISTS, TANGLE

DEPTH = 1500


@pytest.fixture(params=["deepcopy", 0, pickle.HIGHEST_PROTOCOL])
def clone(request):
    if request.param == "deepcopy":
        return copy.deepcopy
    return lambda value: pickle.loads(pickle.dumps(value, request.param))


def test_a_signature_keeps_its_faults(signature, clone):
    original = signature("bot sub [a]. a sub [b] intro [f:a]. b sub [a].", strict=False)
    problems = [str(each) for each in original.errors + original.warnings]
    twin = clone(original)
    assert twin == original and hash(twin) == hash(original) and twin is not original
    assert [str(each) for each in twin.errors + twin.warnings] == problems
    assert twin != signature("bot sub [a]. a sub [b] intro [f:a].")


def test_signatures_are_equal_if_they_say_the_same(signature):
    ale = signature("bot sub [a, b]. a intro [f:b].")
    assert ale == signature("type_hierarchy\nbot\n  a f:b\n  b\n.")
    assert ale not in (signature("bot sub [a, b]. a intro [f:bot]."), signature("bot sub [a, b]."), None)


def test_a_structure_keeps_its_sharing_and_cycles(signature, clone):
    original = signature(LISTS).parse("X, [N, N, sg | X]")
    twin = clone(original)
    assert twin == original and hash(twin) == hash(original)
    assert twin["hd"] is twin["tl"]["hd"] and twin["tl"]["tl"]["tl"] is twin
    assert twin.signature is twin["hd"].signature and twin.signature == original.signature
    assert twin.unify("hd:pl") == original.unify("hd:pl")
    assert clone(original["tl"]) == original["tl"]


def test_a_conjunction_is_still_a_type(signature, clone):
    original = signature("bot sub [a, b]. a sub [c, d]. b sub [c, d].").parse("a, b")
    twin = clone(original)
    assert twin.type == "a, b" and twin.subsumes("c") and not twin.is_complete


def test_what_is_copied_together_shares_one_signature(brew, clone):
    model, counts = clone((subg.TypeModel(brew), {brew.parse("np"): 1, brew.parse("vp"): 2}))
    assert all(each.signature is model.signature for each in counts)
    assert counts[brew.parse("vp")] == 2


def test_a_deep_structure(signature, clone):
    original = signature(LISTS).parse(f"[{', '.join(['sg'] * DEPTH)}]")
    assert clone(original) == original


def test_a_deep_hierarchy(signature, clone):
    chain = signature(" ".join(f"t{n} sub [t{n + 1}]." for n in range(DEPTH)))
    model = subg.TypeModel(chain)
    assert model.warnings == []
    twin = clone(model)
    assert twin == model and twin.probability(f"t{DEPTH}") == 1


@pytest.mark.parametrize("design", [{}, {"reentrancy": "brew"}, {"reentrancy": "crp", "conditional": True}])
def test_a_model_that_has_been_used(signature, clone, design, tmp_path):
    initial = subg.TypeModel(signature(TANGLE), start="box", **design)
    model = initial.train(initial.sample(10), smoothing=1, iterations=3)

    def answers(model):
        return model.training, model.mass(), list(model.sample(3)), model.completions("f:red", 2)

    before = answers(model)
    twin = clone(model)
    assert twin == model != initial and hash(twin) == hash(model)
    assert answers(twin) == before
    twin.save(tmp_path / "model.json")
    assert subg.load_type_model(tmp_path / "model.json") == model
