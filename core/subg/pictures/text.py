"""Users' text as a picture shows it, and how much room it takes."""

from __future__ import annotations

import html
import re
import unicodedata

# XML has no way to write most of these, and UTF-8 has none for a lone surrogate.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_WIDTHS = {
    character: width
    for width, characters in (
        (0.23, "ijl'"),
        (0.28, " !,./:;I[\\]ft|ι"),
        (0.35, '"()*-`r{}'),
        (0.5, "Jcksvxyz^"),
        (0.56, "#$0123456789?L_abdeghnopqu"),
        (0.6, "+<=>~FTZαβγδεζηθκλμνξορςστυχ"),
        (0.67, "&ABEKPSVXY"),
        (0.73, "CDHNRUw"),
        (0.78, "GOQ"),
        (0.89, "%Mmжмфшщыю"),
        (1.02, "@WЖШЩЮ"),
    )
    for character in characters
}


def clean(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", text)


def escape(text: str) -> str:
    """The text as it is written in SVG or HTML."""
    return html.escape(clean(text))


def measure(text: str) -> float:
    """The width in ems, in Helvetica or a font with its metrics. A guess errs on the wide side."""
    return sum(map(_width, text))


def _width(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.25 if unicodedata.category(character) == "So" else 1
    base = unicodedata.normalize("NFD", character)[0]
    return _WIDTHS.get(base, 0.7 if base.islower() else 0.8 if base.isalpha() else 1)
