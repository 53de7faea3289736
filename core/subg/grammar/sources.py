"""The file or text of a grammar, and the format that is to read it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property, partial
from pathlib import Path

from subg.components import Choice, Component, Given
from subg.formats import xlerc
from subg.plugins import Deferred, Plugins, built_in_formats
from subg.support.arguments import expect_path
from subg.support.errors import DataError, GrammarError, Location, did_you_mean
from subg.support.files import Source, StrPath, decode, read_bytes, suffix
from subg.support.resources import bundled_folder

_DEFAULT_FORMAT = "xle"


class GrammarSource:
    """What a format is given to read."""

    def __init__(self, content: Path | str, plugins: Plugins) -> None:
        self.path = content if isinstance(content, Path) else None
        """The file, unless the grammar was given as a string."""
        self.suffix = suffix(self.path) if self.path else ""
        """The file's ending, in small letters and without `.gz`; or the ending that was named as the format."""
        self.plugins = plugins
        self.content = _Content(content)

    @property
    def text(self) -> str:
        """The text, whichever common encoding and line ends it was saved with."""
        return self.content.source.text

    def error(self, message: str, line: int, column: int = 1, hint: str = "") -> GrammarError:
        """An error to raise, which shows the line with a caret under the column. Both count from 1."""
        text = "".join(self.text.split("\n")[line - 1 : line])
        return GrammarError(message, Location(self.content.source.name, line, column, text=text), hint)


class _Content:
    """A file is read once, since it may be a pipe, and only when asked, since it may not be text."""

    def __init__(self, given: Path | str) -> None:
        self._given = given

    @cached_property
    def data(self) -> bytes:
        return read_bytes(self._given) if isinstance(self._given, Path) else self._given.encode()

    @cached_property
    def source(self) -> Source:
        if isinstance(self._given, Path):
            return decode(str(self._given), self.data)
        return Source("<string>", self._given.removeprefix("\ufeff"))


def suffixes_of(format: Component) -> tuple[str, ...]:
    given: str | Iterable[str] = getattr(format.value, "suffixes", format.name)
    return tuple(f".{each.lstrip('.').lower()}" for each in ([given] if isinstance(given, str) else given))


def is_grammar_file(path: StrPath) -> bool:
    return any(suffix(path) in suffixes_of(each) for each in built_in_formats())


def choose_format(source: GrammarSource, named: Given | None) -> tuple[Component, Choice]:
    """The one that is named; or else the first that claims the file's ending, or recognises its text."""
    choice = Choice.read(named, "format") if named is not None else Choice("")
    if choice.value:
        return Deferred(source.plugins, "format", choice).component, choice
    ending = f".{choice.name.lstrip('.').lower()}" if choice.name else source.suffix
    # Other plugins are loaded only if no built-in format is meant.
    for formats in (built_in_formats, partial(source.plugins.components, "format")):
        by_name = [each for each in formats() if each.name == choice.name]
        by_ending = [each for each in formats() if ending in suffixes_of(each)]
        if found := by_name or by_ending:
            source.suffix = ending if found[0] in by_ending else source.suffix
            return found[0], choice
    if choice.name:
        return source.plugins.find("format", choice.name), choice
    # The built-in notations are the most lenient, so they are tried last.
    for each in sorted(source.plugins.components("format"), key=lambda each: each.origin == "subg"):
        if hasattr(each.value, "recognises") and each.guarded(each.value.recognises)(source.text):
            return each, choice
    if not source.path:
        names = ", ".join(each.name for each in source.plugins.components("format"))
        hint = "load_grammar reads a file" if _is_file(source.text) else f"name its format: {names}"
        raise GrammarError("this text has no rule in a notation that subg recognises", hint=hint)
    return source.plugins.find("format", _DEFAULT_FORMAT), choice


def _is_file(text: str) -> bool:
    return os.path.exists(text) or text in bundled_grammars()


def bundled_grammars() -> dict[str, Path]:
    """The main file of each, by its name."""
    files = (file for pattern in ("*/grammar.*", "*/config.tdl") for file in bundled_folder().glob(pattern))
    return {file.parent.name: file for file in sorted(files)}


def grammar_path(grammar: StrPath) -> Path:
    """The grammar's main file."""
    path = given_path(grammar)
    return xlerc.grammar_named_in(path) if xlerc.is_xlerc(path) else path


def given_path(grammar: StrPath) -> Path:
    """The file that a path, a folder or a bundled name stands for. It may be an xlerc, which names another."""
    expect_path(grammar, "the grammar")
    if isinstance(grammar, str) and any(each in grammar for each in ("\n", "->")) and not _is_file(grammar):
        raise DataError(
            "this is the text of a grammar, and not a path", hint="subg.Grammar.fromstring reads text"
        )
    path = Path(grammar)
    bundled = bundled_grammars()
    if path.is_dir():
        scripts = [path / name for name in xlerc.NAMES if (path / name).is_file()]
        others = list(path.glob("*.xlerc"))
        configs = [path / name for name in ("ace/config.tdl", "config.tdl") if (path / name).is_file()]
        # A grammar.tdl is a part of the grammar, which only its configuration can load.
        mains = [each for each in sorted(path.glob("grammar.*")) if each.suffix != ".tdl" or not configs]
        path = [*mains, *scripts, *(others if len(others) == 1 else []), *configs, path][0]
    xlerc.check_preprocessed(path)
    if path.exists() and not path.is_dir():
        return path
    if str(grammar) in bundled:
        return bundled[str(grammar)]
    if path.is_dir():
        raise DataError(f"{path} is a folder", hint="name the grammar's main file")
    neighbours = [str(each) for each in path.parent.glob("*.*")] if path.suffix else []
    hint = did_you_mean(str(grammar), [*bundled, *neighbours]) or f"the bundled ones are {', '.join(bundled)}"
    raise DataError(f"there is no grammar {grammar}", hint=hint)
