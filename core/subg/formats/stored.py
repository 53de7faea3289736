"""The envelope of everything that subg stores: JSON that names its format and version."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

from subg.support.errors import DataError, LimitError
from subg.support.files import Source, StrPath, normalize, read_source, write_atomically


def write_stored(
    path: StrPath, kind: str, version: int, content: Mapping[str, Any], indent: int | None = 1
) -> None:
    document = {"format": f"subg-{kind}", "version": version, **content}
    text = json.dumps(document, ensure_ascii=False, allow_nan=False, indent=indent)
    if not text.isascii() and normalize(text.encode("utf-8", "replace").decode()) != text:
        # Only escapes bring such characters back as they were.
        text = json.dumps(document, allow_nan=False, indent=indent)
    write_atomically(path, text + "\n")


@contextlib.contextmanager
def open_stored(file: StrPath | Source, kind: str, version: int) -> Iterator[dict[str, Any]]:
    """The document. If the block trips over its content, the file is reported as damaged."""
    source = file if isinstance(file, Source) else read_source(file)
    path = source.name
    try:
        document = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise DataError(f"{path} is damaged, or is not a subg {kind}", source.locate(error.pos)) from None
    except (RecursionError, ValueError):
        document = None
    if not isinstance(document, dict) or document.get("format") != f"subg-{kind}":
        raise DataError(f"{path} is not a subg {kind}")
    if type(found := document.get("version")) is not int or found < 1:
        raise DataError(f"the {kind} {path} is damaged: its version is not a whole number from 1")
    if found > version:
        message = f"{path} is a {kind} file of version {found}, and this subg reads up to version {version}"
        raise DataError(message, hint="upgrade subg")
    source.warn_of_guess()
    try:
        yield document
    except LimitError as error:
        raise LimitError(f"in {path}, {error.message}", error.location, error.hint) from None
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise DataError(f"the {kind} {path} is damaged: {cause}") from None
