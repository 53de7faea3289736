"""Reading text as people save it, and writing files atomically."""

from __future__ import annotations

import bisect
import codecs
import contextlib
import gzip
import io
import os
import re
import unicodedata
import zlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import IO

from subg.support.arguments import expect_path
from subg.support.errors import DataError, GrammarError, Location, warn
from subg.support.limits import enforce, in_force

StrPath = str | os.PathLike[str]

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
GZIP_MARK = b"\x1f\x8b"
_MEGABYTE = 1 << 20
# Longer gzipped content is measured before it is kept, so that refusing it takes no memory.
_KEPT_UNMEASURED = 32 * _MEGABYTE
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\ufeff]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Windows leaves five bytes undefined, which keep their meaning in Latin-1.
_WINDOWS = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_NOT_UTF_8 = "this file is not UTF-8, so it is read as Windows-1252"
_PARTLY_UTF_8 = "this file is only partly UTF-8, so its other bytes are read as Windows-1252"


class Source:
    """The text of a file, able to say where an offset lies."""

    def __init__(self, name: str, text: str, guess: str = "", sure: int = 0) -> None:
        """`guess` says what was assumed about the encoding, which matters only after `sure` characters."""
        self.name = name
        if "\r" in text:  # A file that was converted for Windows twice has two returns in each line end.
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        self.text = normalize(text.removesuffix("\x1a"))  # DOS ends a file with Ctrl-Z.
        self._guess = guess
        self._sure = sure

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
        matches = re.finditer(rf"{comment}|(?P<letter>[^\0-\x7f])", self.text if self._guess else "")
        letters = (each for each in matches if each["letter"] and each.start() >= self._sure)
        if not (doubtful := next(letters, None)):
            return []
        return [
            GrammarError(self._guess, self.locate(doubtful.start()), "if this looks wrong, save it as UTF-8")
        ]

    def warn_of_guess(self, comment: str = "(?!)") -> None:
        """For a reader whose result has no list of warnings."""
        for each in self.encoding_warnings(comment):
            warn(each)

    def lines(self) -> Iterable[tuple[int, str]]:
        """Each line with its offset."""
        return zip(self._line_starts, self.text.split("\n"), strict=True)


def normalize(text: str) -> str:
    """Compose accents and make all spaces plain, so that what looks the same is the same."""
    return text if text.isascii() else _ODD_SPACE.sub(" ", unicodedata.normalize("NFC", text))


def read_bytes(path: StrPath) -> bytes:
    """The content of a file, gzipped or not."""
    expect_path(path)
    try:
        with open(path, "rb") as file:
            check_size(os.fspath(path), os.fstat(file.fileno()).st_size)
            return read_stream(os.fspath(path), file)
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeEncodeError as error:  # A settings file can name what the locale cannot spell.
        message = (
            f"cannot read {os.fspath(path)!a}: file names are in {error.encoding} here, which cannot spell it"
        )
        raise DataError(message, hint="set PYTHONUTF8=1, or rename the file") from error


def read_stream(name: str, stream: IO[bytes], begun: bytes = b"") -> bytes:
    """All of a stream, gzipped or not, of which `begun` has been read already."""
    chunks, size = [begun], len(begun)
    while chunk := stream.read(_MEGABYTE):
        check_size(name, size := size + len(chunk))
        chunks.append(chunk)
    data = b"".join(chunks)
    if not data.startswith(GZIP_MARK):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as file:
            size = len(start := file.read(_KEPT_UNMEASURED))
            check_size(f"{name}, once gunzipped,", size)
            while chunk := file.read(_MEGABYTE):
                check_size(f"{name}, once gunzipped,", size := size + len(chunk))
        return start if size == len(start) else gzip.decompress(data)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise DataError(f"cannot read {name}: the gzip data is damaged") from error


