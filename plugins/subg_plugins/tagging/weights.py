"""A trained tagger's weights, and their file.

The file is numpy's `.npz`. Its member `header` is JSON. Each array is stored as bytes from -127 to 127,
beside a unit for each of its rows.
"""

from __future__ import annotations

import io
import json
import os
import zipfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

import subg
from subg_plugins.tagging.network import Array, Sizes

FORMAT = "subg-tagger"
VERSION = 1
_UNITS = " units"
_LARGEST_UNIT = 1e3
_MOST_BYTES = 1 << 30


@dataclass(frozen=True, repr=False)
class Weights:
    tags: list[str]
    labels: list[str]
    """The categories of phrases."""
    words: dict[str, str]
    """The usual tags of each common form, with `|` between them."""
    capitalised: list[str]
    """The common forms that have been seen with a capital after another word."""
    clues: list[str]
    arrays: dict[str, Array]
    credit: str = ""

    @cached_property
    def rows(self) -> dict[str, int]:
        return dict(zip(self.clues, range(len(self.clues)), strict=True))


def dump(weights: Weights, path: Path) -> None:
    """A failure leaves the old file whole."""
    header = {"format": FORMAT, "version": VERSION}
    header |= {
        name: getattr(weights, name) for name in ("credit", "tags", "labels", "words", "capitalised", "clues")
    }
    members: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
    for name, array in weights.arrays.items():
        units = members[name + _UNITS] = abs(array).max(-1, keepdims=True, initial=1e-6) / 127
        members[name] = np.rint(array / units).astype(np.int8)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with scratch.open("wb") as file:
            np.savez(file, **members)
        scratch.replace(path)
    except OSError as error:
        raise subg.DataError(f"cannot write {path}: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def load(path: str | Path) -> Weights:
    members, header = _read(path)
    if type(version := header.get("version")) is int and version > VERSION:
        message = f"{path} is a tagger file of version {version}, and this subg reads up to version {VERSION}"
        raise subg.DataError(message, hint="upgrade subg")
    is_sound = {
        "version": version == VERSION,
        "tags": _holds(header.get("tags"), list) and header["tags"],
        "labels": _holds(header.get("labels"), list),
        "words": _holds(header.get("words"), dict),
        "capitalised": _holds(header.get("capitalised"), list),
        "clues": _holds(header.get("clues"), list),
    }
    for name, holds in is_sound.items():
        if not holds:
            raise subg.DataError(f"the tagger {path} is damaged: its {name} cannot be read")
    if (arrays := _arrays(members, header)) is None:
        raise subg.DataError(f"the tagger {path} is damaged: its weights cannot be read")
    parts = (header[name] for name in ("tags", "labels", "words", "capitalised", "clues"))
    return Weights(*parts, arrays=arrays, credit=str(header.get("credit", "")))  # type: ignore[misc]


def _read(path: str | Path) -> tuple[dict[str, Array], dict[str, Any]]:
    data = subg.read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > _MOST_BYTES:
                raise ValueError
            members = {
                name.removesuffix(".npy"): np.lib.format.read_array(archive.open(name), allow_pickle=False)
                for name in archive.namelist()
            }
        header = json.loads(members["header"].tobytes())
        if isinstance(header, dict) and header.get("format") == FORMAT:
            return members, header
    except MemoryError as error:
        raise subg.DataError(f"there is not enough memory to read {path}, or it is damaged") from error
    except Exception:  # zipfile and numpy raise errors of a dozen kinds for a damaged file.
        pass
    raise subg.DataError(f"{path} is damaged, or is not a subg tagger")


def _arrays(members: dict[str, Array], header: dict[str, Any]) -> dict[str, Array] | None:
    try:
        widths = (members[name].shape[1] for name in ("clues", "recurrent0", "widths"))
        counts = (len(header[name]) for name in ("clues", "tags", "labels"))
        layers = sum(f"recurrent{layer}" in members for layer in range(len(members)))
        arrays = {}
        for name, shape in Sizes(*counts, *widths, layers).shapes().items():  # type: ignore[call-arg]
            stored, units = members[name], members[name + _UNITS]
            found: object = stored.shape, stored.dtype, units.shape, units.dtype
            if (
                found != (shape, np.int8, (*shape[:-1], 1), np.float32)
                or not (abs(units) < _LARGEST_UNIT).all()
            ):
                return None
            arrays[name] = stored * units
    except (KeyError, IndexError):
        return None
    return arrays


def _holds(value: Any, container: type) -> bool:
    """Whether it is such a container of strings."""
    if type(value) is not container:
        return False
    items: Any = value.values() if isinstance(value, dict) else value
    return set(map(type, items)) <= {str}
