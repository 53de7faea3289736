"""The costly part of loading, which the cache keeps: checking the lexicon, expanding and analysing the rules."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import lark

from subg.chart.definition import Rule
from subg.formalisms.lfg.attributes import Attributes
from subg.formalisms.lfg.footprints import Footprint, rule_footprints
from subg.formalisms.lfg.foresight import Hidden, foresee
from subg.formalisms.lfg.schemata import Schema
from subg.formalisms.lfg.settings import Settings
from subg.formalisms.lfg.survey import Survey
from subg.formalisms.lfg.xle.config import Configuration
from subg.formalisms.lfg.xle.lexicon import Lexicon
from subg.formalisms.lfg.xle.rules import path_abbreviations
from subg.formalisms.lfg.xle.schemata import Schemata
from subg.formalisms.lfg.xle.sections import Statement, statements_of
from subg.formalisms.lfg.xle.tables import Unlisted, from_table, to_table
from subg.support import cache
from subg.support.errors import Location
from subg.support.limits import in_force

# A grammar of fewer characters is compiled about as fast as the result could be recalled.
CACHE_ABOVE = 5_000

ReadRules = Callable[[Collection[str]], tuple[list[Rule[Schema]], str, dict[str, Location]]]
"""From the lexicon's categories to the first three fields of `Compiled`."""


class Compiled(NamedTuple):
    rules: list[Rule[Schema]]
    first: str
    """The root, if the configuration names none."""
    unused: dict[str, Location]
    """The definitions that nothing calls."""
    lexical: set[str]
    """The categories of the lexicon."""
    survey: Survey
    hidden: Hidden
    footprints: dict[Footprint, int]


def compile_grammar(
    config: Configuration,
    settings: Settings,
    schemata: Schemata,
    statements: Sequence[Statement],
    read_rules: ReadRules,
) -> tuple[Lexicon, Compiled]:
    """`read_rules` is not called if the cache has its result. It must leave nothing else behind but warnings."""
    sections, sources, designators = config.sections("LEXICON"), config.sources, schemata.designators
    lexicon = Lexicon(schemata, list({section.source: section.text for section in sections}.items()))
    keys = _keys(config) if sum(len(source.text) for source in sources) > CACHE_ABOVE else None
    if keys and (known := cache.recall(*keys)):
        lexicon.index, table = known
        fields, designators.abbreviations, designators.routes, warnings = from_table(table, sources)
        config.warnings += warnings
        return lexicon, Compiled(*fields)

    survey, earlier = Survey(), len(config.warnings)
    designators.abbreviations = path_abbreviations(statements, designators.macros)
    lexical = lexicon.check(statements_of(sections, "LEXICON", config.warnings), survey, config.warnings)
    rules, first, unused = read_rules(lexical)
    survey.add_rules(rules)
    hidden = foresee(rules, Attributes(replace(settings, survey=survey)))
    compiled = Compiled(rules, first, unused, lexical, survey, hidden, rule_footprints(rules))
    if keys:
        warnings = list({each.args: each for each in config.warnings[earlier:]}.values())
        with suppress(Unlisted):
            kept = tuple(compiled), designators.abbreviations, designators.routes, warnings
            cache.remember(keys[0], [lexicon.index, to_table(kept, sources)], keys[1])
    return lexicon, compiled


def _keys(config: Configuration) -> tuple[str, str]:
    """The grammar's place in the cache, which an edited one takes over, and a digest of all that is read.

    The files were looked for and decoded just now, so one that has appeared or gone is noticed.
    """
    limits, main = in_force(), config.sources[0]
    setting = repr((limits.nesting, limits.expansion, limits.states, lark.__version__, sys.version_info[:2]))
    inputs = cache.digest(setting, *(text for each in config.sources for text in (each.name, each.text)))
    place = os.path.abspath(main.name) if os.path.isfile(main.name) else inputs
    return cache.digest("xle", place, main.name, setting), inputs
