"""Shared expansions and the cache, against a load that expands every entry in full and remembers nothing."""

import json
import os
import pickle
import random
import sys
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import subg
from subg.console import output
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg import usage
from subg.formalisms.lfg.survey import Survey
from subg.formalisms.lfg.xle import compiling, lexicon, tables
from subg.formalisms.lfg.xle.schemata import Schemata
from subg.formalisms.lfg.xle.sharing import SharingSchemata
from subg.grammar.sources import grammar_path
from subg.support import cache
from tests.oracle.lfg.notation import spaced
from tests.oracle.random_lfg import random_case


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty cache, which takes grammars of any size."""
    monkeypatch.setenv("SUBG_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(compiling, "CACHE_ABOVE", 0)
    return tmp_path / "cache"


@contextmanager
def eagerly():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiling, "CACHE_ABOVE", float("inf"))
        patch.delattr(SharingSchemata, "_read")
        patch.delattr(SharingSchemata, "_rewritten")
        yield


@contextmanager
def from_the_cache():
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(lexicon.Lexicon, "check")
        yield


def answer(grammar, sentence, **reading):
    try:
        forest = grammar.parse(sentence, **reading)
        parses = [(each.tree, each.features) for each in islice(forest, 5)]
        why = (
            [forest.explain([name]) for name in islice(forest.best().features, 1)]
            if parses
            else forest.explain()
        )
    except subg.LimitError as error:
        return str(error)
    return forest.count(), forest.count_suboptimal(), parses, why


def _words(sentence):
    return sentence.split() if isinstance(sentence, str) else sentence


def _places(entries, word):
    """An uncertain path keeps the places of its first user, so it is not looked into."""
    return [
        part.where and part.where()
        for entry in entries.get(word, ())
        for part in s.parts_of(entry.constraint, into=lambda part: not isinstance(part, s.Uncertain))
        if isinstance(part, s.Written)
    ]


def observed(path, sentences, *, backwards=False, limits=None, **reading):
    try:
        grammar = subg.load_grammar(path, limits=limits)
    except subg.SubgError as error:
        return str(error)
    order, definition = -1 if backwards else 1, grammar.parser.definition
    return {
        "answers": [answer(grammar, each, **reading) for each in sentences[::order]][::order],
        "survey": replace(grammar.parser.settings.survey),
        "hidden": [(getattr(owner, "category", owner), masks) for owner, masks in definition.hidden.items()],
        "footprints": definition.footprints,
        "warnings": list(map(str, grammar.warnings)),
        "findings": [(str(each.problem), each.is_note) for each in grammar.check()],
        "places": [_places(definition.lexicon, word) for each in sentences for word in _words(each)],
        "listed": (grammar.rules(), grammar.entries()),
    }


def agreed(path, sentences, **options):
    """The warm load also meets the words in another order."""
    with eagerly():
        eager = observed(path, sentences, **options)
    assert observed(path, sentences, **options) == eager
    if not isinstance(eager, str):
        with from_the_cache():
            assert observed(path, sentences, backwards=True, **options) == eager
    return eager


@pytest.mark.parametrize("name", ["toy", "constructions", "german", "english"])
def test_bundled_grammars(name, monkeypatch):
    monkeypatch.setattr(usage, "MOST_REPORTS", float("inf"))
    lines = grammar_path(name).with_name("suite.tsv").read_text("utf-8").splitlines()
    sentences = [line.split("\t")[1] for line in lines if "\t" in line and not line.startswith("#")]
    assert agreed(name, sentences[:: len(sentences) // 2][:2], tagged=name == "english")["answers"]


def with_templates(written):
    """Each schema of an entry goes into a template, which any entry with an equal one calls too."""
    names = {}

    def call(schema):
        return f"@{names.setdefault(spaced([schema]), f'T{len(names)}')}"

    entries = tuple(replace(each, schemata=tuple(map(call, each.schemata))) for each in written.entries)
    templates = "".join(f"{name} = {text}.\n" for text, name in names.items())
    return f"{replace(written, entries=entries)}\nA B TEMPLATES (1.0)\n{templates}----\n"


@pytest.mark.parametrize("family", ["basic", "everything", "offpath", "glue", "restriction", "tangle"])
def test_random_grammars(write, family):
    @settings(max_examples=max(1, settings().max_examples // 50))
    @given(seed=st.integers(0, 10**9))
    def agree(seed):
        written, sentences = random_case(seed, [family])
        assert agreed(write("random.lfg", with_templates(written)), sentences[:1])["answers"]

    agree()


# P and Q are parameters in some templates, and plain symbols in the others.
_SCHEMATA = (
    *("(^ A)=P", "(^ P)=x", "(^ B Q)=y_", "(^ PRED)='P<(^ SUBJ)(^ OBJ)>'", "(^ PRED)='p<(^ Q)>'", "P=x"),
    *("(^ A)=c z", "(^ NONE)", "%n=(^ C)", "(%n D)=x", "%n=(^ E)", "~%n", "(^ F)=(^ G)", "x $ (^ SET)"),
    *("(^ OBJ) --> (^ SUBJ)", "(^ SUBJ) --> NULL", "(^ C* K)=x", "(^ C: (-> A)=P; K)", "((C ^) A)=x"),
    *("@(CAT ^ V[P])", "Mark $ o::*", "^=!", "TRUE", "FALSE", "(^ C) << (^ E)"),
    *("@(CONCAT a b %n)", "@(CONCAT P %stem (^ A))", "@(CONCAT %n b (^ B))", "(^ B)=ab"),
)


def random_templates(seed):
    """Templates that call one another, with lexical rules, local names and a few mistakes."""
    rng, arities = random.Random(seed), []

    def schemata(depth):
        return " ".join(schema(depth) for _ in range(rng.randint(1, 3)))

    def schema(depth):
        draw = rng.random()
        if draw < 0.4 and arities:
            number = rng.randrange(len(arities))
            arguments = rng.choices(["P", "Q", "x", "OBJ"], k=arities[number] + (draw < 0.02))
            return f"@(T{number} {' '.join(arguments)})"
        if draw < 0.55 and depth:
            return f"{{ {schemata(depth - 1)} | {schemata(depth - 1)} }}"
        return "@MISSING" if draw > 0.99 else "~" * (draw > 0.95) + rng.choice(_SCHEMATA)

    lines = ["S --> V."]
    for number in range(6):
        arity = rng.randrange(3)
        lines.append(f"T{number}{['', '(P)', '(P Q)'][arity]} = {schemata(1)}.")
        arities.append(arity)
    return "\n".join(lines + [f"w{n % 7} V * {schemata(1)}." for n in range(8)])


@settings(max_examples=max(1, settings().max_examples // 4))
@given(seed=st.integers(0, 10**9), nesting=st.sampled_from([100, 100, 6]), size=st.sampled_from([3000, 150]))
def test_random_templates(tmp_path_factory, seed, nesting, size):
    path = tmp_path_factory.getbasetemp() / "templates.lfg"
    path.write_text(random_templates(seed), "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(usage, "MOST_REPORTS", float("inf"))
        agreed(path, ["w0", "w1"], limits=subg.Limits(nesting=nesting, expansion=size, splits=50))


def test_a_local_name_joins_what_two_templates_say(write):
    text = "S --> V.\nONE = %n=(^ C).\nTWO = (%n D)=x ~%n.\na V * @ONE.\nb V * @TWO.\nc V * @ONE @TWO."
    survey = agreed(write("a.lfg", text), ["c"])["survey"]
    assert ("C", "D") in survey.pairs and "C" in survey.tested


def test_each_word_knows_its_own_call_of_a_template(write):
    text = "S --> V.\nT = { (^ A)=x | ~[(^ B)=y (^ C)] } @(CONCAT a b (^ D)).\na V * @T.\nb V * @T."
    path = write("a.lfg", text)
    for line, places in zip((3, 4), agreed(path, ["a", "b"])["places"], strict=True):
        assert {tuple(each.line for each in found) for found in places if found} == {(line, 2)}


def test_a_template_is_expanded_and_surveyed_once(grammar, monkeypatch):
    def work(entries):
        calls.clear()
        frames = " | ".join(f"(^ FRAME)=f{n}" for n in range(50))
        words = "".join(f"w{n} V * @(ROOT g{n}).\n" for n in range(entries))
        grammar(f"S --> V.\nROOT(G) = (^ GLOSS)=G {{ {frames} }}.\n{words}").check()
        return len(calls)

    def counted(method):
        return lambda *arguments: calls.append(method) or method(*arguments)

    calls = []
    for owner, name in ((Schemata, "_relation"), (Survey, "_follow")):
        monkeypatch.setattr(owner, name, counted(getattr(owner, name)))
    assert work(120) - work(20) < 10 * 100


def test_a_failing_test_in_a_template_is_pointed_out_at_its_first_calls(grammar):
    words = "".join(f"w{n} V * @T.\n" for n in range(30))
    findings = grammar(f"S --> V.\nT = (^ A)=c b.\n{words}last V * (^ A)=c b.").check()
    lines = [each.problem.location.line for each in findings if "always fails" in each.problem.message]
    assert lines == [*range(3, 3 + usage.MOST_REPORTS), 33]


def test_every_file_is_part_of_the_key(write):
    def state():
        grammar = subg.load_grammar(path)
        return grammar.parse("a").count(), len(grammar.warnings)

    path = write("main.lfg", "A B CONFIG (1.0) FILES words.lfg. ----\nA B RULES (1.0) S --> A. ----")
    assert state() == state() == (0, 1)
    words = write("words.lfg", "A B LEXICON (1.0) a A *. ----")
    assert state() == state() == (1, 0)
    write("words.lfg", "A B LEXICON (1.0) a A * {TRUE | TRUE}. b A * @NONE. ----")
    assert state() == state() == (2, 1)
    words.unlink()
    assert state() == (0, 1)


def test_limits_and_code_are_part_of_the_key(write, monkeypatch):
    subg.load_grammar(path := write("a.lfg", "S --> A#30. a A *."))
    with pytest.raises(subg.LimitError):
        subg.load_grammar(path, limits=subg.Limits(states=10))
    monkeypatch.setattr(cache, "code_stamp", lambda *parts: "other")
    with from_the_cache(), pytest.raises(subg.PluginError, match="check"):
        subg.load_grammar(path)


def test_code_that_changed_while_it_ran_leaves_nothing(grammar, folder, monkeypatch):
    monkeypatch.setattr(cache, "STARTED", 0)
    grammar("S --> A. a A *.")
    assert not list(folder.glob("*.json"))


def test_an_edited_grammar_takes_the_place_of_the_old_one(write, folder):
    for word in "abc":
        assert subg.load_grammar(write("a.lfg", f"S --> A. {word} A *.")).parse(word)
    assert len(list(folder.glob("*.json"))) == 1


@pytest.mark.parametrize(("bound", "value"), [("MOST_FILES", 3), ("MOST_BYTES", 3500)])
def test_what_has_gone_longest_unused_makes_room(write, folder, monkeypatch, bound, value):
    monkeypatch.setattr(cache, bound, value)
    foreign, keys = write("cache/notes.json", "mine"), list(map(cache.digest, "abcd"))
    for age, key in zip((30, 20, 10), keys, strict=False):
        cache.remember(key, "x" * 1000)
        os.utime(folder / f"{key}.json", (time.time() - age,) * 2)
    cache.recall(keys[0])
    cache.remember(keys[3], "x" * 1000)
    assert [bool(cache.recall(key)) for key in keys] == [True, False, True, True]
    assert foreign.exists()


def test_a_cache_that_cannot_be_written_is_done_without(grammar, write):
    write("cache", "a file, and no folder")
    assert grammar("S --> A. a A *.").parse("a")


def test_a_mask_of_any_length_can_be_kept():
    masks = (1 << 20_000, -1 << 20_000, 5, True)
    assert tables.from_table(json.loads(json.dumps(tables.to_table(masks, []))), []) == masks


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_terminal_is_told_of_a_slow_cold_load(is_terminal, monkeypatch, capsys):
    def load(patience):
        monkeypatch.setattr(output, "_PATIENCE", patience)
        others = set(threading.enumerate())
        with output.noting_compilation("toy"):
            subg.load_grammar("toy", limits=subg.Limits(states=1000 + patience))
            for timer in () if patience else set(threading.enumerate()) - others:
                timer.join()
        assert set(threading.enumerate()) <= others
        return capsys.readouterr().err

    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert load(0).startswith("Compiling toy") == is_terminal
    assert not load(0), "it is warm"
    assert not load(1000), "it is cold, but quick"


def test_a_warm_grammar_pickles():
    sentence = "Kim and the dog slept"
    expected = answer(subg.load_grammar("constructions"), sentence)
    with from_the_cache():
        warm = subg.load_grammar("constructions")
    warm.check()
    assert answer(pickle.loads(pickle.dumps(warm)), sentence) == expected


@pytest.mark.parametrize(
    "body",
    [
        "@T",
        "{ @T | TRUE }",
        "~@T",
        "(^ A: @T; B)",
        "(^ A: @T; B)=c",
        "(^ PRED)='p<(^ A: @T;)>'",
        "@(SAME @T)",
    ],
)
def test_a_template_that_calls_itself_does_not_exhaust_the_stack(write, body):
    found = agreed(write("a.lfg", f"S --> V.\nSAME(P) = P.\nT = {body}.\nv V * @T."), [])
    assert "calls itself" in str(found)


def test_templates_that_depend_on_the_headword_are_not_shared(write):
    text = """OPTIMALITYORDER NOGOOD walked.
Word = V.
S --> Word Word.
ONCE = (^ F)=%stem_.
RANKED = { %stem $ o::* | (^ G)=g }.
GIVEN = %end = ed.
CUT = @(CONCAT %base %end %stem) (^ R)=%base.
walked V * @RANKED @CUT @GIVEN.
talked V * @RANKED @GIVEN @CUT (^ H)=h.
so V * @ONCE.
thus V * @ONCE (^ H)=h.
"""
    sentences = ["walked so", "talked so", "so so", "thus thus", "thus so"]
    found = agreed(write("g.lfg", text), sentences)
    assert [each[:2] for each in found["answers"]] == [(1, 1), (2, 0), (0, 0), (0, 0), (0, 0)]
    assert found["answers"][1][2][0][1]["R"] == "talk" and not found["warnings"]
