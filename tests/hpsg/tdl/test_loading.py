"""The configuration, faults with their places, the cache, and limits."""

import os
import pickle
from pathlib import Path

import pytest

import subg
from subg.formalisms.hpsg.tdl import compiling
from subg.formalisms.hpsg.tdl.files import Files
from tests.hpsg.tdl.grammars import CONFIG, affix, counts, nouns


def test_settings(config):
    path = config(
        settings="""; comment := no.
            #| block := no. |#
            A := one  "two words"
                 ../three.x ; and no more
            .
            empty := . b := 1. B := 2.5.
            :begin :config. :include "more". :end :config.""",
        others={"ace/more.tdl": "c := yes."},
    )
    settings = {key: each.values for key, each in Files(path).gather().settings.items()}
    assert dict(list(settings.items())[4:]) == {
        "a": ["one", "two words", "../three.x"],
        "empty": [],
        "b": ["2.5"],
        "c": ["yes"],
    }


def test_a_configuration_may_hold_definitions(tdl):
    settings = (
        f":begin :type. green := colour. :end :type.\n:begin :instance :status lex-entry. {nouns(x='green')}"
    )
    assert counts(tdl(settings=settings + ":end :instance."), "see x") == [1]


def test_the_types_of_lists_may_have_other_names(config):
    path = config(words=nouns("x"), settings="list-type := seq. cons-type := pair. null-type := nil.")
    text = (main := path.parents[1] / "main.tdl").read_text()
    main.write_text(
        text.replace(" list", " seq")
        .replace("\nlist", "\nseq")
        .replace("cons", "pair")
        .replace("null", "nil")
    )
    assert counts(subg.load_grammar(path), "see x", "see x x") == [1, 0]


def test_instances_for_generation_are_left_out(tdl):
    grammar = tdl(words=nouns("x"), more=":begin :instance :status trigger. t := red & blue. :end :instance.")
    assert (counts(grammar, "see x"), grammar.warnings) == ([1], [])


# The carets are under what stands between ⟦ and ⟧.
FAULTS = [
    ("types", "a := ⟦color⟧.", "no type named color", "did you mean colour?"),
    ("types", "a := colour\n⟦b⟧ := colour.", "expected '&' or '.'", "period missing"),
    ("types", "a := [ F red ⟦G⟧ red ].", "expected ',', '&' or ']'", ""),
    ("types", 'a := [ F ⟦"⟧red ].', "string is never closed", ""),
    ("types", "a := colour.\n⟦#⟧| note", "comment is never closed", ""),
    ("types", "a := [ F < red ⟦]⟧.", "expected ',', '&' or '>'", ""),
    ("types", "a := ⟦b⟧.\nb := a.", "the types form a cycle", ""),
    (
        "types",
        "a := *top* & [ F red ].\nb := *top* & [ ⟦F⟧ red ].\nc := a.",
        "F is introduced by both a and b",
        "supertype",
    ),
    ("types", "a := noun & [ TAKES ⟦cons⟧ ].", "in a, null and cons clash at TAKES", ""),
    ("types", "⟦a⟧ := cons & [ FIRST #x, REST #x & [ REST #x ] ].", "would contain itself", ""),
    ("types", "⟦colours⟧ :+ list.", "colours, which is never defined", "did you mean colour?"),
    ("types", ':include ⟦"word"⟧.', "cannot read", "did you mean words.tdl?"),
    ("types", ':include ⟦"types"⟧.', "types.tdl includes itself", ""),
    ("types", "⟦:end⟧ :instance.", "no :begin :instance is open", ""),
    ("types", "⟦:begin⟧ :type.", "this block has no :end", ""),
    (
        "words",
        'x := noun & [ ⟦STEMS⟧ < "x" > ].',
        "no type introduces the feature STEMS",
        "did you mean STEM?",
    ),
    ("words", "x := noun & [ IS red & ⟦blue⟧ ].", "in x, red and blue clash at IS", ""),
    ("words", "x := noun & [ STEM < ⟦“x”⟧ > ].", "no type named", "curly quote"),
    ("words", "⟦x⟧ := noun & [ IS #x & < #x > ].", "the value at IS would contain itself", ""),
    ("rules", "⟦r⟧ := phrase.", "the ARGS of r must list its daughters", ""),
    ("rules", "⟦r⟧ := %suffix (* s) phrase & [ ARGS < sign > ].", "has an affix, but is no lexical rule", ""),
    ("lexical", "⟦r⟧ := word & [ ARGS < sign, sign > ].", "must list one daughter", ""),
    ("more", "⟦x⟧ := noun.", "x is outside any block", ":begin"),
    ("settings", "parsing-roots := ⟦rot⟧.", "no instance named rot", "did you mean root?"),
    ("settings", "orth-path := ⟦STEMS⟧.", "no type introduces the feature STEMS", "did you mean STEM?"),
    ("settings", "⟦a⟧ := 1\nb := 2.", "does not end with a period", ""),
    ("settings", "⟦a⟧ = 1.", "expected a setting", ""),
    ("settings", "preprocessor := ⟦gone.rpp⟧.", "there is no file", ""),
    ("settings", "ortho-max-rules := ⟦two⟧.", "must be a whole number", ""),
]


