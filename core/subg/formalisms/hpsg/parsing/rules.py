"""A compiled grammar at work on one heap: its rules and roots, numbered as the kernel knows them."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels import operations, steps
from subg.formalisms.hpsg.kernels.memory import (
    ARGS,
    DELETED,
    FIRST,
    PHRASE_RULES,
    REST,
    RESTRICTED,
)
from subg.formalisms.hpsg.tdl.compiled import LEXICAL_RULE, RULE, Compiled
from subg.formalisms.hpsg.tdl.programs import role_type
from subg.support.limits import Limits

_HEAD_DAUGHTERS = ("HEAD-DTR", "HD-DTR")


class Rule(NamedTuple):
    instance: int
    name: str
    arity: int
    """0 for a root."""
    head: int | None
    """The position of the head daughter."""
    key: int


class Lexeme(NamedTuple):
    """An entry, with the structures of its tokens if the grammar has such."""

    instance: int
    tokens: tuple[bytes, ...] = ()


class Rules:
    def __init__(self, grammar: Compiled, limits: Limits) -> None:
        self.grammar = grammar
        phrasal, lexical = grammar.having(RULE), grammar.having(LEXICAL_RULE)
        count = len(phrasal) + len(lexical) + len(grammar.having(""))
        self.heap = heap = Heap(grammar.tables, limits, grammar.strings, count)
        self.args, self.first, self.rest = (self.path([name]) for name in ("ARGS", "FIRST", "REST"))
        for register, path in ((ARGS, self.args), (FIRST, self.first), (REST, self.rest)):
            heap.registers[register] = path[0] if path else 0
        heap.registers[PHRASE_RULES] = len(phrasal)
        self.tokens_path = self.setting_path("lexicon-tokens-path")
        self.last_token_path = self.setting_path("lexicon-last-token-path")
        self.null = self.role("null")

        self.all = [self._rule(each) for each in (*phrasal, *lexical)]
        self.lexical = range(len(phrasal), len(self.all))
        self.numbers = {each.instance: number for number, each in enumerate(self.all)}
        self.roots = {}
        """The number of each instance that has no status, by its name."""
        for instance in grammar.having(""):
            self.roots[grammar.names[instance]] = len(self.all)
            self.all.append(Rule(instance, grammar.names[instance], 0, None, 0))
        for feature in self._features(grammar.settings.get("deleted-daughters", ())):
            heap.memory.treatments[feature] = DELETED
        self.idle = self._idle_features()
        """Those that grammars seldom test, and in which the analyses of a phrase nearly always differ."""
        self.reset(restricting=True)

    def reset(self, restricting: bool) -> None:
        """Forget all items."""
        heap, grammar = self.heap, self.grammar
        heap.forget()
        self.is_restricting = restricting
        for feature in self.idle:
            heap.memory.treatments[feature] = RESTRICTED * restricting
        spanning = {each.lower() for each in grammar.settings.get("spanning-only-rules", ())}
        for number, rule in enumerate(self.all):
            row = [heap.intern(self.build(rule.instance)), rule.arity, rule.key, rule.name in spanning, 0, 0]
            heap.memory.rules[number * steps.RULE : (number + 1) * steps.RULE] = array("i", row)
        self._entries: dict[int, int] = {}
        self._items: dict[tuple[Lexeme, int], int] = {}

    def _idle_features(self) -> list[int]:
        settings = self.grammar.settings
        names = [
            *settings.get("parsing-packing-restrictor", ()),
            *settings.get("mrs-deleted-roles", ()),
            *self.grammar.histories,
            *("RELS", "HCONS", "ICONS", "PRED", "CARG"),
            *(each for key in ("orth-path", "lexicon-tokens-path") for each in settings.get(key, ())[:1]),
        ]
        names += ["TRAITS"] if self.tokens_path else []
        # What stands for a hidden value has the type that its feature demands, which a deleted daughter has lost.
        shown = {"ARGS", "FIRST", "REST", *map(str.upper, settings.get("deleted-daughters", ()))}
        return self._features(each for each in names if each.upper() not in shown)

    def _features(self, names: Iterable[str]) -> list[int]:
        known = self.heap.feature_numbers
        return sorted({known[each.upper()] for each in names if each.upper() in known})

    def path(self, names: Sequence[str]) -> list[int]:
        """Empty if the grammar lacks one of the features."""
        known, names = self.heap.feature_numbers, [part for each in names for part in each.upper().split(".")]
        return [known[each] for each in names] if all(each in known for each in names) else []

    def setting_path(self, key: str, default: str = "") -> list[int]:
        return self.path(self.grammar.feature_path(key, default))

    def role(self, role: str) -> int:
        """The type that has a role, such as `null`; or else the most general one."""
        numbers = self.grammar.type_numbers
        return numbers.get(role_type(role, self.grammar.setting, numbers), 0)

    def _rule(self, instance: int) -> Rule:
        heap, root = self.heap, self.build(instance)
        daughters = self.daughters(root)
        heads = [heap.peek(root, path) for name in _HEAD_DAUGHTERS if (path := self.path([name]))]
        head = next((place for place, each in enumerate(daughters) if each in heads), None)
        marks = [heap.peek(each, self.path(["KEY-ARG"])) for each in daughters]
        keys = [place for place, each in enumerate(marks) if each and heap.name(heap.type_of(each)) == "+"]
        return Rule(instance, self.grammar.names[instance], len(daughters), head, [*keys, head or 0][0])

    def items_of(self, node: int) -> list[int]:
        """The members of a list on the heap, as far as it is known."""
        return self.heap.members(node, self.heap.follow)

    def daughters(self, rule: int) -> list[int]:
        """Those of a rule that is on the heap."""
        return self.items_of(self.heap.follow(rule, self.args))

    def build(self, instance: int) -> int:
        """On a cleared heap."""
        self.heap.clear()
        return self.heap.satisfy(self.heap.leaf(), self.grammar.program(instance))

    def structure(self, rule: int) -> int:
        item: int = self.heap.memory.rules[rule * steps.RULE + steps.STRUCTURE]
        return item

    def put_lexeme(self, lexeme: Lexeme) -> int:
        """On a cleared heap; 0 if its tokens do not fit it."""
        heap = self.heap
        if not lexeme.tokens:
            return self.build(lexeme.instance)
        if lexeme.instance not in self._entries:
            self._entries[lexeme.instance] = heap.intern(self.build(lexeme.instance))
        heap.clear()
        root = heap.load(self._entries[lexeme.instance])
        cell, token = heap.follow(root, self.tokens_path), 0
        for each in lexeme.tokens:
            if not heap.unify(heap.follow(cell, self.first), token := heap.put(each)):
                return 0
            cell = heap.follow(cell, self.rest)
        if self.last_token_path and not heap.unify(heap.follow(root, self.last_token_path), token):
            return 0
        return root if heap.narrow(cell, self.null) and heap.is_acyclic(root) else 0

    def lexeme_item(self, lexeme: Lexeme, how: int) -> int:
        """0 if its tokens do not fit it. An entry keeps any daughters that it has, since no rule made it."""
        if how == steps.HIDING or (item := self._items.get((lexeme, how))) is None:
            root = self.put_lexeme(lexeme)
            item = self._items[lexeme, how] = root and max(self.heap.run(operations.STORE, root, how), 0)
        return item

    def unary(self, item: int, rules: array[int]) -> list[tuple[int, int]]:
        """Each rule that takes a restricted item, with the restricted mother. Item 0 stands for any."""
        self.heap.run(operations.APPLY_UNARY, item, len(rules), rules)
        arguments = self.heap.memory.arguments
        return [pair for pair in zip(rules, arguments[: len(rules)], strict=True) if pair[1]]

    def apply(self, rule: int, daughters: Sequence[int], how: int) -> int:
        """The mother, or a number below 0."""
        return self.heap.run(operations.APPLY_RULE, rule, how, array("i", daughters))
