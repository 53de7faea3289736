"""A slow, plain LFG solver: list the trees, expand every disjunction, unify, and test the result.

A grammar is plain data here, and `render` writes it in XLE's notation. Schemata are tuples:

    ("=", path, path)   ("atom", path, value)   ("in", path, path)    ("pred", name, functions)
    ("=c", path, value) ("~=", path, value)     ("has", path)         ("lacks", path)
    ("same", path, path)  ("inside", function)  ("gap", step, function)  ("mark", name)  ("or", branches)

A path is a string such as "^ SUBJ NUM". A daughter is (category, repeat, schemata).
"""

from collections import Counter
from itertools import product
from typing import NamedTuple

GOVERNABLE = ("SUBJ", "OBJ", "COMP")
NONDISTRIBUTIVE = ("NUM",)
RANKING = ("Bad", "+Good")


class Grammar(NamedTuple):
    rules: dict
    """For each category, its alternative sequences of daughters."""
    lexicon: dict
    """For each word, its categories with their schemata."""


def render(grammar):
    def path(text):
        return f"({text})" if " " in text else text

    def schemata(items):
        return " ".join(map(schema, items))

    def schema(item):
        match item:
            case ("=" | "in" | "same" as kind, left, right):
                return f"{path(left)} { {'=': '=', 'in': '$', 'same': '=c'}[kind] } {path(right)}"
            case ("atom" | "=c" | "~=" as kind, left, value):
                return f"{path(left)} {'=' if kind == 'atom' else kind} {value}"
            case ("has" | "lacks" as kind, left):
                return ("~" if kind == "lacks" else "") + path(left)
            case ("pred", name, functions):
                return f"(^ PRED)='{name}<{''.join(f'(^ {each})' for each in functions)}>'".replace("<>", "")
            case ("inside", function):
                return f"({function} ^)"
            case ("gap", step, function):
                return f"(^ {step}* {function})=!"
            case ("mark", name):
                return f"{name} $ o::*"
            case ("or", branches):
                return "{ " + " | ".join(map(schemata, branches)) + " }"

    def daughter(category, repeat, items):
        text = f"{category}{'*' if repeat == '*' else ''}: {schemata(items)};"
        return f"({text})" if repeat == "?" else text

    rules = [
        f"{mother} --> {{ {' | '.join(' '.join(daughter(*each) for each in side) for side in sides)} }}."
        for mother, sides in grammar.rules.items()
    ]
    entries = [
        f"{word} {'; '.join(f'{category} * {schemata(items)}' for category, items in readings)}."
        for word, readings in grammar.lexicon.items()
    ]
    config = f"""ROOTCAT S. GOVERNABLERELATIONS {" ".join(GOVERNABLE)}.
        NONDISTRIBUTIVES {" ".join(NONDISTRIBUTIVE)}. OPTIMALITYORDER {" ".join(RANKING)}."""
    sections = {"CONFIG": [config], "RULES": rules, "LEXICON": entries}
    return "".join(f"A B {kind} (1.0)\n" + "\n".join(lines) + "\n----\n" for kind, lines in sections.items())


class Tree(NamedTuple):
    category: str
    start: int
    end: int
    word: str | None
    schemata: tuple
    """Those of the word."""
    daughters: tuple
    """Each tree with its schemata."""

    def __str__(self):
        return f"({self.category} {self.word or ' '.join(str(tree) for tree, _ in self.daughters)})"


def trees(grammar, words, category, start, end, chain=()):
    if category in chain:
        return
    if end == start + 1:
        for name, items in grammar.lexicon[words[start]]:
            if name == category:
                yield Tree(category, start, end, words[start], items, ())

    def sequences(side, at):
        if not side:
            if at == end:
                yield ()
            return
        name, repeat, items = side[0]
        if repeat:
            yield from sequences(side[1:], at)
        for stop in range(at + 1, end + 1):
            rests = list(sequences(side if repeat == "*" else side[1:], stop))
            above = (*chain, category) if (at, stop) == (start, end) else ()
            for tree in trees(grammar, words, name, at, stop, above) if rests else ():
                yield from (((tree, items), *rest) for rest in rests)

    for side in grammar.rules.get(category, ()):
        yield from (Tree(category, start, end, None, (), found) for found in sequences(side, start))


