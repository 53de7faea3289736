"""Every reader gives the same result, however its file was saved."""

import gzip
import io
import unicodedata
from pathlib import Path

import pytest

import subg
from subg.formats.suites import read_suite
from subg.support.files import read_source
from subg.support.limits import applying
from tests.formats.samples import SAMPLES, cases
from tests.lfg.test_xle import sections

CODECS = "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32-le", "cp1252"
BY_NAME = {each.name: each for each in SAMPLES}
each_sample = pytest.mark.parametrize("sample", SAMPLES, ids=list(BY_NAME))


def variants(text):
    yield from ((codec, text.encode(codec)) for codec in CODECS)
    changed = {
        "CRLF": text.replace("\n", "\r\n"),
        "CRLF twice": text.replace("\n", "\r\r\n"),
        "CR": text.replace("\n", "\r"),
        "decomposed": unicodedata.normalize("NFD", text),
        "non-breaking spaces": text.replace(" ", "\u00a0"),
        "thin spaces": text.replace(" ", "\u2009"),
        "trailing spaces": text.replace("\n", " \t\n"),
        "blank lines": "\n" + text.replace("\n", "\n\n").replace("\\\n\n", "\\\n"),
        "no final newline": text.rstrip("\n"),
        "Ctrl-Z": text + "\x1a",
    }
    if '"format"' not in text:  # JSON allows no tab in a string.
        changed["tabs"] = text.replace(" ", "\t")
    yield from ((name, each.encode()) for name, each in changed.items())
    yield "gzip", gzip.compress(text.encode())


@pytest.mark.filterwarnings("ignore::subg.support.errors.DataWarning")
@each_sample
def test_variants(write, sample):
    for variant, content in variants(sample.text):
        if variant in sample.unfit:
            continue
        path = write(f"mes données/é {sample.name.upper()}", content)
        assert (variant, sample.read(path)) == (variant, sample.expected)


@pytest.mark.parametrize(
    ("name", "line"),
    [("a.tsv", 2), ("suite.txt", 2), ("sentences.txt", 1), ("a.jsonl", 1), ("a.model", 9), ("a.forest", 1)],
)
def test_a_guess_is_named(write, name, line):
    with pytest.warns(UserWarning, match=f"not UTF-8, so it is read as Windows-1252\n.*{name}:{line}:"):
        BY_NAME[name].read(write(name, BY_NAME[name].text.encode("cp1252")))


@each_sample
def test_the_file_limit(write, sample):
    path = write(sample.name, gzip.compress(sample.text.encode() + b"\n" * (1 << 20), 1))
    with applying(subg.Limits(file=1)), pytest.raises(subg.LimitError, match="file limit"):
        sample.read(path)


def test_a_command_names_a_guess_once(run, write):
    path = write("a.forest", BY_NAME["a.forest"].text.encode("cp1252"))
    status, _, errors = run("infer", path, path)
    assert (status, errors.count("warning: this file is not UTF-8")) == (0, 1)


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
def test_one_stray_byte_does_not_spoil_the_rest(write, start):
    with pytest.warns(UserWarning, match=r"only partly UTF-8.*\n.*a.txt:2:4"):
        assert subg.read_text(write("a.txt", start + "Zoé rêve\n".encode() + b"caf\xe9")) == "Zoé rêve\ncafé"


def test_windows_text_that_is_partly_utf_8_by_chance(write):
    assert read_source(write("a.txt", "„Fuß“ für".encode("cp1252") + b"\x81")).text == "„Fuß“ für\x81"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"Kim sleeps\nLee sleeps\0", "not a text file"),
        (b"Kim sleeps\n\0Lee sleeps", "not a text file"),
        ("Kim sleeps\nLee".encode("utf-16")[:-1], "marked as UTF-16, but is damaged"),
    ],
)
def test_damaged_text_is_not_misread(write, content, message):
    with pytest.raises(subg.DataError, match=message) as caught:
        subg.read_text(write("a.txt", content))
    assert caught.value.location.line == 2


