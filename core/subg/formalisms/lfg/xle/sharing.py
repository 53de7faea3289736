"""Reading a whole lexicon in time that grows with its text, and not with what its templates stand for."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from typing import NamedTuple

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.xle.rewrites import Rewrite
from subg.formalisms.lfg.xle.schemata import Places, Schemata
from subg.formalisms.lfg.xle.scope import Scope
from subg.formats.syntax import Origin, Syntax, kind, parts


class _Words(NamedTuple):
    """What a piece of a template says."""

    syntax: Syntax
    """Kept so that no other piece gets its address."""
    symbols: set[str]
    rest: str
    """Tokens that a parameter may stand inside, such as semantic forms and complex categories."""


class _Expansion(NamedTuple):
    schema: s.Schema
    size: int
    """What it took of the expansion limit."""
    depth: int
    """The nesting at which it is known to stay within the limit."""


class SharingSchemata(Schemata):
    """Expands once each piece of a template that names no parameter, and gives all its users that one object.

    Unless it spells out the headword or has a CONCAT that may run backwards, such a piece means the same
    at every call. So each result equals the plain one, and errors and warnings are the same. Only the place
    of the call is lost: a shared schema is `s.nowhere`.
    """

    def __init__(self, plain: Schemata) -> None:
        vars(self).update(vars(plain))
        self._plain: Schemata = plain
        self.designators = designators = copy(plain.designators)
        designators.read_schema, designators.count, designators.routes = self._read, self._count, {}
        self.shared: dict[int, s.Schema] = {}
        """By address: the shared conjunctions and disjunctions, and their parts. None holds a lexical rule."""
        self._words: dict[int, _Words] = {}
        self._expansions: dict[tuple[int, Origin], _Expansion] = {}

    def _read(self, syntax: Syntax, scope: Scope) -> s.Schema:
        syntax, scope = scope.resolve(syntax)
        if not scope.callers or self._names_a_parameter(syntax, scope):
            return super()._read(syntax, scope)
        key, room = (id(syntax), scope.origin), self._room
        # Where a limit might be passed, the piece is read again, so that the refusal is the plain one.
        if (known := self._expansions.get(key)) and known.size <= room and known.depth >= scope.depth:
            self._room -= known.size
            return self._reused(known.schema)
        before = self.designators.headword_uses, len(self._concats)
        schema = super()._read(syntax, scope)
        if before != (self.designators.headword_uses, len(self._concats)):
            return schema
        self._expansions[key] = _Expansion(schema, room - self._room, scope.depth)
        self._keep(schema)
        return schema

    def _reused(self, schema: s.Schema) -> s.Schema:
        return schema

    def _keep(self, schema: s.Schema) -> None:
        fresh = self._unshared(schema)
        for part in fresh:
            if isinstance(part, s.Written):
                object.__setattr__(part, "where", s.nowhere)  # Nothing else has seen it yet.
        if not any(isinstance(part, Rewrite) for part in fresh):
            self.shared.update((id(part), part) for part in fresh)

    def _with_pieces(self, schema: s.Schema, syntax: Syntax, scope: Scope, headword: str | None) -> s.Schema:
        """What a CONCAT does depends on all the other schemata of its entry, so that entry shares nothing."""
        return self._plain.read(syntax, scope, headword)

    def _rewritten(self, schema: s.Schema, *, last_chance: bool) -> s.Schema:
        if any(isinstance(part, Rewrite) for part in self._unshared(schema)):
            return super()._rewritten(schema, last_chance=last_chance)
        return schema

    def _unshared(self, schema: s.Schema) -> list[s.Schema]:
        found = [schema] if id(schema) not in self.shared else []
        for each in found:
            if isinstance(each, s.And | s.Or):
                found += [part for part in each.parts if id(part) not in self.shared]
        return found

    def _names_a_parameter(self, syntax: Syntax, scope: Scope) -> bool:
        if (words := self._words.get(id(syntax))) is None:
            words = self._words[id(syntax)] = _words_of(syntax)
        return any(name in words.symbols or name in words.rest for name in scope.bindings)


class PlacingSchemata(SharingSchemata):
    """Gives each user of a piece a copy that knows the place of its call. The copies share their designators."""

    def __init__(self, plain: Schemata) -> None:
        super().__init__(plain)
        self.designators.routes = plain.designators.routes

    def _keep(self, schema: s.Schema) -> None:
        """The first user has the original."""

    def _reused(self, schema: s.Schema) -> s.Schema:
        if isinstance(schema, s.And | s.Or):
            return type(schema)(tuple(map(self._reused, schema.parts))) if schema.parts else schema
        if isinstance(schema, s.Check):
            schema = replace(schema, schema=self._reused(schema.schema))
        if isinstance(schema, s.Written) and isinstance(schema.where, Places):
            return replace(schema, where=Places((*self._calls[:1], schema.where.pieces[-1])))
        return schema


def _words_of(syntax: Syntax) -> _Words:
    symbols, rest, stack = set(), [], [syntax]
    while stack:
        if not isinstance(item := stack.pop(), str):
            stack += [part for part in parts(item) if part is not None]
        elif kind(item) == "SYMBOL" and "[" not in item:
            symbols.add(str(item))
        else:
            rest.append(item)
    return _Words(syntax, symbols, " ".join(rest))
