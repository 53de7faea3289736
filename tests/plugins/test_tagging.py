"""The built-in tagger, its training and the English lemmas."""

import gzip
import io
import itertools
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from random import Random

import numpy as np
import pytest

import subg
from subg.support.limits import applying
from subg.testing import check_tagger
from subg_plugins.tagging.components import Lstm
from subg_plugins.tagging.network import Pass, Sizes
from subg_plugins.tagging.spans import all_spans, place_of, sentence_of, trimmed
from subg_plugins.tagging.training import initial, loss_of
from subg_plugins.tagging.weights import load

ROOT = Path(__file__).parents[2]
BUNDLED = ROOT / "grammars/english/tagger.npz"
STORED = ROOT / "tests/stored/tagger-1.npz"


@pytest.fixture(scope="module")
def english():
    return Lstm(weights=str(BUNDLED), lemmas="english")


@pytest.mark.parametrize("length", [1, 3, 14])
def test_gradients_match_finite_differences(length):
    random, spans = np.random.default_rng(length), length * (length + 1) // 2
    sizes = Sizes(clues=1, tags=3, labels=2, embedding=3, state=2, span=3)
    arrays = {name: random.normal(size=each.shape) for name, each in initial(sizes, random).items()}
    vectors = arrays["clues"] = random.normal(size=(length + 2, 2, 3))
    gold = (
        random.integers(0, 3, (length, 2)),
        random.random((spans, 2, 2)) < 0.3,
        random.random((spans, 2)) < 0.8,
    )

    def run():
        masks = np.random.default_rng(0)
        found = Pass(arrays, vectors, lambda shape: 2.0 * (masks.random(shape) < 0.8))
        return found, *loss_of(found.tags, gold[0], found.labels(), *gold[1:])

    found, _, *outer = run()
    gradients = {"clues": found.back(*outer), **found.gradients}
    for name, array in arrays.items():
        step = 1e-6 * random.normal(size=array.shape)
        array += step
        above = run()[1]
        array -= 2 * step
        below = run()[1]
        array += step
        assert (above - below) / 2 == pytest.approx((gradients[name] * step).sum(), rel=1e-4, abs=1e-11), name


def test_a_span_shares_the_verdict_on_what_is_inside_its_punctuation():
    for marks in itertools.product([False, True], repeat=4):
        spans = list(zip(*all_spans(4), strict=True))
        for place, found in enumerate(trimmed(["," if mark else "a" for mark in marks])):
            solid = [at for at in range(*spans[place]) if not marks[at]]
            assert spans[found] == ((solid[0], solid[-1] + 1) if solid else spans[place])
            assert place_of(*spans[place], 4) == place


def test_a_tree_is_read_without_traces_and_function_tags():
    tree = subg.Tree.fromstring("(ROOT (S (NP-SBJ (-NONE- *)) (VP (V go) (NP-TMP=2 (N today)))))")
    assert sentence_of(tree) == (("go", "today"), ("V", "N"), [("NP", 1, 2), ("VP", 0, 2), ("S", 0, 2)])


def test_training_is_repeatable_and_keeps_no_rare_word(write, run, tmp_path):
    pairs = itertools.product(["dogs", "cats", "fish"], ["swim", "fish", "run"])
    lines = [f"(S (NP (N {noun})) (-NONE- *) (V {verb}))" for noun, verb in pairs]
    lines += ["(S (NP (N Zebedee)) (V run))"] * 5
    lines += [f"(S (N kim@example.org) (N 5551234) (V {verb}))" for verb in ("swim", "fish", "run")]
    trees = write("trees.mrg", "\n".join(lines))
    for name in "ab":
        assert run("train-tagger", trees, "--output", tmp_path / name, "--epochs", 25)[0] == 0
    data = (tmp_path / "a").read_bytes()
    assert data == (tmp_path / "b").read_bytes()
    assert not re.search(b"zebedee|kim@|5551|-NONE-", data, re.IGNORECASE)
    for path in (tmp_path / "a", STORED):
        tagger = Lstm(weights=str(path))
        assert [next(iter(each)) for each in tagger(["fish", "fish"])] == ["N", "V"]
        phrases = tagger.phrases(["fish", "fish"])
        likely = {(name, *span) for name in phrases for span, share in phrases[name].items() if share > 0.5}
        assert likely == {("NP", 0, 1), ("S", 0, 2)}
    assert "among the trees" in run("train-tagger", trees, "--output", trees)[2]
    assert "at least 3" in run("train-tagger", write("one.mrg", lines[0]), "--output", tmp_path / "c")[2]


