"""The tagger `lstm`, and the command that trains it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import subg


class Lstm:
    """A recurrent network that guesses tags and phrases, with weights from `subg train-tagger`."""

    def __init__(self, *, weights: str = "", lemmas: str = "none") -> None:
        # Every run of subg imports this module, and few need the rest.
        from subg_plugins.tagging.guessing import Guesser
        from subg_plugins.tagging.weights import load

        if not weights:
            raise ValueError("name its file, as in lstm:weights=english/tagger.npz")
        if lemmas not in ("english", "none"):
            raise ValueError(f"lemmas must be english or none, not {lemmas!r}")
        self._guesser = Guesser(loaded := load(weights))
        if lemmas == "english":
            from subg_plugins.tagging.lemmas import Lemmatizer

            self.lemma = Lemmatizer(loaded.words)

    def __call__(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        return self._guesser.tags(tokens)

    def phrases(self, tokens: Sequence[str]) -> dict[str, dict[tuple[int, int], float]]:
        return self._guesser.phrases(tokens)


def train_tagger(
    *treebank: str, output: Path, epochs: int = 20, credit: str = "", function_marks: str = "-=|"
) -> Iterator[dict[str, Any]]:
    """Train a tagger on the tags and phrases of Penn-style trees.

    Use the result with --tagger lstm:weights=FILE. A label's category ends at any of --function-marks.
    """
    from subg_plugins.tagging.spans import sentence_of
    from subg_plugins.tagging.training import LEAST_SENTENCES, fit, usable
    from subg_plugins.tagging.weights import dump

    if not treebank:
        raise subg.DataError("there is nothing to train on", hint="name some files or folders of trees")
    if epochs < 1:
        raise subg.DataError("--epochs must be at least 1")
    if output.is_dir() or not output.parent.is_dir():
        raise subg.DataError(f"cannot write {output}", hint="name a file in a folder that exists")
    if any(output.resolve().is_relative_to(os.path.realpath(each)) for each in treebank):
        raise subg.DataError(f"will not write {output} among the trees that it is trained on")
    sentences = usable(sentence_of(tree, function_marks) for tree in subg.read_trees(*treebank))
    if len(sentences) < LEAST_SENTENCES:
        raise subg.DataError(f"a tagger needs at least {LEAST_SENTENCES} different sentences to learn from")
    for epoch, (weights, loss) in enumerate(fit(sentences, epochs, credit), 1):  # noqa: B007
        yield {"epoch": epoch, "loss": round(loss, 3)}
    dump(weights, output)
    yield {
        "tagger": str(output),
        "sentences": len(sentences),
        "tags": len(weights.tags),
        "categories": len(weights.labels),
        "clues": len(weights.clues),
    }


@subg.hookimpl
def register_taggers(register: subg.Register) -> None:
    register("lstm", Lstm)


@subg.hookimpl
def register_commands(register: subg.Register) -> None:
    register("train-tagger", train_tagger)
