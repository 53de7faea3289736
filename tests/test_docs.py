"""The examples in the README and the manual print what they show, and the links lead somewhere."""

import re
from pathlib import Path

import pytest

import subg
from subg.console.catalogue import COMMANDS
from tests.manual import broken_links, links, run_examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOK = ROOT / "docs/nltk-book.ipynb"


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_examples(page, tmp_path, monkeypatch):
    run_examples(page, tmp_path, monkeypatch)


@pytest.mark.parametrize("page", sorted({*PAGES, *ROOT.glob("*.md"), NOTEBOOK}), ids=name_of)
def test_links(page):
    assert broken_links(page) == []


def test_a_link_needs_its_file_and_its_heading(write):
    write("other.md", "# `subg.toml`, and XLE's\n## Twice\n## Twice\n```text\n# Comment\n```\n")
    good = ["other.md", "other.md#subgtoml-and-xles", "other.md#twice-1", "#here", "https://example.org/#a"]
    bad = ["missing.md", "missing.md#twice", "other.md#comment", "other.md#twice-2", "#twice"]
    page = write("page.md", "# Here\n`[code](x)` " + " ".join(f"[`a`]({each})" for each in good + bad))
    assert broken_links(page) == bad


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    assert {page.name for page in index.parent.glob("*.md")} - set(links(index)) == {index.name}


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
