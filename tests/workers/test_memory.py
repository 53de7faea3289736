"""Running out of memory, which these tests only pretend to do."""

import errno
import json
import mmap
from concurrent.futures import ThreadPoolExecutor

import pytest

import subg
from subg.console.commands import infer
from subg.workers.batches import Workers
from tests.learning.helpers import CORPUS, PLUGINS

FAILURES = [
    MemoryError(),
    OSError(errno.ENOMEM, "Cannot allocate memory"),
    ImportError("libllvmlite.so: failed to map segment from shared object"),
    RuntimeError("can't start new thread"),
]


def fail(error):
    raise error


GREEDY = """import subg
def greedy(sentence):
    if "sheep" in sentence:
        raise MemoryError("no room for sheep")
    return sentence.split()
@subg.hookimpl
def register_tokenizers(register):
    register("greedy", greedy)
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_sentence_does_not_end_a_batch(run, write, jobs):
    options = "--plugin", write("greedy.py", GREEDY), "--tokenizer", "greedy", "--json", "-j", jobs
    status, out, err = run("parse", "toy", "the sheep slept", "Kim slept", *options)
    assert (status, [json.loads(line)["status"] for line in out.splitlines()]) == (1, ["limit", "ok"])
    assert "ran out of memory (no room for sheep)" in err


def test_a_worker_that_ran_out_is_replaced():
    done = []

    def work(number):
        done.append(number)
        if number < 2:
            raise MemoryError
        return min(done) >= 2

    with Workers(2).map(work, range(4), lambda _, cause: cause) as results:
        assert list(results) == ["its worker ran out of memory"] * 2 + [True] * 2


def test_a_template_that_runs_out_costs_one_sentence(toy):
    def hungry(fragment):
        return fail(MemoryError()) if getattr(fragment, "text", "") == "sheep" else ()

    trees = [toy.parse(f"Kim saw the {each} on the hill").best().tree for each in ("sheep", "dog")]
    with pytest.warns(UserWarning, match="tree 1 is left out: subg ran out of memory"):
        model = subg.train(toy, trees, features=["rule", hungry], plugins=PLUGINS)
    assert [model.training["sentences"][each] for each in ("lost", "used")] == [1, 1]


@pytest.mark.parametrize("error", FAILURES)
def test_a_thread_under_a_plugin_ends_the_command_with_a_message(run, monkeypatch, tmp_path, error):
    def threaded(*_):
        with ThreadPoolExecutor(1) as threads:
            threads.submit(fail, error).result()

    monkeypatch.setattr(subg.Objective, "__call__", threaded)
    status, _, err = run("train", CORPUS, "--grammar", "toy", "-o", tmp_path / "model", "-j1")
    assert status == 2 and "error: subg ran out of memory" in err


def test_a_block_that_cannot_be_mapped(run, monkeypatch, tmp_path):
    monkeypatch.setattr(mmap, "mmap", lambda *_, **__: fail(FAILURES[1]))
    status, _, err = run("train", CORPUS, "--grammar", "toy", "-o", tmp_path / "model", "-j1")
    assert status == 2 and "error: subg ran out of memory" in err


def test_one_file_does_not_end_infer(run, write, monkeypatch):
    read = infer.read_source
    monkeypatch.setattr(
        infer, "read_source", lambda path: fail(MemoryError()) if path.stem == "a" else read(path)
    )
    status, out, err = run("infer", *(write(f"{name}.uai", "MARKOV 1 2 0") for name in "ab"), "--json")
    assert (status, [json.loads(line)["status"] for line in out.splitlines()]) == (2, ["limit", "ok"])
    assert "ran out of memory on" in err
