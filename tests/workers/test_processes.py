"""Batches on worker processes, and `subg parse --jobs`."""

import itertools
import json
import os
import signal
import subprocess
import sys
import threading
import warnings

import pytest

import subg
from subg.support.limits import applying, in_force
from subg.workers import batches
from subg.workers.batches import Workers
from tests.processes import hear_ctrl_c, posix, python

SENTENCES = ["Kim saw the dog on the hill with a telescope", "Kim Kim", "Kim snores", "the sheep slept"] * 2
DEADLY = """import os, signal, subg
def deadly(fragment):
    if getattr(fragment, "text", "") == "sheep":
        os.kill(os.getpid(), signal.SIGKILL)
    return ()
@subg.hookimpl
def register_feature_templates(register):
    register("deadly", deadly)
"""


def mapped(jobs, function, items):
    with Workers(jobs).map(function, items, lambda item, cause: cause) as results:
        return list(results)


def test_input_is_read_only_a_little_ahead_and_workers_end_with_the_batch():
    numbers = itertools.count()
    with Workers(2).map(lambda number: (number, os.getpid()), numbers, None) as results:
        order, processes = zip(*itertools.islice(results, 300), strict=True)
    assert order == tuple(range(300)) and next(numbers) < 400
    assert len(set(processes) - {os.getpid()}) == 2
    for process in set(processes):
        with pytest.raises(ProcessLookupError):
            os.kill(process, 0)


def test_by_default_only_a_long_batch_starts_processes(monkeypatch):
    monkeypatch.setattr(batches, "cores", lambda: 2)
    monkeypatch.setattr(batches, "_SECONDS_ALONE", 1e9)
    assert set(mapped(None, lambda _: os.getpid(), range(9))) == {os.getpid()}
    monkeypatch.setattr(batches, "_SECONDS_ALONE", 1e-12)
    first, *others = mapped(None, lambda _: os.getpid(), range(9))
    assert first == os.getpid() and len(set(others) - {first}) == 2


def test_a_death_costs_one_item():
    def work(number):
        if number == 3:
            raise MemoryError
        return os._exit(7) if number in (0, 1) else number

    died = "its worker died with status 7"
    assert mapped(2, work, range(5)) == [died, died, 2, "its worker ran out of memory", 4]


def test_errors_come_in_their_turn():
    def unreadable():
        yield from (1, 2)
        raise subg.DataError("unreadable")

    for items, error in ((unreadable(), subg.DataError), ([1, 2, 0, 4], ZeroDivisionError)):
        seen = []
        with pytest.raises(error), Workers(2).map(lambda number: 2 // number, items, None) as results:
            seen.extend(results)
        assert seen == [2, 1]


def test_a_result_that_cannot_be_sent_is_made_here():
    assert [each() for each in mapped(2, lambda number: lambda: number, range(3))] == [0, 1, 2]


def test_limits_go_to_workers_and_warnings_come_back_in_their_turn():
    def work(number):
        warnings.warn(f"number {number}", type("Own", (FutureWarning,), {}), stacklevel=1)
        return in_force().words

    with applying(subg.Limits(words=7)), pytest.warns(FutureWarning) as caught:
        assert mapped(2, work, range(4)) == [7] * 4
    assert [str(each.message) for each in caught] == [f"number {number}" for number in range(4)]


def test_a_worker_catches_errors_and_takes_a_grammar_with_warnings():
    """The script has no guard, and has not imported the module that errors name as theirs."""
    script = """
import os, sys, subg
from subg import LimitError
from subg.workers.batches import Workers
vars(os).pop("fork", None)
grammar = subg.Grammar.fromstring("S -> 'a'\\nB -> 'b'", limits=subg.Limits(words=1))
assert grammar.warnings
def work(sentence):
    print("printed", sys.stdin.read())
    try:
        return grammar.parse(sentence).count()
    except LimitError:
        return os.getpid()
with Workers(2).map(work, ["a", "a a"], None) as (count, process):
    print(count, process != os.getpid())
"""
    done = python(script, stdout=subprocess.PIPE)
    assert (done.stdout, done.stderr.replace("printed", "").strip()) == ("1 True\n", "")


class Unloadable:
    def __init__(self, *call):
        self.call = call

    def __reduce__(self):
        return self.call


@pytest.mark.parametrize(
    ("held", "cause"),
    [
        (threading.Lock(), "it cannot be sent"),
        (Unloadable(int, ("x",)), "a worker cannot load it"),
        (Unloadable(os._exit, (3,)), "as it started, its worker died with status 3"),
    ],
)
def test_work_that_no_worker_can_take_is_done_here(held, cause):
    with pytest.warns(UserWarning, match=f"done in one process, because {cause}") as caught:
        assert mapped(2, lambda _: held and os.getpid(), range(5)) == [os.getpid()] * 5
    assert len(caught) == 1


@posix
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_busy_workers_end_with_their_parent(ending):
    script = """
import os, time
from subg.workers.batches import Workers
def work(_):
    os.write(2, b"busy\\n")
    time.sleep(600)
    os.write(2, b"alive")
try:
    with Workers(2).map(work, "ab", None) as results:
        list(results)
except KeyboardInterrupt:
    pass
"""
    options = {"stderr": subprocess.PIPE, "start_new_session": True, "preexec_fn": hear_ctrl_c}
    with subprocess.Popen([sys.executable, "-c", script], **options) as process:
        assert process.stderr.read(10) == b"busy\n" * 2
        os.killpg(process.pid, getattr(signal, ending))
        assert process.stderr.read() == b""  # It ends only when no worker has it open.


@pytest.mark.parametrize("form", [["--json"], []])
def test_parse_writes_what_one_job_does(run, tmp_path, form):
    def everything(jobs):
        (folder := tmp_path / str(jobs)).mkdir()
        files = "--save", folder, "--export", folder / "all.html"
        printed = run("parse", "toy", *SENTENCES, "-k", 3, "--jobs", jobs, *files, *form)
        return printed, {path.name: path.read_bytes() for path in folder.iterdir()}

    assert everything(1) == everything(3)


@posix
def test_parse_marks_the_sentence_that_killed_its_worker(run, write, tmp_path):
    plugin = write("deadly.py", DEADLY)
    subg.Model({}, ["deadly"], plugins=subg.Plugins(plugin)).save(tmp_path / "model")
    status, out, err = run(
        "parse", "toy", *SENTENCES, "-j2", "-m", tmp_path / "model", "--plugin", plugin, "--json"
    )
    statuses = [json.loads(line)["status"] for line in out.splitlines()]
    assert (status, statuses) == (1, ["ok", "no-parse", "unknown-word", "limit"] * 2)
    assert "its worker was killed" in err


@posix
def test_each_line_of_a_pipe_is_answered_and_ctrl_c_is_quiet():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "subg", "parse", "toy", "--json", "--jobs", "2"]
    with subprocess.Popen(
        command, **pipes, text=True, start_new_session=True, preexec_fn=hear_ctrl_c
    ) as process:
        for sentence in ("Kim slept", "Sandy slept"):
            print(sentence, file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["sentence"] == sentence
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(), process.stderr.read().strip()) == (130, "")
