"""From a forest to the text of one of XLE's packed parses."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from subg.forest.graph import Graph
from subg.forest.parts import describing
from subg.forest.pieces import holds_pieces
from subg.forest.plain import without_repeats
from subg.formats.prolog.constraints import shortened
from subg.formats.prolog.contexts import Contexts
from subg.formats.prolog.facts import LIST, Printer, Statement, quoted
from subg.formats.prolog.properties import FUNCTIONS, NO_MORPHEMES, STATISTICS, is_morpheme
from subg.formats.prolog.stating import Stating
from subg.formats.prolog.steps import steps_of
from subg.formats.prolog.subtrees import Subtrees, fit_together, treeless
from subg.inference.circuit import Circuit
from subg.inference.forest import Forest
from subg.inference.packed import Packed, PackedGraph
from subg.support.collector import collecting_seldom
from subg.support.errors import DataError
from subg.support.files import check_size
from subg.support.limits import timed

_CONSTRAINTS = "eq", "in_set"
# XLE lists these after the tree.
_LATE = "semform_data", "surfaceform"


class Origin(NamedTuple):
    """What is known of how a forest was made."""

    grammar: str = ""
    root: str = ""
    has_structures: bool = True
    """False if its feature structures are all empty."""


@collecting_seldom()
def prolog_text(forest: Forest, origin: Origin) -> str:
    """The optimal parses, without their weights."""
    with timed(forest.packed.limits):
        facts, contexts = _facts(forest, origin) if forest else ({}, Contexts(Circuit()))
        printer = Printer()
        # Forms are numbered from left to right, which is how tools tell the order of adjuncts.
        for fact in sorted((each for each in facts if each[0] == "semform_data"), key=lambda each: each[3]):
            printer.number(fact[1])

        def lines(chosen: Iterable[Statement]) -> list[str]:
            return [
                f"cf({contexts.text(contexts.shortest(facts[each]))},{printer.text(each)})" for each in chosen
            ]

        constraints = lines(each for each in facts if each[0] in _CONSTRAINTS)
        others = [each for each in facts if each[0] not in _CONSTRAINTS]
        tree = lines(sorted(others, key=lambda each: _LATE.index(each[0]) if each[0] in _LATE else -1))
        sections = {
            "Properties": _properties(forest, origin, list(facts), printer),
            "Choices": contexts.choices(),
            "Equivalences": contexts.definitions(),
            "Constraints": constraints,
            "C-Structure": tree,
        }
        body = ",\n".join(_section(*each) for each in sections.items())
        text = f"% -*- coding: utf-8 -*-\n\nfstructure({quoted(forest.sentence)},\n{body}).\n"
        check_size("the Prolog text", len(text.encode()))
        return text


def _facts(forest: Forest, origin: Origin) -> tuple[dict[Statement, set[int]], Contexts]:
    """Each fact, with the alternatives in which it holds."""
    packed = forest.packed
    if holds_pieces(packed.graph):
        raise DataError(
            "cannot write this forest in XLE's Prolog format, since it was read from that format",
            hint="use the file that it came from, or save it in subg's format",
        )
    describer = describing(packed.solver) if packed.solver and origin.has_structures else None
    packed = _without_repeats(packed)
    steps = steps_of(packed, describer)
    for by_spans in True, False:
        stating = Stating(packed.graph, steps, Subtrees(steps, forest.sentence, by_spans), packed.limits)
        if fit_together(stating.places):
            break
    else:
        raise treeless()
    stated = packed.over(stating.graph)
    assert stated.count == forest.count()
    contexts = Contexts(stated.circuit)
    holding = {fact: contexts.holding[at] for fact, at in stating.places.items() if at in contexts.holding}
    return {written: holding[fact] for fact, written in shortened(holding).items()}, contexts


def _without_repeats(packed: Packed) -> Packed:
    """An empty phrase may occur twice in a parse, and then needs two sets of choices and variables."""
    nodes, shared = without_repeats(graph := packed.graph)
    # Only a circuit that was compiled from the graph has labels for its alternatives.
    if len(nodes) == len(graph.nodes) and isinstance(packed, PackedGraph):
        return packed
    return packed.over(Graph(nodes, graph.fragments, graph.variables, shared))


def _properties(forest: Forest, origin: Origin, facts: list[Statement], printer: Printer) -> list[str]:
    # Unlike an integer, a decimal may be printed however long it is.
    counts = [f"{Decimal(each):f}" for each in (forest.count(), forest.count_suboptimal())]
    subtrees = [each for each in facts if each[0] == "subtree"]
    roots = [each[2] for each in subtrees if each[1].key == ("root", each[2])]
    forms = dict.fromkeys(
        each[2][2] for each in facts if each[0] == "eq" and type(each[2]) is tuple and each[2][2].key[-1]
    )
    properties = {
        "markup_free_sentence": forest.sentence,
        "xle_version": "subg",
        "grammar": origin.grammar,
        "word_count": str(len(forest.sentence.split())),
        STATISTICS: f"{'+'.join(counts).removesuffix('+0')} solutions",
        "rootcategory": roots[0] if roots else origin.root,
        FUNCTIONS: forms and (LIST, *((LIST, form, *form.key[-1]) for form in forms)),
        NO_MORPHEMES: any(is_morpheme(each[2]) for each in subtrees) and "true",
    }
    return [f"{quoted(name)}({printer.text(value)})" for name, value in properties.items() if value]


def _section(title: str, items: list[str]) -> str:
    listed = ",\n".join(f"\t{each}" for each in items) or "\t"
    return f"\t% {title}:\n\t[\n{listed}\n\t]"
