"""Token mapping, generic entries and lexical filtering."""

import pytest

import subg
from tests.hpsg.tdl.grammars import counts, derivations, nouns

SETTINGS = """
token-mapping := enabled.
token-type := token.
token-form-path := +FORM.
token-from-path := +FROM.
token-to-path := +TO.
lexicon-tokens-path := TOKENS +LIST.
lexicon-last-token-path := TOKENS +LAST.
"""
TYPES = """
token := *top* & [ +FORM string, +FROM string, +TO string, +HUE colour ].
tokens := *top* & [ +LIST list, +LAST token ].
word :+ [ TOKENS tokens ].
mapping := *top* & [ +CONTEXT list, +INPUT list, +OUTPUT list, +POSITION string ].
"""


def rule(inputs="", outputs="", position="", context="", name="map"):
    return (
        f"{name} := mapping & [ +CONTEXT < {context} >, +INPUT < {inputs} >, +OUTPUT < {outputs} >,\n"
        f'+POSITION "{position}" ].\n'
    )


def form(text):
    return f"[ +FORM {text} ]" if text.startswith("^") else f'[ +FORM "{text}" ]'


@pytest.fixture
def mapped(tdl):
    def mapped(rules="", generics="", filters="", words="", limits=None):
        blocks = {
            "token-mapping-rule": rules,
            "generic-lex-entry": generics,
            "lexical-filtering-rule": filters,
        }
        more = "".join(
            f":begin :instance :status {key}.\n{text}:end :instance.\n" for key, text in blocks.items()
        )
        return tdl(limits, types=TYPES, settings=SETTINGS, more=more, words=nouns("x", "y") + words)

    return mapped


def test_a_rule_replaces_its_input_and_inserts_groups(mapped):
    grammar = mapped(rule(form("^<(.)>$"), form("${lc(I1:+FORM:1)}"), "O1@I1"))
    forest = grammar.parse("see <X>")
    assert (derivations(forest), forest.best().tree.leaves()) == (["see x take"], ["see", "x"])


def test_a_rule_splits_a_token(mapped):
    outputs = f"{form('${I1:+FORM:1}')}, {form('${I1:+FORM:2}')}"
    grammar = mapped(rule(form("^([^/]+)/(.+)$"), outputs, "O1<O2, I1@O1, I1@O2"))
    assert derivations(grammar.parse("see/see/y")) == ["see see y take take"]


def test_a_rule_joins_adjacent_tokens(mapped):
    grammar = mapped(rule(f"{form('s')}, {form('ee')}", form("see"), "I1<I2, O1@I1, O1@I2"))
    assert counts(grammar, "s ee x", "ee s x", "s x ee") == [1, 0, 0]


def test_a_context_stays_and_so_the_lattice_has_two_paths(mapped):
    grammar = mapped(rule("", form("y"), "O1@C1", form("x")))
    assert derivations(grammar.parse("see x")) == ["see x take", "see y take"]


@pytest.mark.parametrize(
    ("relation", "expected"), [("C1<I1", [1, 0]), ("C1<<I1", [1, 1]), ("I1<<C1", [0, 0])]
)
def test_positions(mapped, relation, expected):
    grammar = mapped(
        rule(form("z"), form("x"), f"{relation}, O1@I1", form("a")),
        words='a := word & [ STEM < "a" >, TAKES < sign > ].',
    )
    assert counts(grammar, "a z", "a see z") == expected


@pytest.mark.parametrize(("order", "count"), [(1, 1), (-1, 0)])
def test_rules_run_in_order(mapped, order, count):
    rules = [rule(form(old), form(new), "O1@I1", name=f"from-{old}") for old, new in ("ab", "bx")]
    assert counts(mapped("".join(rules[::order])), "see a") == [count]


def test_an_entry_must_unify_with_its_tokens(mapped):
    rules = rule(form("^!(.*)$"), '[ +FORM "${I1:+FORM:1}", +HUE red ]', "O1@I1")
    words = """sky := noun & [ STEM < "sky" >, TOKENS.+LIST < [ +HUE blue ] > ].
               pair := noun & [ STEM < "a", "b" >, TOKENS.+LAST.+HUE blue ]."""
    grammar = mapped(rules, words=words)
    assert counts(grammar, "see sky", "see !sky", "see !a b", "see a !b") == [1, 0, 1, 0]


def test_a_token_knows_its_characters(mapped):
    token = mapped().parse("see   x").best().tree[1].features["TOKENS"]["+LAST"]
    assert [token[each].type for each in ("+FORM", "+FROM", "+TO")] == ['"x"', '"6"', '"7"']


GUESS = 'guess := noun & [ STEM < "?" >, IS blue, TOKENS.+LIST < [ +HUE red ] > ].'


def test_a_generic_entry_is_tried_on_every_token(mapped):
    grammar = mapped(rule(form("^-(.*)$"), '[ +FORM "${I1:+FORM:1}", +HUE blue ]', "O1@I1"), GUESS)
    assert derivations(grammar.parse("see x")) == ["see guess take", "see x take"]
    assert counts(grammar, "see new", "see -new") == [1, 0]


def test_filtering_removes_a_generic_entry_beside_a_native_one(mapped):
    filters = rule('[ STEM < "?" > ]', "", "I1@C1", "[ IS red ]")
    grammar = mapped(generics=GUESS, filters=filters, words=nouns(rose="red"))
    assert derivations(grammar.parse("see rose")) == ["see rose take"]
    assert derivations(grammar.parse("see new")) == ["see guess take"]


def test_a_rule_that_feeds_itself(mapped):
    grammar = mapped(rule(form("^(x+)$"), form("${I1:+FORM:1}x"), "O1@I1"), limits=subg.Limits(edges=10))
    with pytest.raises(subg.LimitError, match="the rule map keeps matching"):
        grammar.parse("see x")
    assert counts(grammar, "see y") == [1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rule(form("^(x$"), form("y"), "O1@I1"), "is no regular expression"),
        (rule(form("x"), form("y"), "O1@I2"), "has a bad position"),
        (rule(form("^x$"), form("${I1:+FORM:1}"), "O1@I1"), "names no group"),
        (rule("", form("y")), "neither input nor context"),
    ],
)
def test_a_bad_rule(mapped, text, message):
    with pytest.raises(subg.GrammarError, match=message) as caught:
        mapped(text).parse("see x")
    assert caught.value.location.text.startswith("map := ")
