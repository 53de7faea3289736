"""What a DELPH-IN grammar offers the rest of subg."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from random import Random
from types import MappingProxyType

from subg.chart.definition import UNKNOWN, Definition, Entry, Owner, Rule, sequence
from subg.chart.explainer import Explainer
from subg.chart.findings import Finding
from subg.chart.interface import Input, Parsed, Parser
from subg.chart.lattice import Lattice, Vocabulary
from subg.chart.tokens import Token, Tokens
from subg.formalisms.hpsg.parsing.engine import Engine
from subg.formalisms.hpsg.parsing.lookup import index_of, unknown
from subg.formalisms.hpsg.parsing.repp import Repp
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.formalisms.hpsg.parsing.signs import Conventions, Solver
from subg.formalisms.hpsg.semantics.vpm import Vpm
from subg.formalisms.hpsg.structures import Signature
from subg.formalisms.hpsg.tdl.compiled import ENTRY, GENERIC_ENTRY, LEXICAL_RULE, RULE, Compiled
from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy
from subg.formalisms.hpsg.tdl.syntax import end_of
from subg.support.errors import GrammarError, did_you_mean


class _Lexicon(Mapping[str, Sequence[Entry[int]]]):
    """An entry is made only when it is asked for, since that reads its file. Generic ones are `-unknown`."""

    def __init__(self, grammar: Compiled) -> None:
        self._grammar = grammar
        self.index = index_of(grammar)
        generic = grammar.having(GENERIC_ENTRY)
        self._listed = ChainMap(self.index, {UNKNOWN: generic}) if generic else self.index

    def __getitem__(self, word: str) -> list[Entry[int]]:
        instances = {number: self._grammar.instance(number) for number in self._listed[word.lower()]}
        return [
            Entry(each.type, number, origin=(self._grammar.source(each.file), each.offset))
            for number, each in instances.items()
        ]

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and word.lower() in self._listed

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)


class _Vocabulary(Vocabulary):
    def __init__(self, definition: Definition[int], repp: Repp) -> None:
        super().__init__(definition, None)
        self._repp = repp

    def split(self, sentence: str, ignore_case: bool) -> Tokens:
        return Tokens.of(self._repp(sentence))


class HpsgParser(Parser):
    ranking = MappingProxyType(
        {
            "features": ("category", "ancestors:depth=1", "daughter-heads"),
            "regularizer": "gaussian:variance=0.3",
        }
    )
    weighs_tags = False
    has_backbone = False
    is_analysed = True

    def __init__(self, grammar: Compiled) -> None:
        self.grammar = grammar
        self._lexicon = _Lexicon(grammar)
        repp = Repp(grammar)
        self._roots = [each.lower() for each in grammar.settings["parsing-roots"]]
        named = (each for status in ("", RULE, LEXICAL_RULE) for each in grammar.having(status))
        types = {grammar.rows[5 * each + 1] for each in grammar.having(ENTRY)}
        definition = Definition(
            root="|".join(self._roots),
            rules=(),
            lexicon=self._lexicon,
            categories=frozenset(
                [*(grammar.names[each] for each in named), *(grammar.tables.types[each] for each in types)]
            ),
            fingerprint=grammar.fingerprint,
            files=[Path(path) for path, stamp in grammar.stamps.items() if stamp],
            warnings=grammar.findings("warning"),
        )
        super().__init__(definition)
        self.vocabulary = _Vocabulary(definition, repp)
        self._vpm = Vpm(grammar)
        self.transducers = [*repp.files, *self._vpm.files]

    @cached_property
    def engine(self) -> Engine:
        return Engine(self.grammar, self._lexicon.index, self.limits)

    @cached_property
    def signature(self) -> Signature:
        return Signature(GrammarHierarchy(self.grammar))

    def possible_roots(self) -> Collection[str]:
        return {self.grammar.names[each] for each in self.grammar.having("")}

    def rooted(self, root: str) -> None:
        if root != self.definition.root and root not in (known := self.possible_roots()):
            hint = did_you_mean(root, known) or f"name an instance without a status, such as {self._roots[0]}"
            raise GrammarError(f"{root} cannot be a root", hint=hint)

    def roots(self) -> list[str]:
        return list(self._roots)

    @cached_property
    def conventions(self) -> Conventions:
        return Conventions(self.engine, self._vpm, lambda: self.signature)

    def root_numbers(self, root: str) -> list[int]:
        self.rooted(root)
        known = self.engine.rules.roots
        return [known[each] for each in (self._roots if root == self.definition.root else [root])]

    def parse(self, input: Input) -> Parsed:
        roots = self.root_numbers(input.root)
        graph = self.engine.parse(input.tokens, roots, input.limits)
        return Parsed(self.packed(graph, solver=Solver(self.conventions, roots)))

    def instance_categories(self) -> Mapping[str, str]:
        grammar = self.grammar
        rules = (grammar.names[each] for status in (RULE, LEXICAL_RULE) for each in grammar.having(status))
        entries = (
            grammar.instance(each) for status in (ENTRY, GENERIC_ENTRY) for each in grammar.having(status)
        )
        return {name: name for name in rules} | {each.name: each.type for each in entries}

    def look_up(self, input: Input) -> Lattice:
        found = self.engine.look_up(input.tokens)
        tokens = {(each.start, each.end): Token(each.text) for each in reversed(found.forms)}
        return Lattice(list(range(found.vertices)), {}, dict(sorted(tokens.items())), list(unknown(found)))

    def explainer(self, input: Input) -> Explainer:
        from subg.formalisms.hpsg.workbench.explaining import HpsgExplainer

        return HpsgExplainer(self.engine, self._lexicon.index, self.root_numbers(input.root), input)

    def findings(self) -> Iterable[Finding]:
        from subg.formalisms.hpsg.workbench.checks import findings

        return findings(self.engine, self._lexicon.index, self.root_numbers(self.definition.root))

    def attributes(self) -> Iterable[str]:
        return self.grammar.tables.features

    def proposals(self, root: str, max_words: int, random: Random) -> Iterator[str]:
        from subg.formalisms.hpsg.workbench.growing import Grower

        rules, morphology = Rules(self.grammar, self.limits), self.engine.words.morphology
        return Grower(rules, morphology, self.root_numbers(root), random).sentences(max_words)

    def listed_rules(self) -> Sequence[Rule[int]]:
        """A rule's name stands for its category, and the type of each daughter for the daughter's."""
        listed, rules, heap = [], self.engine.rules, self.engine.rules.heap
        for rule in (each for each in rules.all if each.arity):
            with self.engine.lock:
                nodes = rules.daughters(rules.build(rule.instance))
                daughters = [(heap.name(heap.type_of(each)), 0) for each in nodes]
            instance = self.grammar.instance(rule.instance)
            origin = self.grammar.source(instance.file), instance.offset
            listed.append(sequence(rule.name, daughters, rule.instance, origin=origin))
        return listed

    def spell(self, owner: Owner, word: str = "") -> str:
        source, offset = owner.origin or (None, 0)
        return source.text[offset : end_of(source, offset)] if source else owner.category
