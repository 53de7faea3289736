"""A transducer as an analyzer, whose output is divided into stems and tags."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import subg
from subg_plugins.transducers.graphs import Graph, Lister, TooMany, chain
from subg_plugins.transducers.lookup import Transducer
from subg_plugins.transducers.network import composed
from subg_plugins.transducers.splitting import Splitter
from subg_plugins.transducers.symbols import is_long, is_marked


class Analysis(tuple[str, ...]):
    """Stems and tags. It remembers which are the tags, for the next transducer of a cascade."""

    tags: frozenset[str] = frozenset()


class Analyzer:
    def __init__(self, transducer: Transducer) -> None:
        self._transducer = transducer
        long = set(filter(is_long, transducer.alphabet))
        self._marked = frozenset(filter(is_marked, long))
        # What is read from a token is a letter, unless it is spelt as a tag.
        unread = long - self._marked - transducer.reads
        sounded = {written for read, written in transducer.pairs if read}
        self._doubtful = frozenset(each for each in unread & sounded if each.islower())
        self._tags = self._marked | (unread - self._doubtful)
        self._rejoiner = Splitter(self._marked) if transducer.is_cascade else None

    def __call__(self, token: str) -> list[Analysis]:
        return self._analyses(token, token, frozenset())

    def begins(self, text: str) -> bool:
        try:
            return self._transducer.begins(text)
        except TooMany:
            return True

    def follow(self, morphemes: Sequence[str]) -> list[Analysis]:
        """Analyze an analysis. Each tag is one symbol, even if this network does not know it."""
        if isinstance(morphemes, Analysis):
            tags = morphemes.tags
        else:
            tags = frozenset(each for each in morphemes if is_marked(each) and self._is_tag_alone(each))
        stems = "".join(each for each in morphemes if each not in tags)
        graph = chain(morphemes)
        found = self._analyses(graph, stems, tags)
        # A network may spell out the tags that it reads.
        spelt = {each for each in tags - self._transducer.alphabet if self._transducer.reads.issuperset(each)}
        return self._analyses(graph, stems, tags - spelt) if spelt and not found else found

    def _is_tag_alone(self, morpheme: str) -> bool:
        """For an analysis from elsewhere, where a stem such as `U.S.` must not pass for a tag."""
        return morpheme in self._marked or morpheme[0] == "+" or morpheme[0] + morpheme[-1] in ("<>", "[]")

    def _analyses(self, given: str | Graph, text: str, tags: frozenset[str]) -> list[Analysis]:
        try:
            graph = self._transducer.apply(given, tags)
            if (
                self._rejoiner
            ):  # As in flookup, a tag passes letter by letter through a network that lacks it.
                graph = self._rejoiner.split_again(graph, (self._tags | self._doubtful | tags) - self._marked)
            found = [self._divided(symbols, text, tags) for symbols, _, _ in Lister(graph).strings()]
        except TooMany as error:
            raise subg.LimitError(f"the analyzer {self._transducer.name} {error} for {text[:40]!r}") from None
        return sorted(dict.fromkeys(found))

    def _divided(self, symbols: Sequence[str], text: str, given_tags: frozenset[str]) -> Analysis:
        morphemes, tags = [""], set()
        pluses = text.count("+")
        for symbol, after in pairwise([*symbols, ""]):
            is_tag = symbol in self._tags or symbol in given_tags
            if symbol in self._doubtful and not is_tag:
                # Such a symbol is a letter where a stem goes on after it, or where it ends one before a plain tag.
                is_tag = not (len(after) == 1 or (morphemes[-1] and after in self._marked))
            if is_tag:
                tags.add(symbol)
                morphemes += [symbol, ""]
            elif symbol == "#" and tags and not morphemes[-1] and len(after) == 1:
                morphemes += [symbol, ""]  # The boundary in a compound is no part of the next stem.
            elif symbol == "+" and (pluses := pluses - 1) < 0 and len(after) == 1 and after != "+":
                morphemes.append(symbol)  # The token has no such plus, so it begins a tag that is spelt out.
            else:
                morphemes[-1] += symbol
        analysis = Analysis(composed(each) for each in morphemes if each)
        analysis.tags = frozenset(tags)
        return analysis
