"""A naive reading of a packed Prolog file: make every choice, keep the facts that hold, and solve them.

It shares no code with subg's reader, and it is strict where that is lenient.
"""

import ast
import re
from typing import NamedTuple

from tests.oracle.lfg.results import Features

_TOKEN = re.compile(r"%[^\n]*|('(?:[^'\\]|\\.)*'|[\w-]+|\S)")


class Reading(NamedTuple):
    tree: tuple
    features: Features
    marks: list


def read_term(text):
    """Quoted atoms are strings, lists are lists, and all else is a tuple that begins with its name."""
    stack, tokens = [[]], list(filter(None, _TOKEN.findall(text)))
    assert tokens.pop() == "."
    for token in tokens:
        if token in ("(", "["):
            name = () if token == "[" else stack[-1].pop()
            stack.append([name] if isinstance(name, str) else list(name))
        elif token in (")", "]"):
            items = stack.pop()
            stack[-1].append(items if token == "]" else tuple(items))
        elif token != ",":
            stack[-1].append(ast.literal_eval(token) if token[0] == "'" else (token,))
    [[term]] = stack
    return term


def readings(text):
    _, _, properties, choices, definitions, constraints, c_structure = read_term(text)
    properties = dict(properties)
    if properties["statistics"] == "0 solutions":
        return []
    defined = {name: context for _, name, context in definitions}

    def count(context, chosen):
        context = defined.get(context, context)
        return sum(each in chosen for each in context[1:]) if context[0] == "or" else context in chosen

    ways = [{("1",)}]
    for _, names, context in choices:
        assert all(count(context, way) < 2 for way in ways)
        ways = [
            new
            for way in ways
            for new in ([way | {each} for each in names] if count(context, way) else [way])
        ]
    functions = {number: names for number, *names in properties.get("semform_functions", ())}
    return [
        _solve([fact for _, context, fact in constraints + c_structure if count(context, way)], functions)
        for way in ways
    ]


def _solve(facts, functions):
    same, forms, arcs, members, subtrees, terminals, phi = {}, {}, {}, {}, {}, {}, {}

    def find(value):
        return value if value[0:1] == ("semform",) or value not in same else find(same[value])

    def put(table, key, value):
        assert table.setdefault(key, value) == value, f"{key} has two values"

    for kind, left, *rest in facts:
        if kind == "eq" and left[:1] == rest[0][:1] == ("var",) and find(left) != find(rest[0]):
            same[find(left)] = find(rest[0])
    for kind, left, *rest in facts:
        if kind == "eq" and left[0] != "var":
            put(arcs.setdefault(find(left[1]), {}), left[2], find(rest[0]))
        elif kind == "eq" and rest[0][:1] == ("semform",):
            put(forms, find(left), rest[0])
        elif kind == "in_set":
            members.setdefault(find(rest[0]), {})[find(left)] = None
        elif kind in ("subtree", "terminal"):
            put(subtrees if kind == "subtree" else terminals, left, rest)
        elif kind == "phi":
            put(phi, left, find(rest[0]))

    def spelt(form, is_nested=False):
        _, name, number, inside, outside = form
        shown = [
            function or (each if isinstance(each, str) else "_")
            if function or is_nested or find(each) not in forms
            else spelt(forms[find(each)], True)
            for function, each in zip(functions.get(number, ()), inside + outside, strict=True)
        ]
        return f"{name}<{','.join(shown[: len(inside)])}>{','.join(shown[len(inside) :])}" if shown else name

    made = {}

    def value(term):
        if isinstance(term, str):
            return term
        if term[0] == "semform" or term in forms:
            return spelt(term if term[0] == "semform" else forms[term])
        if term not in made:
            made[term] = Features()
            made[term].update({name: value(each) for name, each in arcs.get(term, {}).items()})
            made[term].members = list(map(value, members.get(term, ())))
        return made[term]

    def tree(node):
        if node in terminals:
            return terminals[node][0].split(" ") if terminals[node][0] else []
        category, daughters = subtrees[node][0], []
        while node != ("-",):
            same_category, node, right = subtrees.pop(node)
            assert same_category == category
            daughters = tree(right) + daughters
        return [(category, *daughters)]

    [root] = subtrees.keys() - {child for _, *children in subtrees.values() for child in children}
    assert phi.get(root, find(("var", ("0",)))) == find(("var", ("0",)))
    [whole] = tree(root)
    assert not subtrees
    marks = [mark for held in arcs.values() if "o::" in held for mark in members[held["o::"]]]
    return Reading(whole, value(find(("var", ("0",)))), sorted(marks))
