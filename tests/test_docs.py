"""Every example in the README and the manual runs, and prints what it shows.

A block with `title="name"` is saved as that file. `console` blocks run in a shell, and `pycon` blocks are
doctests. `...` stands for any output. Each page has an empty folder to itself.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import subg
from subg.console.catalogue import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for language, title, body in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(body, "utf-8")
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for command, expected in re.findall(
                r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE
            ):
                done = subprocess.run(
                    command,
                    shell=True,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    encoding="utf-8",
                )
                assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), (
                    f"{command}\n{done.stdout}"
                )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", BLOCK.sub("", page.read_text("utf-8"))):
        assert (page.parent / target).exists(), target


def test_the_public_names_are_those_in_the_reference():
    reference = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in subg.__all__ if not re.search(rf"`(subg\.)?{name}\b", reference)] == []
    assert all(getattr(subg, name) for name in subg.__all__)


def test_the_manual_names_every_public_member():
    code = " ".join(re.findall(r"`[^`\n]+`", "".join(page.read_text("utf-8") for page in PAGES)))
    words = set(re.findall(r"\w+", code))
    classes = [each for name in subg.__all__ if isinstance(each := getattr(subg, name), type)]
    own = {base for each in classes for base in each.__mro__ if base.__module__.startswith("subg.")}
    members = {(each.__name__, name) for each in own for name in vars(each) if not name.startswith("_")}
    assert {member for member in members if member[1] not in words} == set()


def test_every_command_is_listed():
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    assert [name for name in COMMANDS if not re.search(rf"^\|.*`subg {name}\b", page, re.MULTILINE)] == []
