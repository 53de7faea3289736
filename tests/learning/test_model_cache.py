"""A large model comes from the cache as it does from its file."""

import random

import pytest

import subg
from subg.learning import model
from subg.support import cache


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SUBG_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def saved(path, seed):
    rng = random.Random(seed)
    weights = {f"span é\n{n}": rng.gauss(0, 1) * 10 ** rng.randint(-300, 300) for n in range(1000)}
    made = subg.Model(weights | {"whole": 2}, ["rule-instance:daughters=3"], training={"grammar": "a\nb"})
    made.save(path)
    return made


def content(loaded):
    return dict(loaded.weights), loaded.features, loaded.training


def test_cold_and_warm_loads_give_what_was_saved(tmp_path, monkeypatch):
    path = tmp_path / "model.json"
    for seed in range(2):
        expected = content(saved(path, seed))
        assert content(subg.load_model(path)) == expected
        with monkeypatch.context() as patch:
            patch.delattr(model, "open_stored")
            assert content(subg.load_model(path)) == expected


def test_old_models_make_room(tmp_path, folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_FILES", 2)
    for seed in range(3):
        saved(path := tmp_path / "model.json", seed)
        subg.load_model(path)
    assert len(list(folder.glob("*.bin"))) == 2


def test_weights_may_be_too_large_to_add_up():
    assert len(subg.Model({"a": 1e308, "b": 1e308}, []).weights) == 2
