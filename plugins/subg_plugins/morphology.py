"""Tokenizers and analyzers for the files that a MORPHOLOGY section names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import subg
from subg_plugins.transducers import Transducer

Stage = Callable[[str], Iterable[Sequence[str]]]

_BOUNDARIES = ("TB", "@", "\n")


def _text(path: Path) -> str:
    try:
        return subg.read_text(path)
    except subg.DataError:  # A binary file is in neither format.
        return ""


def att_analyzer(path: Path) -> Stage | None:
    """A transducer in AT&T text format. Each multi-character symbol is a tag."""
    transducer = Transducer.read(str(path), _text(path))
    return (lambda token: sorted(set(map(_morphemes, transducer.apply(token))))) if transducer else None


def _morphemes(symbols: Sequence[str]) -> tuple[str, ...]:
    marked = "".join(f"\0{each}\0" if len(each) > 1 else "\0+" if each == "+" else each for each in symbols)
    return tuple(filter(None, marked.split("\0")))


def att_tokenizer(path: Path) -> Stage | None:
    """A transducer in AT&T text format that ends each token with TB or @, or else with a space."""
    transducer = Transducer.read(str(path), _text(path))
    if transducer is None:
        return None
    boundary = next((each for each in _BOUNDARIES if each in transducer.alphabet), " ")

    def tokens(symbols: Sequence[str]) -> tuple[str, ...]:
        pieces = "".join("\0" if each == boundary else each for each in symbols).split("\0")
        return tuple(piece.strip() for piece in pieces if piece.strip())

    return lambda sentence: sorted(set(map(tokens, transducer.apply(sentence))))


@subg.hookimpl
def register_analyzers(register: subg.Register) -> None:
    register("att", att_analyzer)


@subg.hookimpl
def register_tokenizers(register: subg.Register) -> None:
    register("att", att_tokenizer)