@pytest.mark.parametrize("text", ["кот спит\n", "猫 が 寝る\n"])
def test_unmarked_utf_16_in_other_scripts(write, text):
    assert [subg.read_text(write("a", text.encode(each))) for each in ("utf-16-le", "utf-16-be")] == [
        text
    ] * 2


def test_standard_input(run, write, monkeypatch):
    grammar = write("a.cfg", "S -> 'Zoé' 'rêve'")
    for variant, content in variants("\nZoé rêve\nZoé rêve\n"):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
        status, out, errors = run("parse", grammar, "--input", "-", "--json", "--jobs", 1)
        assert (variant, status, out.count('"count": 1')) == (variant, 0, 2)
        assert errors.count("Windows-1252\n  standard input:2:3") == (variant == "cp1252")


@pytest.mark.parametrize(
    ("name", "straight", "curly"),
    [
        ("a.lfg", '"Une grammaire"', "“Une grammaire”"),
        ("a.lfg", '"Une grammaire"', '"Une grammaire”'),
        ("a.lfg", "Zoé NP", "“un nom” Zoé NP"),
        ("a.lfg", "'P<(^ SUBJ)>'", "‘P<(^ SUBJ)>’"),
        ("a.fcfg", "'Zoé'", "‘Zoé’"),
        ("a.fcfg", "'Zoé'", "'Zoé’"),
        ("a.fcfg", '"la"', "„la“"),
        ("a.jsonl", '"gold"', "“gold”"),
        ("subg.toml", '"Zoé"', "“Zoé”"),
        ("ale.pl", "café sub", "‘café’ sub"),
        ("a.model", '"weights"', "“weights”"),
        ("a.tsv", "1+2", "“1+2”"),
        ("ducks.pl", "'SUBJ'", "‘SUBJ’"),
    ],
)
def test_curly_quotes_are_named(run, write, name, straight, curly):
    path = write(name, BY_NAME[name].text.replace(straight, curly))
    if name.endswith("lfg"):  # A broken template is only a warning.
        assert "curly quote" in run("parse", path, "Zoé rêve")[2]
        return
    with pytest.raises(subg.SubgError, match="curly quote"):
        BY_NAME[name].read(path)


def test_curly_quotes_may_be_words(grammar):
    assert grammar("S --> Q N Q. “ Q *. ” Q *. l’eau N *.").parse("“ l’eau ”").count() == 1
    assert "curly quote" in grammar('S -> "l\'eau"', ".cfg").parse("l’eau").problem
    with pytest.raises(subg.GrammarError, match="unexpected"):
        grammar("S -> 'l’eau' )", ".cfg")


@pytest.mark.parametrize("saved", ["Règles/Verbes.LFG", unicodedata.normalize("NFD", "règles/verbes.lfg")])
@pytest.mark.parametrize("listed", ["règles/verbes.lfg", "règles\\verbes.lfg"])
def test_included_files_from_another_system(write, saved, listed):
    write(saved, "MES MOTS LEXICON (1.0)\r\nrêve V *.".encode("utf-16"))
    grammar = subg.load_grammar(write("a.lfg", sections(f"FILES {listed} a.lfg.", "S --> V.")))
    assert (grammar.parse("rêve").count(), grammar.warnings) == (1, [])


@pytest.mark.parametrize("space", ["\f", "\u3000"])
def test_a_production_after_an_odd_space_is_read(grammar, space):
    assert grammar(f"S -> 'a'\n{space}S -> 'b'", ".cfg").parse("b").count() == 1


def test_a_third_column(write):
    assert cases(write("a.tsv", "Expected\tSentence\tNote\n0\ta b\twhy\n")) == [("0", "a b")]
    with pytest.warns(UserWarning, match="third column"):
        assert read_suite(write("a.tsv", "0\ta\tb\n"))[0].sentence == "a b"


def test_a_model_keeps_names_that_reading_would_change(tmp_path):
    weights = {"e\u0301": 1.0, "é": 2.0, "a\u00a0b": 3.0, "\ud800": 4.0}
    subg.Model(weights, []).save(path := Path(tmp_path, "model"))
    assert subg.load_model(path).weights == weights
