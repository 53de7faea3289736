"""The `dependencies.toml` beside a grammar's main file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from subg.dependencies.mapping import FLAGS, NAMES, UPOS, DependencyMapping
from subg.formats.conllu import ROOT, universal
from subg.formats.rules import Rule, names_in, read_rules, with_keys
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
    for name in settings.values:
        if name not in _KEYS:
            hint = did_you_mean(name, _KEYS) or f"there are {', '.join(_KEYS)}"
            raise DataError(f"a mapping has no list {name}", settings.locate((name,)), hint)
        found[name] = read_rules(settings, (name,), partial(_rule, keys=_KEYS[name]), _NEEDED[name])
    return found


def _rule(rule: object, keys: Sequence[str]) -> Rule:
    # A governor's tests hold no governor, so this goes one level deep.
    return {
        key: _rule(each, _TESTS) if key == "governor" else _value(key, each)
        for key, each in with_keys(rule, keys).items()
    }


def _value(key: str, value: Any) -> Any:
    if key in (*NAMES, "bears"):
        return tuple(normalize(each).lower() if key == "word" else each for each in names_in(key, value))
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
