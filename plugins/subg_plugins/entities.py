"""Properties for the dates, times and places of English, as in Johnson's talk."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import subg

# A name counts only with its capital, which tells May from may and Turkey from turkey.
_WORDS = {
    "date": """
        January February March April May June July August September October November December
        Jan. Feb. Mar. Apr. Aug. Sep. Sept. Oct. Nov. Dec. Christmas Easter Thanksgiving
        Monday Tuesday Wednesday Thursday Friday Saturday Sunday today tomorrow yesterday
        day days week weeks weekend weekends fortnight month months quarter year years decade decades
        century centuries season spring summer autumn winter
    """,
    "time": """
        a.m. p.m. o'clock noon midday midnight dawn dusk tonight morning mornings afternoon afternoons
        evening evenings night nights hour hours minute minutes seconds moment moments time times
    """,
    "place": """
        here there home abroad overseas downtown upstairs downstairs indoors outdoors elsewhere everywhere
        somewhere anywhere nowhere north south east west place places area areas region regions country
        countries city cities town towns village county district street streets road avenue island islands
        coast river lake valley mountain mountains park beach airport station school hotel house room world
        Africa America Antarctica Asia Australia Europe Atlantic Pacific U.S. U.K. States Kingdom Republic
        Afghanistan Argentina Austria Belgium Brazil Britain Canada Chile China Colombia Cuba Denmark Egypt
        England Finland France Germany Greece Hungary India Indonesia Iran Iraq Ireland Israel Italy Japan
        Kenya Korea Mexico Netherlands Nigeria Norway Pakistan Peru Philippines Poland Portugal Russia
        Scotland Singapore Spain Sweden Switzerland Taiwan Thailand Turkey Ukraine Vietnam Wales Zealand
        Alabama Alaska Arizona Arkansas California Carolina Colorado Connecticut Dakota Delaware Florida
        Georgia Hampshire Hawaii Idaho Illinois Indiana Iowa Jersey Kansas Kentucky Louisiana Maine Maryland
        Massachusetts Michigan Minnesota Mississippi Missouri Montana Nebraska Nevada Ohio Oklahoma Oregon
        Pennsylvania Tennessee Texas Utah Vermont Virginia Washington Wisconsin Wyoming York
        Amsterdam Angeles Athens Atlanta Beijing Berlin Boston Brussels Cairo Chicago Dallas Delhi Denver
        Detroit Dublin Francisco Geneva Houston Istanbul Jerusalem Kong London Madrid Manhattan Miami Moscow
        Paris Philadelphia Rome Seattle Seoul Shanghai Sydney Tokyo Toronto Vegas Vienna
    """,
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_NUMERALS = re.compile(
    r"(?P<date>(1[5-9]|20)\d\ds?|'\d0s|\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d\d(\d\d)?)"
    r"|(?P<time>\d\d?:[0-5]\d([ap]m)?|\d\d?[ap]m)"
)


def _kind(word: str) -> str:
    if numeral := _NUMERALS.fullmatch(word):
        return numeral.lastgroup or ""
    return _KINDS.get(word) or _KINDS.get(word.lower(), "")


class _Entity(NamedTuple):
    kind: str = ""
    has_head: bool = False
    preposition: str = ""
    """The head word, if it may be a preposition."""


_NOTHING = _Entity()


class Entities(subg.FeatureTemplate):
    """The function and category of each English date, time and place, with its preposition."""

    def __init__(self, *, prepositions: str = "IN TO P") -> None:
        self.prepositions = prepositions.split()

    def summarize(self, fragment: Any, below: tuple[_Entity, ...]) -> _Entity:
        """The kind is that of the head word or of a preposition's object, so heads already tell it."""
        if isinstance(fragment, subg.Word):
            if fragment.category in self.prepositions:
                return _Entity("", True, fragment.text.lower())
            kind = _kind(fragment.text)
            return _Entity(kind, bool(kind or fragment.predicate))
        if isinstance(fragment, subg.Phrase):
            return below[0] if below else _NOTHING
        so_far, daughter = below[0] if len(below) > 1 else _NOTHING, below[-1]
        if so_far.preposition and fragment.function in ("OBJ", ""):
            return _Entity(so_far.kind or daughter.kind, True, so_far.preposition)
        if not fragment.function:
            # Without functions, the last daughter stands for the head, unless it is a PP after others.
            return so_far if daughter.preposition and len(below) > 1 else daughter
        is_head = fragment.function in (subg.HEAD, subg.CONJUNCT) and not so_far.has_head
        return daughter if is_head else so_far

    def properties(self, fragment: Any, below: tuple[_Entity, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Daughter) and below[-1].kind and fragment.function != subg.HEAD:
            kind, _, preposition = below[-1]
            yield (name := " ".join(filter(None, (kind, fragment.function, fragment.category))))
            if preposition:
                yield f"{name} {preposition}"
        elif isinstance(fragment, subg.Phrase) and below and below[0].kind:
            yield f"{below[0].kind} is {fragment.category}"
