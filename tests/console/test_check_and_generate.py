"""`subg check` and `subg generate`."""

import json

import pytest

import subg

FAULTY = """S --> NP: (^ SUBJ)=!; VP.
VP --> V (Np: (^ OBJ)=!).
NP --> { N | NOM }.
NOM --> NP.
LOST --> N.
IDLE = (^ A)=b.
a N * (^ NUM)=sing (^ CASE)=nom.
b N * (^ NUM)=sing (^ CASE)=nom.
c N * (^ NUM)=singg (^ CAES)=nom.
v V * (^ SUBJ CASE)=c nomm (^ SUBJ NUM)=sing.
w V * (^ NUM)=sing ~(^ NUM).
"""


def findings(run, path):
    status, out, _ = run("check", path, "--json")
    return status, {
        (each["kind"], each["line"], each["message"], each["hint"])
        for each in map(json.loads, out.splitlines())
    }


def test_check_finds_each_kind(run, write):
    status, found = findings(run, write("g.lfg", FAULTY))
    assert status == 1
    assert found >= {
        ("undefined", 2, "no rule or entry builds Np", "did you mean NP?"),
        ("cycle", 3, "unary rules form the cycle NP -> NOM -> NP", "no parse goes round it"),
        ("unreachable", 5, "LOST cannot be reached from S", ""),
        ("unused", 6, "nothing calls IDLE", ""),
        ("once", 9, "the value singg of NUM occurs only once", "did you mean sing?"),
        ("once", 9, "the attribute CAES occurs only once", "did you mean CASE?"),
        (
            "unsatisfiable",
            10,
            "nothing defines CASE as nomm, so (^ SUBJ CASE) =c nomm always fails",
            "did you mean nom?",
        ),
        ("unsatisfiable", 11, "these schemata of V contradict one another", ""),
    }


def test_check_on_productions(run, write):
    _, found = findings(run, write("g.fcfg", "S -> N[NUM=du] W\nN[NUM=sg] -> 'a'"))
    assert {each[:3] for each in found} >= {
        ("unsatisfiable", 1, "no N can have NUM=du"),
        ("undefined", 1, "no rule or entry builds W"),
    }


@pytest.mark.parametrize("name", ["toy", "constructions", "german"])
def test_the_bundled_grammars_are_clean(run, name):
    assert run("check", name)[0] == 0


def test_generated_sentences_are_accepted_varied_and_repeatable(run):
    name = "toy"
    _, out, _ = run("generate", name, "-n", 20, "--max-words", 8)
    sentences, grammar = out.splitlines(), subg.load_grammar(name)
    assert len(set(sentences)) == 20 and all(grammar.parse(each).status == "ok" for each in sentences)
    assert 5 < max(len(each.split()) for each in sentences) <= 8
    assert run("generate", name, "-n", 20, "--max-words", 8)[1] == out


def test_generation_respects_unification_and_says_when_it_runs_out(run, write):
    text = (
        "NP -> D[G=?g] N[G=?g] E\nD[G=m] -> 'der'\nD[G=f] -> 'die'\nN[G=m] -> 'Tag'\nN[G=f] -> 'Nacht'\nE ->"
    )
    status, out, err = run("generate", write("g.fcfg", text))
    assert (status, sorted(out.splitlines())) == (0, ["der Tag", "die Nacht"])
    assert "found only 2" in err
