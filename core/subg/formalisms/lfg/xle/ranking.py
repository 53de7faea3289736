"""The ranking of optimality marks, from OPTIMALITYORDER or the older OPTIMALITYRANKING."""

from __future__ import annotations

from collections.abc import Sequence

from subg.formalisms.lfg.settings import Optimality
from subg.formalisms.lfg.xle.config import Configuration, Word
from subg.formalisms.lfg.xle.sections import unquote
from subg.support.errors import GrammarError

_Group = list[Word]
"""Marks of equal rank."""

_DIVIDERS = ("NOGOOD", "STOPPOINT", "NEUTRAL", "UNGRAMMATICAL", "CSTRUCTURE")
_OF_FAILURES = ("INCONSISTENT", "INCOHERENT", "INCOMPLETE")


def read_optimality(config: Configuration) -> Optimality:
    """Marks left of NOGOOD are always off. Those left of a STOPPOINT are off until a pass has failed."""
    groups = _groups(config.items.get("OPTIMALITYORDER", []))
    if older := config.items.get("OPTIMALITYRANKING"):
        if groups:
            message = "OPTIMALITYRANKING and OPTIMALITYORDER both rank the marks"
            raise GrammarError(message, older[0].location, "keep one of them")
        groups = _as_order(older)
    ranks: list[dict[str, int]] = []
    stops: list[frozenset[str]] = []
    nogood: frozenset[str] = frozenset()
    unsupported: list[GrammarError] = []
    for group in groups:
        texts = [word.text for word in group]
        marks = {_mark(each): -1 if each.startswith("+") else 1 for each in texts if each not in _DIVIDERS}
        ranks += [marks] if marks and "NEUTRAL" not in texts else []
        for text, location in group:
            if _mark(text) in _OF_FAILURES:
                hint = "a structure with that fault stays no parse"
            elif text == "CSTRUCTURE" and ranks:
                hint = "the marks before it are ranked after unification, like the others"
            elif text == "UNGRAMMATICAL":
                hint = "put a * before each ungrammatical mark"
            else:
                continue
            unsupported.append(GrammarError(f"subg does not support the mark {_mark(text)}", location, hint))
        if "NOGOOD" in texts:
            nogood, ranks, stops, unsupported = nogood.union(*ranks), [], [], []
        elif "STOPPOINT" in texts:
            stops.append(nogood.union(*ranks))
    config.warnings += unsupported
    starred = (_mark(text) for group in groups for text, _ in group if text.startswith("*"))
    return Optimality(tuple(ranks), tuple(dict.fromkeys([*reversed(stops), nogood])), frozenset(starred))


def _mark(text: str) -> str:
    return unquote(text.lstrip("+*"))


def _groups(words: Sequence[Word]) -> list[_Group]:
    """A `+` or `*` before a parenthesis goes to each mark in it."""
    groups: list[_Group] = []
    opening: Word | None = None
    sign = shared = ""
    for word in words:
        if word.text in ("+", "*"):
            sign = word.text
            continue
        if word.text == "(" and not opening:
            opening, shared = word, sign
            groups.append([])
        elif word.text == ")" and opening:
            opening, shared = None, ""
        elif word.text in "()":
            raise GrammarError("this parenthesis has no place in the ranking", word.location)
        elif text := word.text.strip(","):
            groups += [] if opening else [[]]
            groups[-1].append(word._replace(text=text if text in _DIVIDERS else (sign or shared) + text))
        sign = ""
    if opening:
        raise GrammarError("this parenthesis is never closed", opening.location)
    return groups


def _as_order(words: Sequence[Word]) -> list[_Group]:
    """The older ranking runs from the best mark to the worst. The worst matters most, and then the best."""
    groups = _groups(words)
    neutral = next((at for at, group in enumerate(groups) if "NEUTRAL" in dict(group)), None)
    if neutral is None:
        hint = "put it between the preferred marks and the others"
        raise GrammarError("OPTIMALITYRANKING needs the mark NEUTRAL", words[0].location, hint)
    preferred: list[_Group] = []
    dispreferred: list[_Group] = []
    star = ""
    for at, group in enumerate(groups):
        for text, location in group:
            if text[0] in "+*" or (at <= neutral and text in _DIVIDERS and text != "NEUTRAL"):
                message = f"subg does not support {text} here in OPTIMALITYRANKING"
                raise GrammarError(message, location, "use OPTIMALITYORDER")
        star = "*" if "UNGRAMMATICAL" in dict(group) else star
        sign = "+" if at < neutral else star
        signed = [
            word if word.text in _DIVIDERS else word._replace(text=sign + word.text)
            for word in group
            if word.text != "UNGRAMMATICAL"
        ]
        (preferred if at < neutral else dispreferred).append(signed)
    return [*reversed(dispreferred), *preferred]
