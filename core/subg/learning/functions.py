"""Telling whether a function is the one that a model was trained with. A model's file holds no code."""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import replace
from types import CodeType
from typing import Any

from subg.components import Choice, name_of
from subg.plugins import Plugins
from subg.support.cache import digest
from subg.support.errors import PluginError, warn

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


def stamp_of(function: Callable[..., Any]) -> str:
    """A digest of its code and of the plain values that it is bound to, after the version of Python."""
    parts: list[object] = []
    while isinstance(function, functools.partial):
        parts += function.args
        function = function.func
    members = vars(function).values() if inspect.isclass(function) else [function]
    for each in filter(inspect.isfunction, members):
        parts += [each.__code__, *(each.__defaults__ or ()), *inspect.getclosurevars(each).nonlocals.values()]
    texts = []
    for part in parts:
        if isinstance(part, CodeType):
            texts += [part.co_code.hex(), *part.co_names]
            parts += part.co_consts
        elif isinstance(part, tuple):
            parts += part
        elif isinstance(part, str | int | float | None):
            texts.append(repr(part))
    return f"{_PYTHON} {digest(*texts)}"


def with_function(choice: Choice, stamp: str, unused: list[Callable[..., Any]], plugins: Plugins) -> Choice:
    """The stored choice with its function, from those given or a plugin's. A built-in of that name is not it."""
    registered = (each.value for each in plugins.components("features") if each.origin != "subg")
    named = [each for each in unused if name_of(each) == choice.name]
    if not (named := named or [each for each in registered if name_of(each) == choice.name]):
        hint = "pass it to load_model as features=[...], or load a plugin that registers it"
        raise PluginError(f"it was trained with the function {choice.name}", hint=hint)
    function = next((each for each in named if stamp_of(each) == stamp), named[0])
    if function in unused:
        unused.remove(function)
    # Another version of Python compiles the same text differently.
    if stamp.startswith(f"{_PYTHON} ") and stamp_of(function) != stamp:
        message = f"the function {choice.name} differs from the one that the model was trained with"
        warn(PluginError(message, hint="train again to be safe"))
    for name, value in getattr(function, "keywords", {}).items():
        if choice.options.get(name, value) != value:
            warn(PluginError(f"the model keeps the {name} that it was trained with, {choice.options[name]}"))
    return replace(choice, value=function)
