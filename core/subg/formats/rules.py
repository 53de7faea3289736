"""Lists of rules in a settings file. A rule is a table of tests and results."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from subg.formats.settings import Key, Settings
from subg.support.errors import DataError, did_you_mean

Rule = Mapping[str, Any]
"""Tests, each a tuple of alternatives or a truth value, and what follows if they all pass."""


def read_rules(
    settings: Settings, key: Key, read: Callable[[object], Rule], needed: Sequence[str]
) -> list[Rule]:
    """Each rule must have just one of the `needed` keys. An error of `read` is given the rule's place."""
    rules: Any = settings.values
    for name in key:
        rules = rules[name]
    if not isinstance(rules, list):
        raise DataError(f"{key[-1]} must be a list of rules, each in braces", settings.locate(key))
    found = []
    for number, rule in enumerate(rules):
        try:
            found.append(read(rule))
            if sum(name in rule for name in needed) != 1:
                raise DataError(f"it must have {' or else '.join(needed)}")
        except DataError as error:
            message = f"rule {number + 1} of {key[-1]}: {error.message}"
            raise DataError(message, settings.locate_item(key, number), error.hint) from None
    return found


def with_keys(rule: object, keys: Sequence[str]) -> Rule:
    if not isinstance(rule, dict):
        raise DataError(f'expected tests in braces, as in {{ category = "NP" }}, and not {rule!r}')
    for key in rule:
        if key not in keys:
            hint = did_you_mean(key, keys) or f"there are {', '.join(keys)}"
            raise DataError(f"there is no key {key}", hint=hint)
    return rule


def names_in(key: str, value: object) -> tuple[str, ...]:
    names = value.split() if isinstance(value, str) else value
    if not isinstance(names, list) or not names or not all(isinstance(each, str) for each in names):
        raise DataError(f"{key} must be names in quotes, with spaces between them, or a list of names")
    return tuple(names)
