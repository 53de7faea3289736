"""Counting, EM, the worked example and stored models."""

import json
import math
from pathlib import Path
from random import Random

import pytest
from pytest import approx

import subg
from subg.formalisms.hpsg.brew.example import outcomes
from tests.hpsg.enumeration import CROWD, LISTS, TANGLE, enumerate_runs, random_model

STORED = Path(__file__).parents[1] / "stored" / "type-model-1.json"


def blank(model):
    return subg.TypeModel(
        model.signature, start=model.start, reentrancy=model.reentrancy, conditional=model.conditional
    )


def assert_alike(first, second, types, gates, margin):
    for name in types:
        assert first.refinements[name] == approx(second.refinements[name], abs=margin), name
    assert [first.equating[each] for each in gates] == approx(
        [second.equating[each] for each in gates], abs=margin
    )


@pytest.mark.parametrize("kind", ["none", "crp"])
def test_training_on_samples_recovers_the_parameters(signature, kind):
    truth = random_model(subg.TypeModel(signature(TANGLE), start="box", reentrancy=kind), Random(2))
    model = blank(truth).train(truth.sample(4000))
    gates = ["num", "ball", "brick"] if kind == "crp" else []
    assert_alike(model, truth, ["box", "thing", "red", "round", "num", "many"], gates, 0.05)
    assert model.training["converged"]


def test_recovery_of_a_recursive_and_of_a_conditional_model(signature, brew):
    truth = random_model(subg.TypeModel(signature(LISTS), start="list", reentrancy="crp"), Random(3))
    assert_alike(blank(truth).train(truth.sample(3000)), truth, ["list", "num"], ["list", "num"], 0.05)
    truth = random_model(subg.TypeModel(brew, start="sentence", conditional=True), Random(5))
    contexts = [("num", "np", "num"), ("num", "vp", "num")]
    assert abs(truth.refinements[contexts[0]]["pl"] - truth.refinements[contexts[1]]["pl"]) > 0.1
    assert_alike(blank(truth).train(truth.sample(2000)), truth, contexts, [], 0.03)


def test_brews_model_is_recovered_by_counting_if_it_loses_nothing(brew):
    truth = random_model(subg.TypeModel(brew, start="sentence", reentrancy="brew"), Random(4))
    assert_alike(blank(truth).train(truth.sample(2000)), truth, ["num"], ["num"], 0.03)


def test_otherwise_counting_is_biased_and_renormalising_recovers_it(signature):
    truth = subg.TypeModel(signature(CROWD), start="box", reentrancy="brew", equating={"num": 0.3})
    corpus = list(truth.sample(3000))
    assert blank(truth).train(corpus).equating["num"] == approx((0.027 + 0.147) / 0.811, abs=0.02)
    assert_alike(blank(truth).train(corpus, among=enumerate_runs(truth)[0]), truth, ["num"], ["num"], 0.02)


@pytest.mark.parametrize(
    ("kind", "conditional"), [("none", False), ("none", True), ("brew", False), ("crp", False)]
)
def test_em_climbs_to_a_maximum(signature, kind, conditional):
    initial = subg.TypeModel(signature(TANGLE), start="box", reentrancy=kind, conditional=conditional)
    corpus = [
        "f:red, g:round",
        "f:(X, round), g:X",
        "pair, f:n:many, g:n:num",
        "f:n:N, h:(N, sg)",
        "f:ball, g:ball",
    ]
    corpus += ["triple, f:brick, h:du", "pair, f:coin, g:n:pl", "f:brick, g:brick"]
    scores = [initial.train(corpus, iterations=n).training["log_likelihood"] for n in (1, 2, 3, 5)]
    assert scores == sorted(scores)
    model = initial.train(corpus, iterations=300)
    best = sum(map(model.log_probability, corpus))
    assert best == approx(model.training["log_likelihood"])
    design = {"start": "box", "reentrancy": kind, "conditional": conditional}
    for other in (random_model(initial, Random(seed)) for seed in range(5)):
        rows = {
            key: {name: 0.99 * p + 0.01 * other.refinements[key][name] for name, p in row.items()}
            for key, row in model.refinements.items()
        }
        equating = {name: 0.99 * p + 0.01 * other.equating[name] for name, p in model.equating.items()}
        nearby = subg.TypeModel(model.signature, **design, refinements=rows, equating=equating)
        assert sum(map(nearby.log_probability, corpus)) < best + 1e-6


