"""A grammar's regular expressions are Perl's. This respells them for the `regex` package."""

from __future__ import annotations

import re

# Python ends a line at each of the bare characters, and PyDelphin reads a REPP by lines.
_SPECIAL = re.compile(r"\\x\{([0-9a-fA-F]{1,6})\}|\\?([\v\f\x1c-\x1e\x85\u2028\u2029])|\\.")


def respelt(pattern: str) -> str:
    """Version 0 is asked for, since in version 1, which PyDelphin makes the default, `[` and `--` act within a set."""

    def escape(found: re.Match[str]) -> str:
        if not found.lastindex:
            return found[0]
        return f"\\U{int(found[1], 16) if found[1] else ord(found[2]):08x}"

    return "(?V0)" + _SPECIAL.sub(escape, pattern)
