"""A grammar's own tokenizer, tagger and model, from the `parsing.toml` beside its main file."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from subg.components import Choice
from subg.formats.settings import read_settings
from subg.grammar.stages import Stage, chosen_tokenizer, split_options
from subg.grammar.tagger import NO_TAGGER, Tagger, with_paths
from subg.plugins import Plugins
from subg.support.errors import DataError, PluginError, did_you_mean

_FILE = "parsing.toml"
_EXAMPLES = {"tokenizer": "white-space", "tagger": "lstm:weights=tagger.npz", "model": "model.json"}


class Defaults:
    """Each component is looked up only if it is wanted, so a missing one does no harm when another is chosen."""

    def __init__(self, path: Path, plugins: Plugins) -> None:
        self.path = path
        self._plugins = plugins
        self._settings = read_settings(path)
        for name, value in self._settings.values.items():
            place = self._settings.locate((name,))
            if name not in _EXAMPLES:
                hint = did_you_mean(name, _EXAMPLES) or f"there are {', '.join(_EXAMPLES)}"
                raise DataError(f"no setting named {name}", place, hint)
            if not isinstance(value, str) or not value.strip() or "\0" in value:
                raise DataError(f'{name} must be text in quotes, as in "{_EXAMPLES[name]}"', place)

    @classmethod
    def beside(cls, grammar: Path | None, plugins: Plugins) -> Defaults | None:
        return cls(path, plugins) if grammar and (path := grammar.with_name(_FILE)).is_file() else None

    def tokenizer(self) -> tuple[Stage, list[Path]] | None:
        if not (text := self._settings.values.get("tokenizer")):
            return None
        with self._blaming("tokenizer"):
            is_name = any(
                each.name == text.partition(":")[0] for each in self._plugins.components("tokenizer")
            )
            file = self.path.parent / text
            if not is_name and (os.path.isfile(split_options(file)[0]) or file.suffix):
                return chosen_tokenizer(file, self._plugins)
            return chosen_tokenizer(self._choice(text), self._plugins)

    def tagger(self) -> Tagger | None:
        if (text := self._settings.values.get("tagger", NO_TAGGER)) == NO_TAGGER:
            return None
        with self._blaming("tagger"):
            return Tagger(self._choice(text), self._plugins)

    def model_file(self) -> Path | None:
        """It need not exist yet, since the grammar must load in order to train it."""
        name = self._settings.values.get("model")
        return self.path.parent / name if name else None

    def _choice(self, text: str) -> Choice:
        return with_paths(Choice.read(text), self.path.parent)

    @contextlib.contextmanager
    def _blaming(self, name: str) -> Iterator[None]:
        try:
            yield
        except (PluginError, DataError) as error:
            if error.location:
                raise
            raise type(error)(error.message, self._settings.locate((name,)), error.hint) from None
