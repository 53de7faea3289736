"""The MORPHOLOGY sections."""

from __future__ import annotations

import re
from collections.abc import Container

from subg.chart.multiwords import PREFER
from subg.formalisms.lfg.settings import Cascade, Morphology, Transducer
from subg.formalisms.lfg.xle.config import Configuration, Word, beside
from subg.support.errors import GrammarError, did_you_mean

_HEADING = re.compile(r"\s*([A-Za-z][A-Za-z ]*):(?![\\/]|(?!Tag)[\w-]+=)")
_TAG = re.compile(r"\s*Tag\s*=(.*)")
_CASCADES = ("TOKENIZE", "ANALYZE USEFIRST", "ANALYZE USEALL", "MULTIWORD")
_SOURCES = ("BuildMultiwordsFromMorphology", "BuildMultiwordsFromLexicon")


def read_morphology(config: Configuration, headwords: Container[str]) -> Morphology:
    """Each line lists a cascade of files. Those marked `G!` serve generation alone."""
    cascades: dict[str, list[Cascade]] = {each: [] for each in _CASCADES}
    tags: dict[str, tuple[str, ...]] = {}
    for section in config.sections("MORPHOLOGY"):
        heading = ""
        for line in re.compile(r"(?m)^[^#\n]+").finditer(section.text, section.start, section.end):
            start = line.start()
            if head := _HEADING.match(line[0]):
                heading, start = " ".join(head[1].split()), start + head.end()
                heading = "ANALYZE USEFIRST" if heading == "ANALYZE" else heading
                tags |= {heading: tags.get(heading, ())} if heading in _SOURCES else {}
            words = [
                Word(word[0].removeprefix("P!"), section.source.locate(word.start(), len(word[0])))
                for word in re.compile(r"\S+").finditer(section.text, start, line.end())
                if not word[0].startswith("G!")
            ]
            if heading in cascades and words:
                cascades[heading].append(tuple(Transducer(beside(word), word.location) for word in words))
            elif heading in tags and (given := _TAG.fullmatch(section.text, start, line.end())):
                tags[heading] += (named := tuple(re.findall(r"\+?[^\s+]+", given[1])))
                for tag in (each for each in named if each != PREFER and each not in headwords):
                    message = f"{tag} has no entry, so no multiword that gets it can be used"
                    config.warnings.append(
                        GrammarError(message, words[-1].location, did_you_mean(tag, [PREFER]))
                    )
            elif words:
                config.warnings.append(_unsupported(heading, words[0]))
    tokenizers, first_of, all_of, joiners = (tuple(cascades[each]) for each in _CASCADES)
    multiword_tags = tags.get(_SOURCES[0]), tags.get(_SOURCES[1])
    return Morphology(sum(tokenizers, ()), first_of, all_of, multiword_tags, joiners)


def _unsupported(heading: str, word: Word) -> GrammarError:
    if heading in _SOURCES:
        return GrammarError(
            f"{heading} takes only a line like Tag = +Prefer", word.location, "going on without this"
        )
    hint = did_you_mean(heading, ("ANALYZE", *_CASCADES, *_SOURCES), 0.8) or "going on without it"
    return GrammarError(
        f"subg does not support {heading or 'this'} in a MORPHOLOGY section", word.location, hint
    )
