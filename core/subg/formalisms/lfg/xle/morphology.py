"""The MORPHOLOGY sections."""

from __future__ import annotations

import re

from subg.formalisms.lfg.settings import Cascade, Morphology, Transducer
from subg.formalisms.lfg.xle.config import Configuration, Word, beside
from subg.support.errors import GrammarError


def read_morphology(config: Configuration) -> Morphology:
    """Each line lists a cascade of files. Those marked `G!` serve generation alone."""
    found: dict[str, list[Cascade]] = {"TOKENIZE": [], "ANALYZE USEFIRST": [], "ANALYZE USEALL": []}
    for section in config.sections("MORPHOLOGY"):
        heading = ""
        for line in re.compile(r"(?m)^[^#\n]+").finditer(section.text, section.start, section.end):
            start = line.start()
            if head := re.match(r"\s*([A-Za-z][A-Za-z ]*):(?![\\/])", line[0]):
                heading, start = " ".join(head[1].split()), start + head.end()
                heading = "ANALYZE USEFIRST" if heading == "ANALYZE" else heading
            words = [
                Word(word[0].removeprefix("P!"), section.source.locate(word.start(), len(word[0])))
                for word in re.compile(r"\S+").finditer(section.text, start, line.end())
                if not word[0].startswith("G!")
            ]
            if heading in found and words:
                found[heading].append(tuple(Transducer(beside(word), word.location) for word in words))
            elif words:
                message = f"subg does not support {heading or 'this'} in a MORPHOLOGY section"
                config.warnings.append(GrammarError(message, words[0].location, "going on without it"))
    tokenizers = tuple(each for cascade in found["TOKENIZE"] for each in cascade)
    return Morphology(tokenizers, tuple(found["ANALYZE USEFIRST"]), tuple(found["ANALYZE USEALL"]))
