"""Choosing what is drawn of a DELPH-IN parse."""

from __future__ import annotations

from typing import TYPE_CHECKING

from subg.structures.analysed import VIEWS
from subg.support.errors import SubgError, did_you_mean

if TYPE_CHECKING:
    from subg.grammar.grammar import Grammar


def checked_view(text: str, grammar: Grammar) -> tuple[str, ...]:
    """The parts that a user names. A path is told from the others by its capitals."""
    if not grammar.parser.is_analysed:
        raise SubgError(f"{grammar.name} is no DELPH-IN grammar, so its parses have just one view")
    names = tuple(text.replace(",", " ").split())
    for name in names:
        if name not in VIEWS and name != name.upper():
            choices = f"name any of {', '.join(VIEWS)}, or a path in capitals such as SYNSEM.LOCAL"
            raise SubgError(f"a parse has no part {name}", hint=did_you_mean(name, VIEWS) or choices)
    return names
