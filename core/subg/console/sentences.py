"""Where the sentences of a batch come from."""

from __future__ import annotations

import codecs
import os
import re
import select
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace

from subg.support.errors import DataError, warn
from subg.support.files import GZIP_MARK, Source, check_size, decode, read_source, read_stream

_NAME = "standard input"


def read_sentences(path: str) -> Iterator[str]:
    """The lines of a file that are not blank. `-` is standard input, which is answered as it arrives."""
    return (line.strip() for line in read_lines(path) if line.strip())


def read_lines(path: str) -> Iterable[str]:
    return _standard_input() if path == "-" else _lines(read_source(path))


def file_warning(sentence: str) -> str | None:
    """A hint, if what was given as a sentence looks like a path."""
    is_path = os.path.isfile(sentence) or re.fullmatch(r"\S+\.(txt|tsv|lfg|test)(\.gz)?", sentence)
    return f"to parse the lines of a file, write --input {sentence}" if is_path else None


def has_input() -> bool:
    """Whether standard input can be read without waiting, as far as can be told."""
    try:
        if sys.platform == "win32":  # There `select` takes only sockets.
            import _winapi
            import msvcrt

            handle = msvcrt.get_osfhandle(sys.stdin.fileno())
            return not sys.stdin.isatty() and bool(_winapi.PeekNamedPipe(handle)[0])
        return bool(select.select([sys.stdin], [], [], 0)[0])
    except (OSError, ValueError):
        return True


def _lines(source: Source) -> list[str]:
    source.warn_of_guess()
    return source.text.split("\n")


def _standard_input() -> Iterator[str]:
    line, number, has_warned = _read_line(), 1, False
    while line and not line.strip():  # Little-endian text shows its first zero byte only after a blank line.
        more = _read_line()
        line, number = (line + more, number) if more.startswith(b"\0") else (more, number + 1)
    if b"\0" in line or line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, GZIP_MARK)):
        # Here a newline byte need not end a line.
        yield from _lines(decode(_NAME, read_stream(_NAME, sys.stdin.buffer, line)))
        return
    while line:
        source = decode(_NAME, line.replace(b"\0", b" "))
        for each in () if has_warned else source.encoding_warnings("(?!)"):
            has_warned = True
            warn(DataError(each.message, each.location and replace(each.location, line=number), each.hint))
        yield from source.text.removesuffix("\n").split("\n")
        line, number = _read_line(), number + 1


def _read_line() -> bytes:
    """The input may go on for ever, but one line of it may not."""
    chunks, size = [], 0
    while chunk := sys.stdin.buffer.readline(1 << 20):
        check_size(f"a line of {_NAME}", size := size + len(chunk))
        chunks.append(chunk)
        if chunk.endswith(b"\n"):
            break
    return b"".join(chunks)
