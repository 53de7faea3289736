"""Explanations, checks, the shell and generation, on small TDL grammars."""

import io
import json

import pytest

import subg

CONFIG = """grammar-top := "../top.tdl".
orth-path := STEM.
parsing-roots := root.
deleted-daughters := ARGS.
parsing-packing-restrictor := HID.
"""
TYPES = """list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
val := *top*. num := val. sg := num. pl := num.
box := val & [ X val, Y val ]. left := box. right := box. both := left & right & [ X sg ].
cat := *top*. stem := cat. n := cat. d := cat. np := cat. v := cat. tv := cat. s := cat. odd := cat.
sign := *top* & [ STEM list, CAT cat, NUM num, HID val, V val, ARGS list, TOKENS list ].
verb := sign & [ CAT v ]. sg-verb := verb & [ NUM sg ].
token := *top* & [ +FORM string, +TAGS list ].
mapping := *top* & [ +INPUT list, +OUTPUT list, +CONTEXT list, +POSITION string ]."""
ENTRIES = """dog := sign & [ STEM < "dog" >, CAT stem ].
goose := sign & [ STEM < "goose" >, CAT stem ].
this := sign & [ STEM < "this" >, CAT d, NUM sg ].
these := sign & [ STEM < "these" >, CAT d, NUM pl ].
kim := sign & [ STEM < "kim" >, CAT np, NUM sg, HID sg, V right ].
twin := sign & [ STEM < "twin" >, CAT np, V [ X #1, Y #1 ] ].
york := sign & [ STEM < "new", "york" >, CAT np ].
sees := sign & [ STEM < "sees" >, CAT tv, NUM sg ].
sleeps := sg-verb & [ STEM < "sleeps" > ].
hides := verb & [ STEM < "hides" >, HID pl ].
loops := verb & [ STEM < "loops" >, V [ X #1, Y.X #1 ] ].
leans := verb & [ STEM < "leans" >, V left ].
tilts := verb & [ STEM < "tilts" >, V left & [ X pl ] ]."""
RULES = """subj := sign & [ CAT s, NUM #n, HID #h, V #v,
  ARGS < [ CAT np, NUM #n, HID #h, V #v ], [ CAT v, NUM #n, HID #h, V #v ] > ].
spec := sign & [ CAT np, NUM #n, ARGS < [ CAT d, NUM #n ], [ CAT n, NUM #n ] > ].
comp := sign & [ CAT v, NUM #n, ARGS < [ CAT tv, NUM #n ], [ CAT np ] > ]."""
LEXICAL = "plural := %suffix (* s) (y ies) sign & [ CAT n, NUM pl, ARGS < [ CAT stem ] > ]."
ROOTS = "root := sign & [ CAT s ]. hidden := sign & [ CAT s, HID pl ]. noun-phrase := sign & [ CAT np ]."
TOKENS = """token-mapping := enabled. token-type := token. token-form-path := +FORM.
token-postags-path := +TAGS. lexicon-tokens-path := TOKENS.
"""


@pytest.fixture
def folder(write, tmp_path, monkeypatch):
    """Write the grammar, with additions to its parts. The working folder is then its parent."""
    monkeypatch.chdir(tmp_path)

    def folder(config="", entries="", rules="", lexical="", **others):
        parts = {
            "lex-entry": f"{ENTRIES}\n{entries}",
            "rule": f"{RULES}\n{rules}",
            "lex-rule": f"{LEXICAL}\n{lexical}",
            **{status.replace("_", "-"): text for status, text in others.items()},
        }
        top = f':begin :type. :include "types". :end :type.\n:begin :instance. {ROOTS} :end :instance.\n'
        for status, text in parts.items():
            write(f"g/{status}.tdl", text)
            top += f':begin :instance :status {status}. :include "{status}". :end :instance.\n'
        write("g/top.tdl", top)
        write("g/types.tdl", TYPES)
        write("g/irregs.tab", "geese plural goose\n")
        write("g/ace/config.tdl", CONFIG + config)
        return "g"

    return folder


@pytest.fixture
def load(folder):
    return lambda **parts: subg.load_grammar(folder(**parts))


def lines(text):
    return [line.strip() for line in text.splitlines()]


