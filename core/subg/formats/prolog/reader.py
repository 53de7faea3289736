"""From one of XLE's packed parses to a forest."""

from __future__ import annotations

import re

from subg.forest.graph import Graph
from subg.formats.forests import StoredForest
from subg.formats.prolog.choices import ChoiceSpace
from subg.formats.prolog.properties import Properties
from subg.formats.prolog.structures import Facts, Structures
from subg.formats.prolog.terms import Term
from subg.formats.prolog.trees import Trees
from subg.inference.builder import ForestBuilder
from subg.support.collector import collecting_seldom
from subg.support.files import Source

_WESTERN = re.compile(r"%.*coding: *(iso-?8859-1|latin-?1|(cp|windows-)1252)\b", re.IGNORECASE)


def is_prolog(source: Source) -> bool:
    return bool(re.match(r"(?:\s|%.*\n)*+fstructure\s*\(", source.text))


@collecting_seldom()
def read_prolog(source: Source) -> StoredForest:
    """The coding line is often wrong, so the bytes decide. It can only confirm a guess."""
    if not _WESTERN.match(source.text):
        source.warn_of_guess(comment="(?m:^%.*)")
    sentence, listed, choices, equivalences, constraints, c_structure = Term.read(source).unpack(6)
    properties = Properties(listed)
    if properties.has_no_parse and not constraints.arguments and not c_structure.arguments:
        return StoredForest(Graph(), sentence.name)
    builder = ForestBuilder()
    space = ChoiceSpace(builder, choices.arguments, equivalences.arguments)
    facts: Facts = {}
    for term in (*constraints.arguments, *c_structure.arguments):
        context, fact = term.unpack(2)
        facts.setdefault(fact.name, []).append((fact, space.condition(context)))
    structures = Structures(builder, facts, properties.functions)
    Trees(builder, facts, structures, properties.has_morphemes).add()
    return StoredForest(builder.build().packed.graph, sentence.name, selected=space.selected)
