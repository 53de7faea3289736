"""`subg types`, and the feature template."""

import json
import math

import pytest
from pytest import approx

import subg
from subg.testing import check_template

SIGNATURE, CORPUS = "brew/signature.pl", "brew/corpus.pl"


def records(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.fixture
def model(run, tmp_path):
    assert (
        run("types", "train", SIGNATURE, CORPUS, "--reentrancy", "crp", "-o", tmp_path / "model.json")[0] == 0
    )
    return tmp_path / "model.json"


def test_check(run, write):
    assert records(run("types", "check", SIGNATURE, "--json")[1]) == [
        {"types": 9, "attributes": 3, "problems": []}
    ]
    path = write("faulty.pl", "bot sub [a, '[bold]\"']. a sub [c, d].\n'[bold]\"' sub [c, d].\nd sub [d].")
    status, out, _ = run("types", "check", path)
    assert (
        status == 1 and "└ '[bold]\"'\n  ├ &c" in out and "5 types, 0 attributes, 1 error, 1 warning" in out
    )
    [record] = records(run("types", "check", path, "--json")[1])
    assert [(each["kind"], each["line"]) for each in record["problems"]] == [("cycle", 3), ("meet", 1)]
    out = run("types", "check", path, "--dot")[1]
    assert 'label="\'[bold]\\"\'"' in out and out.endswith("}\n")


def test_structures(run):
    status, out, _ = run("types", "unify", SIGNATURE, "left:num:X, right:num:X", "left:num:pl")
    assert status == 0 and "% complete" in out and out.count("#1") == 2
    assert run("types", "unify", SIGNATURE, "num:pl", "num:sing")[:2] == (
        1,
        "They do not unify: pl and sing have no common subtype, at num\n",
    )
    assert run("types", "subsumes", SIGNATURE, "phrase", "np")[:2] == (0, "yes\n")
    assert run("types", "subsumes", SIGNATURE, "np", "phrase", "--json")[:2] == (1, '{"subsumes": false}\n')


@pytest.mark.parametrize("command", ["show", "score", "complete"])
def test_a_bad_item_does_not_end_a_batch(run, write, command):
    status, out, errors = run(
        "types", command, SIGNATURE, "np", "-i", write("a.pl", "vp.\nnp, (.\nsing."), "--json"
    )
    assert (status, [each["status"] for each in records(out)]) == (1, ["ok", "ok", "error", "ok"])
    assert "a.pl:2:" in errors


def test_nor_does_a_file_that_is_not_text(run, write):
    write("corpus/a.pl", b"\0\0\0\0")
    folder = write("corpus/b.pl", "np.").parent
    assert run("types", "score", SIGNATURE, "-i", folder)[:2] == (1, "np.  % 0.125\n")
    assert run("types", "score", SIGNATURE, "-i", folder / "absent.pl")[0] == 2


def test_a_model_from_training_to_sampling_and_back(run, write, model):
    [scored] = records(run("types", "score", model, "left:num:(N, pl), right:num:N", "--json")[1])
    assert scored["probability"] == approx(0.6)
    [completed] = records(run("types", "complete", model, "sign", "-k", 5, "--json")[1])
    assert [each["probability"] for each in completed["completions"]] == approx([0.6, 0.4])
    assert run("types", "complete", model, "np")[0] == 1
    [listed] = records(run("types", "inspect", model, "--json")[1])
    assert (listed["equating"]["num"], listed["mass"]["finite"]) == (1, 1)
    assert "left:np right:vp" in run("types", "inspect", model)[1]
    corpus = write("drawn.pl", run("types", "sample", model, "-n", 20)[1] + "no such thing.")
    status, out, errors = run("types", "train", model, corpus, "-o", corpus.with_suffix(".json"), "--json")
    assert (status, records(out)[0]["structures"]) == (1, 20) and "drawn.pl:21" in errors
    assert run("types", "train", model, corpus, "-o", corpus)[0] == 2
    assert run("types", "train", model, corpus, "-o", corpus.with_suffix(".json"), "--conditional")[0] == 2


def test_lost_mass_is_reported(run, write, tmp_path):
    path = write("trees.pl", "bot sub [leaf, fork]. fork intro [a:bot, b:bot, c:bot].")
    _, out, errors = run("types", "inspect", path)
    assert "Lost to endless recursion: 0.381966" in out and "warning: recursion through fork" in errors
    path = write("crowd.pl", "bot sub [box, x]. box intro [a:x, b:x, c:x].")
    corpus = write("corpus.pl", "a:X, b:X, c:X. a:x, b:x, c:x.")
    out = run("types", "train", path, corpus, "--reentrancy", "brew", "-o", tmp_path / "model.json")[1]
    assert "Lost to intransitive equations: 0.375" in out


def test_the_template_gives_each_step(toy, write, tmp_path):
    path = write(
        "toy.pl",
        "bot sub [sign, num]. sign sub [np, vp] intro [num:num]. vp intro [obj:sign]. "
        "num sub [few, many]. few sub [sg, pl]. many sub [pl].",
    )
    forest = toy.parse("Kim saw dogs")

    def properties(options):
        found = subg.Model({}, [f"refinements:{options}"]).properties(forest.best())
        return {name.removeprefix("refinements "): value for name, value in found.items()}

    numbers = {"num>few": 4 / 3, "few>sg": 1, "few>pl": 1 / 3, "num>many": 2 / 3, "many>pl": 2 / 3}
    assert properties(f"signature={path}") == approx({**numbers, "bot>sign": 2, "sign>np": 2, "sign>vp": 1})
    assert properties(f"signature={path}:conditional=true")["OBJ: sign>np"] == 1
    subg.TypeModel(subg.load_signature(path)).save(tmp_path / "model.json")
    expected = math.log(1 / 4 * 3 / 4 * 1 / 4 * 1 / 4 * 1 / 2)
    assert properties(f"model={tmp_path / 'model.json'}")["log probability"] == approx(expected)
    check_template("refinements", [toy.parse("Kim saw the sheep on the hill")], signature=str(path))


def test_the_template_ranks_parses(toy, write):
    path = write("toy.pl", "bot sub [num]. num sub [sg, pl].")
    model = subg.Model({"refinements num>pl": math.log(3)}, [f"refinements:signature={path}"])
    best = model.rank(toy.parse("the sheep slept")).best()
    assert (best.features["SUBJ"]["NUM"], best.probability) == ("pl", approx(0.75))


def test_what_the_template_learns_carries_over_to_a_sister_type(grammar, write):
    path = write("words.pl", "bot sub [nominal, v]. nominal sub [n, name].")
    words = grammar("S -> V | N | NAME\nV -> A | B\nN -> A\nNAME -> B\nA -> 'fish'\nB -> 'bill'", ".cfg")
    trees = subg.read_trees(write("trees.mrg", "(S (N (A fish)))\n" * 3))
    model = subg.train(words, list(trees), features=[f"refinements:signature={path}"])
    assert model.weights["refinements bot>nominal"] > 0
    assert str(model.rank(words.parse("bill")).best().tree) == "(S (NAME (B bill)))"


def test_a_deep_structure_is_drawn_as_an_outline(run, write):
    signature = write("lists.pl", "bot sub [list]. list sub [e_list, ne_list]. ne_list intro [tl:list].")
    status, out, _ = run("types", "show", signature, "tl:" * 400 + "e_list")
    assert status == 0
    assert out.count("TYPE ne_list") == 400 and max(map(len, out.splitlines()[1:])) <= 80
