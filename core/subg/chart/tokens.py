"""Splitting a sentence into tokens, when the grammar brings no tokenizer of its own."""

from __future__ import annotations

from collections.abc import Callable

from subg.chart.lattice import Token

_PUNCTUATION = frozenset('.,!?;:"()[]{}¿¡«»…。，！？')


def split_words(sentence: str, is_word: Callable[[str], bool]) -> list[Token]:
    """Split at white space, and peel punctuation off the ends of whatever is not a word as it stands."""
    tokens: list[str] = []
    for text in sentence.split():
        after = []
        while len(text) > 1 and not is_word(text):
            if text[0] in _PUNCTUATION:
                tokens.append(text[0])
                text = text[1:]
            elif text[-1] in _PUNCTUATION:
                after.append(text[-1])
                text = text[:-1]
            else:
                break
        tokens += [text, *reversed(after)]
    return [Token(text) for text in tokens]


def split_tag(text: str) -> Token:
    """`word/TAG`, split at the last slash. A token without a tag may take any category."""
    word, _, tag = text.rpartition("/")
    return Token(word, tag) if word and tag else Token(text)