def conjunctions(items):
    options = [
        [flat for branch in item[1] for flat in conjunctions(branch)] if item[0] == "or" else [[item]]
        for item in items
    ]
    return [[item for part in choice for item in part] for choice in product(*options)]


class Clash(Exception):
    pass


class Value:
    def __init__(self, atom=None, form=None, exists=False):
        self.same = None
        self.atom, self.form, self.exists = atom, form, exists or bool(atom or form)
        self.arcs, self.members = {}, []

    @property
    def now(self):
        return self.same.now if self.same else self

    def check(self):
        if sum(map(bool, (self.atom, self.form, self.arcs or self.members))) > 1:
            raise Clash


def unify(first, second):
    first, second = first.now, second.now
    if first is second:
        return
    if (first.form and second.form) or (first.atom and second.atom and first.atom != second.atom):
        raise Clash
    second.same = first
    first.atom, first.form = first.atom or second.atom, first.form or second.form
    first.exists |= second.exists
    first.members += second.members
    for attribute, value in second.arcs.items():
        unify(first.now.arcs.setdefault(attribute, value), value)
    first.now.check()


def holders(value, attribute):
    """A set hands a distributive attribute on to its members."""
    if value.now.members and attribute not in NONDISTRIBUTIVE:
        return [each for member in value.now.members for each in holders(member, attribute)]
    return [value.now]


def make(value, attributes):
    values = [value.now]
    for attribute in attributes:
        found = [holder for each in values for holder in holders(each, attribute)]
        values = [holder.arcs.setdefault(attribute, Value()).now for holder in found]
        for holder in found:
            holder.exists = True
            holder.check()
    return values


def look(value, attributes):
    """The values at the end of a path, with None wherever there is none."""
    values = [value.now]
    for attribute in attributes:
        found = [holder for each in values for holder in (holders(each, attribute) if each else [None])]
        values = [
            holder.arcs[attribute].now if holder and attribute in holder.arcs else None for holder in found
        ]
    return [each if each and each.exists else None for each in values]


def landings(value, step, function):
    """Each way to end a path of the form `step* function`. Each conjunct chooses for itself."""

    def alone(holder):
        [below] = look(holder, [step])
        return [[holder], *(landings(below, step, function) if below else [])]

    return [[end for part in choice for end in part] for choice in product(*map(alone, holders(value, step)))]


class Solution(NamedTuple):
    tree: str
    features: object
    fragments: Counter


def solutions(grammar, words):
    for tree in trees(grammar, words, "S", 0, len(words)):
        scopes, fragments = [], Counter()
        stack, size = [(tree, 0)], 1
        while stack:
            node, number = stack.pop()
            fragments["Word" if node.word else "Phrase", node.category, node.start, node.end] += 1
            scopes.append((node.schemata, number, None))
            for daughter, items in node.daughters:
                fragments["Daughter", daughter.category, daughter.start, daughter.end] += 1
                scopes.append((items, number, size))
                stack.append((daughter, size))
                size += 1
        for choice in product(*(conjunctions(items) for items, _, _ in scopes)):
            items = [
                (item, up, down) for flat, (_, up, down) in zip(choice, scopes, strict=True) for item in flat
            ]
            for features, facts in _solve(items, size):
                yield Solution(str(tree), features, fragments + facts)


