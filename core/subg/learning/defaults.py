"""A grammar's own defaults for training, from the `ranking.toml` beside its main file."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from subg.components import Choice, split_choices
from subg.formats.settings import Settings, read_settings
from subg.grammar.grammar import Grammar
from subg.learning.function_table import TABLE, read_table
from subg.plugins import Plugins
from subg.support.errors import DataError, PluginError, did_you_mean

_FILE = "ranking.toml"
_WANTED = {
    "features": 'a list of templates, as in ["rule", "parent"]',
    "regularizer": 'text in quotes, as in "gaussian:variance=3"',
    "cutoff": "a whole number above zero, without quotes",
}


def ranking_settings(grammar: Grammar | None) -> Settings | None:
    files = grammar.parser.definition.files if grammar else ()
    return read_settings(path) if files and (path := files[0].with_name(_FILE)).is_file() else None


def grammar_defaults(grammar: Grammar | None, plugins: Plugins, chosen: Collection[str]) -> dict[str, Any]:
    """The choices that the grammar makes, besides those that the user has `chosen`."""
    usual = (
        {name: value for name, value in grammar.parser.ranking.items() if name not in chosen}
        if grammar
        else {}
    )
    if not (settings := ranking_settings(grammar)):
        return usual
    read_table(settings)  # It is no choice of a recipe, but its faults should show as early.
    found = {name: _checked(settings, name) for name in settings.values if name != TABLE}
    # A plugin that is missing does no harm where the user has chosen another.
    found = {name: value for name, value in found.items() if name not in chosen}
    for kind in ("features", "regularizer"):
        texts = found.get(kind, [])
        try:
            for choice in map(Choice.read, [texts] if isinstance(texts, str) else texts):
                plugins.find(kind, choice.name).settle(choice.options)
        except PluginError as error:
            raise PluginError(error.message, settings.locate((kind,)), error.hint) from None
    return usual | found


def _checked(settings: Settings, name: str) -> Any:
    value = settings.values[name]
    if name not in _WANTED:
        hint = did_you_mean(name, [*_WANTED, TABLE]) or f"there are {', '.join([*_WANTED, TABLE])}"
        raise DataError(f"no setting named {name}", settings.locate((name,)), hint)
    if name == "features":
        texts = value if isinstance(value, list) else [value]
        is_valid = all(isinstance(each, str) for each in texts)
        value = [choice for each in texts for choice in split_choices(each)] if is_valid else []
    elif name == "regularizer":
        is_valid = isinstance(value, str)
    else:
        is_valid = type(value) is int and value > 0
    if not is_valid or not value:
        raise DataError(f"{name} must be {_WANTED[name]}", settings.locate((name,)))
    return value
