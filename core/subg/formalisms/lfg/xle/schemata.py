"""Reading schemata, with their templates expanded."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from subg.chart import automata
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.notation import spell
from subg.formalisms.lfg.xle import concatenation
from subg.formalisms.lfg.xle.definitions import Definitions
from subg.formalisms.lfg.xle.designators import Designators
from subg.formalisms.lfg.xle.doubts import doubts, why_stray
from subg.formalisms.lfg.xle.features import Declarations
from subg.formalisms.lfg.xle.governing import Governed
from subg.formalisms.lfg.xle.rewrites import Rewrite, apply_rewrites, has_rewrites
from subg.formalisms.lfg.xle.scope import Scope
from subg.formalisms.lfg.xle.sections import is_literal
from subg.formats.syntax import Origin, Syntax, kind, parts
from subg.support.errors import GrammarError, Location
from subg.support.limits import in_force

_SPELLINGS = {"∈": "$", "∉": "~$", "≠": "~=", "→": "-->", "$<h>s": "$", "$<h<s": "$"}
BUILT_IN = ("CAT", "CONCAT", "COMPLETE")

_TRUTH_VALUES = {"TRUE": s.ALWAYS, "FALSE": s.NEVER}
_UNCHECKABLE = {s.Agree: "restriction", s.Concat: "CONCAT", s.Form: "a semantic form here"}


@dataclass(slots=True, eq=False)
class Places:
    """The `where` of a schema: the outermost call that it comes from, if any, and then the schema itself."""

    pieces: tuple[tuple[Origin, Syntax], ...]

    def __call__(self) -> tuple[Location, ...]:
        locations = (origin.locate(syntax) for origin, syntax in self.pieces)
        return tuple({(each.file, each.line): each for each in locations}.values())


class Schemata:
    def __init__(
        self,
        templates: Definitions,
        macros: Definitions,
        declarations: Declarations,
        governed: Governed,
        warnings: list[GrammarError],
    ) -> None:
        self.templates = templates
        self.declarations = declarations
        self.warnings = warnings
        self.designators = Designators(self._read, self._count, templates, macros, governed)
        self._room = 0
        self._calls: list[tuple[Origin, Syntax]] = []
        self._concats: list[concatenation.Call] = []
        self._supplied: set[s.Designator] = set()
        self._pieces: set[s.Anchor] = set()

    def read(self, syntax: Syntax, scope: Scope, headword: str | None = None) -> s.Schema:
        """All the schemata of one daughter, or of one reading of a headword.

        The headword may decide symbols and marks, but never which attributes are mentioned.
        """
        self._room, self._calls = in_force().expansion, []
        self._concats, self._supplied, self._pieces = [], set(), set()
        self.designators.headword = headword
        schema = self._read(syntax, scope)
        if self._concats:
            return self._with_pieces(schema, syntax, scope, headword)
        return self._rewritten(schema, last_chance=True)

    def _with_pieces(self, schema: s.Schema, syntax: Syntax, scope: Scope, headword: str | None) -> s.Schema:
        stem = headword if headword and is_literal(headword) else None
        schema = concatenation.with_pieces(schema, self._concats, self._supplied, stem, self.warnings)
        return self._rewritten(schema, last_chance=True)

    def _rewritten(self, schema: s.Schema, *, last_chance: bool) -> s.Schema:
        return apply_rewrites(schema, self.designators, last_chance=last_chance)

    def _read(self, syntax: Syntax, scope: Scope) -> s.Schema:
        syntax, scope = scope.resolve(syntax)
        self._calls += [(scope.origin, syntax)] * (is_call := kind(syntax) == "call")
        schema = self._expand(syntax, scope)
        if kind(syntax) not in ("schemata", "group", "disjunction") and (
            not is_call or isinstance(schema, s.Written)
        ):
            places = Places((*self._calls[:1], (scope.origin, syntax)))
            for part in schema.parts if isinstance(schema, s.And | s.Or) else [schema]:
                if isinstance(part, s.Written) and part.where is None:
                    object.__setattr__(part, "where", places)  # Nothing else has seen it yet.
        del self._calls[len(self._calls) - is_call :]
        return schema

    def _count(self, syntax: Syntax, scope: Scope) -> None:
        """Templates that each call the next twice would otherwise never finish."""
        self._room -= 1
        if self._room < 0:
            origin, outermost = self._calls[0] if self._calls else (scope.origin, syntax)
            raise origin.refusal("expansion", "what this stands for", outermost)

    def _expand(self, syntax: Syntax, scope: Scope) -> s.Schema:
        self._count(syntax, scope)
        children = parts(syntax)
        match kind(syntax):
            case "schemata":
                return s.conjoin([self._read(child, scope) for child in children])
            case "group":
                return self._read(children[0], scope.deeper(syntax))
            case "disjunction":
                branches = [self._read(child, scope.deeper(syntax)) for child in children]
                return s.disjoin(branches if len(branches) > 1 else [*branches, s.ALWAYS])
            case "negation":
                return self._check(self._read(children[0], scope.deeper(syntax)), False, syntax, scope)
            case "call":
                return self._call(children[0], children[1:], scope)
            case "relation":
                return self._relation(syntax, scope)
            case "annotated":
                raise scope.error(
                    "a daughter cannot stand among schemata", syntax, "is a semicolon missing before it?"
                )
            case "SYMBOL" if syntax in _TRUTH_VALUES:
                return _TRUTH_VALUES[str(syntax)]
        designator = self.designators.read(syntax, scope)
        if isinstance(designator, s.Symbol | s.Form):
            hint = why_stray(scope.origin.locate(syntax), is_template=str(syntax) in self.templates)
            raise scope.error(f"{syntax} is not a schema", syntax, hint)
        return self._check(s.Exists(designator), True, syntax, scope)

    def _call(self, name: Syntax, arguments: Sequence[Syntax], scope: Scope) -> s.Schema:
        called = scope.symbol(name)
        if called == "CAT" and called not in self.templates and len(arguments) == 2:
            node = self.designators.read(arguments[0], scope)
            categories = [inner.name(each, "a category") for each, inner in _items(arguments[1], scope)]
            tests = s.disjoin(s.Exists(s.path(node, s.category_attribute(each))) for each in categories)
            return self._check(tests, True, name, scope)
        if called == "CONCAT" and called not in self.templates and len(arguments) > 1:
            *pieces, result = (self.designators.read(each, scope) for each in arguments)
            concat = s.Concat(tuple(pieces), result)
            if concatenation.may_run_backwards(concat):
                self._concats.append(concatenation.Call(concat, name, scope))
            self._supplied.add(result)
            self._pieces.update(each for each in pieces if isinstance(each, s.Anchor))
            return concat
        if called == "COMPLETE" and called not in self.templates:
            return s.ALWAYS  # It only lets XLE test constraints sooner.
        body = self._read(*self.templates.call(name, arguments, scope))
        return self._rewritten(body, last_chance=False)

    def _relation(self, syntax: Syntax, scope: Scope) -> s.Schema:
        left, relator, right = parts(syntax)
        operator = str(parts(relator)[0])
        operator = _SPELLINGS.get(operator, operator).lower()
        holds, checks = not operator.startswith("~"), operator.endswith("c")
        operator = operator.removeprefix("~").removesuffix("c")
        if operator == "=" and "restriction" in (kind(scope.resolve(side)[0]) for side in (left, right)):
            (first, excluded), (second, more) = self._restricted(left, scope), self._restricted(right, scope)
            schema: s.Schema = s.Agree(first, second, frozenset(excluded + more))
        elif kind(scope.resolve(right)[0]) in ("disjunction", "group") and operator in "=$":
            one = self.designators.read(left, scope)
            listed = [self.designators.read(*each) for each in _items(right, scope)]
            self._supplied.add(one)
            if operator == "$":
                schema = s.disjoin(_equal(one, each) for each in listed)
            elif len(parts(scope.resolve(right)[0])) > 1:
                hint = f"for one of these values, write {spell(one)} $ {{{' '.join(map(spell, listed))}}}"
                raise scope.error("a choice cannot be a value", relator, hint)
            else:
                others = s.conjoin(s.Check(s.Equal(s.OFF_PATH_VALUE, each), False) for each in listed)
                step = s.Step(s.MEMBER, off_path=others if listed else None)
                closed = self._without(one, step, relator, scope)
                schema = s.conjoin([*(s.Member(each, one) for each in listed), closed])
        elif kind(scope.resolve(right)[0]) == "group" and operator == "<<":
            names = tuple(inner.name(each, "an attribute") for each, inner in _items(right, scope))
            step = s.Step(s.ANY, starred=True, excluded=names)
            schema = self._without(self.designators.read(left, scope), step, relator, scope)
        else:
            schema = self._simple_relation(operator, left, right, scope)
            if operator == "=" and holds and not checks:
                self.warnings += doubts(schema, left, right, scope, self.designators.governed)
            if isinstance(schema, s.Equal) and holds and not checks:
                schema = self._with_membership(schema)
        return self._check(schema, holds, relator, scope) if checks or not holds else schema

    def _without(self, holder: s.Designator, step: s.Step, syntax: Syntax, scope: Scope) -> s.Schema:
        """The constraint that closes a set, or a list of attributes: no further step leads on from there."""
        if any(isinstance(part, s.Uncertain) for part in s.parts_of(holder)):
            message = "subg does not support a closed set or list of attributes at an uncertain path"
            raise scope.error(message, syntax, "give the path a local name first")
        return self._check(
            s.Exists(self.designators.uncertain(holder, automata.single(step))), False, syntax, scope
        )

    def _simple_relation(self, operator: str, left: Syntax, right: Syntax, scope: Scope) -> s.Schema:
        first, second = self.designators.read(left, scope), self.designators.read(right, scope)
        if operator == "$" and isinstance(second, s.Path) and second.attributes[-1] == "o::":
            if first == s.STEM:
                return s.OtMark(self.designators.stem("%stem as a mark", left, scope))
            return s.OtMark(scope.name(left, "an optimality mark"))
        if isinstance(first, s.Anchor):
            self._supplied.add(first)
        # After a CONCAT that has `%x` as a piece, `(^ A)=%x` more likely takes its value than gives it.
        if isinstance(second, s.Anchor) and second not in self._pieces:
            self._supplied.add(second)
        for message, hint in self.declarations.complaints(first, second if operator == "=" else None):
            self.warnings.append(scope.error(message, right, hint))
        if operator.startswith(">"):
            first, second = second, first
        match operator:
            case "=":
                return _equal(first, second)
            case "$":
                return s.Member(first, second)
            case "<<" | ">>":
                return s.Subsumes(first, second)
            case "<h" | ">h":
                return self._check(s.Precedes(first, second), True, left, scope)
            case "<s" | ">s":
                return s.Member(first, s.path(second, ">s"))
        if not isinstance(first, s.Path):
            raise scope.error(
                "the left side of a lexical rule must be a plain path", left, "is a period missing before it?"
            )
        return Rewrite(first, second, scope.origin, left)  # type: ignore[return-value]

    def _with_membership(self, equation: s.Equal) -> s.Schema:
        """`(^ A $)=!` means `! $ (^ A)`. With a local name, it only picks out a member that is there."""
        for path, other in ((equation.left, equation.right), (equation.right, equation.left)):
            is_local = isinstance(other, s.Anchor) and other.name.startswith("%")
            if isinstance(path, s.Uncertain) and not is_local:
                sets, rest = self.designators.by_last_step(path)
                if sets:
                    return s.disjoin([s.Member(other, sets), *([s.Equal(rest, other)] if rest else [])])
        return equation

    def _restricted(self, syntax: Syntax, scope: Scope) -> tuple[s.Designator, list[str]]:
        excluded = []
        syntax, scope = scope.resolve(syntax)
        while kind(syntax) == "restriction":
            excluded.append(scope.name(parts(syntax)[1], "an attribute"))
            syntax, scope = scope.resolve(parts(syntax)[0])
        return self.designators.read(syntax, scope), excluded

    def _check(self, schema: s.Schema, holds: bool, syntax: Syntax, scope: Scope) -> s.Schema:
        """A test of the schema. A semantic form is tested by its name, and a mark is no condition at all."""

        def testable(part: s.Part) -> s.Part | None:
            match part:
                case s.Equal(s.Form(name), other) | s.Equal(other, s.Form(name)):
                    return s.Equal(s.path(other, s.NAME), name)
                case s.OtMark():
                    return s.ALWAYS
            return None

        if has_rewrites(schema):
            raise scope.error("a lexical rule cannot be tested", syntax)
        schema = s.rewrite(schema, testable)
        for part in s.parts_of(schema):
            if what := _UNCHECKABLE.get(type(part)):
                raise scope.error(f"subg does not support {what} in a constraint or negation", syntax)
        if schema == s.NEVER or s.ALWAYS in (schema, *(schema.parts if isinstance(schema, s.Or) else ())):
            return s.ALWAYS if (schema != s.NEVER) == holds else s.NEVER
        return s.Check(schema, holds)


def _equal(first: s.Designator, second: s.Designator) -> s.Schema:
    """Equations between symbols, as in the tests of complex categories, are decided now."""
    if isinstance(first, s.Symbol) and isinstance(second, s.Symbol):
        return s.ALWAYS if first.name == second.name else s.NEVER
    return s.Equal(first, second)


def _items(syntax: Syntax, scope: Scope) -> list[tuple[Syntax, Scope]]:
    """The members of a list such as `{AP PP}`. Anything else is a list of one."""
    syntax, scope = scope.resolve(syntax)
    if kind(syntax) not in ("disjunction", "group"):
        return [(syntax, scope)]
    return [(item, scope) for branch in parts(syntax) for item in parts(branch)]
