"""What a plugin offers, and how users choose it with its options."""

from __future__ import annotations

import functools
import inspect
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from subg.support.errors import PluginError, SubgError, did_you_mean

NOUNS = {"features": "feature template"}
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}

# A value may hold a colon or a comma, so each separates only where a name follows.
_BEFORE_OPTION = re.compile(r":(?=[\w-]+=)")
_BEFORE_CHOICE = re.compile(r",(?=\s*\w)")

Option = str | int | float | bool


def spell(value: Option) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def split_choices(text: str) -> list[str]:
    """The choices in a list like `rule,parent:daughters=2`."""
    parts = (each if "=" in each else each.strip(", ") for each in _BEFORE_CHOICE.split(text))
    return [each.strip() for each in parts if each]


@dataclass(frozen=True)
class Choice:
    """A component's name with values for its options. It is written `name:option=value:option=value`."""

    name: str
    options: Mapping[str, Option] = field(default_factory=dict)

    @classmethod
    def read(cls, text: str | Choice) -> Choice:
        if isinstance(text, Choice):
            return text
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

    @property
    def description(self) -> str:
        return (self.value.__doc__ or "").strip().partition("\n")[0]

    @property
    def options(self) -> dict[str, Option]:
        """Each option with its default. A parameter of another type could not be typed, or kept in a model."""
        parameters = inspect.signature(self.value).parameters.values()
        return {
            each.name: each.default
            for each in parameters
            if each.kind is each.KEYWORD_ONLY and isinstance(each.default, Option)
        }

    def settle(self, given: Mapping[str, Option]) -> Choice:
        """The choice with every option present, and of the same type as its default."""
        options = self.options
        for option, value in given.items():
            if option not in options:
                hint = did_you_mean(option, options) or f"it has {', '.join(options) or 'none'}"
                raise PluginError(f"{self.name} has no option {option}", hint=hint)
            kind = type(options[option])
            try:
                options[option] = read = _TRUTH[spell(value).lower()] if kind is bool else kind(spell(value))
                if isinstance(read, float) and not math.isfinite(read):
                    raise ValueError(read)
            except (KeyError, ValueError):
                wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
                raise PluginError(
                    f"the option {option} of {self.name} must be {wanted}, not {value!r}"
                ) from None
        return Choice(self.name, options)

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
        return PluginError(
            f"the {NOUNS.get(self.kind, self.kind)} {self.name} (from {self.origin}) failed: {cause}"
        )

    def make(self, given: Mapping[str, Option]) -> Any:
        """An instance of a class, or a function with its options filled in."""
        options = self.settle(given).options
        if inspect.isclass(self.value):
            return self.guarded(self.value)(**options)
        return functools.partial(self.value, **options)

    def function(self, given: Mapping[str, Option]) -> Callable[..., Any]:
        """The component with its options, guarded, and ready to call."""
        return self.guarded(self.make(given))
