import gzip
import json
import re

import pytest

import subg
from subg.formats.conllu import read_conllu
from subg.support.files import read_source
from tests.dependencies.helpers import arcs, conllu

SENTENCES = ("Kim saw dogs on a hill.", "Kim xyzzy!", "sleeps Kim", "NP: the dog", "Kim sleeps" + " ." * 9)
HIGH = "Kim/NP/2/nsubj saw/V/0/root dogs/N/2/obj with/P/5/case binoculars/N/2/obl:with"
UNPARSED = "big/A/2/amod xyzzy/N/0/root"


def exported(path):
    return [words for words, _ in read_conllu(read_source(path))]


def test_every_sentence_gets_a_tree(run, tmp_path):
    paths = [tmp_path / "a.conllu", tmp_path / "b.conllu.gz"]
    for path, flags in zip(paths, ((), ("-k", 0, "--jobs", 2)), strict=True):
        assert run("parse", "toy", *SENTENCES, "--limit", "words=10", "--export", path, *flags)[0] == 1
    found = exported(paths[0])
    assert found == exported(paths[1])
    assert list(map(len, found)) == [7, 3, 2, 2, 11]
    statuses = re.findall("# status = (.*)", paths[0].read_text("utf-8"))
    assert statuses == ["unknown-word", "no-parse", "limit"]
    assert found[0][1] == ("saw", 0, "root", "see", "VERB", "V")
    assert arcs(found[3]) == "the/2/det dog/0/root"


def test_a_tree_substitution_grammar(run, tmp_path):
    assert run("parse", "abcd", "a b c d", "--export", path := tmp_path / "a.conllu")[0] == 0
    assert [word.form for word in exported(path)[0]] == list("abcd")


def test_training_and_scoring(run, write, tmp_path):
    data = write("data/a.txt.gz", gzip.compress(conllu(HIGH, HIGH, UNPARSED).encode())).parent
    model = tmp_path / "model"
    assert run("train", data, "--grammar", "toy", "-o", model)[0] == 0
    report = json.loads(run("eval", data, "--grammar", "toy", "--model", model, "--json")[1])
    assert (report["sentences"], report["correct"], report["baseline_correct"]) == (2, 2, 1)
    scores = report["attachment"]
    assert (scores["sentences"], scores["words"]) == (3, 12)
    for bound in ("model", "upper"):
        assert (scores[bound]["uas"], scores[bound]["las"]) == (1, pytest.approx(11 / 12))
    assert "Best available   100.0%   91.7%" in run("eval", data, "--grammar", "toy", "--folds", 3)[1]


@pytest.mark.parametrize(("tags", "unparsed"), [("NP V", 0), ("NNP VBD", 0), ("NP VBD", 0), ("V NP", 1)])
def test_tags_are_used_if_the_grammar_has_them(toy, write, tags, unparsed):
    data = write("a.conllu", conllu("Kim/{}/2/nsubj slept/{}/0/root".format(*tags.split())))
    assert subg.evaluate(subg.Model({}, ["rule"]), data, grammar=toy)["outcomes"]["unparsed"] == unparsed


def test_a_changed_mapping_is_not_hidden_by_the_cache(toy, write):
    path = write("grammar.lfg", toy.parser.definition.files[0].read_text("utf-8"))
    data, outcomes = write("a.conllu", conllu(HIGH)), []
    for text in ("", 'heads = [{ category = "P", rank = 99 }]'):
        write("dependencies.toml", text)
        outcomes.append(
            subg.evaluate(subg.Model({}, ["rule"]), data, grammar=subg.load_grammar(path))["outcomes"]
        )
    assert (outcomes[0]["used"], outcomes[1]["all_fit"]) == (1, 1)
