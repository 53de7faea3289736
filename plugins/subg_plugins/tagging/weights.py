"""A trained tagger's weights, and their file."""

from __future__ import annotations

import gzip
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import subg

FORMAT = "subg-tagger"
VERSION = 1
UNIT = 0.02
"""Weights are whole multiples of this, which keeps the file small."""
_LARGEST = 2500
"""So that no product of a few weights' exponentials overflows."""


@dataclass(frozen=True, repr=False)
class Weights:
    tags: list[str]
    words: dict[str, str]
    """The usual tags of each common form, with `|` between them."""
    transitions: list[list[int]]
    """From one tag to the next. The last row and column stand for the edge of the sentence."""
    clues: dict[str, str]
    """The number of a tag, its weight, and so on, with spaces between. As text, they are quick to load."""
    credit: str = ""

    def of(self, clue: str) -> list[tuple[int, int]]:
        try:
            numbers = list(map(int, self.clues[clue].split()))
            tags, values = numbers[::2], numbers[1::2]
            if min(tags) >= 0 and max(tags) < len(self.tags) and max(map(abs, values)) <= _LARGEST:
                return list(zip(tags, values, strict=True))
        except ValueError:
            pass
        raise subg.DataError(f"the tagger's file is damaged: the weights of {clue!r} make no sense")


def dump(weights: Weights, path: Path) -> None:
    """Gzipped if the name ends in `.gz`. A failure leaves the old file whole."""
    document = {"format": FORMAT, "version": VERSION, "credit": weights.credit} | vars(weights)
    data = (json.dumps(document, separators=(",", ":")) + "\n").encode()
    scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        scratch.write_bytes(gzip.compress(data, mtime=0) if path.suffix.lower() == ".gz" else data)
        scratch.replace(path)
    except OSError as error:
        raise subg.DataError(f"cannot write {path}: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def load(path: str | Path) -> Weights:
    try:
        document = json.loads(subg.read_text(path))
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise subg.DataError(f"{path} is damaged, or is not a subg tagger")
    if type(version := document.get("version")) is int and version > VERSION:
        message = f"{path} is a tagger file of version {version}, and this subg reads up to version {VERSION}"
        raise subg.DataError(message, hint="upgrade subg")
    tags, rows = document.get("tags"), document.get("transitions")
    size = len(tags) + 1 if isinstance(tags, list) else 0
    is_sound = {
        "version": version == VERSION,
        "tags": size > 1 and _holds(tags, list, str),
        "words": _holds(document.get("words"), dict, str),
        "clues": _holds(document.get("clues"), dict, str),
        "transitions": isinstance(rows, list)
        and len(rows) == size
        and all(
            _holds(row, list, int) and len(row) == size and max(map(abs, row)) <= _LARGEST for row in rows
        ),
    }
    for name, holds in is_sound.items():
        if not holds:
            raise subg.DataError(f"the tagger {path} is damaged: its {name} cannot be read")
    parts = (document[name] for name in ("tags", "words", "transitions", "clues"))
    return Weights(*parts, credit=str(document.get("credit", "")))  # type: ignore[misc]


def _holds(value: Any, container: type, item: type) -> bool:
    if type(value) is not container:
        return False
    items: Any = value.values() if isinstance(value, dict) else value
    return set(map(type, items)) <= {item}
