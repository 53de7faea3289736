"""Tokenizers and analyzers, from plugins and from files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeGuard

from subg.chart.tokens import TokenLattice
from subg.components import Component, Given
from subg.plugins import Deferred, Plugins
from subg.support.errors import DataError, PluginError
from subg.support.files import StrPath, normalize

Stage = Callable[[str], Iterable[Sequence[str]]]


def takes_sentence(component: Component) -> bool:
    """Whether it is a tokenizer itself. Otherwise it makes one of a file."""
    return component.kind == "tokenizer" and next(iter(component.parameters), "") in ("sentence", "text")


def stage_of(plugins: Plugins, kind: str, path: Path) -> Stage | None:
    """What the first component that can read the file makes of it."""
    for component in plugins.components(kind):
        if not takes_sentence(component) and (stage := component.function({})(path)):
            listing = component.guarded(partial(_results, stage))
            return Ways(listing, component.name) if kind == "tokenizer" else listing
    return None


def _results(stage: Stage, text: str) -> Iterable[Sequence[str]]:
    """A generator would run, and fail, only after the guard was left."""
    return found if isinstance(found := stage(text), TokenLattice) else list(found)


class Ways:
    """A tokenizer that always gives a list of ways to split a sentence, though its function may give just one."""

    def __init__(self, function: Callable[[str], Any], name: str) -> None:
        self.function = function
        self._name = name

    def __call__(self, sentence: str) -> Iterable[Sequence[str]]:
        if isinstance(given := self.function(sentence), TokenLattice):
            return given
        items: list[Any] = list(given) if _is_listing(given) else [None]
        ways = [items] if items and all(isinstance(each, str) for each in items) else items
        found: list[list[Any]] = [list(way) if _is_listing(way) else [None] for way in ways]
        if not all(isinstance(token, str) for way in found for token in way):
            raise PluginError(
                f"the tokenizer {self._name} must give a list of strings, or several such lists"
            )
        return [[normalize(token) for token in way if token and token.strip()] for way in found]


def _is_listing(value: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(value, Iterable) and not isinstance(value, str)


def chosen_tokenizer(given: Given | StrPath, plugins: Plugins) -> tuple[Stage, list[Path]]:
    """By its name, as a function, or from a file. Also returns that file."""
    if isinstance(given, os.PathLike) or (isinstance(given, str) and _is_path(given, plugins)):
        if not (path := Path(given)).is_file():
            raise DataError(f"there is no file {path}")
        if not (stage := stage_of(plugins, "tokenizer", path)):
            raise DataError(f"the tokenizer {path} is in no format that subg reads")
        return stage, [path]
    chosen = Deferred(plugins, "tokenizer", given)
    chosen.settled()
    if chosen.component.is_registered and not takes_sentence(chosen.component):
        hint = "name the file in its place; one that needs no file calls its parameter `sentence`"
        raise PluginError(f"the tokenizer {chosen.choice.name} reads a file", hint=hint)
    return Ways(chosen, chosen.choice.name), []


def _is_path(text: str, plugins: Plugins) -> bool:
    name = text.partition(":")[0]
    is_name = any(each.name == name for each in plugins.components("tokenizer"))
    return not is_name and (os.path.exists(text) or bool(Path(name).suffix))
