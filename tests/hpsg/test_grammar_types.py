"""The signature of a TDL grammar, and Brew's model of its parses."""

import json
import math
import pickle
import shutil
from pathlib import Path

import pytest
from pytest import approx

import subg

STORED = Path(__file__).parents[1] / "stored"
CONFIG = STORED / "sheep" / "config.tdl"


@pytest.fixture(scope="module")
def types():
    return subg.load_signature(CONFIG)


@pytest.fixture(scope="module")
def sign():
    grammar = subg.load_grammar(CONFIG)
    return lambda sentence: grammar.parse(sentence).best().features


@pytest.fixture
def copy(tmp_path):
    """The file of types, in a copy of the grammar."""
    return shutil.copytree(CONFIG.parent, tmp_path / "sheep") / "sheep.tdl"


def test_the_hierarchy(types, sign):
    assert (types.root, types.subtypes("NUM")) == ("*top*", ("sg", "pl"))
    assert types.subtypes(types.meet("left", "right")) == ("one", "other")
    assert types.appropriate("both") == {"A": "pl", "B": "pl", "C": "num"}
    assert (
        types.meet("string", '"a"') == '"a"' and types.meet('"a"', '"b"') is types.meet("num", '"a"') is None
    )
    assert types == sign("dog slept").signature == pickle.loads(pickle.dumps(types))


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("[ stem < > ].", "word & [ NUM num, STEM null ]"),
        ("other & [ A sg ] ; a comment", "other & [ B #1 & sg, A #1 ]"),
        ('< #x, "a \\"b\\"", ... > & [ FIRST sg ]', '< sg, "a \\"b\\"" . list >'),
        ("[ FIRST #x, REST #x & < pl > ]", "< #1 & < pl > . #1 >"),
        ('"a"', '"a"'),
        ("chain", "chain & [ NEXT chain ]"),
    ],
)
def test_descriptions_read_back(types, text, written):
    assert str(types.parse(text)) == written == str(types.parse(written))


@pytest.mark.parametrize(
    ("text", "column", "complaint"),
    [
        ("both & [ B sg ]", 12, "pl and sg clash at [AB]"),
        ("[ NUMM sg ]", 3, "did you mean NUM"),
        ("[ NUM sgg ]", 7, "no type named sgg"),
        ("#x & [ REST #x ]", 1, "would contain itself"),
        ("noun verb", 6, "expected '&'"),
    ],
)
def test_bad_descriptions(types, text, column, complaint):
    with pytest.raises(subg.DataError, match=complaint) as caught:
        types.parse(text)
    assert caught.value.location.column == column


def test_unifying_applies_the_constraint_of_a_new_type(types):
    assert str(types.parse("other").unify("plural")) == "both & [ B #1 & pl, A #1, C num ]"
    with pytest.raises(subg.DataError, match="clash"):
        types.parse("other & [ B sg ]").unify("plural")


def test_the_structures_of_a_parse(types, sign):
    vague, plural = sign("sheep slept"), sign("dogs slept")
    assert vague.unify("[ NUM pl ]")["SUBJ", "NUM"].type == "pl" and vague["NUM"].type == "num"
    assert types.parse("clause").subsumes(plural) and not plural.subsumes("clause")
    assert not vague.subsumes(plural) and vague["NUM"].subsumes(plural["NUM"])
    assert types.parse(str(plural["SUBJ"])) == plural["SUBJ"]
    with pytest.raises(subg.DataError, match=r'"sheep" and "dogs" clash at SUBJ\.STEM\.FIRST'):
        types.parse('[ SUBJ.STEM < "sheep" > ]').unify(plural)


def test_check_names_places(run, copy):
    copy.write_text(copy.read_text().replace("sg := num.", "sg := num.\nsg := num."))
    status, out, _ = run("types", "check", copy.with_name("config.tdl"), "--json")
    problems = [(each["kind"], each["types"], each["line"]) for each in json.loads(out)["problems"]]
    assert (status, problems) == (0, [("redefined", ["sg"], 7), ("endless", ["chain"], 21)])
    assert "└ both B:pl A:pl" in run("types", "check", CONFIG)[1]


