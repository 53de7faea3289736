"""Every example in the README and the manual runs, and prints what it shows."""

import re
from pathlib import Path

import pytest

import subg
from subg.console.catalogue import COMMANDS
from tests.manual import BLOCK, run_examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    run_examples(page, tmp_path, monkeypatch)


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
