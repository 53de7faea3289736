"""From the files of an XLE grammar to its definition."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from subg.chart.definition import Rule
from subg.formalisms.lfg.definition import LexicalFunctional
from subg.formalisms.lfg.schemata import Schema
from subg.formalisms.lfg.settings import Settings
from subg.formalisms.lfg.xle import slips
from subg.formalisms.lfg.xle.compiling import compile_grammar
from subg.formalisms.lfg.xle.config import Configuration, Word
from subg.formalisms.lfg.xle.definitions import Definitions
from subg.formalisms.lfg.xle.features import Declarations
from subg.formalisms.lfg.xle.governing import Governed
from subg.formalisms.lfg.xle.morphology import read_morphology
from subg.formalisms.lfg.xle.patterns import governable_attributes, listed_attributes
from subg.formalisms.lfg.xle.ranking import read_optimality
from subg.formalisms.lfg.xle.roots import first_category
from subg.formalisms.lfg.xle.rules import Rules
from subg.formalisms.lfg.xle.schemata import BUILT_IN, Schemata
from subg.formalisms.lfg.xle.scope import Scope
from subg.formalisms.lfg.xle.sections import statements_of
from subg.formats.syntax import kind, parts
from subg.grammar.sources import GrammarSource
from subg.support import cache
from subg.support.errors import GrammarError, Location, did_you_mean


def read_xle(given: GrammarSource) -> LexicalFunctional:
    warnings: list[GrammarError] = []
    config = Configuration(given, warnings)
    fingerprint = cache.digest(*(source.text for source in config.sources))
    governable, semantic = governable_attributes(config), listed_attributes(config, "SEMANTICFUNCTIONS")
    root, fragment_root, epsilon = map(config.word, ("ROOTCAT", "REPARSECAT", "EPSILON"))

    rule_statements = statements_of(config.sections("RULES"), "RULES", warnings)
    for origin, text in rule_statements:
        if error := slips.foreign_comment(text, origin) or slips.wrong_arrow(text, origin):
            raise error
    templates = Definitions(
        "template",
        statements_of(config.sections("TEMPLATES"), "TEMPLATES", warnings),
        warnings,
        config.unread,
    )
    macros = Definitions(
        "macro",
        [each for each in rule_statements if not each.is_rule and each.is_definition],
        warnings,
        config.unread,
    )
    governed = Governed(governable, warnings)
    governed.scan(config.sections("LEXICON"), templates, macros)
    declared = statements_of(config.sections("FEATURES"), "FEATURES", warnings)
    declarations = Declarations(declared, lambda name: governable.fullmatch(name) or semantic.fullmatch(name))
    schemata = Schemata(templates, macros, declarations, governed, warnings)
    schemata.designators.epsilon = epsilon.text if epsilon else "e"
    plain_rules = [each for each in rule_statements if each.is_rule or not each.is_definition]

    def read_rules(lexical: Collection[str]) -> tuple[list[Rule[Schema]], str, dict[str, Location]]:
        reader = Rules(plain_rules, macros, schemata, schemata.designators.epsilon)
        rules = reader.expand([word.text for word in (root, fragment_root) if word], lexical)
        _check_unused(templates, macros)
        built = {*lexical, *(rule.category for rule in rules)}
        first = first_category(rule_statements, rules, built, macros, templates) if rules and not root else ""
        return rules, first, _unused(templates, macros)

    nondistributive = listed_attributes(config, "NONDISTRIBUTIVES")
    settings = Settings(governable=governable, semantic=semantic, nondistributive=nondistributive)
    lexicon, (rules, first, unused, lexical, survey, hidden, footprints) = compile_grammar(
        config, settings, schemata, plain_rules, read_rules
    )
    # Entries with one text are surveyed once, whatever their headwords.
    if any("%stem_" in source.text for source in config.sources):
        survey.instantiated.update(lexicon)

    categories = frozenset({*lexical, *(rule.category for rule in rules)})
    if not rules and not root:
        hint = "; ".join(config.unread[:3]) or "a rule looks like S --> NP VP."
        raise GrammarError(f"{config.sources[0].name} has no rules", hint=hint)
    if root and root.text not in categories:
        raise _no_rule(root, categories, config)
    if fragment_root and fragment_root.text not in categories:
        warnings.append(_no_rule(fragment_root, categories, config))
        fragment_root = None
    settings = replace(
        settings,
        optimality=read_optimality(config),
        fragment_root=fragment_root.text if fragment_root else None,
        morphology=read_morphology(config, lexicon),
        survey=survey,
    )
    return LexicalFunctional(
        root=root.text if root else first,
        rules=rules,
        lexicon=lexicon,
        categories=categories,
        fingerprint=fingerprint,
        warnings=list({str(warning): warning for warning in warnings}.values()),
        settings=settings,
        files=[Path(source.name) for source in config.sources[not given.path :]],
        hidden=hidden,
        footprints=footprints,
        unused=unused,
        outline=lexicon.outline,
    )


def _no_rule(word: Word, categories: frozenset[str], config: Configuration) -> GrammarError:
    hint = "; ".join(filter(None, [did_you_mean(word.text, categories), *config.unread[:3]]))
    return GrammarError(f"there is no rule for {word.text}", word.location, hint)


def _unused(templates: Definitions, macros: Definitions) -> dict[str, Location]:
    every = {**templates.statements, **macros.statements}
    idle = (name for name in every if not templates.is_used(name) and not macros.is_used(name))
    return {name: every[name].origin.source.locate(every[name].origin.offset, len(name)) for name in idle}


def _check_unused(templates: Definitions, macros: Definitions) -> None:
    """A defect in a definition that no rule calls harms nothing, so it is only a warning."""
    for definitions, others in ((templates, macros), (macros, templates)):
        for name, statement in definitions.statements.items():
            if definitions.is_used(name) or (
                others.statements.get(name) == statement and (others.is_used(name) or others is templates)
            ):
                continue
            try:
                parameters, body, origin = definitions.parsed(name, using=False)
            except GrammarError as error:
                definitions.warnings.append(error)
                continue
            stack = [body]
            while stack:
                syntax = stack.pop()
                stack += [part for part in parts(syntax) if part is not None]
                called = str(parts(syntax)[0]) if kind(syntax) == "call" else name
                if not (called in templates or called in macros or called in (*BUILT_IN, *parameters)):
                    definitions.warnings.append(definitions.missing(called, parts(syntax)[0], Scope(origin)))
