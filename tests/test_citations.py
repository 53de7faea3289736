"""The pages that point into the code cite only files, names, commands and options that exist."""

import ast
import pkgutil
import re
import shlex
from pathlib import Path

import click
import pytest

import subg
from subg.console.group import cli
from tests.manual import BLOCK

ROOT = Path(__file__).parents[1]
COMPONENT_OPTIONS = ("--features", "--optimizer", "--regularizer", "--decoder")

pages = pytest.mark.parametrize(
    "page", [ROOT / "docs/papers.md", ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name
)


def cited(pattern, page):
    return re.findall(pattern, BLOCK.sub("", page.read_text("utf-8")))


def defined_in(path):
    names = set()
    for node in ast.parse(path.read_text("utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Assign):
            names.update(map(ast.unparse, node.targets))
    return names


@pages
def test_a_name_after_a_link_is_defined_in_that_file(page):
    citations = cited(r"\]\(([^)]+\.py)\) ((?:`\w+`(?:, )?)+)", page)
    assert citations
    for target, names in citations:
        assert set(re.findall(r"\w+", names)) <= defined_in(page.parent / target), target


@pages
def test_public_names_exist(page):
    names = cited(r"`(subg(?:\.dop)?)\.([\w.]+)`", page)
    assert names
    for package, name in names:
        assert name.partition(".")[0] in pkgutil.resolve_name(package).__all__
        pkgutil.resolve_name(f"{package}:{name}")


def test_commands_options_and_components_exist():
    lines = cited(r"`subg ([^`]+)`", ROOT / "docs/papers.md")
    assert lines
    plugins = subg.Plugins()
    for line in lines:
        command, words = cli, shlex.split(line)
        while isinstance(command, click.Group):
            command = command.get_command(click.Context(command), words.pop(0))
            assert command, line
        options = {name for parameter in command.params for name in parameter.opts}
        for word, value in zip(words, [*words[1:], ""], strict=False):
            assert not word.startswith("-") or word in options, line
            if word in COMPONENT_OPTIONS and value:
                for name in value.split(","):
                    plugins.find(word.removeprefix("--"), name)
