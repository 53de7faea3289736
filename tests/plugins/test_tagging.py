"""The built-in tagger, its training and the English lemmas."""

import itertools
import json
import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import subg
from subg.testing import check_tagger
from subg_plugins.tagging.chain import Chain
from subg_plugins.tagging.components import Crf
from subg_plugins.tagging.training import gradients
from subg_plugins.tagging.weights import UNIT, Weights, load

ROOT = Path(__file__).parents[2]
BUNDLED = ROOT / "grammars/english/tagger.json.gz"
STORED = ROOT / "tests/stored/tagger-1.json"


@pytest.fixture(scope="module")
def english():
    return Crf(weights=str(BUNDLED), lemmas="english")


def path_score(scores, transitions, path):
    edged = [-1, *path, -1]
    moves = sum(transitions[one][other] for one, other in itertools.pairwise(edged))
    return moves + sum(scores[at][tag] for at, tag in enumerate(path))


@pytest.mark.parametrize("length", [1, 2, 4])
def test_marginals_and_gradients_match_enumeration(length):
    generator = np.random.default_rng(length)
    scores, transitions = generator.integers(-99, 99, (length, 3)), generator.integers(-99, 99, (4, 4))
    words, gold = list("wxyz"[:length]), generator.integers(0, 3, length)
    by_tag, by_pair = np.zeros((length, 3)), np.zeros((4, 4))
    paths = list(itertools.product(range(3), repeat=length))
    weights = [math.exp(UNIT * path_score(scores, transitions, path)) for path in paths]
    for path, share in [*zip(paths, np.divide(weights, sum(weights)), strict=True), (gold, -1)]:
        by_tag[range(length), path] += share
        np.add.at(by_pair, ([-1, *path], [*path, -1]), share)

    found = gradients(UNIT * scores[:, None], UNIT * transitions, gold[:, None])
    assert np.allclose(found[0][:, 0], by_tag) and np.allclose(found[1], by_pair)
    clues = {f"word {word}": "0 {} 1 {} 2 {}".format(*row) for word, row in zip(words, scores, strict=True)}
    marginals = Chain(Weights(list("ABC"), {}, transitions.tolist(), clues)).marginals(words)
    assert np.allclose([[each[tag] for tag in "ABC"] for each in marginals], by_tag + np.eye(3)[gold])


def test_training_is_repeatable_and_keeps_no_rare_word(write, run, tmp_path):
    pairs = itertools.product(["dogs", "cats", "fish"], ["swim", "fish", "run"])
    lines = [f"(S (N {noun}) (-NONE- *) (V {verb}))" for noun, verb in pairs]
    lines += ["(S (N Zebedee) (V run))"] * 5
    lines += [f"(S (N kim@example.org) (N 5551234) (V {verb}))" for verb in ("swim", "fish", "run")]
    trees = write("trees.mrg", "\n".join(lines))
    for name in "ab":
        assert run("train-tagger", trees, "--output", tmp_path / name, "--epochs", 30)[0] == 0
    text = (tmp_path / "a").read_text()
    assert text == (tmp_path / "b").read_text()
    assert not re.search("zebedee|kim|5551|NONE", text, re.IGNORECASE)
    for path in (tmp_path / "a", STORED):
        assert [next(iter(each)) for each in Crf(weights=str(path))(["fish", "fish"])] == ["N", "V"]
    assert "among the trees" in run("train-tagger", trees, "--output", trees)[2]
    assert "at least 3" in run("train-tagger", write("one.mrg", lines[0]), "--output", tmp_path / "c")[2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "subg-model"}, "is not a subg tagger"),
        ({"version": 2}, "upgrade subg"),
        ({"tags": []}, "its tags cannot be read"),
        ({"transitions": [[0]]}, "its transitions cannot be read"),
        ({"clues": {"any": "7 1"}}, "the weights of 'any' make no sense"),
    ],
)
def test_a_damaged_file_is_refused(write, change, message):
    path = write("tagger.json", json.dumps(json.loads(STORED.read_text()) | change))
    with pytest.raises(subg.DataError, match=message):
        Crf(weights=str(path))(["dogs"])


def test_the_bundled_tagger(english):
    tagged = "They/PRP can/MD book/VB the/DT book/NN (/-LRB- 42/CD )/-RRB- that/WDT glorped/VBD us/PRP ./."
    words, tags = zip(*(each.split("/") for each in tagged.split()), strict=True)
    assert tuple(next(iter(each)) for each in english(words)) == tags
    assert english([]) == []
    check_tagger("crf", weights="english/tagger.json.gz", lemmas="english")


def test_the_bundled_file_is_small_credited_and_discreet():
    weights = load(BUNDLED)
    assert BUNDLED.stat().st_size <= 1_500_000
    assert weights.credit == BUNDLED.with_name("NOTICE").read_text().strip()
    assert not [word for word in weights.words if re.search(r"[1-9]|.@|www\.", word)]
    named = {clue.split(" ", 1)[1] for clue in weights.clues if re.match(r"word([+-]\d)? ", clue)}
    assert named - weights.words.keys() == {"<>"}


def test_tagging_imports_no_numerical_library():
    script = """if True:
        import sys
        from subg_plugins.tagging.components import Crf
        Crf(weights=sys.argv[1], lemmas="english")(["Hello"])
        assert not {"numpy", "scipy", "numba"} & sys.modules.keys()"""
    subprocess.run([sys.executable, "-c", script, BUNDLED], check=True)


def test_lemmas(english):
    cases = """The/DT/the Paris/NNP/Paris Americans/NNPS/Americans I/PRP/I cats/NNS/cat Cities/NNS/city
        boxes/NNS/box houses/NNS/house children/NNS/child firemen/NNS/fireman analyses/NNS/analysis
        news/NN/news sat/VBD/sit saw/VBD/see saw/NN/saw found/VB/found lay/VBD/lie overtook/VBD/overtake
        's/VBZ/be ’re/VBP/be 's/POS/'s n't/RB/not wo/MD/will has/VBZ/have goes/VBZ/go tries/VBZ/try
        hoped/VBD/hope hopped/VBD/hop added/VBD/add agreed/VBD/agree died/VBD/die dying/VBG/die
        singing/VBG/sing making/VBG/make visiting/VBG/visit travelled/VBD/travel put/VBD/put
        marinated/VBN/marinate co-wrote/VBD/co-write bigger/JJR/big happiest/JJS/happy better/JJR/good
        larger/JJR/large more/JJR/more -LRB-/-LRB-/-LRB-"""
    triples = [each.split("/") for each in cases.split()]
    assert [english.lemma(word, tag) for word, tag, _ in triples] == [lemma for *_, lemma in triples]