def test_an_underspecified_value_is_shared_out(signature):
    model = subg.TypeModel(signature(TANGLE), start="num").train(
        ["sg", "du", "pl", "pl", "many", "many", "num"]
    )
    assert model.refinements["num"] == approx({"sg": 1 / 6, "many": 5 / 6}, abs=1e-6)
    assert model.refinements["many"] == approx({"du": 1 / 3, "pl": 2 / 3}, abs=1e-6)


def test_what_is_never_seen_keeps_its_initial_estimate(brew):
    initial = subg.TypeModel(brew, refinements={"phrase": {"np": 0.9, "vp": 0.1}, "num": {"sing": 1}})
    corpus = brew.read("brew/corpus.pl")
    rows = initial.train(corpus).refinements
    assert rows["phrase"] == {"np": 0.9, "vp": 0.1}
    assert (rows["bot"], rows["sign"]) == ({"sign": 1, "num": 0}, {"sentence": 1, "phrase": 0})
    assert rows["num"] == approx({"sing": 0.4, "pl": 0.6})
    rows = initial.train(corpus, smoothing=1).refinements
    assert rows["phrase"] == {"np": 0.9, "vp": 0.1}
    assert (rows["num"]["pl"], rows["sign"]["phrase"]) == approx((7 / 12, 1 / 7))


@pytest.mark.parametrize("kind", ["brew", "crp"])
def test_smoothing_leaves_room_for_a_clash(brew, kind):
    model = subg.TypeModel(brew, reentrancy=kind).train(brew.read("brew/corpus.pl"), smoothing=1)
    assert model.equating["num"] == approx(6 / 7)


def test_a_context_falls_back_on_the_type(brew):
    model = subg.TypeModel(brew, conditional=True).train(["np, num:pl", "np, num:pl", "np, num:sing", "vp"])
    assert model.probability("vp, num:pl") / model.probability("vp") == approx(2 / 3)


def test_atoms_are_learnt_and_unseen_ones_share_a_probability(signature, tmp_path):
    hierarchy = signature("bot sub [word]. word intro [phon:(a_ _)].")
    corpus = ["phon:a_ bus", "phon:a_ bus", "phon:a_ 'New York'"]
    subg.TypeModel(hierarchy, start="word").train(corpus, smoothing=1).save(tmp_path / "model.json")
    model = subg.load_type_model(tmp_path / "model.json")
    assert [model.probability(f"phon:a_ {each}") for each in ("bus", "'New York'", "van", "_")] == approx(
        [3 / 6, 2 / 6, 1 / 6, 1]
    )
    assert str(model.completions("word")[0].structure) == "word, phon:(a_ bus)"
    assert str(model.completions("phon:a_ van")[0].structure) == "word, phon:(a_ van)"


def test_atoms_may_stand_where_anything_may(signature):
    initial = subg.TypeModel(signature("bot sub [box]. box intro [in:bot]."), start="box")
    assert initial.probability("in:a_ x") == 0
    assert initial.train(["in:a_ x"]).probability("in:a_ x") == 1


def test_structures_that_cannot_be_used(brew):
    initial, problems = subg.TypeModel(brew, start="phrase"), []
    with pytest.raises(subg.DataError, match="cannot generate this structure: sing"):
        initial.train(["np", "sing"])
    assert (
        initial.train(["np", "sing"], on_problem=lambda *each: problems.append(each)).training["structures"]
        == 1
    )
    assert len(problems) == 1
    for among, complaint in [(["np"], "must be complete"), (["vp, num:pl"], "not among")]:
        with pytest.raises(subg.DataError, match=complaint):
            initial.train(["np, num:pl"], among=among)
    with pytest.raises(subg.DataError, match="no structures"):
        initial.train([])