def test_a_bad_description_in_a_file_spoils_no_other(run, write):
    file = write("some.tdl", "[ SUBJ.\n  NUM sg ]. [ NUM pl.\n< sg . list >. ; the last needs no period\nsg")
    status, out, _ = run("types", "show", CONFIG, "-i", file, "--json")
    assert (status, [json.loads(each)["status"] for each in out.splitlines()]) == (
        1,
        ["ok", "error", "ok", "ok"],
    )


@pytest.mark.parametrize("reentrancy", ["none", "brew", "crp"])
def test_the_probabilities_of_parses(types, sign, reentrancy):
    signs = [sign(each) for each in ("dog slept", "dogs slept", "dogs put", "sheep slept")]
    model = subg.TypeModel(types, start="clause", reentrancy=reentrancy).train(signs)
    assert model.refinements["num"] == approx({"sg": 0.25, "pl": 0.5, "just num": 0.25})
    # The stem is chosen once. The number is chosen twice even if it is shared, because `both` names pl.
    assert model.probability(signs[1]) / model.probability(signs[0]) == approx(2**3)
    assert model.log_probability(str(signs[3])) == approx(model.log_probability(signs[3]))
    assert (
        model.probability('[ SUBJ.STEM < "cat" > ]')
        == 0
        < model.train(signs, smoothing=1).probability("clause")
    )
    for ask in (model.mass, model.sample, lambda: model.completions("clause")):
        with pytest.raises(subg.DataError, match="a model of a TDL grammar cannot"):
            ask()


@pytest.mark.parametrize("design", [{}, {"reentrancy": "crp"}, {"reentrancy": "crp", "conditional": True}])
def test_the_probabilities_add_up(types, design):
    nums = ("num", "sg", "pl")
    world = [f"one & [ A {a}, B {b} ]" for a in nums for b in nums]
    world += [f"one & [ A #x & {a}, B #x ]" for a in nums if design]
    model = subg.TypeModel(types, start="one", **design).train(world[1:5], smoothing=0.5)
    assert sum(map(model.probability, world)) == approx(1)


def test_training_on_sentences(run, write, copy, tmp_path):
    corpus = write("corpus.txt", "dog slept\nsheep put\ncat slept\n")
    config, model = copy.with_name("config.tdl"), tmp_path / "model.json"
    options = "--sentences", "--parses", 5, "--path", "subj.num", "--start", "num"
    status, out, errors = run("types", "train", config, corpus, *options, "-o", model)
    assert status == 1 and "3 structures" in out and "corpus.txt:3" in errors
    assert subg.load_type_model(model).refinements["num"] == approx({"sg": 0.75, "pl": 0.25, "just num": 0})
    out = run("types", "score", model, "--sentences", "sheep put", "--parses", 2, "--json")[1]
    assert sorted(json.loads(each)["probability"] for each in out.splitlines()) == approx([0.25, 0.75])
    assert len(json.loads(run("types", "inspect", model, "--json")[1])["refinements"]) == 2
    assert "has no A" in run("types", "score", model, "--sentences", "dog slept", "--path", "A")[2]

    copy.write_text(copy.read_text().replace('"dogs"', '"cats"'))
    assert run("types", "score", model, "--sentences", "cats slept")[1] == "cats slept  ; parse 1: 0.25\n"
    copy.write_text(copy.read_text().replace("sg := num.", "sg := num. du := num."))
    with pytest.raises(subg.DataError, match="have changed"):
        subg.load_type_model(model)
    config.unlink()
    with pytest.raises(subg.DataError, match="not there"):
        subg.load_type_model(model)


def test_version_2_still_loads():
    assert subg.load_type_model(STORED / "type-model-2.json").log_probability("pl") == approx(math.log(0.5))


def test_parses_count_by_their_probabilities(run, write, copy, tmp_path):
    text = copy.read_text().replace("put-pl := verb", "put-pl := odd")
    copy.write_text(text.replace("verb := word.", "verb := word. odd := verb."))
    subg.Model({"category odd": math.log(4)}, ["category"]).save(ranker := tmp_path / "ranker.json")
    inputs = copy.with_name("config.tdl"), write("corpus.txt", "sheep put"), "--sentences", "--ranker", ranker
    for parses, plural in ((1, 1), (2, 0.8)):
        run("types", "train", *inputs, "--parses", parses, "--path", "NUM", "-o", tmp_path / "model.json")
        assert subg.load_type_model(tmp_path / "model.json").probability("pl") == approx(plural)
