"""The tagger `crf`, and the command that trains it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import subg

_TRACE = "-NONE-"


class Crf:
    """A conditional random field, with weights from `subg train-tagger`."""

    def __init__(self, *, weights: str = "", lemmas: str = "none") -> None:
        # Every run of subg imports this module, and few need the rest.
        from subg_plugins.tagging.chain import Chain
        from subg_plugins.tagging.weights import load

        if not weights:
            raise ValueError("name its file, as in crf:weights=english/tagger.json.gz")
        if lemmas not in ("english", "none"):
            raise ValueError(f"lemmas must be english or none, not {lemmas!r}")
        self._chain = Chain(load(weights))
        if lemmas == "english":
            from subg_plugins.tagging.lemmas import Lemmatizer

            self.lemma = Lemmatizer(self._chain.weights.words)

    def __call__(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        return self._chain.marginals(tokens)


def train_tagger(*treebank: str, output: Path, epochs: int = 7, credit: str = "") -> Iterator[dict[str, Any]]:
    """Train a tagger on the words and tags of Penn-style trees.

    Use the result with --tagger crf:weights=FILE. It is gzipped if its name ends in .gz.
    """
    from subg_plugins.tagging.training import LEAST_SENTENCES, fit
    from subg_plugins.tagging.weights import dump

    if not treebank:
        raise subg.DataError("there is nothing to train on", hint="name some files or folders of trees")
    if epochs < 1:
        raise subg.DataError("--epochs must be at least 1")
    if output.is_dir() or not output.parent.is_dir():
        raise subg.DataError(f"cannot write {output}", hint="name a file in a folder that exists")
    if any(output.resolve().is_relative_to(os.path.realpath(each)) for each in treebank):
        raise subg.DataError(f"will not write {output} among the trees that it is trained on")
    tagged = ([pair for pair in tree.pos() if pair[1] != _TRACE] for tree in subg.read_trees(*treebank))
    sentences = list(filter(None, tagged))
    if len({tuple(word for word, _ in each) for each in sentences}) < LEAST_SENTENCES:
        raise subg.DataError(f"a tagger needs at least {LEAST_SENTENCES} different sentences to learn from")
    weights = fit(sentences, epochs, credit)
    dump(weights, output)
    yield {
        "tagger": str(output),
        "sentences": len(sentences),
        "tags": len(weights.tags),
        "clues": len(weights.clues),
    }


@subg.hookimpl
def register_taggers(register: subg.Register) -> None:
    register("crf", Crf)


@subg.hookimpl
def register_commands(register: subg.Register) -> None:
    register("train-tagger", train_tagger)
