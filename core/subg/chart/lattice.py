"""Looking up the tokens of a sentence, which gives the leaves that the chart starts from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

from subg.chart.definition import ANY_TOKEN, UNKNOWN, Definition, Entry, terminal
from subg.chart.multiwords import (
    PREFER,
    Analyzer,
    Finder,
    Multiwords,
    Run,
    analyses_of,
    beginnings,
    preferred,
    runs,
)
from subg.chart.phrases import Phrases
from subg.chart.tokens import Token, Tokens, peeled, split_words
from subg.forest.fragments import Tag

SUBLEXICAL = "_BASE"
"""What sublexical rules add to the name of a category."""

Span = tuple[int, int]
Morphemes = list[tuple[str, list[Entry[Any]]]]
"""The stems and tags of an analysis, each with its entries."""
Guesses = Mapping[Run, Mapping[str, float]]
"""For each token, the tags that a tagger allows it, with their scores, from the likeliest down."""


class Lemmas(Protocol):
    def lemma(self, word: str, tag: str) -> str | None: ...


class Leaf(NamedTuple):
    entry: Entry[Any]
    category: str
    stem: str
    text: str
    first: int
    """The number of its first token."""
    tag: Tag | None = None

    @property
    def label(self) -> str:
        return "" if self.category == terminal(self.stem) else self.category


@dataclass
class Lattice:
    """Vertices are numbered from left to right. Some lie inside a token, between its morphemes."""

    token_at: list[int] = field(default_factory=list)
    """How many tokens end at or before each vertex."""
    leaves: dict[Span, list[Leaf]] = field(default_factory=dict)
    tokens: dict[Span, Token] = field(default_factory=dict)
    unknown: list[Token] = field(default_factory=list)
    """Tokens without an entry, if there is no way through the sentence that avoids them."""
    analysed: bool = False
    multiwords: dict[Span, str] = field(default_factory=dict)
    phrases: Phrases | None = None

    @property
    def length(self) -> int:
        return len(self.token_at) - 1

    def text(self, start: int, end: int) -> str:
        """Where a tokenizer gives several spellings, the first, which keeps its capitals."""
        if (start, end) in self.tokens:
            return self.tokens[start, end].text
        if (start, end) in self.multiwords:
            return self.multiwords[start, end]
        return " ".join(
            token.text for span, token in self.tokens.items() if span[0] < end and span[1] > start
        )


class Vocabulary:
    def __init__(
        self, definition: Definition[Any], analyze: Analyzer | None, multiwords: Multiwords | None = None
    ) -> None:
        self.lexicon = definition.lexicon
        self.analyze = analyze
        self._finder = Finder(multiwords, analyze, self.lexicon) if analyze and multiwords else None
        self.terminals = definition.terminals

    def __contains__(self, word: str) -> bool:
        return word in self.lexicon or word in self.terminals

    def __iter__(self) -> Iterator[str]:
        return (word for word in (*self.lexicon, *self.terminals) if word not in (UNKNOWN, ANY_TOKEN))

    @cached_property
    def _by_folded(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for word in dict.fromkeys(self):
            found.setdefault(word.casefold(), []).append(word)
        return found

    @cached_property
    def _beginnings(self) -> set[str]:
        return beginnings(word.casefold() for word in self.lexicon)

    def spellings(self, text: str, ignore_case: bool) -> list[str]:
        """The headwords that a token matches. Its own spelling hides the others, which would only repeat it."""
        if text in self:
            return [text]
        return self._by_folded.get(text.casefold(), []) if ignore_case else []

    def split(self, sentence: str, ignore_case: bool) -> Tokens:
        """For a grammar without a tokenizer. Punctuation is peeled off whatever is not a word as it stands."""
        words = sentence.split()
        texts = (" ".join(words[start:end]) for start, end in self._stretches(words))
        headwords = (
            each for text in texts for each in (text, peeled(text)) if self.spellings(each, ignore_case)
        )
        within = {each for text in headwords for each in text.split()}

        def is_word(text: str) -> bool:
            if text in within or self.spellings(text, ignore_case):
                return True
            # An analyzer that guesses knows the bare word too, and then the mark is taken to be a token.
            is_analysed = text != (core := peeled(text)) and self._analyses(text, ignore_case)
            return bool(is_analysed) and not self._is_word(core, ignore_case)

        return Tokens.of(split_words(sentence, is_word))

    def _stretches(self, words: Sequence[str]) -> Iterator[Span]:
        """Runs of several words that might be a headword."""
        for start in range(len(words)):
            end = start + 1
            while end < len(words) and " ".join(words[start:end]).casefold() in self._beginnings:
                end += 1
                yield start, end

    def _is_word(self, text: str, ignore_case: bool) -> bool:
        return bool(self.spellings(text, ignore_case) or self._analyses(text, ignore_case))

    def lacking(self, text: str, ignore_case: bool) -> list[str]:
        """The stems and tags among a token's analyses that have no entry."""
        has_guesses = bool(self._entries(UNKNOWN, None, analysed=True))
        return list(
            dict.fromkeys(
                morpheme
                for analysis in self._analyses(text, ignore_case)
                for morpheme in analysis
                if not self._entries(morpheme, None, analysed=True) and (_is_tag(morpheme) or not has_guesses)
            )
        )

    def tags_of(self, text: str, ignore_case: bool) -> set[str]:
        """The tags under which a token from a tagger has an entry."""
        words = *self.spellings(text, ignore_case), text.lower(), UNKNOWN
        return {entry.category for word in words for entry in self._entries(word, None, analysed=False)}

    def lattice(
        self, tokens: Tokens, ignore_case: bool, guesses: Guesses | None = None, tagger: Lemmas | None = None
    ) -> Lattice:
        lattice, depths = Lattice(), tokens.depths()
        analyses, hidden = self._analysed_runs(tokens, ignore_case)
        distinct = _distinct(analyses)
        inner = [0] * len(depths)
        for run, found in distinct.items():
            inner[run.states[0]] += sum(len(morphemes) - 1 for morphemes in found)
        vertices = []
        for depth, count in zip(depths, inner, strict=True):
            vertices.append(len(lattice.token_at))
            lattice.token_at += [depth] * (1 + count)

        spare = list(vertices)
        for run, found in distinct.items():
            state, whole = run.states[0], (vertices[run.states[0]], vertices[run.states[-1]])
            if len(run.tokens) == 1:
                lattice.tokens.setdefault(whole, run.tokens[0])
            elif found:
                lattice.multiwords.setdefault(whole, run.text)
            for morphemes in found:
                stops = [whole[0], *range(spare[state] + 1, spare[state] + len(morphemes)), whole[1]]
                spare[state] += len(morphemes) - 1
                lattice.analysed = True
                for (stem, entries), span in zip(morphemes, pairwise(stops), strict=True):
                    leaves = [
                        Leaf(each, each.category + SUBLEXICAL, stem, stem, depths[state]) for each in entries
                    ]
                    lattice.leaves.setdefault(span, []).extend(leaves)
        for run in runs(tokens, lambda run: run.text.casefold() in self._beginnings):
            span = vertices[run.states[0]], vertices[run.states[-1]]
            known = {
                (each.entry, each.stem) for each in lattice.leaves.get(span, ()) if not each.entry.analysed
            }
            tags, first = guesses.get(run) if guesses else None, depths[run.states[0]]
            found_here = self._leaves(run, first, ignore_case, bool(analyses.get(run)), tags, tagger)
            if run not in hidden and (
                leaves := [each for each in found_here if (each.entry, each.stem) not in known]
            ):
                lattice.leaves.setdefault(span, []).extend(leaves)
        self._cover(lattice)
        if guesses:  # The tag is what the grammar lacks, so the problem must name it.
            best = {run.text: next(iter(tags), None) for run, tags in reversed(list(guesses.items()))}
            lattice.unknown = [Token(each.text, best.get(each.text)) for each in lattice.unknown]
        return lattice

    def _analysed_runs(
        self, tokens: Tokens, ignore_case: bool
    ) -> tuple[dict[Run, list[Morphemes]], set[Run]]:
        """The analyses of each token and each multiword; and the tokens that a preferred multiword hides."""
        found = {
            run: self._with_entries(self._analyses(run.text, ignore_case), run)
            for run in runs(tokens, lambda _: False)
        }
        wanted = []
        for run, analyses in self._finder.find(tokens, ignore_case).items() if self._finder else ():
            found[run] = self._with_entries(analyses, run)
            wanted += [run] if self._with_entries([each for each in analyses if PREFER in each], run) else []
        hidden = {
            Run((token,), (start, end)) for run in preferred(wanted) for start, token, end in run.arcs()
        }
        return found | {run: [] for run in hidden}, hidden

    def _leaves(
        self,
        run: Run,
        first: int,
        ignore_case: bool,
        analysed: bool,
        guesses: Mapping[str, float] | None,
        tagger: Lemmas | None,
    ) -> Iterator[Leaf]:
        text, is_single = run.text, len(run.tokens) == 1
        spellings = self.spellings(text, ignore_case)
        for tag in guesses or [run.tokens[0].tag]:
            found = [
                (entry, word) for word in spellings for entry in self._entries(word, tag, analysed=False)
            ]
            if not found and tagger and tag:
                # The tag has settled whether a capital marks a name, so `Did` can be looked up as `did`.
                found = [(entry, text.lower()) for entry in self._entries(text.lower(), tag, analysed=False)]
            if is_single and not found and (tag is not None or not spellings) and not analysed:
                found = [(entry, text) for entry in self._entries(UNKNOWN, tag, analysed=False)]
            guess = Tag(tag, first, first + 1, guesses[tag]) if guesses and tag else None
            for entry, word in found:
                lemma = tagger.lemma(text, entry.category) if tagger and is_single else None
                yield Leaf(entry, entry.category, lemma or word, text, first, guess)
        for word in spellings:
            if entry_of_rule := self.terminals.get(word):
                yield Leaf(entry_of_rule, entry_of_rule.category, word, text, first)

    def _entries(self, headword: str, tag: str | None, *, analysed: bool) -> list[Entry[Any]]:
        entries = self.lexicon.get(headword, ())
        return [entry for entry in entries if entry.analysed == analysed and tag in (None, entry.category)]

    def _analyses(self, text: str, ignore_case: bool) -> list[Sequence[str]]:
        if self.analyze is None:
            return []
        found = analyses_of(self.analyze, text, ignore_case)
        return [each for one in found for each in self._finder.rewritten(one)] if self._finder else found

    def _with_entries(self, analyses: Iterable[Sequence[str]], run: Run) -> list[Morphemes]:
        """Each analysis whose morphemes all have entries."""
        found = []
        # XLE's counts show that it does not guess at a multiword which the lexicon spells out.
        is_listed = len(run.tokens) > 1 and self._entries(run.text, None, analysed=False)
        guesses = self.lexicon.get(UNKNOWN, ()) if is_listed else ()
        if len(run.tokens) > 1 or PREFER not in self.lexicon:
            analyses = ([morpheme for morpheme in each if morpheme != PREFER] for each in analyses)
        for analysis in dict.fromkeys(map(tuple, analyses)):
            morphemes = []
            for morpheme in analysis:
                is_tag = _is_tag(morpheme)
                tag = None if is_tag else run.tokens[0].tag
                entries = self._entries(morpheme, tag, analysed=True)
                if not entries and not is_tag and (tag is not None or morpheme not in self.lexicon):
                    entries = self._entries(UNKNOWN, tag, analysed=True)
                morphemes.append((morpheme, [each for each in entries if each not in guesses]))
            if morphemes and all(entries for _, entries in morphemes):
                found.append(morphemes)
        return found

    def _cover(self, lattice: Lattice) -> None:
        """Note the unknown tokens, and then add the entries that match any token."""
        reached = {0}
        for start, end in sorted(lattice.leaves):
            if start in reached:
                reached.add(end)
        if lattice.length not in reached:
            covered = {vertex for start, end in lattice.leaves for vertex in range(start, end)}
            unknown = (token for (start, _), token in lattice.tokens.items() if start not in covered)
            lattice.unknown = list(dict.fromkeys(unknown))
        for entry in self.lexicon.get(ANY_TOKEN, ()):
            for span, token in lattice.tokens.items():
                leaf = Leaf(entry, entry.category, token.text, token.text, lattice.token_at[span[0]])
                lattice.leaves.setdefault(span, []).append(leaf)


def _is_tag(morpheme: str) -> bool:
    return morpheme.startswith("+") and len(morpheme) > 1


def _distinct(analyses: dict[Run, list[Morphemes]]) -> dict[Run, list[Morphemes]]:
    """A tokenizer may spell one stretch in several ways, and an analysis that they share is one reading."""
    seen: set[tuple[object, ...]] = set()
    kept: dict[Run, list[Morphemes]] = {run: [] for run in analyses}
    for run, found in analyses.items():
        for morphemes in found:
            if (key := (run.states[0], run.states[-1], *(name for name, _ in morphemes))) not in seen:
                seen.add(key)
                kept[run].append(morphemes)
    return kept
