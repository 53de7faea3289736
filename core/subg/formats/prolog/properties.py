"""The properties of a packed parse that bear on how it is read."""

from __future__ import annotations

import re

from subg.formats.prolog.terms import Term

STATISTICS = "statistics"
FUNCTIONS = "semform_functions"
"""subg's own. A semantic form has the values of its arguments, and two functions may have the same value."""
NO_MORPHEMES = "no_morphemes"
"""subg's own, for a grammar whose phrases have the ending that XLE keeps for the parts of words."""


def is_morpheme(category: str) -> bool:
    return category.partition("[")[0].endswith("_BASE")


class Properties:
    def __init__(self, listed: Term) -> None:
        values = {each.name: each.arguments[0] for each in listed.arguments if each.arguments}
        self.has_morphemes = NO_MORPHEMES not in values
        self.has_no_parse = STATISTICS in values and bool(re.match(r"0 solutions", values[STATISTICS].name))
        self.functions: dict[str, list[str]] = {}
        """By the number of a form, the function of each argument, or nothing if the grammar names none."""
        for entry in values[FUNCTIONS].arguments if FUNCTIONS in values else ():
            if names := [each.name for each in entry.arguments]:
                self.functions[names[0]] = names[1:]
