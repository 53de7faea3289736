"""Likely mistakes in a TDL grammar that loads. What real grammars do on purpose is only a note."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from subg.chart.findings import Finding
from subg.chart.usage import pointing
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.formalisms.hpsg.tdl.compiled import LEXICAL_RULE, RULE, Compiled
from subg.formalisms.hpsg.workbench.feeding import Feeding
from subg.support.errors import GrammarError, Location, did_you_mean

# Configurations are copied from grammar to grammar, with features that not all of them have.
_FEATURE_LISTS = ("deleted-daughters", "parsing-packing-restrictor")
_PATHS = re.compile(r"(semantics|lexicon-.*|token-.*|lattice-mapping-.*)-path")
_TYPES = re.compile(r"(list|cons|null|diff-list|token|semarg|handle)-type")
_SET = re.compile(r"\\.|([!?].)", re.DOTALL)
_LINES_OF_A_SETTING = 40


def findings(engine: Engine, index: Mapping[str, list[int]], roots: Sequence[int]) -> list[Finding]:
    grammar = engine.rules.grammar
    with engine.lock:
        engine.make_room()
        return [
            *_redefinitions(grammar),
            *_settings(engine.rules),
            *_letter_sets(grammar),
            *_lexicon(grammar, index),
            *Feeding(engine, roots).findings(),
        ]


def _redefinitions(grammar: Compiled) -> Iterator[Finding]:
    """One file may override another on purpose."""
    for each in grammar.findings("redefined"):
        earlier = each.message.partition(" at ")[2].rsplit(":", 2)[0]
        yield Finding("redefined", each, earlier != str(each.location).rsplit(":", 2)[0])


def _place(grammar: Compiled, key: str, name: str) -> Location | None:
    """A setting may go on for several lines."""
    if not (first := grammar.place(key)):
        return None
    files = [number for number, path in enumerate(grammar.stamps) if path == os.path.abspath(first.file)]
    lines = grammar.source(files[0]).text.split("\n")[first.line :][:_LINES_OF_A_SETTING] if files else []
    later = (Location(first.file, number, text=text) for number, text in enumerate(lines, first.line + 1))
    for place in (first, *later):
        if (found := pointing(place, name)) and found.text[found.column - 1 :].startswith(name):
            return found
    return first


def _settings(rules: Rules) -> Iterator[Finding]:
    grammar, heap = rules.grammar, rules.heap

    def unknown(key: str, what: str, known: Collection[str]) -> Iterator[Finding]:
        folded = {each.lower() for each in known}
        for name in (part for each in grammar.settings[key] for part in each.split(".")):
            if name.lower() not in folded:
                hint = did_you_mean(name, known, likeness=0.8)
                problem = GrammarError(
                    f"{key} names {name}, which is no {what}", _place(grammar, key, name), hint
                )
                yield Finding("setting", problem, key in _FEATURE_LISTS and not hint)

    for key in (key for key, values in grammar.settings.items() if values):
        if key == "spanning-only-rules":
            yield from unknown(key, "phrase rule", [grammar.names[each] for each in grammar.having(RULE)])
        elif _TYPES.fullmatch(key):
            yield from unknown(key, "type", grammar.tables.types)
        elif key in _FEATURE_LISTS or _PATHS.fullmatch(key):
            yield from unknown(key, "feature", grammar.tables.features)
        if _PATHS.fullmatch(key) and (path := rules.setting_path(key)):
            heap.clear()
            if heap.follow(root := heap.leaf(), path) < 0:
                yield Finding(
                    "setting", grammar.error(key, f"no structure has the {key}, as {heap.failure(root)}")
                )
    if "ARGS" not in grammar.setting("deleted-daughters").upper().split() and grammar.having(RULE):
        key = "deleted-daughters" if "deleted-daughters" in grammar.places else "grammar-top"
        message = (
            "ARGS is not among the deleted-daughters, so each edge holds its whole tree and none are packed"
        )
        yield Finding("setting", grammar.error(key, message))


def _letter_sets(grammar: Compiled) -> Iterator[Finding]:
    used = set[str]()
    for instance, _, pairs in grammar.affixes:
        names = dict.fromkeys(name for pair in pairs for side in pair for name in _SET.findall(side) if name)
        used.update(names)
        for name in (each for each in names if each not in grammar.letters):
            message = (
                f"{grammar.names[instance]} uses {name}, which is no letter set and so stands for itself"
            )
            yield Finding("undefined", GrammarError(message, grammar.locate(instance)))
    files = dict.fromkeys(grammar.instance(each).file for each in grammar.having(LEXICAL_RULE))
    for name in (each for each in grammar.letters if each not in used):
        pattern = re.compile(rf"(?m)^[^;\n]*?(?:letter-set|wild-card)\s*\(\s*({re.escape(name)})")
        sources = map(grammar.source, files)
        places = (each.locate(match.start(1), 2) for each in sources if (match := pattern.search(each.text)))
        yield Finding(
            "unused", GrammarError(f"no affix uses the letter set {name}", next(places, None)), True
        )


def _lexicon(grammar: Compiled, index: Mapping[str, list[int]]) -> Iterator[Finding]:
    for entries in (each for each in index.values() if len(each) > 1):
        firsts: dict[bytes, int] = {}
        for entry in entries:
            if (first := firsts.setdefault(bytes(grammar.program(entry)), entry)) != entry:
                message = f"{grammar.names[entry]} says the same as {grammar.names[first]}, which doubles the readings"
                yield Finding("duplicate", GrammarError(message, grammar.locate(entry)))
    known = {word for stem in index for word in stem.split(" ")} | {form for form, _, _ in grammar.irregular}
    if stems := list(dict.fromkeys(stem for _, _, stem in grammar.irregular if stem not in known)):
        listed = ", ".join(stems[:5]) + f" and {len(stems) - 5:,} more" * (len(stems) > 5)
        yield Finding(
            "unused",
            grammar.error("irregular-forms", f"irregular forms have stems without an entry: {listed}"),
            True,
        )
