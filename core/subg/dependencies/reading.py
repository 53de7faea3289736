"""The `dependencies.toml` beside a grammar's main file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from subg.dependencies.mapping import FLAGS, NAMES, UPOS, DependencyMapping, Rule
from subg.formats.conllu import ROOT, universal
from subg.formats.settings import read_settings
from subg.support.errors import DataError, did_you_mean
from subg.support.files import normalize

_FILE = "dependencies.toml"
_DEFAULTS = Path(__file__).with_name("defaults.toml")
_TESTS = (*NAMES, *FLAGS)
_KEYS = {
    "heads": (*_TESTS, "rank", "last", "leans"),
    "relations": (*_TESTS, "governor", "side", "relation"),
    "upos": ("tag", "word", *FLAGS, "bears", "upos"),
}
_NEEDED = {"heads": ("rank", "leans"), "relations": ("relation",), "upos": ("upos",)}
_CHOICES = {"leans": ("next", "previous", "outward"), "side": ("left", "right"), "upos": UPOS}
_RELATION = re.compile(r"[a-z]+(:[a-z]+)?")


def mapping_beside(files: Sequence[Path]) -> DependencyMapping:
    """The rules of the grammar that has these files, if it has any, and after them the default ones."""
    own = [path] if files and (path := files[0].with_name(_FILE)).is_file() else []
    tables = [_read(each) for each in (*own, _DEFAULTS)]
    return DependencyMapping(*([rule for each in tables for rule in each.get(name, ())] for name in _KEYS))


def _read(path: Path) -> dict[str, list[Rule]]:
    settings = read_settings(path)
    found: dict[str, list[Rule]] = {}
    for name, rules in settings.values.items():
        if name not in _KEYS:
            hint = did_you_mean(name, _KEYS) or f"there are {', '.join(_KEYS)}"
            raise DataError(f"a mapping has no list {name}", settings.locate((name,)), hint)
        if not isinstance(rules, list):
            raise DataError(f"{name} must be a list of rules, each in braces", settings.locate((name,)))
        for number, rule in enumerate(rules, 1):
            try:
                found.setdefault(name, []).append(_rule(rule, _KEYS[name]))
                if sum(key in rule for key in _NEEDED[name]) != 1:
                    raise DataError(f"it must have {' or else '.join(_NEEDED[name])}")
            except DataError as error:
                message = f"rule {number} of {name}: {error.message}"
                raise DataError(message, settings.locate((name,)), error.hint) from None
    return found


def _rule(rule: object, keys: Sequence[str]) -> Rule:
    if not isinstance(rule, dict):
        raise DataError(f'expected tests in braces, as in {{ category = "NP" }}, and not {rule!r}')
    for key in rule:
        if key not in keys:
            hint = did_you_mean(key, keys) or f"there are {', '.join(keys)}"
            raise DataError(f"there is no key {key}", hint=hint)
    # A governor's tests hold no governor, so this goes one level deep.
    return {
        key: _rule(each, _TESTS) if key == "governor" else _value(key, each) for key, each in rule.items()
    }


def _value(key: str, value: Any) -> Any:
    if key in (*NAMES, "bears"):
        names = value.split() if isinstance(value, str) else value
        if not isinstance(names, list) or not names or not all(isinstance(each, str) for each in names):
            raise DataError(f"{key} must be names in quotes, with spaces between them, or a list of names")
        return tuple(normalize(each).lower() if key == "word" else each for each in names)
    if key in _CHOICES:
        is_valid, wanted = value in _CHOICES[key], f"one of {', '.join(_CHOICES[key])}"
    elif key == "relation":
        is_valid = isinstance(value, str) and bool(_RELATION.fullmatch(value)) and universal(value) != ROOT
        wanted = f"a name in small letters other than {ROOT}, as in nsubj or nmod:poss"
    elif key == "rank":
        is_valid, wanted = type(value) is int, "a whole number"
    else:
        is_valid, wanted = type(value) is bool, "true or false"
    if not is_valid:
        raise DataError(f"{key} must be {wanted}, and not {value!r}")
    return value
