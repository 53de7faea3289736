"""Tokenizers and analyzers, from plugins and from files."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeGuard

from subg.chart.tokens import TokenLattice
from subg.components import Choice, Component, Given
from subg.plugins import Deferred, Plugins
from subg.support.errors import DataError, DataWarning, PluginError, warn
from subg.support.files import StrPath, find_beside, normalize

Stage = Callable[[str], Iterable[Sequence[str]]]
Remark = tuple[str, str]
"""The message and the hint of a plugin's warning."""

_BEFORE_OPTION = re.compile(r":(?=[\w-]+=)")


def takes_sentence(component: Component) -> bool:
    """Whether it is a tokenizer itself. Otherwise it makes one of a file."""
    return component.kind == "tokenizer" and next(iter(component.parameters), "") == "sentence"


def split_options(named: Path) -> tuple[Path, dict[str, str]]:
    """The file and the options of `nouns.att:surface=upper`, unless a file has that whole name."""
    name, *settings = _BEFORE_OPTION.split(named.name)
    if not settings or not name or os.path.exists(named):
        return named, {}
    return find_beside(named, name), dict(each.split("=", 1) for each in settings)


def stage_of(
    plugins: Plugins, kind: str, path: Path, options: Mapping[str, str]
) -> tuple[FileStage | None, list[Remark]]:
    """What the first component that can read the file makes of it, and its warnings.

    If none can, the warnings are those of all, since they may tell why.
    """
    refusals: list[Remark] = []
    for component in plugins.components(kind):
        if takes_sentence(component):
            continue
        own = {name: value for name, value in options.items() if name in component.options}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            made = component.function(own)(path)
        remarks = []
        for each in caught:
            if issubclass(each.category, UserWarning) and each.category is not DataWarning:
                message, _, hint = str(each.message).partition("; ")
                remarks.append((message, hint))
            elif made:  # It has a place of its own, or is meant for a programmer.
                warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        if made:
            component.settle(options)
            return FileStage(component, made), remarks
        refusals += remarks
    return None, refusals


class FileStage:
    """What a component made of a file, guarded. It has `begins` only if that has."""

    def __init__(self, component: Component, made: Any) -> None:
        self.name = component.name
        self.made = made
        self._component = component
        self._run: Stage = component.guarded(partial(_results, made))
        if component.kind == "tokenizer":
            self._run = Ways(self._run, component.name, may_be_one=False)
        self.follow: Callable[..., Iterable[Sequence[str]]] | None = None
        if follow := getattr(made, "follow", None):
            self.follow = component.guarded(partial(_results, follow))
        if begins := getattr(made, "begins", None):
            self.begins: Callable[[str], bool] = component.guarded(begins)

    def __call__(self, text: str) -> Iterable[Sequence[str]]:
        return self._run(text)

    def then(self, other: FileStage) -> FileStage | None:
        """The two as one, if this one knows how to join them."""
        then = getattr(self.made, "then", None)
        both = self._component.guarded(then)(other.made) if then else None
        return FileStage(self._component, both) if both else None


def _results(stage: Callable[..., Iterable[Sequence[str]]], *given: object) -> Iterable[Sequence[str]]:
    """A generator would run, and fail, only after the guard was left."""
    return found if isinstance(found := stage(*given), TokenLattice) else list(found)


class Ways:
    """A tokenizer that always gives a list of ways to split a sentence, though its function may give just one."""

    def __init__(self, function: Callable[[str], Any], name: str, may_be_one: bool = True) -> None:
        self.function = function
        self._may_be_one = may_be_one
        self._name = name

    def __call__(self, sentence: str) -> Iterable[Sequence[str]]:
        if isinstance(given := self.function(sentence), TokenLattice):
            return given
        items: list[Any] = list(given) if _is_listing(given) else [None]
        # From a file's tokenizer, a string has always been a way whose tokens are its characters.
        is_flat = items and all(isinstance(each, str) for each in items)
        ways = items if not is_flat else [items] if self._may_be_one else list(map(list, items))
        found: list[list[Any]] = [list(way) if _is_listing(way) else [None] for way in ways]
        if not all(isinstance(token, str) for way in found for token in way):
            raise PluginError(
                f"the tokenizer {self._name} must give a list of strings, or several such lists"
            )
        return [[normalize(token) for token in way if token and token.strip()] for way in found]


def _is_listing(value: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(value, Iterable) and not isinstance(value, str)


def chosen_tokenizer(given: Given | Choice | StrPath, plugins: Plugins) -> tuple[Stage, list[Path]]:
    """By its name, as a function, or from a file. Also returns that file's name, with any options."""
    if isinstance(given, os.PathLike) or (isinstance(given, str) and _is_path(given, plugins)):
        path, options = split_options(Path(given))
        if not path.is_file():
            raise DataError(f"there is no file {path}")
        stage, remarks = stage_of(plugins, "tokenizer", path, options)
        problems = [DataError(message, hint=hint) for message, hint in remarks]
        if not stage:
            raise (
                problems[0]
                if problems
                else DataError(f"the tokenizer {path} is in no format that subg reads")
            )
        for problem in problems:
            warn(problem)
        return stage, [Path(given)]
    return named_tokenizer(given, plugins), []


def named_tokenizer(given: Given | Choice, plugins: Plugins) -> Stage:
    """One that needs no file."""
    chosen = Deferred(plugins, "tokenizer", given)
    chosen.settled()
    if chosen.component.is_registered and not takes_sentence(chosen.component):
        hint = "name the file in its place; one that needs no file calls its parameter `sentence`"
        raise PluginError(f"the tokenizer {chosen.choice.name} reads a file", hint=hint)
    return Ways(chosen, chosen.choice.name)


def _is_path(text: str, plugins: Plugins) -> bool:
    name = text.partition(":")[0]
    is_name = any(each.name == name for each in plugins.components("tokenizer"))
    return not is_name and (os.path.exists(split_options(Path(text))[0]) or bool(Path(name).suffix))