def test_the_miss_that_would_complete_the_sentence_is_nearest(load):
    assert lines(load().parse("kim sees this dogs").explain()) == [
        "no parse",
        "The largest constituents are",
        "[kim kim] [sees sees] [this this] [plural dogs]",
        "The rule spec rejects [this this] [plural dogs]  at g/rule.tdl:3",
        "daughter 2 has pl at NUM, where sg is needed",
        "pl comes from plural  at g/lex-rule.tdl:1",
        "sg comes from this  at g/lex-entry.tdl:3",
    ]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        (
            "these dogs sleeps",
            "sg comes from sleeps, by its type sg-verb  at g/lex-entry.tdl:9  through g/types",
        ),
        (
            "these dogs",
            "The root root rejects [spec these dogs]  at g/top.tdl:2\n    it has np at CAT, where s",
        ),
        ("kim hides", "daughter 2 has pl at HID, where sg is needed"),
        (
            "hidden: kim sleeps",
            "The root hidden rejects [subj kim sleeps]  at g/top.tdl:2\n    it has sg at HID",
        ),
        ("twin loops", "of daughter 2 would contain itself"),
        (
            "kim tilts",
            "clash at V.X of daughter 2, through a coreference or the constraint of a common subtype",
        ),
        ("noun-phrase: kim", "[kim kim] fits noun-phrase, but a parse needs at least one rule"),
        ("kims sleeps", "'kims' gives no word: it is spelt as 'kim' + plural, which fails"),
        ("these dogss", "The rule plural rejects [plural dogss]"),
        (
            "these gooses",
            "unknown word 'gooses': the irregular form 'geese' blocks the regular plural of 'goose'",
        ),
        ("kim sleps", "unknown word 'sleps'; did you mean sleeps"),
        ("york sleeps", "unknown word 'york'; it is only a part of 'new york'"),
        ("", "The sentence has no tokens"),
    ],
)
def test_causes(load, sentence, expected):
    forest = load().parse(sentence)
    assert not forest
    assert expected in forest.explain()


def test_a_filter_is_blamed(load):
    filter = 'drop := mapping & [ +INPUT < [ STEM < "kim" >, CAT np ] >, +OUTPUT < >, +CONTEXT < > ].'
    removal = "the filter drop removes kim  at g/lexical-filtering-rule.tdl:1"
    assert (
        f"'kim' gives no word: {removal}" in load(lexical_filtering_rule=filter).parse("kim sleeps").explain()
    )
    other = load(lexical_filtering_rule=filter, entries='kim2 := sign & [ STEM < "kim" >, CAT d ].')
    assert f"There would be a parse, but over 'kim' {removal}" in other.parse("kim sleeps").explain()


def test_an_explanation_does_not_depend_on_earlier_sentences(load):
    first, second = load(), load()
    for sentence in ("kim hides", "kim sees these geese", "twin loops"):
        second.parse(sentence).explain()
    assert first.parse("this dogs hides").explain() == second.parse("this dogs hides").explain()


def test_asking_about_a_rule(load):
    forest = load(config="spanning-only-rules := subj.").parse("kim sees these dogs kim")
    assert forest.explain(rule="SPEC", span=(2, 4)).startswith(
        "The rule spec accepts [these these] [plural dogs]"
    )
    assert forest.explain(rule="noun-phrase", span=(2, 4)).startswith(
        "The root noun-phrase accepts [spec these"
    )
    assert "daughter 2 has d at CAT, where np is needed" in forest.explain(rule="comp", span=(1, 3))
    assert "spanning-only-rules" in forest.explain(rule="subj", span=(0, 4))
    assert forest.explain(rule="plural", span=(3, 4)).startswith("The rule plural accepts [dog dogs]")
    assert "never tried" in forest.explain(rule="plural", span=(0, 1))
    assert forest.explain(rule="spec", span=(0, 1)).startswith("No row of 2 constituents")
    for wrong, message in (
        ({"rule": "spek"}, "did you mean spec"),
        ({"rule": "spec", "span": (3, 9)}, "there is no span 3 9"),
        ({"span": (0, 1)}, "goes with a rule"),
    ):
        with pytest.raises(subg.SubgError, match=message):
            forest.explain(**wrong)