def test_the_worked_example(grammar):
    found = {(each.model, each.estimate): each for each in outcomes()}
    for name in ("PCFG", "hierarchy"):
        counted, renormalised = found[name, "counted"], found[name, "renormalised"]
        assert counted.plural == approx(0.6)
        assert (1 - renormalised.plural) / renormalised.plural == approx(math.sqrt(2 / 3))
        plural = round(renormalised.plural, 2)
        assert [plural**2, plural * (1 - plural), (1 - plural) ** 2] == approx([0.3025, 0.2475, 0.2025])
        for each in (counted.sentences, renormalised.sentences):
            assert each["buses stop"] > each["bus stop"] == approx(each["buses stops"])
            assert each["bus stop"] > each["bus stops"]
    for name in ("shared, brew", "shared, crp"):
        assert list(found[name, "counted"].sentences.values()) == approx([0.6, 0.4, 0, 0])

    rules = "S -> NP VP [1.0]\nNP -> 'bus' [0.4] | 'buses' [0.6]\nVP -> 'stops' [0.4] | 'stop' [0.6]"
    pcfg = grammar(rules, ".pcfg")
    for sentence, probability in found["PCFG", "counted"].sentences.items():
        assert math.exp(pcfg.parse(sentence).best().score) == approx(probability)


@pytest.mark.parametrize("conditional", [False, True])
def test_a_model_reads_back(signature, tmp_path, conditional):
    initial = subg.TypeModel(signature(TANGLE), start="box", reentrancy="crp", conditional=conditional)
    model = initial.train(corpus := list(initial.sample(20)), smoothing=0.5)
    model.save(tmp_path / "model.json.gz")
    again = subg.load_type_model(tmp_path / "model.json.gz")
    assert (again.refinements, again.equating, again.training) == (
        model.refinements,
        model.equating,
        model.training,
    )
    assert list(map(again.probability, corpus)) == approx(list(map(model.probability, corpus)))
    assert list(again.sample(9)) == list(model.sample(9))


def test_version_1_still_loads():
    model = subg.load_type_model(STORED)
    assert model.probability("left:num:(N, pl), right:num:N") == approx(0.6)


@pytest.mark.parametrize(
    "change",
    [
        {"version": 2},
        {"signature": ["bot sub [bot]."]},
        {"signature": 3},
        {"start": ["bot"]},
        {"equating": {"num": "1"}},
        {"refinements": [{"type": "num", "subtypes": {"pl": 2}}]},
        {"refinements": [{"type": "num", "under": ["np"], "subtypes": {"pl": 1}}]},
        {"training": None},
    ],
)
def test_damaged_models(write, change):
    with pytest.raises(subg.DataError, match=r"damaged|version"):
        subg.load_type_model(write("model.json", json.dumps(json.loads(STORED.read_text()) | change)))


def test_weights(brew):
    initial, corpus = subg.TypeModel(brew, start="num"), ["sing", "pl", "sing", "np"]
    model = initial.train(corpus, weights=[0.25, 1.5, 0.25, 0])
    assert model.probability("pl") == approx(0.75) and model.training["structures"] == 3
    for weights in ([1], [1, 1, -1, 0], [1, 1, float("nan"), 0]):
        with pytest.raises(subg.DataError, match="weight"):
            initial.train(corpus, weights=weights)


def test_the_copies_of_a_shared_value_are_counted_without_being_made(signature):
    trees = signature("bot sub [t]. t sub [fork, leaf]. fork intro [l:t, r:t].")
    text = "".join(f"l:X{n}, r:(X{n}, " for n in range(30)) + "leaf" + ")" * 30
    assert subg.TypeModel(trees).log_probability(text) == approx((2**31 - 1) * math.log(0.5))