@pytest.mark.parametrize(
    ("header", "members", "message"),
    [
        ({"format": "subg-model"}, {}, "is not a subg tagger"),
        ({"version": 2}, {}, "upgrade subg"),
        ({"tags": []}, {}, "its tags cannot be read"),
        ({"labels": ["S"]}, {}, "its weights cannot be read"),
        ({}, {"widths": np.zeros(3, np.int8)}, "its weights cannot be read"),
        ({}, {"widths units": np.full((12, 1), np.nan, np.float32)}, "its weights cannot be read"),
        ({}, {"widths": np.array([print], object)}, "is not a subg tagger"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, header, members, message):
    with np.load(STORED) as stored:
        text = json.dumps(json.loads(stored["header"].tobytes()) | header).encode()
        np.savez(tmp_path / "a.npz", **{**stored, **members, "header": np.frombuffer(text, np.uint8)})
    with pytest.raises(subg.DataError, match=message):
        load(tmp_path / "a.npz")


def test_a_file_that_is_cut_short_or_missing_is_refused(tmp_path):
    with pytest.raises(subg.DataError, match="cannot read"):
        load(tmp_path / "a.npz")
    for size in (0, 100, STORED.stat().st_size - 5):
        (tmp_path / "a.npz").write_bytes(STORED.read_bytes()[:size])
        with pytest.raises(subg.DataError, match="is damaged"):
            load(tmp_path / "a.npz")


def test_a_file_may_be_gzipped_and_has_a_limit(write):
    path = write("a.npz.gz", gzip.compress(STORED.read_bytes()))
    assert load(path).tags == load(STORED).tags
    with applying(subg.Limits(file=0)), pytest.raises(subg.LimitError, match="file limit"):
        load(path)


def test_any_damage_gives_a_tagger_or_an_error_that_names_the_file(write):
    random = Random(os.environ.get("SUBG_SEED", ""))

    def hurt(data):
        at = random.randrange(min(len(data), random.choice([128, len(data)])))
        noise = random.choice([random.randbytes(1), b"\xff" * 4, b"9", b"(", b"'", b"-", b"\0"])
        return data[:at] + noise + data[at + len(noise) :]

    with zipfile.ZipFile(STORED) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(int(os.environ.get("SUBG_EXAMPLES", "100"))):
        # Damage to the archive itself would mostly stop at a checksum.
        victim = random.choice([*members, *[None] * 5])
        with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
            for name, data in members.items():
                archive.writestr(zipfile.ZipInfo(name), hurt(data) if name == victim else data)
        try:
            weights = load(write("hurt.npz", file.getvalue() if victim else hurt(file.getvalue())))
        except subg.DataError as error:
            assert "hurt.npz" in str(error)
        else:
            assert all(np.isfinite(each).all() for each in weights.arrays.values())


def test_the_bundled_tagger(english):
    tagged = "They/PRP can/MD book/VB the/DT book/NN that/WDT glorped/VBD us/PRP ./."
    words, tags = zip(*(each.split("/") for each in tagged.split()), strict=True)
    assert tuple(next(iter(each)) for each in english(words)) == tags
    assert english.phrases(words)["NP"][3, 5] > 0.9
    assert english([]) == []
    assert next(iter(english(["Kim", "saw", "Sandy", "."])[2])) == "NNP"
    assert not any(tag.startswith(("VB", "NN", "DT")) for each in english([","] * 9) for tag in each)
    check_tagger("lstm", weights="english/tagger.npz", lemmas="english")


def test_the_bundled_file_is_credited_and_discreet():
    weights = load(BUNDLED)
    assert weights.credit == BUNDLED.with_name("NOTICE").read_text().strip()
    assert not [word for word in weights.words if re.search(r"[1-9]|.@|www\.", word)]
    assert {clue[5:] for clue in weights.clues if clue.startswith("word ")} <= weights.words.keys()


def test_tagging_imports_only_numpy():
    script = """if True:
        import sys
        from subg_plugins.tagging.components import Lstm
        assert "numpy" not in sys.modules
        Lstm(weights=sys.argv[1], lemmas="english")(["Hello"])
        assert not {"scipy", "numba"} & sys.modules.keys()"""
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
