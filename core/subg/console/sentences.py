"""Where the sentences of a batch come from."""

from __future__ import annotations

import codecs
import select
import sys
from collections.abc import Iterator

from subg.files import decode, read_source


def read_sentences(path: str) -> Iterator[str]:
    """The lines of a file that are not blank. `-` is standard input, which is answered as it arrives."""
    lines = _standard_input() if path == "-" else read_source(path).text.split("\n")
    return (line.strip() for line in lines if line.strip())


def has_input() -> bool:
    """Whether standard input can be read without waiting, as far as can be told."""
    try:
        return bool(select.select([sys.stdin], [], [], 0)[0])
    except (OSError, ValueError):
        return True


def _standard_input() -> Iterator[str]:
    for number, line in enumerate(sys.stdin.buffer):
        is_wide = b"\0" in line or line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        if number == 0 and is_wide:  # In UTF-16, a newline byte need not end a line.
            line += sys.stdin.buffer.read()
        yield from decode("standard input", line if number == 0 else line.replace(b"\0", b" ")).text.split(
            "\n"
        )