def test_other_formalisms_have_no_named_rules(toy):
    with pytest.raises(subg.SubgError, match="only a TDL grammar"):
        toy.parse("Kim slept").explain(rule="S")


def test_a_false_edge_is_no_constituent(load):
    forest = load().parse("kim hides")
    assert forest.constituents() == {(0, 1): {"kim": 1}, (1, 2): {"hides": 1}}
    assert "at HID" in forest.explain(rule="subj")


def test_the_sources_of_a_value(load):
    forest = load().parse("kim leans")
    assert lines(forest.explain("num")) == ["NUM is sg", "sg comes from kim  at g/lex-entry.tdl:5"]
    assert set(lines(forest.explain("V"))) == {
        "V is both",
        "right comes from kim  at g/lex-entry.tdl:5",
        "left comes from leans  at g/lex-entry.tdl:12",
        "V.X is sg",
        "sg comes from the constraint of a type that unification made",
    }
    assert "most general type" in forest.explain("V.Y")
    with pytest.raises(subg.SubgError, match="no NUMM at the top; did you mean NUM"):
        forest.explain("NUMM")


def test_a_sound_grammar_has_no_findings(load):
    assert load().check() == []


@pytest.mark.parametrize(
    ("parts", "kind", "message"),
    [
        ({"entries": 'dog := sign & [ STEM < "hound" >, CAT stem ].'}, "redefined", "dog is defined again"),
        (
            {"entries": 'dog2 := sign & [ STEM < "dog" >, CAT stem ].'},
            "duplicate",
            "dog2 says the same as dog",
        ),
        (
            {"entries": 'um := sign & [ STEM < "um" >, CAT odd ].'},
            "unreachable",
            "no rule takes the entry um",
        ),
        ({"entries": "mute := sign & [ CAT np ]."}, "warning", "mute has no list of strings"),
        ({"rules": "r := sign & [ CAT s, ARGS < [ CAT np ], [ CAT odd ] > ]."}, "unfed", "its daughter 2"),
        ({"rules": "r := sign & [ CAT odd, ARGS < [ CAT np ] > ]."}, "unreachable", "what r builds"),
        ({"rules": "r := sign & [ CAT np, ARGS < [ CAT np ] > ]."}, "cycle", "r -> r"),
        (
            {
                "rules": "a := sign & [ CAT odd, ARGS < [ CAT np ] > ]. b := sign & [ CAT np, ARGS < [ CAT odd ] > ]."
            },
            "cycle",
            "a -> b -> a",
        ),
        ({"lexical": "%(letter-set (!c bd))"}, "unused", "letter set !c"),
        (
            {"lexical": "z := %suffix (!v !vz) sign & [ CAT n, ARGS < [ CAT stem ] > ]."},
            "undefined",
            "uses !v",
        ),
        ({"config": "spanning-only-rules := subj\n  spek."}, "setting", "config.tdl:7:3"),
        ({"config": "parsing-packing-restrictor := HIDD."}, "setting", "did you mean HID?"),
        ({"config": "semantics-path := NUM X."}, "setting", "no structure has the semantics-path"),
        ({"config": "deleted-daughters := ."}, "setting", "ARGS is not among"),
    ],
)
def test_findings(load, parts, kind, message):
    (finding,) = load(**parts).check()
    assert finding.kind == kind
    assert message in str(finding)
    assert finding.problem.location


def test_a_rule_that_uses_up_a_list_is_no_cycle(load):
    rule = "pop := sign & [ CAT np, STEM #rest, ARGS < [ CAT np, STEM.REST #rest ] > ]."
    grammar = load(rules=rule)
    assert grammar.check() == []
    assert grammar.parse("kim sleeps").count() == 2


def test_listing(load):
    grammar = load(generic_lex_entry="any := verb.")
    (rule,) = grammar.rules("plural")
    assert (rule.daughters, rule.location.line, rule.text) == (("sign",), 1, LEXICAL)
    assert [(each.category, each.location.line) for each in grammar.entries("Sleeps")] == [("sg-verb", 9)]
    assert [each.text for each in grammar.entries() if each.word == "-unknown"] == ["any := verb."]


