"""What is learnt of the whole lexicon when a grammar is loaded."""

from __future__ import annotations

from dataclasses import astuple
from typing import Any

from subg.formalisms.lfg.survey import Survey
from subg.formalisms.lfg.xle.config import Configuration
from subg.formalisms.lfg.xle.lexicon import Lexicon
from subg.formalisms.lfg.xle.schemata import Schemata
from subg.formalisms.lfg.xle.sections import statements_of
from subg.support import cache
from subg.support.errors import GrammarError, Location
from subg.support.limits import in_force

# A smaller lexicon is checked about as fast as the result could be recalled.
CACHE_ABOVE = 20_000


def read_lexicon(
    config: Configuration, schemata: Schemata, fingerprint: str
) -> tuple[Lexicon, set[str], Survey]:
    sections = config.sections("LEXICON")
    lexicon = Lexicon(schemata, list({section.source: section.text for section in sections}.items()))
    limits = in_force()
    bounds = repr((limits.nesting, limits.expansion, limits.states))
    key = cache.digest(fingerprint, bounds, *(source.name for source in config.sources))
    is_large = sum(section.end - section.start for section in sections) > CACHE_ABOVE
    if is_large and (known := cache.recall(key)):
        lexicon.index = known["index"]
        config.warnings += [
            GrammarError(message, Location(*place), hint) for message, place, hint in known["warnings"]
        ]
        return (
            lexicon,
            set(known["categories"]),
            Survey(**{name: _restored(each) for name, each in known["survey"].items()}),
        )

    survey, earlier = Survey(), len(config.warnings)
    categories = lexicon.check(statements_of(sections, "LEXICON", config.warnings), survey, config.warnings)
    if is_large:
        found = [each for each in config.warnings[earlier:] if each.location]
        results = {
            "index": lexicon.index,
            "categories": sorted(categories),
            "survey": {
                name: sorted(each) if isinstance(each, set) else each for name, each in vars(survey).items()
            },
            "warnings": [
                (each.message, astuple(each.location), each.hint) for each in found if each.location
            ],
        }
        cache.remember(key, results)
    return lexicon, categories, survey


def _restored(value: Any) -> Any:
    return (
        {tuple(each) if isinstance(each, list) else each for each in value}
        if isinstance(value, list)
        else value
    )
