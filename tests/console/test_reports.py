import json
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import subg

STORED = Path(__file__).parents[1] / "stored" / "run-1.json"
TELESCOPE = "Kim saw the dog with the telescope"
BEFORE = "S -> A | B\nA -> 'lost' | 'more' | 'less' | 'best' | 'same'\nB -> 'less'"
AFTER = "S -> A | B\nA -> 'gained' | 'more' | 'less' | 'same'\nB -> 'more' | 'best'"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= dict(attributes).keys()

    def handle_data(self, text):
        self.texts.append(text)

    def is_self_contained(self):
        return not {"script", "link", "img"} & {*self.tags} and not {"src", "href"} & self.attributes


def records(out):
    return list(map(json.loads, out.splitlines()))


def changes(out):
    return {each["sentence"]: each["changes"] for each in records(out)}


def test_parse_exports_what_it_shows(run, tmp_path):
    arguments = ("parse", "toy", TELESCOPE, "Kim sleep", "<script>张三", "-k", 2)
    plain = run(*arguments)
    for name in ("a.svg", "a.tex", "a.html", "again.html"):
        assert run(*arguments, "--export", tmp_path / name) == plain
    drawn = list(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert drawn.count("see<SUBJ,OBJ>") == 2 and "<script>张三" in drawn
    assert (tmp_path / "a.tex").read_text("utf-8").count(r"\begin{forest}") == 2
    page = Page(tmp_path / "a.html")
    assert page.is_self_contained() and page.tags.count("svg") == 4 and "<script>张三" in page.texts
    assert any("sg" in text and "pl" in text and "grammar.lfg:" in text for text in page.texts)
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "again.html").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("parse", "toy", "Kim sleeps", "--export", "a.png"), ".svg, .tex or .html"),
        (("parse", "toy", "Kim sleeps", "--export", "none/a.svg"), "folder does not exist"),
        (("parse", "toy", "--input", "s.tex", "--export", "s.tex"), "also an input"),
        (("test", "toy", "--export", "a.svg"), "end its name in .html"),
        (("test", "toy", "s.tex", "--save", "s.tex"), "also an input"),
        (("test", "toy", "--compare", "s.tex", "--junit", "s.tex"), "also an input"),
        (("test", "toy", "--save", "a", "--junit", "./a"), "a file of their own"),
        (("test", "toy", "--compare", "s.tex"), "not a subg run"),
        (("test", "toy", "--compare", "none.json"), "cannot read"),
    ],
)
def test_a_bad_file_stops_the_command_before_it_parses(run, write, monkeypatch, arguments, message):
    suite = write("s.tex", "Kim sleeps\n")
    monkeypatch.chdir(suite.parent)
    status, out, err = run(*arguments)
    assert (status, out) == (2, "") and message in err
    assert list(suite.parent.iterdir()) == [suite] and suite.read_text() == "Kim sleeps\n"


def test_every_kind_of_change(run, write, tmp_path):
    saved, words = tmp_path / "run.json", "gained\nlost\nmore\nless\nbest\nsame\n"
    run("test", write("a.cfg", BEFORE), write("a.txt", words + "old"), "--save", saved)
    arguments = ("test", write("b.cfg", AFTER), write("b.txt", "new\n" + words), "--compare", saved)
    out = run(*arguments, "--json")[1]
    found = changes(out)
    assert (found.pop("more")[0], found.pop("less")[0]) == ("more-ambiguous", "less-ambiguous")
    assert found == {
        "new": ["added"],
        "gained": ["gained"],
        "lost": ["lost"],
        "best": ["different-best"],
        "same": [],
        "old": ["removed"],
    }
    best = records(out)[5]
    assert (best["before"]["tree"], best["tree"]) == ("(S (A best))", "(S (B best))")
    out = run(*arguments, "--save", saved)[1]
    assert "1 gained, 1 lost, 1 more ambiguous, 1 less ambiguous" in out and "was (S (A best))" in out
    assert "no change" in run(*arguments)[1]