def test_generation_inflects_and_ends(load, monkeypatch):
    monkeypatch.setattr("subg.workbench.generation._PATIENCE", 2000)
    monkeypatch.setattr("subg.workbench.generation._WARM_UP", 200)
    grammar = load()
    found = set(grammar.generate(None, root="noun-phrase"))
    assert found == {"these dogs", "these geese"}
    assert list(grammar.generate(3, seed=1)) == list(load().generate(3, seed=1))


def test_roots(folder, run):
    assert run("parse", folder(), "-k0", "--root", "noun-phrase", "these dogs")[0] == 0
    status, _, errors = run("parse", "g", "--root", "subj", "kim sleeps")
    assert (status, "subj cannot be a root" in errors) == (2, True)
    _, output, _ = run("parse", "g", "--json", "-k0", "subj: kim sleeps", "noun-phrase: these dogs")
    assert [json.loads(line)["status"] for line in output.splitlines()] == ["unknown-word", "ok"]


def test_a_tag_is_a_lexical_type_without_token_mapping(load):
    grammar = load()
    assert grammar.parse("kim sleeps/sg-verb", tagged=True).count() == 1
    assert "its entries have sg-verb" in grammar.parse("kim sleeps/VBZ", tagged=True).problem


def test_a_tag_is_a_part_of_speech_with_token_mapping(load):
    grammar = load(config=TOKENS, generic_lex_entry='any := verb & [ TOKENS < [ +TAGS < "VBZ" > ] > ].')
    assert grammar.parse("kim/NNP snores/VBZ", tagged=True).count() == 1
    assert "no generic entry accepts its token" in grammar.parse("kim snores/NN", tagged=True).problem


def test_spans_count_mapped_tokens(load):
    join = """join := mapping & [ +INPUT < [ +FORM "k" ], [ +FORM "im" ] >, +CONTEXT < >,
      +OUTPUT < [ +FORM "kim" ] >, +POSITION "I1<I2, O1@I1, O1@I2" ]."""
    other = "other := sign & [ CAT v, ARGS < [ CAT tv ], [ CAT np ] > ]."
    forest = load(config=TOKENS, token_mapping_rule=join, rules=other).parse("k im sees twin")
    assert forest.discriminants()[0].text in ("[comp sees twin]", "[other sees twin]")


def test_the_suite_is_found_beside_the_folder_ace(folder, write, run):
    folder()
    write("g/suite.tsv", "1\tkim sleeps\n1\tkim hides\n")
    for name in ("g", "g/ace/config.tdl"):
        status, output, _ = run("test", name)
        assert (status, "1 of 2 sentences" in output, "HID" in output) == (1, True, True)
    assert [each.passed for each in subg.load_grammar("g").test()] == [True, False]


def test_another_tdl_file_is_no_grammar(folder):
    with pytest.raises(subg.GrammarError, match=r"top\.tdl is no configuration.*such as g/ace/config\.tdl"):
        subg.load_grammar(f"{folder()}/top.tdl")


def test_the_shell(folder, run, monkeypatch, tmp_path):
    folder(entries='kim2 := sign & [ STEM < "kim" >, CAT np ].')
    typed = "kim sleeps|:discriminants|:accept 1|:why NUM|:why spec 0 2|:why spec 0|:rules comp|:entries kim"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(typed.replace("|", "\n").encode())))
    status, output, errors = run("shell", "g/ace/config.tdl")
    assert status == 0
    for part in (
        "[kim kim], of type sign",
        "50.0%",
        "NUM is sg",
        "The rule spec rejects",
        "comp :=",
        "kim2 :=",
    ):
        assert part in output
    assert errors.strip() == "error: write :why RULE, or :why RULE START END"
    assert (tmp_path / "g.decisions").exists()


def test_the_shell_sees_an_edit_of_any_file(folder, write, run, monkeypatch):
    def typed(_):
        write("g/types.tdl", f"{TYPES} missing := sign.")  # The error was in another file.
        yield "kim naps"
        write("g/irregs.tab", "dogz plural dog\n")
        yield "these dogz naps"

    monkeypatch.setattr("subg.console.shell.loop.read_sentences", typed)
    status, output, errors = run("shell", folder(entries='naps := missing & [ STEM < "naps" >, CAT v ].'))
    assert "no type named missing" in errors
    assert (status, output.count("Reloaded"), output.count("1 parse")) == (0, 2, 2)
