"""Which side of a network in AT&T text is the surface. The format does not say."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from subg_plugins.transducers.network import EPSILON, Network
from subg_plugins.transducers.symbols import BOUNDARIES, is_long, is_marked

_OUTNUMBERED = 10
"""Tags on one side are evidence enough if they outnumber those on the other by so much."""


def guess_surface(networks: Sequence[Network], is_tokenizer: bool) -> tuple[str, str]:
    """The side, and the reason if it is a guess. Evidence for foma's convention, the lower side, leaves no doubt."""
    uneven = [
        (pair, uses)
        for each in networks
        for pair, uses in zip(each.pairs, each.uses, strict=True)
        if pair[0] != pair[1]
    ]
    if not uneven:
        return "lower", ""

    def count(test: Callable[[str, str], bool]) -> tuple[int, int]:
        upper, lower = (sum(uses for pair, uses in uneven if test(*pair[::step])) for step in (1, -1))
        return upper, lower

    tests: list[Callable[[str, str], bool]] = [
        lambda symbol, _: is_marked(symbol) or (is_tokenizer and symbol in BOUNDARIES[:2]),
        lambda symbol, other: symbol == "+" or (is_long(symbol) and not other and not symbol.islower()),
    ]
    marks = "tags and token boundaries" if is_tokenizer else "tags"
    for upper, lower in map(count, tests):
        if upper != lower:
            reason = "" if upper > _OUTNUMBERED * lower else f"it has fewer {marks}"
            return "lower" if upper > lower else "upper", reason
    if any(each.tool == "hfst" for each in networks):
        return "upper", "the file is written as HFST writes, which reads that side"
    upper, lower = count(lambda symbol, other: is_long(symbol) and not (other and symbol.islower()))
    if upper != lower:
        return "lower" if upper > lower else "upper", "it has fewer symbols that may be tags"
    upper, lower = count(lambda symbol, other: is_tokenizer and symbol.isspace() and other == EPSILON)
    return "lower", "" if upper and not lower else "that is foma's convention, and nothing else tells"
