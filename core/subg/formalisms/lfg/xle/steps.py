"""Reading the steps of a path, which may be any regular expression over attributes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from subg.chart import automata
from subg.chart.automata import Automaton
from subg.formalisms.lfg import routes
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.notation import bracketed, spell_attribute, with_off_path
from subg.formalisms.lfg.xle.definitions import REPEATS, Definitions, as_starred_name
from subg.formalisms.lfg.xle.scope import Scope
from subg.formats.syntax import Syntax, kind, parts

_OPERATORS = {"intersection": "&", "difference": "-", "complement": "~", "other_category": "\\"}
_REPEATED_NEGATION = "it is not clear whether the repetition is inside the complement"
TREE_STEPS = {"MOTHER": s.MOTHER, "LEFT_SISTER": s.LEFT_SISTER, "RIGHT_SISTER": s.RIGHT_SISTER}


class Item(NamedTuple):
    syntax: Syntax
    scope: Scope


class _Steps(NamedTuple):
    paths: Automaton[s.Step]
    written: tuple[str, ...]


def bounds(repeat: Syntax) -> tuple[int, int | None]:
    """How often `*`, `+`, `#n` or `#n#m` allows something."""
    if kind(repeat) != "BOUNDS":
        return int(kind(repeat) == "PLUS"), None
    numbers = str(repeat).split("#")[1:]
    return int(numbers[0][:9]), None if numbers[-1] == "*" else int(numbers[-1][:9])


class StepReader:
    def __init__(
        self,
        read_schema: Callable[[Syntax, Scope], s.Schema],
        count: Callable[[Syntax, Scope], None],
        templates: Definitions,
        macros: Definitions,
    ) -> None:
        self.read_schema = read_schema
        self.count = count
        self.templates = templates
        self.macros = macros
        self.epsilon = "e"
        self.abbreviations: Collection[str] = ()
        """The macros that a path may name without an @."""

    def _is_empty(self, syntax: Syntax, scope: Scope) -> bool:
        return scope.symbol(syntax) == self.epsilon

    def _steps(self, items: Sequence[Item], upward: bool, in_tree: bool) -> _Steps:
        """`&` and `-` bind more loosely than a sequence does."""
        terms: list[list[_Steps]] = [[]]
        infixes: list[str] = []
        prefixes: list[str] = []
        was_negated = False
        for syntax, scope in without_nodes(items):
            self.count(syntax, scope)
            if infix := infix_of(syntax, scope):
                if not terms[-1] or prefixes:
                    raise scope.error(f"{infix} needs a path on each side", syntax)
                name = scope.name(syntax, "an attribute")[1:] if infix == "-" else ""
                terms.append([_single(s.Step(name, upward))] if name else [])
                infixes.append(infix)
                was_negated = False
                continue
            if kind(syntax) == "operator":
                prefixes.append(_prefix(syntax, scope))
                continue
            found, constraint = terms[-1], None
            if kind(syntax) == "annotated":
                constraint = self.read_schema(parts(syntax)[1], scope.deeper(syntax))
                syntax, scope = scope.resolve(parts(syntax)[0])
            if kind(syntax) in REPEATS and found and not prefixes:
                if was_negated:
                    raise scope.error(_REPEATED_NEGATION, syntax, "write [\\A]* or ~[A*]")
                paths, written = found.pop()
                step = _Steps(routes.repeat(paths, *bounds(syntax)), (f"{bracketed(written)}{syntax}",))
            else:
                step = self._step(syntax, scope.deeper(syntax), upward, in_tree)
            was_negated = bool(prefixes)
            while prefixes:
                step = _negated(prefixes.pop(), step, upward)
            if constraint:
                text = with_off_path(bracketed(step.written), constraint)
                step = _Steps(_constrained(step.paths, constraint), (text,))
            found.append(step)
        if prefixes or (infixes and not terms[-1]):
            lack = (
                f"{prefixes[-1]} needs a path after it"
                if prefixes
                else f"{infixes[-1]} needs a path on each side"
            )
            raise items[-1].scope.error(lack, items[-1].syntax)
        result, *others = (
            _Steps(
                automata.sequence([each.paths for each in (term[::-1] if upward else term)]),
                tuple(text for each in term for text in each.written),
            )
            for term in terms
        )
        for infix, other in zip(infixes, others, strict=True):
            result = _combined(infix, result, other)
        return result._replace(written=(f"[{' '.join(result.written)}]",)) if infixes else result

    def _step(self, syntax: Syntax, scope: Scope, upward: bool, in_tree: bool) -> _Steps:
        def along(items: Sequence[Syntax], scope: Scope) -> _Steps:
            return self._steps([Item(*scope.resolve(each)) for each in items], upward, in_tree)

        def steps(inner: Syntax) -> _Steps:
            return along(parts(inner), scope)

        match kind(syntax):
            case "SYMBOL" if syntax in self.abbreviations:
                body, inner = self.macros.call(syntax, [], scope)
                return along([body], inner)._replace(written=(str(syntax),))
            case "SYMBOL" if self._is_empty(syntax, scope):
                return _Steps(automata.empty(), (self.epsilon,))
            case "PROJECTION" | "projection":
                message = (
                    "subg does not support a projection step in brackets, with a constraint, or inside-out"
                )
                raise scope.error(message, syntax)
            case "intersection" | "difference":
                first, *_, second = parts(syntax)
                found = _combined(_OPERATORS[kind(syntax)], along([first], scope), along([second], scope))
                return found._replace(written=(f"[{' '.join(found.written)}]",))
            case "complement" | "other_category":
                if kind(parts(syntax)[0]) == "repeated":
                    raise scope.error(_REPEATED_NEGATION, syntax, "write [\\A]* or ~[A*]")
                return _negated(_OPERATORS[kind(syntax)], steps(syntax), upward)
            case "SYMBOL":
                return _single(s.Step(attribute_of(syntax, scope, in_tree), upward))
            case "member":
                return _single(s.Step(s.MEMBER, upward))
            case "steps" | "schemata" | "sequence" | "repeated":
                return steps(syntax)
            case "call":
                name, *arguments = parts(syntax)
                defined = self.macros if (scope.symbol(name) or "") in self.macros else self.templates
                body, inner = defined.call(name, arguments, scope)
                found = along([body], inner)
                return found if arguments else found._replace(written=(f"@{scope.symbol(name)}",))
            case "group":
                return steps(parts(syntax)[0])
            case "path" | "optional":
                paths, written = steps(parts(syntax)[0])
                return _Steps(automata.repeat(paths, 0, 1), (f"({' '.join(written)})",))
            case "step_choice" | "disjunction" | "choice":
                branches = [steps(each) for each in parts(syntax)]
                text = "|".join(" ".join(each.written) for each in branches)
                return _Steps(automata.choice([each.paths for each in branches]), (f"{{{text}}}",))
            case "ANY":
                return _single(s.Step(s.ANY, upward, starred=True))
        raise scope.error("expected an attribute", syntax)


def _single(step: s.Step) -> _Steps:
    return _Steps(automata.single(step), (spell_attribute(step.attribute),))


def without_nodes(items: Sequence[Item]) -> list[Item]:
    return [Item(each, scope) for syntax, scope in items for each in as_starred_name(syntax) or [syntax]]


def infix_of(syntax: Syntax, scope: Scope) -> str:
    if kind(syntax) == "operator":
        return "&" if parts(syntax)[0] == "&" else ""
    return "-" if is_minus(syntax, scope) else ""


def _prefix(syntax: Syntax, scope: Scope) -> str:
    operator, place = str(parts(syntax)[0]), scope.origin.locate(syntax)
    if operator == "\\" and place.text[: place.column - 1][-1:] not in " \t([{|&~\\":
        hint = "for any attribute but this one, put a space before the backslash"
        raise scope.error("subg does not support restriction inside a path", syntax, hint)
    return operator


def _negated(operator: str, steps: _Steps, upward: bool) -> _Steps:
    """`\\A` is `[? - A]`, and `~A` is `[?* - A]`."""
    every = automata.single(s.Step(s.ANY, upward, starred=True))
    every = routes.repeat(every, 0, None) if operator == "~" else every
    return _Steps(routes.difference(every, steps.paths), (f"[{operator}[{' '.join(steps.written)}]]",))


def _combined(operator: str, first: _Steps, second: _Steps) -> _Steps:
    combine = routes.intersection if operator == "&" else routes.difference
    return _Steps(combine(first.paths, second.paths), (*first.written, operator, *second.written))


def _constrained(steps: Automaton[s.Step], schema: s.Schema) -> Automaton[s.Step]:
    return automata.relabel(
        steps, lambda step: [step._replace(off_path=s.conjoin([step.off_path or s.ALWAYS, schema]))]
    )


def is_minus(syntax: Syntax, scope: Scope) -> bool:
    """A minus that touches the attribute after it is read as part of its name."""
    return (scope.symbol(syntax) or "").startswith("-")


def attribute_of(syntax: Syntax, scope: Scope, in_tree: bool) -> str:
    name = scope.name(syntax, "an attribute")
    if in_tree and name not in TREE_STEPS:
        raise scope.error(
            f"subg does not support {name} on a tree node", syntax, f"it has {', '.join(TREE_STEPS)}"
        )
    return TREE_STEPS[name] if in_tree else name
