"""Reading rules: right-hand sides, macros, metacategories and complex categories."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, product
from math import prod
from typing import NamedTuple

from subg.chart import automata
from subg.chart.definition import Rule
from subg.formalisms.lfg import daughters
from subg.formalisms.lfg.daughters import Language, Occurrence
from subg.formalisms.lfg.schemata import Schema
from subg.formalisms.lfg.xle.definitions import Definitions, as_starred_name, with_repeats
from subg.formalisms.lfg.xle.schemata import Schemata
from subg.formalisms.lfg.xle.scope import Scope, join_category, split_category
from subg.formalisms.lfg.xle.sections import Statement, unquote
from subg.formalisms.lfg.xle.steps import bounds
from subg.formats.syntax import Syntax, kind, parts
from subg.support.errors import GrammarError, LimitError, SubgError
from subg.support.limits import enforce, in_force, refusal

META_RULE = "METARULEMACRO"

_INSTANCES = "what the parameters of this rule stand for"
_ABBREVIATION = re.compile(r"[^(=]+=[^:=^!↑↓]+")
_RANGE = re.compile(r"(\S+?)\s*[$∈]c?\s*\{(.*)\}", re.DOTALL)


class _Written(NamedTuple):
    statement: Statement
    body: Syntax
    name: str
    parameters: list[tuple[str, list[str] | None]]
    """Each parameter with its range, or None if it takes any value. A constant is its own range."""

    def bind(self, arguments: list[str]) -> dict[str, str] | None:
        if len(arguments) != len(self.parameters):
            return None
        pairs = list(zip(self.parameters, arguments, strict=True))
        if any(values is not None and argument not in values for (_, values), argument in pairs):
            return None
        return {name: argument for (name, _), argument in pairs if name != argument}


class Rules:
    def __init__(
        self, statements: Iterable[Statement], macros: Definitions, schemata: Schemata, epsilon: str
    ) -> None:
        self.macros = macros
        self.schemata = schemata
        self.epsilon = epsilon
        self._written: dict[str, list[_Written]] = {}
        self._lexical: Collection[str] = ()
        self._places, self._size = count(), 0
        for statement in statements:
            head, _, body = parts(statement.parse("rule"))
            name, parameters = split_category(str(head))
            written = _Written(statement, body, name, list(map(_parameter, parameters)))
            for earlier in self._written.setdefault(name, []):
                if (
                    earlier.parameters == written.parameters
                    and earlier.statement.origin.source is statement.origin.source
                ):
                    line = earlier.statement.origin.source.locate(earlier.statement.origin.offset).line
                    hint = "to keep both, join them as { a | b }"
                    macros.warnings.append(
                        statement.error(f"this rule replaces the one on line {line}", hint)
                    )
            self._written[name].append(written)

    def expand(self, roots: Iterable[str], lexical: Collection[str]) -> list[Rule[Schema]]:
        """A rule for each category. A complex one with an open parameter gets a rule for each of its uses."""
        languages: dict[str, tuple[Language, Statement]] = {}
        self._lexical = lexical
        agenda = [*self._declared(), *roots]
        seen = set()
        sizes = Counter[Statement]()
        for category in agenda:
            if category not in seen:
                seen.add(category)
                if found := self._language(category):
                    languages[category] = found
                    # Rules that hand their parameters round can call for any number of instances.
                    sizes[found[1]] += len(found[0].arcs) + len(split_category(category)[1])
                    if sizes[found[1]] > in_force().expansion:
                        raise found[1].placed(refusal(in_force(), "expansion", _INSTANCES))
                    agenda += [each.category for each in found[0].labels() if each.category]
        categories = {*map(unquote, languages), *lexical}
        rules = []
        for category, (language, statement) in languages.items():
            spelled = automata.relabel(
                language, lambda each: [each._replace(category=each.category and unquote(each.category))]
            )
            try:
                rules.append(
                    replace(
                        daughters.make_rule(unquote(category), spelled, categories), origin=statement.origin
                    )
                )
            except LimitError as error:
                raise statement.placed(error) from None
            except SubgError as error:
                raise statement.error(error.message) from None
        return rules

    def _declared(self) -> Iterator[str]:
        for written in (each for namesakes in self._written.values() for each in namesakes):
            ranges = [values or [] for _, values in written.parameters]
            if prod(map(len, ranges)) * len(ranges) > in_force().expansion:
                raise written.statement.placed(refusal(in_force(), "expansion", _INSTANCES))
            for arguments in product(*ranges):
                yield join_category(written.name, list(arguments))

    def _language(self, category: str) -> tuple[Language, Statement] | None:
        name, arguments = split_category(category)
        for written in reversed(self._written.get(name, ())):
            if (bindings := written.bind(arguments)) is None:
                continue
            self._places, self._size = count(), 0
            body, scope = written.body, Scope(written.statement.origin, bindings)
            if META_RULE in self.macros:
                parameters, wrapper, origin = self.macros.parsed(META_RULE)
                values: list[str | tuple[Syntax, Scope]] = [category, name, (body, scope)]
                body, scope = wrapper, Scope(origin, dict(zip(parameters, values, strict=False)))
            try:
                return self._read(body, scope), written.statement
            except LimitError as error:
                raise written.statement.placed(error) from None
        return None

    def _read(self, syntax: Syntax, scope: Scope) -> Language:
        self._size += 1
        enforce(in_force(), "expansion", self._size, "what this rule's macros stand for")
        syntax, scope = scope.resolve(syntax)
        children = with_repeats(parts(syntax)) if kind(syntax) in ("schemata", "steps") else parts(syntax)
        inner = scope if kind(syntax) == "sequence" else scope.deeper(syntax)

        def operands() -> list[Language]:
            return [self._read(child, inner) for child in children if kind(child) != "MINUS"]

        match kind(syntax):
            case "SYMBOL" | "ANY":
                return self._category(syntax, inner)
            case "anchor" if starred := as_starred_name(syntax):
                return automata.repeat(self._read(starred[0], inner), 0, None)
            case "call":
                self._check_not_template(children[0], scope)
                return self._read(*self.macros.call(children[0], children[1:], scope))
            case "sequence" | "schemata" | "group" | "steps":
                return automata.sequence(operands())
            case "choice" | "disjunction" | "step_choice":
                return automata.choice(operands() + [automata.empty()] * (len(children) == 1))
            case "optional" | "path":
                return automata.repeat(operands()[0], 0, 1)
            case "repeated":
                return automata.repeat(self._read(children[0], inner), *bounds(children[1]))
            case "annotated":
                return daughters.annotate(
                    self._read(children[0], inner), self.schemata.read(children[1], inner)
                )
            case "shuffle":
                return automata.minimize(automata.shuffle(*operands()))
            case "ignore":
                return automata.ignore(*operands())
            case "intersection":
                return daughters.intersect(*operands())
            case "difference":
                first, second = operands()
                return daughters.intersect(first, daughters.complement(second))
            case "complement":
                return daughters.complement(*operands())
            case "other_category":
                return daughters.intersect(
                    automata.single(Occurrence(None)), daughters.complement(*operands())
                )
            case "before":
                return daughters.in_order(*operands())
            case "after":
                return daughters.in_order(*reversed(operands()))
        raise scope.error("expected a category", syntax)

    def _category(self, syntax: Syntax, scope: Scope) -> Language:
        place, name = next(self._places), scope.symbol(syntax)
        if name is not None and name in self.macros and name not in self._written:
            # A template, or a macro with parameters, may be named after a category of the lexicon.
            has_parameters = "(" in self.macros.statements[name].text.partition("=")[0]
            if name not in self._lexical or not (has_parameters or self._is_template(name)):
                self._check_not_template(syntax, scope)
                return self._read(*self.macros.call(syntax, [], scope))
        for argument in split_category(name or "")[1]:
            if argument.startswith("_"):
                raise scope.error(f"the parameter {argument} is not bound by the head of this rule", syntax)
        return automata.single(Occurrence(daughters.EMPTY if name == self.epsilon else name, (place,)))

    def _check_not_template(self, syntax: Syntax, scope: Scope) -> None:
        if self._is_template(name := scope.symbol(syntax) or ""):
            hint = f"is a colon missing? Schemata follow one, as in NP: @{name};"
            raise scope.error(f"the template {name} cannot stand among daughters", syntax, hint)

    def _is_template(self, name: str) -> bool:
        """In a file without headers only the body tells. If that begins with a call, what it calls does."""
        templates, seen = self.schemata.templates, set()
        while name in self.macros and name not in seen:
            seen.add(name)
            if templates.statements.get(name) != self.macros.statements[name]:
                return False
            try:
                body = self.macros.parsed(name, using=False).body
            except GrammarError:
                with suppress(GrammarError):
                    return bool(templates.parsed(name, using=False))
                return False
            while parts(body) and kind(body) != "call":
                body = parts(body)[0]
            if kind(body) != "call":
                return False
            name = str(parts(body)[0])
        return name in templates and name not in seen


def path_abbreviations(rules: Sequence[Statement], macros: Definitions) -> set[str]:
    """The definitions like `GF = {SUBJ|OBJ}`: they annotate nothing, and no rule has them as daughters."""
    plain = {name for name, statement in macros.statements.items() if _ABBREVIATION.fullmatch(statement.text)}
    stack = [parts(each.parse("rule"))[-1] for each in rules] if plain else []
    unseen = dict(macros.statements)
    if plain and META_RULE in unseen:
        stack.append(macros.parsed(META_RULE).body)
    while stack:
        syntax = stack.pop()
        if kind(syntax) == "SYMBOL" and (statement := unseen.pop(str(syntax), None)):
            with suppress(GrammarError):  # It is reported if a rule does expand it.
                stack.append(parts(statement.parse("macro"))[-1])
        stack += parts(syntax)[:1] if kind(syntax) == "annotated" else parts(syntax)
    return plain & unseen.keys()


def _parameter(text: str) -> tuple[str, list[str] | None]:
    if ranged := _RANGE.fullmatch(text):
        return ranged[1], ranged[2].replace(",", " ").split()
    return text, None if text.startswith("_") else [text]
