"""Forests built by several jobs, and cached on disk."""

import mmap
import os
import weakref
from functools import partial

import numpy as np
import pytest

import subg
from subg.learning import blocks, building, keys, likelihood
from subg.learning.store import Store
from tests.learning.helpers import CORPUS, PLUGINS, encoded, json_lines, long_trees, objective_of
from tests.lfg.test_xle import sections
from tests.plugins.test_morphology import LEXICON, RULES
from tests.workers.test_processes import DEADLY

train = partial(subg.train, plugins=PLUGINS)
TREES = list(subg.read_trees(CORPUS))[:9]
PLUGIN = """import subg
def mine(fragment):
    return ["first"] if isinstance(fragment, subg.Phrase) else []
@subg.hookimpl
def register_feature_templates(register):
    register("mine", mine)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty cache, for blocks of a few sentences."""
    monkeypatch.setenv("SUBG_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(building, "_BLOCK_SIZE", 150)
    return tmp_path / "cache" / "forests"


@pytest.fixture
def parsed(monkeypatch):
    """How many sentences a call parses."""
    calls, parse = [], subg.Grammar.parse
    monkeypatch.setattr(
        subg.Grammar, "parse", lambda *given, **named: calls.append(1) or parse(*given, **named)
    )

    def parsed(function, *arguments, **choices):
        calls.clear()
        function(*arguments, **choices)
        return len(calls)

    return parsed


def whole(model):
    return list(model.weights.items()), model.training


@pytest.mark.parametrize("choices", [{}, {"labels": "graded", "cutoff": 2}, {"sample": "model"}])
def test_jobs_and_the_cache_change_no_bit_of_a_model(toy, choices):
    data = [*TREES, toy.parse("Kim saw the dog on the hill with a fork").best().tree]
    plain = whole(train(toy, data, cache=False, **choices))
    assert whole(train(toy, data, jobs=2, **choices)) == plain
    assert whole(train(toy, data, **choices)) == plain


def test_jobs_change_no_figure_of_an_evaluation(toy):
    assert subg.cross_validate(toy, TREES, 2, jobs=2) == subg.cross_validate(toy, TREES, 2, cache=False)


def test_threads_change_no_bit_of_a_gradient(toy, monkeypatch):
    monkeypatch.setattr(likelihood, "_TERMS_FOR_THREADS", 0)
    monkeypatch.setattr(blocks, "_SHARD_TERMS", 50)
    function, found = objective_of(toy, TREES), []
    for function.run.likelihood.threads in (1, 3):
        value, gradient = function(np.linspace(-1, 1, len(function.start)))
        found.append((value, gradient.tolist()))
    assert found[0] == found[1] and len(list(blocks.shards_of(encoded(toy, TREES).corpus.sentences))) > 3


def test_retraining_does_not_parse_again(toy, parsed, folder):
    assert parsed(train, toy, TREES, cache=False) == 9 and not folder.exists()
    assert parsed(train, toy, TREES) == 9
    for choices in ({"regularizer": "l1"}, {"optimizer": "cg"}, {"cutoff": 2}, {"tune": True}):
        assert parsed(train, toy, TREES, **choices) == 0
    assert all(isinstance(each.block.buffer, memoryview) for each in encoded(toy, TREES).corpus.sentences)


def test_whatever_decides_the_content_is_in_the_key(parsed, write, monkeypatch):
    path = write("small.cfg", "S -> S S | 'a'")
    trees = list(subg.read_trees(write("trees", "(S (S a) (S (S a) (S a))) (S (S (S a) (S a)) (S a)) (S a)")))
    heads, plugin = write("heads.txt", "VP left V"), write("mine.py", PLUGIN)
    monkeypatch.setattr(keys, "STARTED", float("inf"))

    def count(data=trees[:2], loading=None, features=("mine", f"own-head:heads={heads}"), **choices):
        grammar = subg.load_grammar(path, plugins=PLUGINS, **loading or {})
        return parsed(encoded, grammar, data, features=features, plugins=subg.Plugins(plugin), **choices)

    assert (count(), count()) == (2, 0)
    assert count(trees[1:]) == count(features=["rule"]) == count(features=["rule:words=false"]) == 2
    assert count(labels="partial") == count(labels="graded") == count(labels="graded:recall=2") == 2
    assert count(loading={"limits": subg.Limits(words=3)}) == count(loading={"ordering": "min-degree"}) == 2
    for file, more in ((heads, "\nNP right N"), (plugin, "\nchanged = True"), (path, "\n# a comment")):
        with open(file, "a") as text:
            text.write(more)
        assert (count(), count()) == (2, 0)
    monkeypatch.setattr(keys, "code_stamp", lambda *_: "another version")
    assert count() == 2


def test_a_template_that_no_file_shows_is_never_cached(toy, parsed, write):
    class Local:
        @subg.hookimpl
        def register_feature_templates(self, register):
            register("mine", lambda fragment: ["any"])

    for plugin in (Local(), write("changed_since_the_start.py", PLUGIN)):
        choices = {"features": ["mine"], "plugins": subg.Plugins(plugin)}
        assert [parsed(encoded, toy, TREES[:2], **choices) for _ in range(2)] == [2, 2]


def test_a_changed_list_or_stored_forest_is_read_again(toy, write, tmp_path):
    for gold, sign in ((0, -1), (1, 1)):
        lists = write("a.jsonl", json_lines({"candidates": [[1], [2]], "gold": gold}))
        assert train(None, lists).weights["f1"] * sign > 0
    forest = toy.parse(TREES[0].leaves())
    for stored, outcome in ((forest, "used"), (forest.containing(subg.Mark("none")), "unparsed")):
        subg.save_forest(stored, tmp_path / "a.forest")
        assert encoded(None, [tmp_path / "a.forest", TREES[0]], jobs=2).corpus.outcomes == [outcome]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-8], lambda data: data[:400] + b"\xff" * 4 + data[404:]]
)
def test_only_a_damaged_file_is_built_again(toy, parsed, folder, damage):
    before = whole(train(toy, TREES))
    path = min(folder.iterdir())
    path.write_bytes(damage(path.read_bytes()))
    assert 0 < parsed(train, toy, TREES) < 9
    assert parsed(train, toy, TREES) == 0 and whole(train(toy, TREES)) == before


