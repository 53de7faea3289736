"""JUnit XML, as continuous integration services read it. It holds no times, so equal runs give equal files."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple
from xml.etree import ElementTree

from subg.pictures.text import clean
from subg.support.files import StrPath, write_atomically


class Entry(NamedTuple):
    name: str
    line: int
    verdict: Literal["passed", "failure", "error"]
    message: str
    details: str


def write_junit(path: StrPath, suite: str, entries: Sequence[Entry]) -> None:
    suite = clean(suite)
    verdicts = Counter(entry.verdict for entry in entries)
    totals = {
        "tests": str(len(entries)),
        "failures": str(verdicts["failure"]),
        "errors": str(verdicts["error"]),
    }
    root = ElementTree.Element("testsuites", totals)
    group = ElementTree.SubElement(root, "testsuite", {"name": suite, **totals, "skipped": "0"})
    seen: Counter[str] = Counter()
    for entry in entries:
        # Services tell tests apart by name, and would merge a sentence that is listed twice.
        seen[entry.name] += 1
        name = clean(entry.name) + (f" [{seen[entry.name]}]" if seen[entry.name] > 1 else "")
        case = ElementTree.SubElement(
            group, "testcase", name=name, classname=Path(suite).stem, file=suite, line=str(entry.line)
        )
        if entry.verdict != "passed":
            ElementTree.SubElement(case, entry.verdict, message=clean(entry.message)).text = clean(
                entry.details
            )
    ElementTree.indent(root)
    write_atomically(
        path, f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
    )