def check_size(what: str, size: int) -> None:
    enforce(in_force(), "file", -(-size // _MEGABYTE), what)


def read_source(path: StrPath, encoding: str | None = None) -> Source:
    data = read_bytes(path)
    return decode(os.fspath(path), data, encoding)


def read_text(path: StrPath) -> str:
    """The text of a file, gzipped or not, in whichever common encoding and line ends it was saved with."""
    source = read_source(path)
    source.warn_of_guess()
    return source.text


def decode(name: str, data: bytes, encoding: str | None = None) -> Source:
    """Decode by the byte-order mark, else as UTF-8, else as `encoding`, else as Windows-1252."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if marked not in (None, "utf-8-sig") or b"\0" in data:
        return Source(name, _wide_text(name, data, marked))
    data = data.removeprefix(codecs.BOM_UTF8)
    with contextlib.suppress(UnicodeError):
        return Source(name, data.decode())
    if encoding and not marked:
        with contextlib.suppress(ValueError, LookupError):
            return Source(name, data.decode(encoding))
    # Some pairs of Windows characters are UTF-8 by chance, so the majority decides.
    text = data.decode("utf-8", "surrogateescape")
    sound, strays = _STRAY_BYTE.subn("", text)
    if marked or len(sound) - len(sound.encode("ascii", "ignore")) >= strays:
        sure = len(Source(name, _STRAY_BYTE.split(text, 1)[0]).text)
        guessed = _STRAY_BYTE.sub(lambda stray: _WINDOWS[ord(stray[0]) - 0xDC00], text)
        return Source(name, guessed, _PARTLY_UTF_8, sure)
    return Source(name, data.decode("latin-1").translate(_WINDOWS), _NOT_UTF_8)


def _wide_text(name: str, data: bytes, marked: str | None) -> str:
    """UTF-16 or UTF-32. Without a mark, the zero bytes of spaces and Latin letters tell which."""
    order = "le" if data[1::2].count(0) > data[::2].count(0) else "be"
    for codec in [marked] if marked else [f"utf-16-{order}", "utf-32-le", "utf-32-be"]:
        try:
            text = data.decode(codec)
        except UnicodeDecodeError as error:
            if not marked:
                continue
            before = Source(name, data[: error.start].decode(codec, "replace"))
            message = (
                f"this file is marked as {codec.upper().removesuffix('-SIG')}, but is damaged or cut short"
            )
            raise DataError(message, before.locate(len(before.text))) from None
        # Narrow text with a stray zero byte also decodes, but into ideographs with no spaces.
        is_latin = 2 * len(text.encode("ascii", "ignore")) >= len(text)
        keeps_spaces = 2 * sum(map(text.count, " \n")) > sum(map(data.count, b" \n"))
        if "\0" not in text and (marked or is_latin or keeps_spaces):
            return text
    before = Source(name, data[: data.find(0)].decode("utf-8", "replace"))
    place = (
        before.locate(len(before.text)) if before.text.replace("\n", "").expandtabs().isprintable() else None
    )
    hint = "it has a zero byte; save it as plain text, in UTF-8"
    raise DataError(f"cannot read {name}: it is not a text file", place, hint)


def find_beside(file: StrPath, name: str) -> Path:
    """What a file calls `name`. It may come from a system that ignores case and how accents are composed."""
    found = Path(file).parent
    if os.path.exists(found / name):
        return found / name
    for part in Path(name.replace("\\", "/")).parts:
        alike = []
        with contextlib.suppress(OSError):
            alike = [each for each in os.listdir(found) if normalize(each).casefold() == part.casefold()]
        found /= alike[0] if len(alike) == 1 else part
    return found


def suffix(path: StrPath) -> str:
    """The extension in lower case, looking past `.gz`."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def files_in(paths: Iterable[StrPath]) -> list[Path]:
    """The named files, and the files under the named folders in sorted order, hidden ones aside."""
    found: list[Path] = []
    for given in paths:
        expect_path(given)
        path = Path(given)
        if not path.is_dir():
            found.append(path)
            continue
        for file in sorted(path.rglob("*")):
            if file.is_file() and not any(part.startswith(".") for part in file.relative_to(path).parts):
                found.append(file)
    return found


def check_writable(path: StrPath, unless_among: Iterable[StrPath] = ()) -> None:
    """Fail before long work, not after it, if its result has nowhere to go or would replace an input."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or not target.parent.is_dir():
        raise DataError(
            f"cannot write {path}: {'it is a folder' if target.is_dir() else 'its folder does not exist'}"
        )
    if target.exists() and any(str(target) == os.path.realpath(each) for each in unless_among):
        raise DataError(f"will not write over {path}, which is also an input")


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Write text as UTF-8, gzipped if the name ends in `.gz`. A failure leaves the old file whole."""
    expect_path(path)
    # The name of a file, which reports mention, may hold bytes that are no characters.
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    if Path(path).suffix.lower() == ".gz":
        data = gzip.compress(data, mtime=0)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A device or pipe must not be replaced.
            return
        target = Path(os.path.realpath(path))
        scratch = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
        try:
            with scratch.open("xb") as file:
                with contextlib.suppress(OSError):  # There may be no old file, or no modes on this disk.
                    scratch.chmod(target.stat().st_mode)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(f"cannot write {path}: {error.strerror}") from error
