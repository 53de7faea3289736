import json
import math
from itertools import combinations
from pathlib import Path

import pytest

import subg
from tests.oracle.forests import ORDERINGS

DUCKS = Path(__file__).parents[1] / "stored" / "ducks.pl"
NETWORK = "MARKOV 2 2 2 1 2 0 1 4 1 3 0 6"
SENTENCE = "Kim saw the dog with the telescope"


def records(result, status=0):
    assert result[0] == status, result
    return [json.loads(line) for line in result[1].splitlines()]


def clique(size):
    pairs = [f"2 {one} {other}" for one, other in combinations(range(size), 2)]
    return f"MARKOV {size} {'2 ' * size} {len(pairs)} {' '.join(pairs)} {'4 1 2 2 1 ' * len(pairs)}"


def test_a_network_with_evidence(run, write):
    flags = "--evidence", write("e", "1 1 1"), "--marginals", "-k", 1
    [record] = records(run("infer", write("a.uai", NETWORK), *flags, "--json"))
    assert record["log_z"] == pytest.approx(math.log(9))
    assert record["marginals"] == [pytest.approx([1 / 3, 2 / 3]), [0, 1]]
    assert record["best"] == [1, 1]
    assert "0.3333 0.6667" in run("infer", write("a.uai", NETWORK), *flags)[1]


def test_impossible_evidence(run, write):
    arguments = "infer", write("a.uai", NETWORK), "--evidence", write("e", "2 0 1 1 0"), "--marginals"
    [record] = records(run(*arguments, "--json"), 1)
    assert (record["status"], record["log_z"]) == ("no-parse", None)
    assert "unsatisfiable" in run(*arguments)[1]


def test_what_parse_saves_infer_reads(run, tmp_path):
    parsed = records(run("parse", "toy", SENTENCE, "the the", "--save", tmp_path / "out", "--json"), 1)
    flags = "-k", 5, "--sample", 3, "--minimum-risk", "--marginals"
    found, empty = records(run("infer", tmp_path / "out", *flags, "--json"), 1)
    assert (found["sentence"], found["count"], empty["count"]) == (SENTENCE, 2, 0)
    assert found["parses"][0]["tree"] == parsed[0]["parses"][0]["tree"]
    assert [len(found[key]) for key in ("parses", "samples", "minimum_risk")] == [2, 3, 1]
    assert "minimum risk" in run("infer", tmp_path / "out", *flags)[1]


def test_evidence_on_choices(run, write):
    [record] = records(run("infer", DUCKS, "--evidence", write("e", "1 0 0"), "--marginals", "--json"))
    assert (record["count"], record["variables"]) == (2, ["A", "B"])
    assert record["marginals"] == [pytest.approx([1, 0]), pytest.approx([0.5, 0.5, 0])]


def test_a_bad_file_spoils_only_itself(run, write):
    result = run("infer", write("a.txt", "hello"), write("b.uai", clique(50)), DUCKS, "--json")
    assert [each["status"] for each in records(result, 2)] == ["error", "limit", "ok"]
    assert "width 49" in result[2]
    assert "--limit memory=N" in result[2]


def test_pictures(run, write, tmp_path):
    builder = subg.ForestBuilder()
    x, y = builder.variable(2, 'say "x"'), builder.variable(2, "y\\")
    builder.no_good(x.equals(1) & y.equals(1))
    leaf = builder.node((["two\nlines"], []))
    subg.save_forest(builder.build(builder.node(([], [leaf, leaf]))), path := tmp_path / "a.forest")
    variables = run("infer", path, "--dot", "variables")[1]
    assert all(each in variables for each in (r'label="say \"x\""]', r'label="y\\"]', "v0 -- v1;"))
    forest = run("infer", path, "--dot", "forest")[1]
    assert 'label="two lines"' in forest
    assert forest.count("a1_0 -> n0;") == 2
    assert "v0 -- v1;" in run("infer", write("a.uai", NETWORK), "--dot", "variables")[1]


def test_orderings_are_compared(run, write):
    star = write("a.uai", "MARKOV 4 2 2 2 2 3 2 0 1 2 0 2 2 0 3" + " 4 1 2 3 4" * 3)
    found = records(run("orderings", star, "--json"))
    costs = {each["ordering"]: (each["width"], each["largest_table"]) for each in found}
    assert costs == dict.fromkeys(ORDERINGS, (1, 4)) | {"natural": (3, 16)}
    [wide] = records(run("orderings", write("b.uai", clique(50)), DUCKS, "--only", "min-fill", "--json"))
    assert (wide["width"], wide["refused"]) == (49, 1)
    status, output, _ = run("orderings", "-g", "toy", "-i", write("corpus", SENTENCE), "--flatten")
    assert status == 0
    assert all(name in output for name in ORDERINGS)


def test_orderings_says_when_none_was_needed(run, write):
    status, output, _ = run("orderings", "-g", "toy", SENTENCE)
    assert status == 0 and "No ordering was needed" in output and "--flatten" in output
    _, output, errors = run("orderings", "-g", "toy", SENTENCE, "--only", "exact", "--json")
    assert json.loads(output)["needed"] == 0 and "No ordering was needed" in errors
    one, two = write("one.uai", "MARKOV 1 2 0"), write("two.uai", clique(2))
    assert "--flatten" not in run("orderings", one, "--flatten")[1]
    assert "needed for 1 of 2 files" in run("orderings", one, two)[1]
    assert "needed" not in run("orderings", two)[1]


def test_an_unknown_ordering_is_an_error_even_if_nothing_needs_it(run, write):
    path = write("a.uai", "MARKOV 1 2 0")
    for arguments in (("infer", path, "--ordering"), ("orderings", path, "--only")):
        status, _, errors = run(*arguments, "min-fil")
        assert status == 2
        assert "min-fill" in errors


def test_the_networks_that_were_once_misread(run, data):
    [commented] = records(run("infer", data / "faults/uai/uai-comment-a.uai", "--json"))
    [observed] = records(run("infer", data / "faults/uai/folder", "--json"))
    assert [commented["log_z"], observed["log_z"]] == pytest.approx([math.log(4), -0.954512], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "beside"), [("a.uai", "a.uai.evid"), ("a.uai.gz", "a.uai.evid.gz"), ("A.UAI", "A.UAI.EVID")]
)
def test_evidence_is_found_beside_its_network(run, write, name, beside):
    text = "c\nc two values\nMARKOV 1 2\n  C 1 2 3\n1 1 0 2 1 3\nc"
    network, evidence = write(f"in/{name}", text), write(f"in/{beside}", "c observed\n1 0 1")

    def totals(*arguments):
        found = records(run("infer", *arguments, "--json"))
        return [(round(math.exp(each["log_z"])), each.get("evidence")) for each in found]

    assert totals(network) == totals(network, evidence) == [(3, str(evidence))]
    assert totals(write("in/b.uai", text).parent) == [(3, str(evidence)), (4, None)]
    assert totals(network, "--evidence", "none") == [(4, None)]
    assert totals(network, "--evidence", other := write("other", "1 0 0")) == [(1, str(other))]
    assert f"given {evidence}" in run("infer", network)[1]
