"""A slow, plain parser for feature grammars: list the trees, and unify each one as a whole."""

from collections import Counter
from itertools import count, product

FEATURES = ("F", "G", "H")
CATEGORIES = ("S", "A", "B")


def random_productions(rng):
    """Each is a list of categories, the mother first. A category is (name, features), and a word is a string."""

    def features(depth=0):
        def value():
            if depth < 1 and rng.random() < 0.2:
                return features(depth + 1)
            return rng.choice(["a", "a", "b", "?x", "?x", "?y", "?z"])

        return {name: value() for name in FEATURES if rng.random() < 0.4}

    def category(*names):
        return rng.choice(names), features()

    productions = [[category("S"), category("A"), category("A", "B")]]
    productions += [[category(name), word] for name in "AB" for word in "pq"]
    for _ in range(rng.randint(2, 5)):
        productions.append(
            [category(*CATEGORIES), category(*CATEGORIES), rng.choice([category(*CATEGORIES), "p"])]
        )
    # Unary rules go one way, and an empty category stands between two others, so nothing is infinite.
    extras = [
        [category("S"), category("A")],
        [category("A"), category("B")],
        [category("E")],
        [category("E"), "q"],
    ]
    extras.append([category("A"), category("E"), category("A", "B"), category("E"), category("B")])
    return productions + [each for each in extras if rng.random() < 0.6]


def render(productions):
    def structure(features):
        return (
            "["
            + ", ".join(f"{k}={structure(v) if isinstance(v, dict) else v}" for k, v in features.items())
            + "]"
        )

    def show(item):
        return repr(item) if isinstance(item, str) else item[0] + structure(item[1])

    return "".join(f"{show(mother)} -> {' '.join(map(show, rest))}\n" for mother, *rest in productions)


def trees(productions, words, name, start, end):
    def sequences(items, at):
        if not items:
            yield from [()] * (at == end)
        elif isinstance(items[0], str):
            matches = at < end and words[at] == items[0]
            yield from ((items[0], *rest) for rest in (sequences(items[1:], at + 1) if matches else ()))
        else:
            last = end - sum(each[0] != "E" for each in items[1:])
            for stop in range(at + (items[0][0] != "E"), last + 1):
                rests = list(sequences(items[1:], stop))
                firsts = trees(productions, words, items[0][0], at, stop) if rests else ()
                yield from ((first, *rest) for first, rest in product(firsts, rests))

    for production in productions:
        if production[0][0] == name:
            yield from ((production, start, end, children) for children in sequences(production[1:], start))


def parses(productions, words):
    """The bracketing and the fragments of each tree that unifies."""
    for tree in trees(productions, words, "S", 0, len(words)):
        fragments, solver = Counter(), _Solver()
        text, _ = solver.visit(tree, fragments)
        if solver.consistent:
            yield text, fragments


class _Solver:
    """Values are atoms, or numbers for variables and structures."""

    def __init__(self):
        self.bound, self.arcs, self.numbers, self.consistent = {}, {}, count(), True

    def build(self, value, names):
        if isinstance(value, dict):
            number = next(self.numbers)
            self.arcs[number] = {feature: self.build(each, names) for feature, each in value.items()}
            return number
        return names.setdefault(value, next(self.numbers)) if value.startswith("?") else value

    def find(self, value):
        return self.find(self.bound[value]) if value in self.bound else value

    def unify(self, first, second):
        first, second = self.find(first), self.find(second)
        if first == second:
            return
        if isinstance(first, int) and first not in self.arcs:
            self.bound[first] = second
        elif isinstance(second, int) and second not in self.arcs:
            self.bound[second] = first
        elif first in self.arcs and second in self.arcs:
            self.bound[second] = first
            for feature, value in list(self.arcs[second].items()):
                self.unify(self.arcs[self.find(first)].setdefault(feature, value), value)
        else:
            self.consistent = False

    def visit(self, tree, fragments):
        ((name, mother), *wanted), start, end, children = tree
        fragments[
            "Word" if len(wanted) == 1 and isinstance(wanted[0], str) else "Phrase", name, start, end
        ] += 1
        names, texts = {}, [name]
        for item, child in zip(wanted, children, strict=True):
            text, node = (child, None) if isinstance(child, str) else self.visit(child, fragments)
            texts.append(text)
            if node is not None:
                self.unify(self.build(item[1], names), node)
        return f"({' '.join(texts)})", self.build(mother, names)
