"""Tokenizers that need no file, which can be chosen for any grammar."""

from __future__ import annotations

import re

import subg


def white_space(sentence: str) -> list[str]:
    """Split at white space, and nowhere else."""
    return sentence.split()


def characters(sentence: str) -> list[str]:
    """Each character that is not white space is a token."""
    return list("".join(sentence.split()))


def regex(sentence: str, *, pattern: str = r"\w+|[^\w\s]") -> list[str]:
    """Each match of a regular expression is a token, and so is whatever stands between two."""
    try:
        ends = [end for match in re.finditer(pattern, sentence) for end in match.span()]
    except re.error as error:
        raise ValueError(f"the pattern is not a regular expression: {error}") from None
    pieces = [sentence[start:end] for start, end in zip([0, *ends], [*ends, len(sentence)], strict=True)]
    return [token for piece in pieces for token in piece.split()]


@subg.hookimpl
def register_tokenizers(register: subg.Register) -> None:
    for tokenizer in (white_space, characters, regex):
        vars(tokenizer)["gives_way"] = True
        register(tokenizer.__name__.replace("_", "-"), tokenizer)
