"""Writing [incr tsdb()] profiles. A profile is a folder of tables, which its file `relations` describes."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from subg.support.errors import DataError
from subg.support.files import StrPath, read_bytes, write_atomically

_APPLICATION = "subg"
# Other programs expect the standard columns. One is a string, unless * marks a key, # a number, or @ a date.
_TABLES = {
    "item": "*i-id i-origin i-register i-format #i-difficulty i-category i-input i-tokens i-gloss i-translation "
    "#i-wf #i-length i-comment i-author @i-date",
    "run": "*run-id run-comment platform #protocol tsdb application environment grammar #avms #sorts #templates "
    "#lexicon #lrules #rules user host os @start @end #items status",
    "parse": "*parse-id *run-id *i-id #ninputs p-input #ntokens p-tokens #readings #first #total #tcpu #tgc #treal "
    "#words #l-stasks #p-ctasks #p-ftasks #p-etasks #p-stasks #aedges #pedges #raedges #rpedges #tedges #eedges "
    "#ledges #sedges #redges #unifications #copies #conses #symbols #others #gcs #i-load #a-load @date error comment",
    "result": "*parse-id #result-id #time #r-ctasks #r-ftasks #r-etasks #r-stasks #size #r-aedges #r-pedges "
    "derivation surface tree mrs flags",
    "tree": "*parse-id #t-version *t-active #t-confidence t-author @t-start @t-end t-comment",
    "decision": "*parse-id #t-version #d-state #d-type d-key d-value #d-start #d-end @d-date",
    "preference": "*parse-id #t-version #result-id",
}
_ANNOTATIONS = ("tree", "decision", "preference")
_KINDS = {"*": ":integer :key", "#": ":integer", "@": ":date"}
_ESCAPES = str.maketrans({"\\": "\\\\", "@": "\\s", "\n": "\\n", "\r": " "})


class Reading(NamedTuple):
    derivation: str
    tree: str
    mrs: str
    score: float
    probability: float


class Item(NamedTuple):
    sentence: str
    length: int
    readings: int
    """How many there are, or -1 if that is not known."""
    error: str
    results: list[Reading]


def check_replaceable(folder: StrPath) -> None:
    """A treebank is much work, so no folder is replaced but an earlier output that nobody has added to."""
    target = Path(os.path.realpath(folder))
    if not target.parent.is_dir():
        raise DataError(f"cannot write {folder}: its folder does not exist")
    try:
        if not target.exists() or not (names := set(os.listdir(target))):
            return
    except OSError as error:
        raise DataError(f"cannot write {folder}: {error.strerror}") from None
    if (
        names != {"relations", *_TABLES}
        or f"@{_APPLICATION}@".encode() not in read_bytes(target / "run")
        or any(read_bytes(target / each) for each in _ANNOTATIONS)
    ):
        raise DataError(
            f"will not write over {folder}, which holds more than subg's own results",
            hint="name a new folder",
        )


def write_profile(folder: StrPath, grammar: str, items: Sequence[Item]) -> None:
    """A failure leaves an earlier profile whole."""
    numbered = list(enumerate(items, 1))
    rows: dict[str, Iterable[Mapping[str, object]]] = {
        "item": (
            {"i-id": number, "i-input": each.sentence, "i-wf": 1, "i-length": each.length}
            for number, each in numbered
        ),
        "run": [{"run-id": 0, "application": _APPLICATION, "grammar": grammar, "items": len(items)}],
        "parse": (
            {"parse-id": number, "run-id": 0, "i-id": number, "readings": each.readings, "error": each.error}
            for number, each in numbered
        ),
        "result": (
            {"parse-id": number, "result-id": rank, "flags": _flags(each), **each._asdict()}
            for number, item in numbered
            for rank, each in enumerate(item.results)
        ),
    }
    check_replaceable(folder)
    target = Path(os.path.realpath(folder))
    scratch = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        (new := scratch / "new").mkdir(parents=True)
        write_atomically(new / "relations", "\n".join(map(_relation, _TABLES)))
        for table in _TABLES:
            write_atomically(new / table, "".join(_line(table, row) for row in rows.get(table, ())))
        if target.exists():
            target.rename(scratch / "old")
        try:
            new.rename(target)
        finally:
            if (scratch / "old").exists() and not target.exists():
                (scratch / "old").rename(target)
    except OSError as error:
        raise DataError(f"cannot write {folder}: {error.strerror}") from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _flags(reading: Reading) -> str:
    return f"((:ascore {reading.score!r}) (:probability {reading.probability!r}))"


def _relation(table: str) -> str:
    columns = (
        f"  {each.lstrip('*#@')} {_KINDS.get(each[0], ':string')}\n" for each in _TABLES[table].split()
    )
    return f"{table}:\n{''.join(columns)}"


def _line(table: str, row: Mapping[str, object]) -> str:
    values = (row.get(each.lstrip("*#@"), -1 if each[0] == "#" else "") for each in _TABLES[table].split())
    return "@".join(str(each).translate(_ESCAPES) for each in values) + "\n"
