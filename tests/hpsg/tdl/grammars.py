"""A skeleton for small grammars. Its one rule lets a word take the phrase on its right, and `see` takes any."""

CONFIG = """\
grammar-top := "../main.tdl".
orth-path := STEM.
parsing-roots := root.
deleted-daughters := ARGS.
"""
MAIN = """\
:begin :type.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
sign := *top* & [ STEM list, IS *top*, MEMO *top*, TAKES list, RELS diff-list, ARGS list ].
word := sign.
noun := word & [ TAKES < > ].
phrase := sign & [ TAKES < > ].
colour := *top*.
red := colour.
blue := colour.
:include "types".
:end :type.
:begin :instance :status lex-entry.
see := word & [ STEM < "see" >, TAKES < sign > ].
:include "words".
:end :instance.
:begin :instance :status rule.
take := phrase & [ IS #is, ARGS < [ IS #is, TAKES < #taken > ], #taken > ].
:include "rules".
:end :instance.
:begin :instance :status lex-rule.
:include "lexical".
:end :instance.
:begin :instance.
root := sign.
:include "roots".
:end :instance.
"""


def files(settings="", more="", others=(), **parts):
    """`parts` are the files that `MAIN` includes, `more` follows it, and `others` are files by their names."""
    included = dict.fromkeys(["types", "words", "rules", "lexical", "roots"], "") | parts
    return {
        "ace/config.tdl": CONFIG + settings,
        "main.tdl": MAIN + more,
        **{f"{name}.tdl": text for name, text in included.items()},
        **dict(others),
    }


def nouns(*stems, **values):
    """An entry for each stem, and one for each name with that value of IS."""
    return "".join(
        f'{stem} := noun & [ STEM < "{stem}" >, IS {value} ].\n'
        for stem, value in (dict.fromkeys(stems, "*top*") | values).items()
    )


def verbs(**wanted):
    """An entry for each name, which takes a phrase of that description."""
    return "".join(
        f'{stem} := word & [ STEM < "{stem}" >, TAKES < {each} > ].\n' for stem, each in wanted.items()
    )


def affix(name, pairs, before="*top*", after="*top*"):
    return f"{name} := {pairs} noun & [ IS {after}, ARGS < noun & [ IS {before} ] > ].\n"


def counts(grammar, *sentences):
    return [grammar.parse(each).count() for each in sentences]


def derivations(forest):
    """Each parse as the names of its rules and entries, from the words up."""
    return sorted(" ".join(node.name for node in each.features.analysis.nodes) for each in forest)
