"""A grammar as plain data. `str` writes each part in XLE's notation."""

from dataclasses import dataclass, fields, is_dataclass

GOVERNABLE = ("SUBJ", "OBJ", "OBL", "COMP", "XCOMP")
NONDISTRIBUTIVE = ("NUM", "CONJ")
SEMANTIC = ("MOD", "FOCUS")
RANKING = ("Bad", "+Good")

data = dataclass(frozen=True)


def spaced(items):
    return " ".join(map(str, items))


def parts(item):
    """The item and everything inside it."""
    yield item
    inner = [getattr(item, each.name) for each in fields(item)] if is_dataclass(item) else item
    for each in inner if isinstance(inner, list | tuple) else ():
        yield from parts(each)


# Regular expressions over steps.


@data
class Step:
    label: str
    """An attribute, a projection such as `s::`, `$` or `?`."""
    off_path: tuple = ()

    def __str__(self):
        return f"{self.label}: {spaced(self.off_path)};" if self.off_path else self.label


@data
class Sequence:
    items: tuple

    def __str__(self):
        return spaced(self.items)


@data
class Choice:
    items: tuple

    def __str__(self):
        return "{" + "|".join(map(str, self.items)) + "}"


@data
class Repeat:
    body: object
    operator: str
    """`*`, `+`, or `?` for an option."""

    def __str__(self):
        if self.operator == "?":
            return f"({self.body})"
        is_tight = isinstance(self.body, Choice | Difference) or str(self.body).isalpha()
        return f"{self.body}{self.operator}" if is_tight else f"[{self.body}]{self.operator}"


@data
class Difference:
    kept: object
    dropped: object

    def __str__(self):
        sides = (f"[{side}]" if isinstance(side, Sequence) else side for side in (self.kept, self.dropped))
        return "[{} - {}]".format(*sides)


# Designators.


@data
class Anchor:
    name: str
    """`^`, `!`, `->`, `<-` or a local name."""

    def __str__(self):
        return self.name


@data
class Atom:
    name: str
    instantiated: bool = False

    def __str__(self):
        return self.name + "_" * self.instantiated


@data
class Form:
    name: str
    thematic: tuple = ()
    nonthematic: tuple = ()

    def __str__(self):
        frame = f"<{spaced(self.thematic)}>{spaced(self.nonthematic)}"
        return f"'{self.name}{frame.removeprefix('<>') and frame}'"


@data
class Path:
    base: object
    steps: object
    """In the order of writing, so that an inside-out path is walked from its last step."""
    upward: bool = False

    def __str__(self):
        if isinstance(self.steps, Step) and self.steps.label.endswith("::"):
            return f"{self.steps}{self.base}"
        return f"({self.steps} {self.base})" if self.upward else f"({self.base} {self.steps})"


@data
class Computed:
    base: object
    attribute: object

    def __str__(self):
        return f"({self.base} {self.attribute})"


# Schemata.


@data
class Relation:
    operator: str
    """`=`, `$` or `<<`; or one of the checks `=c`, `$c`, `~=` and `~$`."""
    left: object
    right: object

    def __str__(self):
        return f"{self.left} {self.operator} {self.right}"


@data
class OneOf:
    operator: str
    """`$`, `$c` or `~$`."""
    left: object
    atoms: tuple

    def __str__(self):
        return f"{self.left} {self.operator} {{{spaced(self.atoms)}}}"


@data
class Restriction:
    left: object
    left_out: str
    right: object
    right_out: str

    def __str__(self):
        return f"{self.left}\\{self.left_out} = {self.right}\\{self.right_out}"


@data
class Exists:
    designator: object

    def __str__(self):
        return str(self.designator)


@data
class Not:
    schema: object

    def __str__(self):
        return f"~[{self.schema}]" if isinstance(self.schema, Relation | OneOf) else f"~{self.schema}"


@data
class And:
    schemata: tuple

    def __str__(self):
        return f"[{spaced(self.schemata)}]"


@data
class Or:
    branches: tuple
    """Two or more tuples of schemata."""

    def __str__(self):
        return "{ " + " | ".join(map(spaced, self.branches)) + " }"


@data
class Mark:
    name: str

    def __str__(self):
        return f"{self.name} $ o::*"


# Rules and entries.


@data
class Daughter:
    category: str
    repeat: str
    """Nothing, `*`, `+`, or `?` for an option."""
    schemata: tuple

    def __str__(self):
        text = self.category + self.repeat.strip("?")
        text += f": {spaced(self.schemata)};" if self.schemata else ""
        return f"({text})" if self.repeat == "?" else text


@data
class Rule:
    """One alternative. Those of one mother are written as one rule."""

    mother: str
    daughters: tuple


@data
class Entry:
    word: str
    category: str
    schemata: tuple


@data
class Grammar:
    rules: tuple
    entries: tuple

    def __str__(self):
        sides, readings = {}, {}
        for rule in self.rules:
            sides.setdefault(rule.mother, []).append(spaced(rule.daughters))
        for entry in self.entries:
            readings.setdefault(entry.word, []).append(f"{entry.category} * {spaced(entry.schemata)}")
        sections = {
            "CONFIG": [
                f"ROOTCAT S. GOVERNABLERELATIONS {spaced(GOVERNABLE)}. SEMANTICFUNCTIONS {spaced(SEMANTIC)}.",
                f"NONDISTRIBUTIVES {spaced(NONDISTRIBUTIVE)}. OPTIMALITYORDER {spaced(RANKING)}.",
            ],
            # One branch in braces would be optional.
            "RULES": [
                f"{mother} --> " + ("{ " + "\n  | ".join(each) + " }." if each[1:] else f"{each[0]}.")
                for mother, each in sides.items()
            ],
            "LEXICON": [f"{word} " + ";\n  ".join(each) + "." for word, each in readings.items()],
        }
        return "".join(
            f"A B {kind} (1.0)\n" + "\n".join(lines) + "\n----\n" for kind, lines in sections.items()
        )
