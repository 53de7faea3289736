"""Every hook. A plugin implements some of them, and calls `register(name, component)` for each component.

A component is a function or a class. Its keyword-only parameters are its options, which users set as in
`gaussian:variance=3`. The first line of its docstring describes it in `subg plugins`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pluggy

hookspec = pluggy.HookspecMarker("subg")
hookimpl = pluggy.HookimplMarker("subg")

Register = Callable[[str, Callable[..., Any]], None]


@hookspec
def register_feature_templates(register: Register) -> None:
    """A `FeatureTemplate` subclass, or a function from a fragment to its properties."""


@hookspec
def register_orderings(register: Register) -> None:
    """A function from a `DependencyGraph` to its `variables`, in the order in which to eliminate them."""


@hookspec
def register_regularizers(register: Register) -> None:
    """A function from the weights and their `PropertyTable` to a `Penalty`."""


@hookspec
def register_optimizers(register: Register) -> None:
    """A function from an `Objective` to the weights that minimise it."""


@hookspec
def register_tokenizers(register: Register) -> None:
    """A tokenizer, whose parameter is called `sentence`; or a function from a file to a tokenizer.

    The latter gives None if the file is not in its format. A tokenizer gives the tokens of a sentence, or
    each way of splitting it as a sequence of tokens.
    """


@hookspec
def register_taggers(register: Register) -> None:
    """A function from a sentence's tokens to a dictionary for each, from its tags to their probabilities.

    It may have the attribute `lemma`, a function from a word and its tag to the word's lemma; and the
    attribute `phrases`, a function from the tokens to the probabilities of spans, by category.
    """


@hookspec
def register_analyzers(register: Register) -> None:
    """A function from a file under ANALYZE to an analyzer, or to None if the file is not in its format.

    An analyzer takes a token, and gives each analysis as a sequence of stems and tags.
    """


@hookspec
def register_formats(register: Register) -> None:
    """A function from a `GrammarSource` to a `Grammar`.

    Its attribute `suffixes` lists the endings of its files, which are `.NAME` by default. Its attribute
    `recognises`, if it has one, says whether a text is in its notation.
    """


@hookspec
def register_decoders(register: Register) -> None:
    """A function from a `Forest` and a count to at most that many parses, the chosen one first."""


@hookspec
def register_commands(register: Register) -> None:
    """A function, whose parameters become the arguments and options of `subg NAME`; or a click command."""
