"""subg's engine under other guesses at what an edge should show. No result may depend on the guess."""

import copy
import zlib

from subg.formalisms.lfg.attributes import Attributes
from subg.formalisms.lfg.foresight import Foresight
from subg.formalisms.lfg.policy import Showing


class Blind(Foresight):
    """Shows PREDs alone, so that everything else has to be demanded."""

    def __init__(self, hidden, bits):
        super().__init__({}, bits)
        self.always = bits.pred

    def at(self, place):
        return 0

    def below(self, function):
        return 0


class Fickle(Blind):
    """Shows an arbitrary half of the attributes, and another half at each place."""

    def at(self, place):
        return self.below(place if isinstance(place, str) else f"{place[0].category} {place[1]}")

    def below(self, function):
        return self.mask(
            each for each in self.survey.attributes if zlib.crc32(f"{each} {function}".encode()) & 64
        )


def _variant(grammar, showing=Showing.FORESEEN, foresight=Foresight):
    variant = copy.copy(grammar)
    variant.parser = parser = copy.copy(grammar.parser)
    parser.showing, parser.foresight = (
        showing,
        foresight(parser.definition.hidden, Attributes(parser.settings)),
    )
    return variant


def guessing_badly(grammar):
    return {"blind": _variant(grammar, foresight=Blind), "fickle": _variant(grammar, foresight=Fickle)}


def plain(grammar):
    """The plain method, which hides nothing."""
    return _variant(grammar, Showing.EVERYTHING)


def used_plain_method(grammar):
    return any(engine.policy.is_plain for engine in grammar.parser.engines.values())
