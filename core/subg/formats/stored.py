"""The envelope of everything that subg stores: JSON that names its format and version."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

from subg.errors import DataError
from subg.files import StrPath, read_source, write_atomically


def write_stored(
    path: StrPath, kind: str, version: int, content: Mapping[str, Any], indent: int | None = 1
) -> None:
    document = {"format": f"subg-{kind}", "version": version, **content}
    write_atomically(path, json.dumps(document, ensure_ascii=False, allow_nan=False, indent=indent) + "\n")


@contextlib.contextmanager
def open_stored(path: StrPath, kind: str, version: int) -> Iterator[dict[str, Any]]:
    """The document. If the block trips over its content, the file is reported as damaged."""
    source = read_source(path)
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
        message = f"{path} is a {kind} of version {found}, and this subg reads up to version {version}"
        raise DataError(message, hint="upgrade subg")
    try:
        yield document
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise DataError(f"the {kind} {path} is damaged: {cause}") from None