def test_the_least_recently_used_files_make_room(folder, monkeypatch):
    monkeypatch.setenv("SUBG_CACHE_MB", "1")
    buffer = bytes(range(256)) * 1600
    for age, key in enumerate("ab"):
        Store().save(key, buffer)
        os.utime(folder / key, (age, age))
    (store := Store()).load("a")
    mapped = [store.save(key, buffer) for key in "cd"]
    assert sorted(path.name for path in folder.iterdir()) == ["a", "c"]
    assert all(isinstance(each, memoryview) and each == buffer for each in mapped)


def test_no_file_is_renamed_replaced_or_deleted_while_it_is_mapped(folder, monkeypatch):
    """Windows would refuse."""
    monkeypatch.setenv("SUBG_CACHE_MB", "1")
    mappings, touched, plain = weakref.WeakKeyDictionary(), [], mmap.mmap

    def mapping(descriptor, *arguments, **options):
        mappings[made := plain(descriptor, *arguments, **options)] = os.fstat(descriptor).st_ino
        return made

    def watched(change):
        def call(*paths):
            touched.extend(
                os.stat(each).st_ino in mappings.values() for each in paths if os.path.exists(each)
            )
            return change(*paths)

        return call

    monkeypatch.setattr(mmap, "mmap", mapping)
    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, watched(getattr(os, name)))
    wanted = [(key, bytes([byte]) * 400_000) for key, byte in zip("aaabcd", (0, 0, 1, 2, 3, 4), strict=True)]
    mapped = [Store().save(key, buffer) for key, buffer in wanted]
    assert touched and not any(touched)
    assert all(isinstance(each, memoryview) for each in mapped)
    assert list(map(bytes, mapped)) == [buffer for _, buffer in wanted]


def test_a_cache_that_cannot_be_written_is_done_without(toy, folder):
    folder.parent.mkdir(exist_ok=True)
    folder.write_text("in the way")
    assert train(toy, TREES).weights


def test_the_command_can_do_without_it(run, write, tmp_path, folder, monkeypatch):
    command = (
        "train",
        write("a.jsonl", json_lines({"candidates": [[1], [2]], "gold": 0})),
        "-o",
        tmp_path / "model",
    )
    assert run(*command, "--no-cache")[0] == 0 and not folder.exists()
    monkeypatch.setenv("SUBG_CACHE_MB", "lots")
    assert "SUBG_CACHE_MB must be a whole number" in run(*command)[2]


@pytest.mark.filterwarnings("ignore:.*most likely because the system ran out of memory")
def test_a_sentence_that_kills_its_worker_is_counted_and_not_cached(toy, write, folder, monkeypatch):
    monkeypatch.setattr(keys, "STARTED", float("inf"))
    choices = {"features": ["rule", "deadly"], "plugins": subg.Plugins(write("deadly.py", DEADLY)), "jobs": 2}
    data = [TREES[0], long_trees(toy)[0]]
    model = train(toy, data, **choices)
    assert (model.training["sentences"]["lost"], folder.exists()) == (1, False)
    report = subg.evaluate(model, data, grammar=toy, jobs=2)
    assert (report["outcomes"]["lost"], report["brackets"]["sentences"], report["full_parses"]) == (1, 2, 1)


def test_a_grammars_key_covers_its_transducers(write):
    path = write(
        "grammar.lfg", sections("MORPHOLOGY (MY TEST).", RULES, LEXICON, MORPHOLOGY="ANALYZE:\nnouns")
    )
    found = []
    for table in ("ox : ox +Sg", "ox : ox +Pl", "ox : ox +Sg"):
        write("nouns", table)
        found.append(keys.grammar_key(subg.load_grammar(path, plugins=PLUGINS)))
    assert found[0] == found[2] != found[1]
