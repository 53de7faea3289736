"""What a signature says, whichever notation it was read from."""

from __future__ import annotations

from dataclasses import dataclass, field

from subg.support.errors import GrammarError, Location

ATOM = "a_ "
"""What the name of every atom's type begins with."""
ANY_ATOM = "a_ _"


@dataclass
class Declarations:
    """In the signature's own order. Each statement has the place where it was first made."""

    types: dict[str, Location] = field(default_factory=dict)
    """Those named only as values are left out."""
    subtypes: dict[tuple[str, str], Location] = field(default_factory=dict)
    restrictions: dict[tuple[str, str, str], Location] = field(default_factory=dict)
    """By type, attribute and value."""
    warnings: list[GrammarError] = field(default_factory=list)
