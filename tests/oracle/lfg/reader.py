"""Reading the part of XLE's notation that `notation` writes, so that test grammars can be given as text.

There are no sections. Unlike in XLE, a further rule for a category or entry for a word adds to the others.
"""

import re

from tests.oracle.lfg import notation as n

_TOKEN = re.compile(r"'[^']*'|-->|->|<-|<<|[=$]c\b|~[=$]|\w+::|%?\w+|\S")
_OPERATORS = ("=", "$", "<<", "=c", "$c", "~=", "~$")
_ENDS = ("|", "}", "]", ")", ";", ".", ">", "")


def read_grammar(text):
    reader, rules, entries = _Reader(text), [], []
    while reader.next:
        name = reader.take()
        if reader.skip("-->"):
            sides = reader.branches(reader.daughter) if reader.skip("{") else [reader.many(reader.daughter)]
            rules += [n.Rule(name, side) for side in sides]
        else:
            while True:
                category = reader.take()
                reader.expect("*")
                entries.append(n.Entry(name, category, reader.many(reader.schema)))
                if not reader.skip(";"):
                    break
        reader.expect(".")
    return n.Grammar(tuple(rules), tuple(entries))


def _is_anchor(token):
    return token in ("^", "!", "->", "<-") or token.startswith("%")


def _sequence(items):
    return items[0] if len(items) == 1 else n.Sequence(tuple(items))


class _Reader:
    def __init__(self, text):
        self.tokens = ["", *reversed(_TOKEN.findall(text))]

    @property
    def next(self):
        return self.tokens[-1]

    def take(self):
        return self.tokens.pop()

    def skip(self, *tokens):
        return self.take() if self.next in tokens else ""

    def expect(self, token):
        assert self.skip(token), f"expected {token} before {n.spaced(self.tokens[:-9:-1])}"

    def many(self, read, until=""):
        items = []
        while self.next not in (*_ENDS, "-"):
            items.append(read())
        if until:
            self.expect(until)
        return tuple(items)

    def branches(self, read):
        found = [self.many(read)]
        while self.skip("|"):
            found.append(self.many(read))
        self.expect("}")
        return tuple(found)

    def annotation(self):
        return self.many(self.schema, ";") if self.skip(":") else ()

    def daughter(self):
        if self.skip("("):
            [inner] = self.many(self.daughter, ")")
            return n.Daughter(inner.category, "?", inner.schemata)
        return n.Daughter(self.take(), self.skip("*", "+"), self.annotation())

    def schema(self):
        if self.skip("~"):
            return n.Not(self.schema())
        if self.skip("["):
            return n.And(self.many(self.schema, "]"))
        if self.skip("{"):
            branches = self.branches(self.schema)
            return n.Or(branches if branches[1:] else (*branches, ()))
        left = self.designator()
        if self.skip("\\"):
            left_out, _, right, _, right_out = (
                self.take(),
                self.take(),
                self.designator(),
                self.take(),
                self.take(),
            )
            return n.Restriction(left, left_out, right, right_out)
        if not (operator := self.skip(*_OPERATORS)):
            return n.Exists(left)
        if self.skip("o::"):
            self.expect("*")
            return n.Mark(left.name)
        if self.skip("{"):
            return n.OneOf(operator, left, self.many(self.designator, "}"))
        return n.Relation(operator, left, self.designator())

    def designator(self):
        token = self.take()
        if _is_anchor(token):
            return n.Anchor(token)
        if token.endswith("::"):
            return n.Path(self.designator(), n.Step(token))
        if token.startswith("'"):
            frame = _Reader(token[1:-1])
            name = frame.take()
            thematic = frame.many(frame.designator, ">") if frame.skip("<") else ()
            return n.Form(name, thematic, frame.many(frame.designator))
        if token == "(":
            return self.path(self.many(self.step, ")"))
        assert re.fullmatch(r"\w+", token), f"expected a designator at {token}"
        return n.Atom(token.removesuffix("_"), token.endswith("_"))

    def path(self, items):
        """What stands in parentheses is a designator if it has one at an end, or else an optional step."""
        base, *rest = items
        if not isinstance(base, n.Anchor | n.Path | n.Computed):
            if isinstance(items[-1], n.Anchor | n.Path | n.Computed):
                return n.Path(items[-1], _sequence(items[:-1]), upward=True)
            return n.Repeat(_sequence(items), "?")
        for at, item in enumerate(rest):
            if isinstance(item, n.Anchor | n.Path):
                return self.path([n.Computed(self.path([base, *rest[:at]]), item), *rest[at + 1 :]])
        return n.Path(base, _sequence(rest)) if rest else base

    def step(self):
        if _is_anchor(self.next) or self.next.endswith("::") or self.next == "(":
            return self.designator()
        if self.skip("{"):
            found = n.Choice(tuple(map(_sequence, self.branches(self.step))))
        elif self.skip("["):
            found = _sequence(self.many(self.step))
            if self.skip("-"):
                found = n.Difference(found, _sequence(self.many(self.step)))
            self.expect("]")
        else:
            found = n.Step(self.take(), self.annotation())
        return n.Repeat(found, operator) if (operator := self.skip("*", "+")) else found
