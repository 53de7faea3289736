"""Reading text as people save it, and writing files atomically."""

from __future__ import annotations

import bisect
import codecs
import gzip
import os
import re
import unicodedata
import zlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from subg.errors import DataError, GrammarError, Location

StrPath = str | os.PathLike[str]

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ODD_SPACE = re.compile("[\u00a0\u2007\u202f\ufeff]")


class Source:
    """The text of a file, able to say where an offset lies."""

    def __init__(self, name: str, text: str, guessed: bool = False) -> None:
        self.name = name
        self.text = normalize(text.replace("\r\n", "\n").replace("\r", "\n"))
        self.guessed = guessed
        """Whether the file was not Unicode and named no encoding, so that Windows-1252 was assumed."""

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def locate(self, offset: int, length: int = 1) -> Location:
        line = bisect.bisect_right(self._line_starts, offset)
        start = self._line_starts[line - 1]
        end = self.text.find("\n", start)
        return Location(
            self.name, line, offset - start + 1, length, self.text[start : end if end >= 0 else None]
        )

    def encoding_warnings(self, comment: str) -> list[GrammarError]:
        """If the encoding was guessed, a warning at the first character that depends on the guess.

        `comment` is a pattern for text that does not matter.
        """
        matches = re.finditer(rf"{comment}|(?P<letter>[^\0-\x7f])", self.text if self.guessed else "")
        if not (doubtful := next((each for each in matches if each["letter"]), None)):
            return []
        message = "this file is not UTF-8, so it is read as Windows-1252"
        return [GrammarError(message, self.locate(doubtful.start()), "if this looks wrong, save it as UTF-8")]

    def lines(self) -> Iterable[tuple[int, str]]:
        """Each line with its offset."""
        return zip(self._line_starts, self.text.split("\n"), strict=True)


def normalize(text: str) -> str:
    """Compose accents and make all spaces plain, so that what looks the same is the same."""
    return text if text.isascii() else _ODD_SPACE.sub(" ", unicodedata.normalize("NFC", text))


def read_bytes(path: StrPath) -> bytes:
    """The content of a file, gzipped or not."""
    try:
        data = Path(path).read_bytes()
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise DataError(f"cannot read {path}: the gzip data is damaged") from error
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from error


def read_source(path: StrPath, encoding: str | None = None) -> Source:
    return decode(os.fspath(path), read_bytes(path), encoding)


def read_text(path: StrPath) -> str:
    """The text of a file, gzipped or not, in whichever common encoding and line ends it was saved with."""
    return read_source(path).text


def decode(name: str, data: bytes, encoding: str | None = None) -> Source:
    """Decode by the byte-order mark, else as UTF-8, else as `encoding`, else as Windows-1252."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if marked is None and b"\0" in data:
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    for codec in [marked] if marked else ["utf-8", *([encoding] if encoding else []), "cp1252", "latin-1"]:
        try:
            text = data.decode(codec)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text:
            return Source(name, text, guessed=codec not in (marked, "utf-8", encoding))
    raise DataError(f"cannot read {name}: it is not a text file")


def suffix(path: StrPath) -> str:
    """The extension in lower case, looking past `.gz`."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def files_in(paths: Iterable[StrPath]) -> list[Path]:
    """The named files, and the files under the named folders in sorted order, hidden ones aside."""
    found: list[Path] = []
    for path in map(Path, paths):
        if not path.is_dir():
            found.append(path)
            continue
        for file in sorted(path.rglob("*")):
            if file.is_file() and not any(part.startswith(".") for part in file.relative_to(path).parts):
                found.append(file)
    return found


def check_writable(path: StrPath, unless_among: Iterable[StrPath] = ()) -> None:
    """Fail before long work, not after it, if its result has nowhere to go or would replace an input."""
    target = Path(path).resolve()
    if target.is_dir() or not target.parent.is_dir():
        raise DataError(
            f"cannot write {path}: {'it is a folder' if target.is_dir() else 'its folder does not exist'}"
        )
    if target.exists() and any(target == Path(each).resolve() for each in unless_among):
        raise DataError(f"will not write over {path}, which is also an input")


def write_atomically(path: StrPath, text: str) -> None:
    """Write UTF-8, gzipped if the name ends in `.gz`. A failure leaves the old file whole."""
    target = Path(path).resolve()
    data = text.encode("utf-8")
    if target.suffix.lower() == ".gz":
        data = gzip.compress(data, mtime=0)
    scratch = target.with_name(f".{target.name}.{os.urandom(4).hex()}.tmp")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # A device or pipe must not be replaced.
            return
        try:
            with scratch.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(f"cannot write {path}: {error.strerror}") from error
