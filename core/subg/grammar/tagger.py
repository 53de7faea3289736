"""A tagger from a plugin, with its results checked."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from numbers import Real
from operator import index
from pathlib import Path
from typing import Any

from subg.components import Choice, Component, Given, Option
from subg.plugins import Plugins, component_for
from subg.support.errors import PluginError
from subg.support.resources import bundled_folder

NO_TAGGER = "none"
LEAST_SHARE = 1e-6
"""No phrase counts as less likely than this, nor as nearer to certain."""

Spans = Mapping[str, Mapping[tuple[int, int], float]]
"""For each category, how likely it is over some spans of tokens."""

_SLACK = 1e-3
"""By how much rounding may take a sum of probabilities past 1."""


def _shared_options(*, beam: float = 0.1, phrase_beam: float = 0.1, scale: float = 1.0) -> None:
    """Every tagger has these. One that declares them only changes their defaults."""


class Tagger:
    def __init__(self, given: Given | Choice, plugins: Plugins) -> None:
        choice = Choice.read(given, "tagger")
        self.component = component_for(plugins, "tagger", choice)
        shared = Component("tagger", choice.name, "subg", _shared_options)
        added = shared.options.keys() - self.component.options.keys()
        own = self.component.settle(
            {name: each for name, each in choice.options.items() if name not in added}
        )
        self.choice = with_paths(own, Path(), bundled_folder())
        offered = {**choice.options, **own.options}
        values = shared.settle({name: offered[name] for name in shared.options if name in offered}).options
        self.beam, self.phrase_beam, self.scale = (float(values[name]) for name in shared.options)
        for name, beam in (("beam", self.beam), ("phrase_beam", self.phrase_beam)):
            if not 0 <= beam <= 1:
                raise PluginError(f"the option {name} of {choice.name} must be from 0 to 1, not {beam:g}")
        if self.scale < 0:
            raise PluginError(f"the option scale of {choice.name} must not be negative")
        self.reported: set[str] = set()
        """The tags that the grammar has been said to lack."""

    @cached_property
    def _made(self) -> Any:
        """It is made at first need, since its weights may take a while to read."""
        return self.component.make(self.choice.options)

    def _part(self, name: str) -> Callable[..., object] | None:
        made = self._made
        part = getattr(made.func if isinstance(made, partial) else made, name, None)
        return part and self.component.guarded(part)

    def probabilities(self, words: Sequence[str]) -> list[dict[str, float]]:
        """For each word, the tags that it may have, from the likeliest down."""

        def run() -> object:
            found = self._made(list(words))
            return list(found) if inspect.isgenerator(found) else found

        given = self.component.guarded(run)()
        if isinstance(given, str) or not isinstance(given, Sequence) or len(given) != len(words):
            raise PluginError(f"the tagger {self.choice.name} must give a list with one item for each token")
        return list(map(self._checked, words, given))

    def _checked(self, word: str, given: object) -> dict[str, float]:
        tags = {given: 1.0} if isinstance(given, str) else given
        if not isinstance(tags, Mapping) or not all(
            isinstance(tag, str) and tag and isinstance(share, float | Real) and float(share) >= 0
            for tag, share in tags.items()
        ):
            raise PluginError(
                f"the tagger {self.choice.name} gave {given!r} for {word!r}",
                hint="give a tag, or a dictionary from tags to probabilities",
            )
        if (total := sum(tags.values())) > 1 + _SLACK:
            message = (
                f"the probabilities that the tagger {self.choice.name} gave {word!r} add up to {total:g}"
            )
            raise PluginError(message, hint="their sum must not pass 1")
        return {tag: float(tags[tag]) for tag in sorted(tags, key=lambda tag: -tags[tag]) if tags[tag]}

    def phrases(self, words: Sequence[str]) -> Spans:
        """Empty if the tagger says nothing of phrases."""
        given: Any = phrases(list(words)) if (phrases := self._part("phrases")) else {}
        with suppress(AttributeError, TypeError, ValueError):
            found = {
                category: {(index(start), index(end)): float(share) for (start, end), share in spans.items()}
                for category, spans in given.items()
            }
            if all(isinstance(category, str) for category in found) and all(
                0 <= start < end <= len(words) and 0 <= share <= 1
                for spans in found.values()
                for (start, end), share in spans.items()
            ):
                return found
        raise PluginError(
            f"the tagger {self.choice.name} gave phrases that make no sense for {len(words)} tokens",
            hint="give spans and probabilities by category, as in {'NP': {(0, 2): 0.9}}",
        )

    def lemma(self, word: str, tag: str) -> str | None:
        """None if the tagger has no lemmas, or none for this word."""
        found = lemma(word, tag) if word and (lemma := self._part("lemma")) else None
        if found is not None and not (isinstance(found, str) and found):
            raise PluginError(f"the tagger {self.choice.name} gave {found!r} as the lemma of {word!r}")
        return found

    def __getstate__(self) -> dict[str, Any]:
        """It goes along as it was made, since the other side may not have its files."""
        return {**vars(self), "_made": self._made}


def with_paths(choice: Choice, *folders: Path) -> Choice:
    """An option that names a file in one of the folders gets that file's whole path."""

    def placed(value: Option) -> Option:
        paths = (folder / value for folder in folders) if isinstance(value, str) else ()
        return next((os.path.abspath(path) for path in paths if os.path.isfile(path)), value)

    return replace(choice, options={name: placed(value) for name, value in choice.options.items()})


def chosen_tagger(given: Given, plugins: Plugins) -> Tagger | None:
    return None if given == NO_TAGGER else Tagger(given, plugins)
