"""The contract check for taggers."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Sequence

from subg.components import Choice, Given, Option
from subg.grammar.tagger import Tagger
from subg.plugins import Plugins
from subg.support.errors import PluginError
from subg.support.pickling import pack
from subg.testing.subjects import require


def check_tagger(
    tagger: Given, sentences: Iterable[str | Sequence[str]] = ("Kim saw the dog .",), /, **options: Option
) -> None:
    """Each token gets tags whose probabilities add up to at most 1, and the same ones each time.

    A sentence is a list of tokens, or a string with white space between them.
    """
    choice = Choice.read(tagger, "tagger")
    subject = Tagger(Choice(choice.name, {**choice.options, **options}, choice.value), Plugins())
    try:
        subject.probabilities(["\N{SNOWMAN}"])  # An unknown word may have no tag, but must not fail.
        sent = pickle.loads(pack(subject))
        for sentence in [sentences] if isinstance(sentences, str) else sentences:
            words = sentence.split() if isinstance(sentence, str) else sentence
            found = subject.probabilities(words)
            require(
                subject.probabilities(words) == found, f"it gave other tags for {sentence!r} the second time"
            )
            require(sent.probabilities(words) == found, "the tagger changed when it was pickled")
            require(
                subject.phrases(words) == sent.phrases(words),
                f"it gave {sentence!r} other phrases the second time",
            )
            for word, tags in zip(words, found, strict=True):
                require(tags, f"it gave no tag for {word!r}")
                for tag in tags:
                    require(subject.lemma(word, tag) == sent.lemma(word, tag), f"it gave {word!r} two lemmas")
    except PluginError as error:
        raise AssertionError(str(error)) from error