def _solve(items, size, picks=()):
    nodes = [Value(exists=True) for _ in range(size)]

    def split(path, up, down):
        anchor, *attributes = path.split()
        return nodes[up if anchor == "^" else down], attributes

    def stage(entry):
        """Sets must be known before anything is said of them, so short paths come first."""
        kind, *rest = entry[0]
        return {"=": 0, "in": 0, "gap": 1}.get(kind, 2), sum(str(each).count(" ") for each in rest)

    used = 0
    try:
        for item, up, down in sorted(items, key=stage):
            match item:
                case ("=", left, right):
                    first, *others = make(*split(left, up, down)) + make(*split(right, up, down))
                    for other in others:
                        unify(first, other)
                case ("in", _, container):
                    for each in make(*split(container, up, down)):
                        each.members.append(nodes[down])
                        each.exists = True
                        each.check()
                case ("gap", step, function):
                    options = landings(nodes[up], step, function)
                    if used == len(picks):
                        return [
                            each
                            for pick in range(len(options))
                            for each in _solve(items, size, (*picks, pick))
                        ]
                    for holder in options[picks[used]]:
                        unify(*make(holder, [function]), nodes[down])
                    used += 1
                case ("atom", path, atom):
                    for each in make(*split(path, up, down)):
                        unify(each, Value(atom))
                case ("pred", name, functions):
                    form = Value(form=(name, functions))
                    for each in make(nodes[up], ["PRED"]):
                        unify(each, form)
    except Clash:
        return []

    everything = list(dict.fromkeys(node.now for node in nodes))
    for value in everything:
        everything += [
            each
            for each in dict.fromkeys(child.now for child in value.arcs.values())
            if each not in everything
        ]

    def holds(item, up, down):
        ends = look(*split(item[1], up, down)) if item[0] in ("=c", "~=", "has", "lacks", "same") else []
        match item:
            case ("=c" | "~=" as kind, _, atom):
                return all((bool(each) and each.atom == atom) == (kind == "=c") for each in ends)
            case ("has" | "lacks" as kind, _):
                return all(bool(each) == (kind == "has") for each in ends)
            case ("same", _, other):
                pairs = product(ends, look(*split(other, up, down)))
                return all(a and b and (a is b or (a.atom and a.atom == b.atom)) for a, b in pairs)
            case ("inside", function):
                return any(
                    function in each.arcs and each.arcs[function].now is nodes[up].now for each in everything
                )
        return True

    def is_wellformed(value):
        [pred] = [None] if value.members else look(value, ["PRED"])
        listed = pred.form[1] if pred else ()
        present = [each for each in GOVERNABLE if each in value.arcs and value.arcs[each].now.exists]
        return set(present) == set(listed) and all(all(look(value, [each, "PRED"])) for each in listed)

    if not all(holds(*entry) for entry in items) or not all(map(is_wellformed, everything)):
        return []
    facts = Counter(("Mark", item[1]) for item, _, _ in items if item[0] == "mark")
    for value in everything:
        facts.update([("Fact", "PRED", value.form[0])] if value.form else [])
        for attribute, child in value.arcs.items():
            if child.now.exists and not child.now.form:
                facts[("Fact", attribute, child.now.atom) if child.now.atom else ("Function", attribute)] += 1
    return [(_unfolded(nodes[0]), facts)]


def _unfolded(value, depth=5):
    value = value.now
    if value.form:
        return value.form[0] + (f"<{','.join(value.form[1])}>" if value.form[1] else "")
    if value.atom or not depth:
        return value.atom
    arcs = sorted(
        (name, _unfolded(child, depth - 1)) for name, child in value.arcs.items() if child.now.exists
    )
    return arcs, sorted(
        repr(_unfolded(each, depth - 1)) for each in dict.fromkeys(m.now for m in value.members)
    )


def unfolded(value, depth=5):
    """One of subg's feature structures, in the form that `Solution.features` has."""
    if isinstance(value, str) or not depth:
        return value if isinstance(value, str) else None
    arcs = sorted((name, unfolded(child, depth - 1)) for name, child in value.items())
    return arcs, sorted(repr(unfolded(each, depth - 1)) for each in value.members)


def optimal(found):
    def cost(solution):
        return [solution.fragments["Mark", mark.lstrip("+")] * (-1 if "+" in mark else 1) for mark in RANKING]

    least = min(map(cost, found), default=None)
    return [each for each in found if cost(each) == least]
