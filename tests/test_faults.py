"""Kills, full disks, damaged caches, closed pipes and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys

import pytest

import subg
from subg.formats.syntax import Notation
from subg.learning.checkpoint import Checkpoint
from subg.support.files import write_atomically
from tests.formats.samples import SAMPLES, STORED
from tests.processes import hear_ctrl_c, posix, python


@posix
def test_a_kill_during_a_write_leaves_the_old_file(write):
    script = "import os, sys, subg.support.files; os.fsync = lambda _: os.kill(os.getpid(), 9)\n"
    done = python(
        script + "subg.support.files.write_atomically(sys.argv[1], 'new')", path := write("model", "old")
    )
    assert (done.returncode, path.read_text()) == (-signal.SIGKILL, "old")


@posix
def test_a_full_disk_spoils_neither_the_old_file_nor_the_cache(write, tmp_path):
    script = "import resource, subg.console.main; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))\n"
    path, cache = write("out/run", "old"), tmp_path / "cache"
    done = python(
        script + "subg.console.main.main()",
        *("test", "toy", "--save", path),
        stdout=subprocess.PIPE,
        env=os.environ | {"SUBG_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (done.returncode, done.stderr.splitlines()[-1]) == (
        2,
        f"error: cannot write {path}: File too large",
    )
    assert (path.read_text(), os.listdir(path.parent), os.listdir(cache)) == ("old", ["run"], [])


@posix
def test_a_write_keeps_the_mode_and_the_link(write, tmp_path):
    (path := write("m" * 250, "old")).chmod(0o600)
    (link := tmp_path / "link").symlink_to(path)
    write_atomically(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)


def test_damaged_or_stale_parser_tables_are_rebuilt(write, tmp_path, monkeypatch):
    def parser():
        return Notation(notation, ["start"], {}).parser

    monkeypatch.setenv("SUBG_CACHE", str(cache := tmp_path / "cache"))
    notation = write("a.lark", 'start: "yes"')
    parser()
    [tables] = cache.iterdir()
    sound = tables.read_bytes()
    for damaged in (sound.replace(b"yes", b"yea"), sound[:-20], b""):
        tables.write_bytes(damaged)
        assert parser().parse("yes").data == "start"
        assert tables.read_bytes() != damaged
    notation.write_text('start: "no"')
    assert parser().parse("no").data == "start"


def test_a_damaged_or_stale_compiled_grammar_is_rebuilt(write, tmp_path, monkeypatch):
    monkeypatch.setenv("SUBG_CACHE", str(cache := tmp_path / "cache"))
    monkeypatch.setattr("subg.formalisms.lfg.xle.compiling.CACHE_ABOVE", 0)
    subg.load_grammar(path := write("a.lfg", "S --> A. yes A *."))
    [index] = cache.glob("*.json")
    sound = index.read_bytes()
    for damaged in (sound.replace(b"yes", b"yea"), sound[:-20], b"\xff"):
        index.write_bytes(damaged)
        assert (subg.load_grammar(path).parse("yes").count(), index.read_bytes()) == (1, sound)
    assert subg.load_grammar(write("a.lfg", "S --> A. yea A *.")).parse("yea").count() == 1


def test_two_processes_share_a_new_cache(write, tmp_path):
    path = write("a.lfg", "S --> A.\n" + "".join(f"word{n} A *.\n" for n in range(2000)))
    command = [sys.executable, "-m", "subg", "parse", str(path), "word7", "--json"]
    options = {"env": os.environ | {"SUBG_CACHE": str(cache := tmp_path / "cache")}, "text": True}
    both = [
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options) for _ in "ab"
    ]
    for out, errors in (each.communicate() for each in both):
        assert (json.loads(out)["count"], errors) == (1, "")
    assert sorted(each.suffix for each in cache.iterdir()) == [".json", ".tables"]


@pytest.mark.parametrize(
    "sample", [each for each in SAMPLES if '"format"' in each.text], ids=lambda each: each.name
)
def test_newer_and_damaged_stored_files(write, sample):
    with pytest.raises(subg.DataError, match=r"version 99.*upgrade subg"):
        sample.read(write(sample.name, sample.text.replace('"version": 1', '"version": 99')))
    with pytest.raises(subg.DataError, match="is damaged") as caught:
        sample.read(write(sample.name, sample.text[:-30]))
    assert caught.value.location.file.endswith(sample.name)


def test_a_checkpoint_of_the_first_version():
    [weights] = Checkpoint(STORED / "checkpoint-1.json").earlier.values()
    assert weights.tolist() == [0.5, -1.25]


@posix
@pytest.mark.parametrize("arguments", [["parse", "toy", "Kim sleeps", "--json"], ["plugins"], ["--help"]])
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = python("import subg.__main__ as m; m.main()", *arguments, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


INTERRUPTIONS = {
    "plain": "press()",
    "disguised": "disguise()",
    "in a finalizer": "type('Doomed', (), {'__del__': press})()",
}


@posix
@pytest.mark.parametrize("module", ["contextvars", "click"])
@pytest.mark.parametrize("how", INTERRUPTIONS)
def test_ctrl_c_ends_quietly_even_while_subg_starts(how, module):
    script = f"""
import signal, sys
def press(*_):
    signal.raise_signal(signal.SIGINT)
def disguise():
    try:
        press()
    finally:
        raise ImportError
class Finder:
    def find_spec(name, *_):
        if name == "{module}":
            {INTERRUPTIONS[how]}
sys.meta_path.insert(0, Finder)
from subg.console.main import main
main()
"""
    done = python(script, "plugins", preexec_fn=hear_ctrl_c)
    assert (done.returncode, done.stderr) == (130, "")


def test_next_to_nothing_is_imported_before_ctrl_c_is_caught():
    script = """
import __future__, importlib.machinery, re, sys
before = set(sys.modules)
import subg.console.main
print(*sorted(set(sys.modules) - before), file=sys.stderr)
"""
    assert python(script).stderr.split() == ["subg", "subg.console", "subg.console.main", "subg.moved"]
