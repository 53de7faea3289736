"""Reading profiles, and learning from them."""

import gzip
import json

import pytest

import subg
from subg.formats.profiles import Node, read_profile
from subg.learning.derivations import Preferred
from tests.hpsg.ranking import narrow, udf, wide, write_grammar, write_profile

WIDE, NARROW = wide("dogs_n", "cats_n"), narrow("dogs_n", "cats_n")
TREES = [
    WIDE,
    wide("cats_n", "dogs_n"),
    wide("pigs_n guinea pigs", "cats_n"),
    wide(("bare", "fish_n"), "dogs_n"),
]


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return write_grammar(tmp_path_factory.mktemp("pets"))


@pytest.fixture(scope="module")
def grammar(config):
    return subg.load_grammar(config)


@pytest.fixture
def gold(tmp_path):
    return write_profile(tmp_path / "gold", [[each] for each in TREES])


def tops(folder):
    return [([each[-1].name for each in item.preferred], item.is_rejected) for item in read_profile(folder)]


def test_only_the_latest_verdict_counts(tmp_path):
    tree = [(1, 10, 1), (1, 9, 1), (2, 1, 1), (2, 2, 0), (3, 1, 1), (3, 2, -1), (4, 1, 0), (4, 2, 2)]
    preference = [(1, 10, 1), (1, 9, 0), (2, 1, 0), (3, 1, 0), (4, 2, 0), (4, 2, 1), (5, 1, 0), (5, 2, 1)]
    folder = write_profile(tmp_path / "p", [[WIDE, NARROW]] * 6, tree=tree, preference=preference)
    assert tops(folder) == [
        (["coord"], False),
        ([], True),
        ([], False),
        (["mod", "coord"], False),
        (["coord"], False),
        ([], False),
    ]


def test_the_last_annotated_run_counts(tmp_path):
    folder = write_profile(
        tmp_path / "p",
        [[WIDE], [NARROW], [WIDE]],
        item=[(7, "old dogs and cats")],
        parse=[(1, 7), (2, 7), (3, 7)],
        preference=[(1, 1, 0), (2, 1, 0)],
    )
    assert tops(folder) == [(["coord"], False)]


@pytest.mark.parametrize(
    "text",
    [
        '(1 bare 0 0 1 (2 fish_n 0 0 1 ("fish")))',
        '(root (1 BARE -0.5 0 1 (2 Fish_N 0 0 1 ("fish" 0 1))))',
        r'(1 bare\sphrase 0 0 1 (2 ^fish_n\smass 0 0 1 ("fish" 9 "token [ +FORM \\"fish)\\" ]")))',
    ],
)
def test_styles_of_derivation(tmp_path, text):
    [item] = read_profile(write_profile(tmp_path / "p", [[WIDE]], result=[(1, 0, text)]))
    assert item.preferred == ((Node("fish_n", 0, 1, (), "fish"), Node("bare", 0, 1, (0,))),)


@pytest.mark.parametrize(
    "saved", [gzip.compress, lambda data: data.decode().replace("\n", "\r\n").encode("utf-16")]
)
def test_tables_however_they_are_saved(gold, saved):
    before = [each._replace(location=None) for each in read_profile(gold)]
    for file in list(gold.iterdir()):
        data = saved(file.read_bytes())
        file.write_bytes(b"")
        file.with_suffix(".gz" if saved is gzip.compress else "").write_bytes(data)
    assert [each._replace(location=None) for each in read_profile(gold)] == before


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"item": [(1, "a", "b")]}, r"(?s)must have 2 fields, and this one has 3.*item:1:1"),
        ({"item": [(1, "a"), (1, "b")]}, r"(?s)two items numbered 1.*item:2:1"),
        ({"item": [(1, r"a\b")]}, r"(?s)stray backslash.*item:1:3"),
        ({"parse": [(1, "one")]}, r"(?s)i-id must be a whole number.*parse:1:3"),
        ({"parse": []}, "no preferred tree .* belongs to an item"),
        ({"preference": []}, "has no preferred trees"),
        ({"preference": [(1, 1, 5)]}, r"(?s)lacks this preferred result.*preference:1:5"),
        *(
            ({"result": [(1, 0, text)]}, r"(?s)no well-formed derivation.*result:1:5")
            for text in ("", "()", "(root)", '("a")', "(1 mod 0 0 1 (", '(1 a 0 x 1 ("a"))', "(S (N a))")
        ),
    ],
)
def test_faults(tmp_path, tables, message):
    with pytest.raises(subg.DataError, match=message):
        read_profile(write_profile(tmp_path / "p", [[WIDE]], **tables))


def test_one_bad_derivation_costs_one_item(tmp_path):
    folder = write_profile(tmp_path / "p", [[WIDE]] * 2, result=[(1, 0, "(1"), (2, 0, udf(WIDE)[0])])
    with pytest.warns(UserWarning, match="this item counts as having no label"):
        assert tops(folder) == [([], False), (["mod"], False)]


