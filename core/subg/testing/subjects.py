"""What the contract checks share."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping

from subg.components import Choice, Component, Given, Option
from subg.grammar.grammar import load_grammar
from subg.inference.forest import Forest
from subg.plugins import Plugins, component_for
from subg.support.errors import PluginError

_SENTENCES = {
    "toy": ["Kim saw the sheep on the hill with a telescope", "Sandy tried to eat the old soup with noodles"],
    "constructions": ["Kim and the dog slept", "Kim was chased by the dog"],
}


def sample_forests() -> list[Forest]:
    grammars = {name: load_grammar(name) for name in _SENTENCES}
    return [grammars[name].parse(each) for name, sentences in _SENTENCES.items() for each in sentences]


def require(holds: object, complaint: str) -> None:
    # `python -O` would drop an assert statement.
    if not holds:
        raise AssertionError(complaint)


@contextlib.contextmanager
def checking(kind: str, subject: Given, options: Mapping[str, Option]) -> Iterator[tuple[Component, Choice]]:
    choice = Choice.read(subject, kind)
    component = component_for(Plugins(), kind, choice)
    settled = component.settle({**choice.options, **options})
    try:
        yield component, settled
    except PluginError as error:
        raise AssertionError(str(error)) from error