def test_a_change_of_features_alone_is_shown_and_fails_nothing(run, write, tmp_path):
    suite, saved = write("s.txt", "a"), tmp_path / "run.json"
    run("test", write("a.fcfg", "S[N=sg] -> 'a'"), suite, "--save", saved)
    status, out, _ = run("test", write("b.fcfg", "S[N=pl] -> 'a'"), suite, "--compare", saved)
    assert status == 0 and 'was {"N": "sg"}' in out and 'now {"N": "pl"}' in out


def test_a_cycle_is_more_ambiguous_and_a_limit_loses(run, write, tmp_path):
    suite, saved, plain = write("s.txt", "a a"), tmp_path / "run.json", write("a.cfg", "A -> 'a' 'a'")
    run("test", plain, suite, "--save", saved)
    options = (suite, "--compare", saved, "--json")
    cyclic = write("b.cfg", "A -> B | 'a' 'a'\nB -> A")
    assert changes(run("test", cyclic, *options)[1]) == {"a a": ["more-ambiguous"]}
    assert changes(run("test", plain, *options, "--limit", "words=1")[1]) == {"a a": ["lost"]}


def test_a_model_chooses_the_best_parse(run, toy, write, tmp_path):
    suite, model = write("s.txt", TELESCOPE), tmp_path / "model.json"
    for parse in toy.parse(TELESCOPE).parses():
        subg.train(toy, write("one.mrg", str(parse.tree))).save(model)
        assert records(run("test", "toy", suite, "--model", model, "--json")[1])[0]["tree"] == str(parse.tree)


def test_a_run_of_version_1_still_reads(run, write):
    suite = write("s.txt", "Kim sleeps\n*Kim sleep\n")
    assert changes(run("test", "toy", suite, "--compare", STORED, "--json")[1]) == {
        "Kim sleeps": [],
        "Kim sleep": [],
        "the sheep slept": ["removed"],
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "upgrade subg"),
        ('"count": 1', '"count": "1"', "'count' cannot be '1'"),
        ('"count": 1', '"count": -1', "'count' cannot be -1"),
        ('"status": "ok"', '"status": "fine"', "no status 'fine'"),
        ('"tree"', '"bush"', "'tree' is missing"),
        ('"sentences": [', '"sentences": [3, ', "not an object"),
    ],
)
def test_a_damaged_run_is_refused(run, write, old, new, message):
    status, _, err = run("test", "toy", "--compare", write("run.json", STORED.read_text().replace(old, new)))
    assert status == 2 and message in err


def test_a_failure_is_explained_everywhere(run, write, tmp_path):
    suite = write("s.txt", f"Kim sleeps\nKim sleep\nKim sleeps\n<b>\x1b张三\n{TELESCOPE}\n")
    junit, report = tmp_path / "a.xml", tmp_path / "a.html"
    arguments = ("test", "toy", suite, "--limit", "words=5")
    status, out, _ = run(*arguments, "--junit", junit, "--export", report, "--compare", STORED)
    assert status == 1 and "NUM" in out and "\x1b" not in out
    assert "NUM" in records(run(*arguments, "--json")[1])[1]["problem"]

    [group] = ElementTree.parse(junit).getroot()
    assert [group.get(name) for name in ("tests", "failures", "errors")] == ["5", "2", "1"]
    assert [[each.tag for each in case] for case in group] == [[], ["failure"], [], ["failure"], ["error"]]
    assert [case.get("name") for case in group][2:4] == ["Kim sleeps [2]", "<b>\ufffd张三"]
    assert group[1].get("line") == "2" and "NUM" in group[1][0].text

    page = Page(report)
    assert page.is_self_contained() and page.tags.count("figure") == 2
    assert {"<b>\ufffd张三", "2 of 5 sentences as expected", "2 added, 1 removed"} <= {*page.texts}
    assert any("NUM cannot" in text for text in page.texts)
