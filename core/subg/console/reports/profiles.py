"""What became of a batch, as an [incr tsdb()] profile."""

from __future__ import annotations

from typing import TYPE_CHECKING

from subg.formats.profile_writer import Item, Reading, check_replaceable, write_profile
from subg.support.errors import SubgError

if TYPE_CHECKING:
    from subg.console.results import Result
    from subg.grammar.grammar import Grammar


def item_of(result: Result) -> Item:
    readings = [
        Reading(each.derivation or "", str(each.labelled_tree), each.mrs or "", each.score, each.probability)
        for each in result.parses
    ]
    given = getattr(result.forest, "input", None)
    length = len(given.tokens.first if given else result.sentence.split())
    error = result.problem if result.status in ("unknown-word", "limit") else None
    return Item(
        result.sentence, length, -1 if result.status == "limit" else result.count, error or "", readings
    )


class ProfileExport:
    def __init__(self, folder: str, grammar: Grammar) -> None:
        if not grammar.parser.is_analysed:
            raise SubgError(f"{grammar.name} is no DELPH-IN grammar, so its parses make no profile")
        check_replaceable(folder)
        self._folder, self._grammar = folder, grammar.name
        self._items: list[Item] = []

    def add(self, item: Item) -> None:
        self._items.append(item)

    def write(self) -> None:
        write_profile(self._folder, self._grammar, self._items)