@pytest.mark.parametrize(("part", "text", "message", "hint"), FAULTS, ids=[each[2] for each in FAULTS])
def test_a_fault_has_its_file_line_and_caret(tdl, part, text, message, hint):
    with pytest.raises(subg.GrammarError) as caught:
        tdl(**{part: text.replace("⟦", "").replace("⟧", "")})
    error, place = caught.value, caught.value.location
    start, end = place.column - 1, place.column - 1 + place.length
    assert message in error.message and hint in error.hint
    assert f"{place.text[:start]}⟦{place.text[start:end]}⟧{place.text[end:]}" in text.split("\n")
    assert Path(place.file).stem == {"settings": "config", "more": "main"}.get(part, part)
    assert Path(place.file).read_text("utf-8").split("\n")[place.line - 1] == place.text


@pytest.mark.parametrize("key", ["grammar-top", "orth-path", "parsing-roots"])
def test_a_setting_that_is_needed(tdl, key):
    with pytest.raises(subg.GrammarError, match=key):
        tdl(others={"ace/config.tdl": CONFIG.replace(key, "other")})


def test_the_console_shows_a_fault_without_a_traceback(run, config):
    status, _, errors = run("parse", config(types="a := color."), "x")
    assert status == 2
    assert errors.endswith("types.tdl:1:6\n  1 | a := color.\n    |      ^^^^^ did you mean colour?\n")


@pytest.fixture
def compilations(monkeypatch, tmp_path):
    """The configurations that were compiled, with an empty cache."""
    monkeypatch.setenv("SUBG_CACHE", str(tmp_path / "cache"))
    found = []
    monkeypatch.setattr(compiling, "Files", lambda path: found.append(path) or Files(path))
    return found


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("words.tdl", '"x"', '"y"'),
        ("main.tdl", "TAKES < sign >", "TAKES < list >"),
        ("ace/config.tdl", "ortho-max-rules := 1", "ortho-max-rules := 0"),
        ("irregs.tab", "", "ex s x"),
        ("split.rpp", "[ ]", "[e]"),
    ],
)
def test_an_edit_of_any_file_is_seen(config, compilations, name, old, new):
    """Even one that keeps the file's size and time, and even a file that was not there before."""
    settings = "ortho-max-rules := 1. preprocessor := ../split.rpp."
    path = config(
        words=nouns("x"), lexical=affix("s", "%suffix (* s)"), settings=settings, others={"split.rpp": ":[ ]"}
    )
    assert [counts(subg.load_grammar(path), "see xs") for _ in range(2)] == [[1], [1]]
    assert len(compilations) == 1
    (file := path.parents[1] / name).touch()
    before = file.stat()
    file.write_text(file.read_text().replace(old, new))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert counts(subg.load_grammar(path), "see xs") == [0]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-8], lambda data: data[:-9] + b"\x7f" + data[-8:]]
)
def test_a_damaged_cache_is_made_again(config, compilations, tmp_path, damage):
    subg.load_grammar(path := config(words=nouns("x")))
    [stored] = (tmp_path / "cache").glob("*.bin")
    stored.write_bytes(damage(stored.read_bytes()))
    assert [counts(subg.load_grammar(path), "see x") for _ in range(2)] == [[1], [1]]
    assert len(compilations) == 2


def test_warnings_outlast_the_cache(config, compilations):
    path = config(words="mute := noun.")
    [first], [second] = (map(str, subg.load_grammar(path).warnings) for _ in range(2))
    assert first == second and "no word can match it" in first and len(compilations) == 1


def test_a_pickled_grammar_parses(tdl):
    grammar = tdl(words=nouns("x"))
    assert counts(grammar, "see x") == counts(pickle.loads(pickle.dumps(grammar)), "see x") == [1]


GROWING = "grow := noun & [ IS < red . #is >, ARGS < noun & [ IS #is & cons ] > ]."


@pytest.mark.parametrize(
    ("limit", "parts", "sentence"),
    [
        ("edges", {"rules": GROWING}, "long"),
        ("edges", {"lexical": GROWING}, "long"),
        ("chart", {"rules": "join := phrase & [ ARGS < [ TAKES < > ], sign > ]."}, "x " * 12),
        ("words", {}, "x " * 21),
        ("expansion", {"lexical": affix("s", "%suffix (a b) (b b) (* b)")}, "x" + "b" * 20),
    ],
)
def test_past_a_limit_the_next_sentence_is_parsed_as_usual(tdl, limit, parts, sentence):
    grammar = tdl(subg.Limits(**{limit: 20}), words=nouns(x="red", long="< red >"), **parts)
    with pytest.raises(subg.LimitError, match=f"{limit} limit of 20"):
        grammar.parse(sentence)
    assert counts(grammar, "see x") == [1]


def test_deep_nesting_is_refused_and_a_long_list_is_not(tdl):
    with pytest.raises(subg.LimitError, match=r"nesting limit(?s:.*)words.tdl:1"):
        tdl(words=nouns(x="< " * 200 + "> " * 200))
    assert counts(tdl(words=nouns(x=f"< {', '.join(['red'] * 1500)} >")), "see x") == [1]
