"""What a plugin offers, and how users choose it with its options."""

from __future__ import annotations

import functools
import inspect
import linecache
import math
import os
import re
import sysconfig
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from subg.support.arguments import wrong
from subg.support.errors import Location, PluginError, SubgError, did_you_mean

NOUNS = {"features": "feature template"}
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}

# A value may hold a colon or a comma, so each separates only where a name follows.
_BEFORE_OPTION = re.compile(r":(?=[\w-]+=)")
_BEFORE_CHOICE = re.compile(r",(?=\s*\w)")

_FLOAT = re.compile(r"\bfloat\b")

Option = str | int | float | bool
Given = str | Callable[..., Any]
"""How a program says which component it wants: by its name and options, or as the function or class itself."""


def spell(value: Option) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def split_choices(text: str) -> list[str]:
    """The choices in a list like `rule,parent:daughters=2`."""
    parts = (each if "=" in each else each.strip(", ") for each in _BEFORE_CHOICE.split(text))
    return [each.strip() for each in parts if each]


def name_of(function: Callable[..., Any]) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def blamed(error: BaseException) -> Location | None:
    """The line of a plugin at which an exception arose: the last in the user's own code, or else the first."""
    own = os.path.dirname(__file__) + os.sep
    libraries = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not frame.f_code.co_filename.startswith((own, "<frozen"))
        and frame.f_globals.get("__package__") != "pluggy"
    ]
    found = [each for each in frames if not each[0].startswith(libraries)]
    if not (found := found or [each for each in frames if each[0] == frames[0][0]]):
        return None
    file, line = found[-1]
    linecache.checkcache(file)
    text = linecache.getline(file, line).rstrip()
    return Location(file, line, len(text) - len(text.lstrip()) + 1, len(text.strip()), text)


def caused_by(error: BaseException, problem: PluginError) -> PluginError:
    """A traceback cannot leave a worker process, so it goes along as text."""
    problem.traceback = "".join(traceback.format_exception(error))
    return problem


@dataclass(frozen=True)
class Choice:
    """A component's name with values for its options. It is written `name:option=value:option=value`."""

    name: str
    options: Mapping[str, Option] = field(default_factory=dict)
    value: Callable[..., Any] | None = field(default=None, compare=False, repr=False)
    """The function itself, if it was given in place of a name."""

    @classmethod
    def read(cls, text: Given | Choice, kind: str = "component") -> Choice:
        if isinstance(text, Choice):
            return text
        if callable(text):
            return cls(name_of(text), {}, text)
        if not isinstance(text, str):
            raise wrong(f"the {NOUNS.get(kind, kind)}", "a name, a function or a class", text)
        first, *settings = _BEFORE_OPTION.split(text.strip())
        name, _, bad = first.partition(":")
        if bad:
            raise PluginError(f"cannot read the option {bad!r} of {name}", hint=f"write {name}:option=value")
        return cls(name, dict(each.split("=", 1) for each in settings))

    def __str__(self) -> str:
        return ":".join([self.name, *(f"{name}={spell(value)}" for name, value in self.options.items())])


@dataclass(frozen=True)
class Component:
    kind: str
    name: str
    origin: str
    """The distribution or file that it comes from."""
    value: Callable[..., Any]
    is_registered: bool = True
    """False for a function that a program gave in place of a name."""

    @property
    def description(self) -> str:
        return (self.value.__doc__ or "").strip().partition("\n")[0]

    @functools.cached_property
    def parameters(self) -> Mapping[str, inspect.Parameter]:
        try:
            return dict(inspect.signature(self.value).parameters)
        except ValueError:  # Some functions that are written in C do not tell.
            return {}

    @property
    def options(self) -> dict[str, Option]:
        """Each option with its default. A parameter of another type could not be typed, or kept in a model."""
        return {
            each.name: float(each.default)
            if type(each.default) is int and _FLOAT.search(str(each.annotation))
            else each.default
            for each in self.parameters.values()
            if each.kind is each.KEYWORD_ONLY and isinstance(each.default, Option)
        }

    def settle(self, given: Mapping[str, Option]) -> Choice:
        """The choice with every option present, and of the same type as its default."""
        options = self.options
        for option, value in given.items():
            if option not in options:
                raise PluginError(f"{self.name} has no option {option}", hint=self._why_no_option(option))
            kind = type(options[option])
            try:
                options[option] = read = _TRUTH[spell(value).lower()] if kind is bool else kind(spell(value))
                if isinstance(read, float) and not math.isfinite(read):
                    raise ValueError(read)
            except (KeyError, ValueError):
                wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
                is_unsure = kind is int and self.parameters[option].annotation is inspect.Parameter.empty
                raise PluginError(
                    f"the option {option} of {self.name} must be {wanted}, not {value!r}",
                    hint=f"to allow fractions, declare it as `{option}: float`" if is_unsure else "",
                ) from None
        return Choice(self.name, options, None if self.is_registered else self.value)

    def _why_no_option(self, option: str) -> str:
        if (parameter := self.parameters.get(option)) is None:
            return did_you_mean(option, self.options) or f"it has {', '.join(self.options) or 'none'}"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            return f"an option must be keyword-only, so write `*,` before {option} in the definition"
        return "an option needs a default that is a str, int, float or bool"

    def guarded(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The function, with whatever it raises turned into an error that names this component."""

        def call(*arguments: Any, **options: Any) -> Any:
            try:
                return function(*arguments, **options)
            except SubgError:
                raise
            except Exception as error:
                raise self.failure(error) from error

        call.__name__ = self.name
        return call

    def failure(self, error: Exception) -> PluginError:
        cause = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
        cause = "it ran out of memory" if isinstance(error, MemoryError) else cause
        message = f"the {NOUNS.get(self.kind, self.kind)} {self.name} (from {self.origin}) failed: {cause}"
        # A built-in component's ValueError is about what the user gave it, and its own lines would only distract.
        location = None if self.origin == "subg" and type(error) is ValueError else blamed(error)
        is_lacking = location is None and isinstance(error, TypeError) and " missing " in cause
        hint = "an option is a parameter that follows `*,` and has a default" if is_lacking else ""
        return caused_by(error, PluginError(message, location, hint))

    def make(self, given: Mapping[str, Option]) -> Any:
        """An instance of a class, or a function with its options filled in."""
        options = self.settle(given).options
        if inspect.isclass(self.value) and self.value not in (list, tuple):
            return self.guarded(self.value)(**options)
        return functools.partial(self.value, **options)

    def function(self, given: Mapping[str, Option]) -> Callable[..., Any]:
        """The component with its options, guarded, and ready to call."""
        made = self.make(given)

        def call(*arguments: Any) -> Any:
            # A generator would run, and fail, only after the guard was left.
            return list(result) if inspect.isgenerator(result := made(*arguments)) else result

        return self.guarded(call)
