"""Decisions about discriminants: for each sentence, fragments that its right parses have or lack."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from subg.formats.forests import dump_fragment, load_fragment
from subg.formats.stored import open_stored, write_stored
from subg.support.files import Source, StrPath

VERSION = 1


class Decision(NamedTuple):
    fragment: Hashable
    accepted: bool


def is_decisions(source: Source) -> bool:
    return source.text.lstrip().startswith("{") and '"subg-decisions"' in source.text[:200]


def read_decisions(path: StrPath) -> dict[str, list[Decision]]:
    with open_stored(path, "decisions", VERSION) as document:
        return {
            str(sentence): [
                Decision(load_fragment(fragment), {"accept": True, "reject": False}[verdict])
                for verdict, fragment in listed
            ]
            for sentence, listed in document["sentences"].items()
        }


def write_decisions(path: StrPath, decisions: Mapping[str, Sequence[Decision]]) -> None:
    sentences = {
        sentence: [
            ["accept" if accepted else "reject", dump_fragment(fragment)] for fragment, accepted in listed
        ]
        for sentence, listed in decisions.items()
        if listed
    }
    write_stored(path, "decisions", VERSION, {"sentences": sentences})