def test_each_derivation_picks_its_own_parse(tmp_path, grammar):
    """Two entries of one type give trees that look alike."""
    trees = [shape(entry, "cats_n") for shape in (wide, narrow) for entry in ("bats_1", "bats_2")]
    items = read_profile(write_profile(tmp_path / "p", [[each] for each in trees]))
    forest, categories = grammar.parse("old bats and cats"), grammar.parser.instance_categories()
    for item in items:
        [parse] = Preferred(item.preferred, categories).parses(forest)
        entries = {each.predicate for each in parse.fragments if isinstance(each, subg.Word)}
        assert entries == {node.name for node in item.preferred[0] if node.text}
        assert parse.tree.label == item.preferred[0][-1].name
    assert Preferred([each.preferred[0] for each in items[1:]], categories).parses(forest).count() == 3


@pytest.mark.parametrize("labels", ["exact", "partial", "graded"])
def test_trees_that_no_longer_fit_are_counted_apart(tmp_path, grammar, labels):
    misfits = {
        "the grammar has no entry mice_n": wide("mice_n", "cats_n"),
        "the grammar has no rule join": ("join", "dogs_n", "cats_n"),
        "the sentence has no parse": ("mod", "dogs_n", "cats_n"),
        "unknown word": ("mod", "old_a", "dogs_n hounds"),
        "no parse has the entry cats_n over tokens 1 to 2": ("mod", "old_a", "cats_n dogs"),
        "no parse has the rule mod over tokens 0 to 2, with the tree's old_a and fish_n": (
            "mod",
            "old_a",
            "fish_n",
        ),
    }
    trees = [*TREES, *misfits.values(), WIDE, WIDE]
    preference = [(item, 1, 0) for item in range(1, len(trees))]
    tree = [(len(trees) - 1, 1, 0)]
    folder = write_profile(tmp_path / "p", [[each] for each in trees], preference=preference, tree=tree)
    model = subg.train(grammar, folder, labels=labels)
    for _ in ("parsed", "cached"):
        report = subg.evaluate(model, folder, grammar=grammar)
        counts = {name: count for name, count in report["outcomes"].items() if count}
        assert counts == {"used": 4, "outdated": 6, "rejected": 1, "unlabelled": 1}
        assert (report["sentences"], report["correct"], report["baseline_correct"]) == (4, 4, 2)
        assert (report["brackets"]["sentences"], report["brackets"]["model"]["f1"]) == (4, 1)
        assert report["misfits"] == model.training["misfits"]
        assert report["misfits"][0]["where"] == f"{folder}, item 5"
        assert all(
            each["cause"].startswith(cause) for each, cause in zip(report["misfits"], misfits, strict=True)
        )


def test_other_tokens(tmp_path, grammar):
    [item] = read_profile(write_profile(tmp_path / "p", [[("mod", "old_a", "pigs_n guinea-pigs")]]))
    preferred = Preferred(item.preferred, grammar.parser.instance_categories())
    assert (
        preferred.misfit(grammar.parse("old guinea pigs"))
        == "the tree spans tokens 0 to 2, and the parses 0 to 3"
    )


def test_defaults_and_their_replacement(tmp_path, gold, grammar):
    model = subg.train(grammar, gold)
    assert [each.partition(":")[0] for each in model.features] == ["category", "ancestors", "daughter-heads"]
    assert model.training["regularizer"].startswith("gaussian:variance=0.3")
    (tmp_path / "ranking.toml").write_text('features = ["siblings"]')
    assert subg.train(subg.load_grammar(write_grammar(tmp_path)), gold).features == ["siblings:daughters=3"]


def test_daughter_heads(grammar):
    model = subg.Model({}, ["daughter-heads"])
    found = model.properties(model.rank(grammar.parse("old fish")).best())
    names = {each.removeprefix("daughter-heads ") for each in found}
    assert {"'fish_n'", "mod 2: bare/*mass", "mod 2: only 'fish_n'", "mod -> 'old_a' *mass"} <= names
    assert len(names) == 2 + 3 * 5 + 8


def test_a_template_that_finds_nothing_says_so(gold, grammar):
    with pytest.warns(UserWarning, match="comes from attribute-value or marks; their forests show"):
        subg.train(grammar, gold, features="rule,attribute-value,marks,parallelism:conjunctions=old")


def test_results_serve_as_lists_without_a_grammar(tmp_path, gold):
    write_profile(tmp_path / "all" / "a", [[WIDE, NARROW]] * 2, tree=[(2, 1, 0)])
    write_profile(tmp_path / "all" / "b", [[WIDE, NARROW]] * 3)
    report = subg.cross_validate(None, tmp_path / "all", 2)
    assert (report["sentences"], report["correct"], report["outcomes"]["rejected"]) == (4, 4, 1)
    with pytest.raises(subg.DataError, match="keeps only the preferred trees"):
        subg.train(None, gold)


def test_slips(gold, grammar):
    with pytest.raises(subg.DataError, match="is one table of a profile"):
        subg.train(grammar, gold / "result")
    with pytest.raises(subg.DataError, match="toy is no DELPH-IN grammar"):
        subg.train(subg.load_grammar("toy"), gold)
    (gold / "parse").unlink()
    with pytest.raises(subg.DataError, match="has no table parse"):
        subg.train(grammar, gold)


def test_eval_reports_the_misfits(tmp_path, config, run):
    folder = write_profile(tmp_path / "p", [[each] for each in [*TREES, *[wide("mice_n", "cats_n")] * 2]])
    command = "eval", str(folder), "--grammar", str(config), "--folds", "2"
    assert "item 5 and 1 more: the grammar has no entry mice_n" in run(*command)[1]
    assert len(json.loads(run(*command, "--json")[1])["misfits"]) == 2
